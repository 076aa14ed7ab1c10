// The operational rules of the lockstep semantics, on closed terms.
#pragma once

#include "../terms/program.hpp"

namespace causeq::aptc {

/// One event of a step, with what it alone reads and writes.
struct Member : LocatedAction {
  Effects effects;
};

/// A whole step that a term can make if its guard holds. Shadows that have not met their action are among its actions.
struct Step {
  std::vector<Member> actions;
  Effects effects;
  TermRef rest = kEps;
};

struct Behaviour {
  std::vector<Step> steps;
  std::vector<GuardId> terminations;
  std::vector<GuardId> guards;  ///< those that it stands at and that may have a fault, each with those before it
};

class LockstepRules {
 public:
  LockstepRules(Program& program, Valuation& valuation, Budget& budget)
      : program_(program), terms_(program.terms), valuation_(valuation), budget_(budget) {}

  Behaviour behaviour(TermRef term);

  /// Unfolds what runs first, drops `eps` and fuses relabellings, so that equal states have equal terms.
  TermRef normal_form(TermRef term);

 private:
  struct Side {
    Behaviour behaviour;
    TermRef term;
  };

  Behaviour of_sequence(TermRef term);
  Behaviour of_relabelling(TermRef term);
  Behaviour of_merge(Kind kind, const Side& left, const Side& right);
  void add_joint_steps(Kind kind, const Step& a, const Step& b, const Side& left, const Side& right,
                       std::vector<Step>& out);
  void add_communications(const Step& united, std::size_t next, std::size_t boundary, bool any, std::vector<Step>& out);
  [[nodiscard]] bool races(const Effects& a, const Effects& b) const;
  [[nodiscard]] bool has_a_race(const Step& step) const;
  [[nodiscard]] bool is_below(const Step& low, const Step& high) const;
  std::vector<GuardId> both(std::span<const GuardId> first, std::span<const GuardId> second);
  std::pair<TermRef, TermRef> head_and_rest(TermRef term);
  TermRef merge(Kind kind, TermRef left, TermRef right);

  Program& program_;
  Terms& terms_;
  Valuation& valuation_;
  Budget& budget_;
  Pacer pacer_{budget_};
  unsigned depth_ = 0;
};

}  // namespace causeq::aptc
