// Each subsystem pays for its own states, and not for their product. Two that behave alike are taken out of both sides,
// one that hides much is replaced by its least state machine, and what is left is a question of its own.
#include <fmt/core.h>

#include "../wide/whole_nets.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/methods/methods.hpp"
#include "causeq/methods/witnesses.hpp"
#include "replacer.hpp"

namespace causeq {
namespace {

Outcome gave_up_after(const Replacer& replacer, std::string otherwise) {
  const std::vector<Both<std::vector<Origin>>> differing = replacer.differing();
  if (differing.empty() || differing.front().left.empty()) return Outcome::gave_up(std::move(otherwise));
  const Origin& origin = differing.front().left.front();
  return Outcome::gave_up(
      Obstruction{fmt::format("the subsystem of `{}` differs from its counterpart, if its surroundings may do anything",
                              origin.actor),
                  "check these two on their own", Hand::kLeft, origin});
}

Task<Outcome> decide_the_rest(Query query, Replacer& replacer) {
  const certify::Claim premise = replacer.rule().premise();
  Both<Side> sides{Side(*premise.systems.left), Side(*premise.systems.right)};
  const Both<Side*> both{&sides.left, &sides.right};
  DecideOptions options = query.options.for_premise();
  options.witness = query.question != Question::kProperty;
  if (replacer.has_open_pairs()) options.method = Method::kSameStructure;
  Budget room(query.budget, replacer.states_for_the_rest());
  const Decision decision = co_await query.ask(premise.question, both, premise.criterion, options, room);
  if (decision.certificate) {
    Size stored = replacer.stored();
    stored.states += std::max(decision.sizes.left.states, decision.sizes.right.states);
    stored.transitions += std::max(decision.sizes.left.transitions, decision.sizes.right.transitions);
    co_return Outcome::proved(Method::kSubsystems, replacer.rule().conclude(*decision.certificate), stored);
  }
  std::optional<Outcome> outcome;
  if (decision.witness) outcome = refute_by(query, decision.witness->formula, Method::kSubsystems);
  co_return outcome ? std::move(*outcome)
                    : gave_up_after(replacer, "what is left around the subsystems is not settled");
}

class Attempts {
 public:
  explicit Attempts(const Query& query) : query_(query) {}

  /// If open pairs do not settle it, their subsystems may still be minimised.
  Task<Outcome> with_room_for(std::uint64_t states) {
    has_open_pairs_ = false;
    Outcome outcome = co_await guarded(states, true);
    if (outcome.is_settled() || !has_open_pairs_) co_return outcome;
    co_return co_await guarded(states, false);
  }

 private:
  Task<Outcome> guarded(std::uint64_t states, bool with_open_pairs) {
    try {
      co_return co_await attempt(states, with_open_pairs);
    } catch (const certify::Unfit& unfit) {
      co_return Outcome::gave_up(unfit.what());
    } catch (const InputError&) {
      co_return Outcome::gave_up("the subsystems share more than has been seen, or the model has a fault");
    }
  }

  Task<Outcome> attempt(std::uint64_t states, bool with_open_pairs) {
    Replacer replacer(query_, experience_, states);
    if (query_.question != Question::kProperty) {
      std::optional<Outcome> refutation =
          co_await at_a_discount(replacer.take_pairs(Replacer::Aim::kDecide, with_open_pairs));
      if (refutation) co_return std::move(*refutation);
    }
    has_open_pairs_ = replacer.has_open_pairs();
    for (const Hand hand : hands_of(query_.question)) co_await replacer.minimise(hand);
    if (!replacer.has_replaced()) {
      co_return gave_up_after(
          replacer, "no subsystem has a counterpart that behaves alike, or acts as one small sequential process");
    }
    if (replacer.pairs() != 0) co_return co_await at_a_discount(decide_the_rest(query_, replacer));
    co_return co_await decide_the_rest(query_, replacer);
  }

  /// Runs `task`, of whose work only a fraction is to count against the share of the method.
  template <class T>
  Task<T> at_a_discount(Task<T> task) {
    while (true) {
      const Work before = query_.budget.spent();
      const bool has_ended = task.resume();
      const Work work = query_.budget.spent() - before;
      earned_ += work - work / tuning::kWorkOfPairsPerWorkCounted;
      if (has_ended) co_return task.result();
      co_yield Pause{.earned = earned_};
    }
  }

  Query query_;
  Experience experience_;
  Work earned_ = 0;
  bool has_open_pairs_ = false;  ///< in the last attempt
};

}  // namespace

Task<Outcome> methods::subsystems(Query query) {
  if (std::optional<Outcome> refusal = refuse_all_but_plain_nets(query)) co_return std::move(*refusal);
  if (query.options.depth >= tuning::kDeepestSubsystem) co_return Outcome::gave_up("the subsystems nest too deeply");
  Attempts attempts(query);
  // Unless the nets are whole, each round finds more of what the threads do, and so where to cut.
  std::size_t expansion = 0;
  std::uint64_t states = tuning::kStatesOfSubsystem;
  for (std::size_t round = 1;; ++round) {
    bool are_whole = true;
    for (const Hand hand : hands_of(query.question))
      are_whole = reduction::expand_net(query.system(hand).net(), expansion, query.budget) && are_whole;
    const std::size_t moves = query.move_count();
    const bool is_expanded = are_whole || expansion >= tuning::kStatesWorthOfLastExpansion;
    Outcome outcome = co_await attempts.with_room_for(is_expanded ? UINT64_MAX : states);
    if (outcome.is_settled() || are_whole || (is_expanded && query.move_count() == moves) ||
        round == tuning::kRoundsOfSubsystems)
      co_return outcome;
    // What the subsystems themselves have added is reachable, and is tried first.
    if (query.move_count() == moves || round % 3 == 0) {
      expansion = std::max(tuning::kStatesWorthOfFirstExpansion, expansion) * tuning::kGrowthOfSubsystemRounds;
      states *= tuning::kGrowthOfSubsystemRounds;
    }
    co_yield Pause{};
  }
}

std::optional<Location> locate_difference(const Query& query, Work allowance) try {
  if (refuse_all_but_plain_nets(query)) return std::nullopt;
  const Work end = query.budget.spent() + allowance;
  if (query.move_count() * tuning::kWorkPerNetItem > allowance) return std::nullopt;
  for (const Hand hand : kHands) reduction::expand_net(query.system(hand).net(), 0, query.budget);
  Experience experience;
  Replacer replacer(query, experience);
  Task<std::optional<Outcome>> task = replacer.take_pairs(Replacer::Aim::kLocate, true);
  while (!task.resume()) {
    query.budget.spend(tuning::kWorkPerTurn);
    if (query.budget.spent() > end) return std::nullopt;
  }
  static_cast<void>(task.result());
  Location location{replacer.pairs(), replacer.differing()};
  if (location.alike < tuning::kMostSubsystemsNamed || location.differing.empty()) return std::nullopt;
  return location;
} catch (const certify::Unfit&) {
  return std::nullopt;
} catch (const certify::Rejected&) {
  return std::nullopt;  // the verdict does not rest on that proof
}

}  // namespace causeq
