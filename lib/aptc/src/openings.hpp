// The guards of parameters that stand before a term. They are decided when the term is closed, and not when it runs.
#pragma once

#include <span>
#include <vector>

#include "causeq/base/function_ref.hpp"
#include "causeq/syntax/evaluate.hpp"

namespace causeq::aptc {

/// One way into a term, as far as parameters decide whether it is there at all.
struct Opening {
  struct Step {
    const syntax::Term* term;  ///< a guard, a `sum` that needs a value to range over, a `let`, or the call of a `proc`
    syntax::ExprId subject;    ///< that of the term; of a guard, one conjunct

    friend bool operator==(Step, Step) = default;
  };

  std::vector<Step> steps;
  bool idles = false;  ///< whether the term may end without an event this way; true when in doubt

  friend bool operator==(const Opening&, const Opening&) = default;
};

using Openings = std::vector<Opening>;

/// Where none of these is passable, `term` is `delta`. The effort is bounded: an opening may stop short of a guard.
[[nodiscard]] Openings openings_of(const syntax::Model& model, syntax::TermId term,
                                   FunctionRef<bool(syntax::TermId)> idles);

/// Throws InputError for a fault on the way.
[[nodiscard]] bool is_passable(const syntax::Model& model, const Opening& opening,
                               const syntax::Environment& environment);

}  // namespace causeq::aptc
