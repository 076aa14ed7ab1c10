// The *openings* of a term: the guards on parameters that stand before its first events. `[i < N] . a + [i == N] . b`
// has two. They read no variable, so they are decided when the term is closed, and not when it runs.
#pragma once

#include <span>
#include <vector>

#include "causeq/base/function_ref.hpp"
#include "totality.hpp"

namespace causeq::aptc {

/// One path into a term. It is *passable* for those values of the parameters that make all its guards true.
struct Opening {
  struct Step {
    const syntax::Term* term;  ///< a guard, a `sum` that needs a value to range over, a `let`, or the call of a `proc`
    syntax::ExprId subject;    ///< that of the term; of a guard, one conjunct
    /// Whether evaluating it may give a fault that running the term would not, or only later. Inside a `sum`, a
    /// condition on the bound name may protect it; before a receive, it is evaluated only once there is mail.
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

/// The openings of `term`. If each is dead or not passable, and none has a fault, then `term` is `delta`. The effort is
/// bounded, so an opening may lack its later guards.
[[nodiscard]] Openings openings_of(const syntax::Model& model, syntax::TermId term, const TermFacts& facts);

/// Cuts `opening` short of its first doubtful step. A fault on what is left is a fault of the term.
void drop_doubts(Opening& opening);

/// Throws InputError for a fault on the way.
[[nodiscard]] bool is_passable(const syntax::Model& model, const Opening& opening,
                               const syntax::Environment& environment);

}  // namespace causeq::aptc
