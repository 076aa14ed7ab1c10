// The runs in which a formula is false, by the laws of unfolding alone:
//
//   until(F, G)   is   G || F && (until(F, G) at the next moment)
//
// and its dual. A claim that is put off by the second half must not be put off for ever (Gerth, Peled, Vardi and
// Wolper).
#pragma once

#include <set>

#include "causeq/certify/claim.hpp"

namespace causeq::certify {

class Tableau {
 public:
  using PartId = TemporalFormula::PartId;

  /// That a part has a value. `leads-to(F, G)` has `eventually(G)` within it, which is its `answer`.
  struct Assertion {
    PartId part;
    bool value;
    bool is_answer = false;

    friend auto operator<=>(const Assertion&, const Assertion&) = default;
  };
  using Assertions = std::set<Assertion>;

  struct Step {
    Assertions next;
    Assertions put_off;

    friend auto operator<=>(const Step&, const Step&) = default;
  };
  using Steps = std::set<Step>;
  /// The sets and the conditions that are true at a moment.
  using Moment = std::set<PartId>;

  Tableau(const TemporalFormula& formula, Meter& meter) : formula_(formula), meter_(meter) {}

  /// The ways in which all of `assertions` can be right at `moment`.
  [[nodiscard]] Steps steps(const Assertions& assertions, const Moment& moment) const;
  /// Whether they are if every moment from now on is that one.
  [[nodiscard]] bool are_right_for_ever(const Assertions& assertions, const Moment& moment) const;

 private:
  [[nodiscard]] Steps steps(Assertion assertion, const Moment& moment) const;
  [[nodiscard]] Steps joined(bool needs_both, Steps first, const Steps& second) const;
  [[nodiscard]] bool value_for_ever(PartId id, bool of_answer, const Moment& moment) const;

  const TemporalFormula& formula_;
  Meter& meter_;
};

}  // namespace causeq::certify
