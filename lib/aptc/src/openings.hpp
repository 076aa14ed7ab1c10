// The guards of parameters that stand before a term. They are decided when the term is closed, and not when it runs.
#pragma once

#include <span>
#include <vector>

#include "causeq/base/function_ref.hpp"
#include "totality.hpp"

namespace causeq::aptc {

/// One way into a term, as far as parameters decide whether it is there at all.
struct Opening {
  struct Step {
    const syntax::Term* term;  ///< a guard, a `sum` that needs a value to range over, a `let`, or the call of a `proc`
    syntax::ExprId subject;    ///< that of the term; of a guard, one conjunct
    /// Whether it may have a fault that the term does not have, or not yet: inside a `sum` it may be protected by a
    /// condition on the bound name, and before a receive it waits for mail.
    bool is_doubtful = false;

    friend bool operator==(Step, Step) = default;
  };

  std::vector<Step> steps;
  bool idles = false;    ///< whether the term may end without an event this way; true when in doubt
  bool is_dead = false;  ///< whether it leads to `delta`, so that only a fault on the way counts

  friend bool operator==(const Opening&, const Opening&) = default;
};

using Openings = std::vector<Opening>;

/// What has to be known of terms to find their openings.
struct TermFacts {
  const Totality& totality;
  FunctionRef<bool(syntax::TermId)> idles;
  FunctionRef<bool(syntax::TermId)> waits_for_mail;  ///< of a guard
};

/// Where each of these is dead or not passable, and none has a fault, `term` is `delta`. The effort is bounded: an
/// opening may stop short of a guard.
[[nodiscard]] Openings openings_of(const syntax::Model& model, syntax::TermId term, const TermFacts& facts);

/// Cuts `opening` short of its first doubtful step. A fault on what is left is a fault of the term.
void drop_doubts(Opening& opening);

/// Throws InputError for a fault on the way.
[[nodiscard]] bool is_passable(const syntax::Model& model, const Opening& opening,
                               const syntax::Environment& environment);

}  // namespace causeq::aptc
