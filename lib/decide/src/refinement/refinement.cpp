#include "refinement.hpp"

#include "../equivalence/concurrency.hpp"
#include "../equivalence/wide_methods.hpp"
#include "../rounds.hpp"
#include "../stepping.hpp"
#include "causeq/logic/text.hpp"
#include "level.hpp"

namespace causeq {
namespace {

/// How many times its edges an unfinished implementation is searched, between rounds and after a limit.
constexpr std::int64_t kEffortBetweenRounds = 2;
constexpr std::int64_t kLastEffort = 8;
/// While the spaces without causes are not complete, those with causes get so small a share of their extent.
constexpr std::uint64_t kShareOfCauses = 16;
/// The steps or histories of an unfinished space are given up at so many nodes for each of its states.
constexpr std::uint64_t kNodesPerState = 16;

/// Inclusions that must all hold, settled in rounds as the state spaces grow.
class Obligations {
 public:
  Obligations(const Query& query, Preorder preorder, std::span<const Hand> implementations)
      : query_(query), preorder_(preorder), stepping_(side_with_steps(query, query.tau())) {
    if (stepping_ && preorder.observes_refusals())
      refuse_steps(*stepping_, preorder, "which single events are refused");
    for (const Hand hand : implementations) {
      // What fails for single events fails for every base, and is cheaper to see and to explain.
      if (!leads_with_steps(hand)) open_.push_back({hand, Base::kInterleaving});
      const Base base = leads_with_steps(hand) ? Base::kStep
                        : query.whole_steps()  ? Base::kInterleaving
                                               : preorder.base();
      if (base != Base::kInterleaving) open_.push_back({hand, base});
    }
  }

  Outcome settle() {
    for (Extent extent = first_round(query_.options);; extent = next_round(extent)) {
      const bool is_whole = grow(Base::kInterleaving, extent);
      Outcome outcome = attempt(query_, Base::kInterleaving, kEffortBetweenRounds);
      if (is_whole && !outcome.is_settled()) outcome = drop_sequential();
      if (outcome.is_settled()) return outcome;

      const Base base = causal_base();
      if (base == Base::kInterleaving) continue;
      const Extent share = is_whole ? extent : Extent{extent.states / kShareOfCauses, extent.work / kShareOfCauses};
      outcome = grow(base, share) ? attempt(query_, base, 0) : attempt_unfinished(base, share);
      if (outcome.is_settled()) return outcome;
    }
  }

  /// With a little more than the budget, to make use of the work that reached its limit.
  Outcome after_a_limit() {
    Budget grace(grace_after(query_.budget));
    try {
      return attempt(query_.within(grace), Base::kInterleaving, kLastEffort).after_limit();
    } catch (const LimitReached&) {
      return Outcome::passed_on();  // the first limit is the one to report
    }
  }

 private:
  struct Inclusion {
    Hand implementation;
    Base base;
  };

  /// A step of a side that moves in steps is answered by a step of a causal one.
  [[nodiscard]] bool leads_with_steps(Hand hand) const { return hand == stepping_; }

  [[nodiscard]] Base causal_base() const { return std::ranges::max(open_, {}, &Inclusion::base).base; }

  bool grow(Base base, Extent extent) {
    return grow_both(query_.sides, for_both([&](Hand hand) { return query_.options_for(base, hand); }), extent,
                     query_.budget);
  }

  Outcome attempt(const Query& query, Base base, std::int64_t effort) {
    Level level(query, base);
    for (auto inclusion = open_.begin(); inclusion != open_.end();) {
      Outcome outcome = inclusion->base != base ? Outcome::passed_on()
                        : level.is_complete()   ? level.settle(preorder_, inclusion->implementation)
                                                : level.attempt(preorder_, inclusion->implementation, effort);
      if (outcome.is_refuted()) return outcome;
      inclusion = outcome.is_proved() ? open_.erase(inclusion) : inclusion + 1;
      if (open_.empty()) return outcome;
    }
    return Outcome::passed_on();
  }

  Outcome attempt_unfinished(Base base, Extent extent) {
    Budget bounded(query_.budget, kNodesPerState * extent.states);
    try {
      return attempt(query_.within(bounded), base, kEffortBetweenRounds);
    } catch (const LimitReached& limit) {
      if (!limit.is_local()) throw;
      return Outcome::passed_on();
    }
  }

  /// For whole spaces whose single events are included. Without concurrency every step is one event, and every run a
  /// chain.
  Outcome drop_sequential() {
    if (std::exchange(has_dropped_, true)) return Outcome::passed_on();
    std::erase_if(open_, [&](Inclusion inclusion) {
      const Hand hand = inclusion.implementation;
      return !leads_with_steps(hand) && !may_be_concurrent(query_, hand) &&
             (inclusion.base == Base::kStep || !may_be_concurrent(query_, other(hand)));
    });
    return open_.empty() ? Outcome::proved(Method::kSequential) : Outcome::passed_on();
  }

  const Query& query_;
  Preorder preorder_;
  std::optional<Hand> stepping_;
  std::vector<Inclusion> open_;
  bool has_dropped_ = false;
};

/// Sides that are bisimilar refine each other. The witness that they are not counts if it is one for the preorder too.
Outcome compare_as_wide_systems(const Query& query, Preorder preorder, std::span<const Hand> implementations) {
  if (side_with_steps(query, query.tau())) return Outcome::passed_on();
  Outcome outcome = WideMethods(query).before_exploring();
  if (!outcome.is_refuted()) return outcome;
  const auto* const witness = std::get_if<Witness>(&outcome.evidence());
  if (witness == nullptr || std::ranges::count(implementations, witness->holds_on) == 0) return Outcome::passed_on();
  logic::Formulas formulas;
  const logic::FormulaId formula = logic::parse_formula(witness->formula, formulas, &query.budget);
  return logic::within(formulas, formula, preorder) ? outcome : Outcome::passed_on();
}

}  // namespace

Outcome compare_by_preorder(const Query& query, Preorder preorder, std::span<const Hand> implementations) {
  Obligations obligations(query, preorder, implementations);
  try {
    return first_to_settle({
        [&] { return compare_as_wide_systems(query, preorder, implementations); },
        [&] { return obligations.settle(); },
    });
  } catch (const LimitReached&) {
    Outcome outcome = obligations.after_a_limit();
    if (!outcome.is_settled()) throw;
    return outcome;
  }
}

}  // namespace causeq
