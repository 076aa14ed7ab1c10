// Each subsystem pays for its own states, and not for their product. Two that behave alike are taken out of both sides,
// one that hides much is replaced by its least state machine, and what is left is a question of its own.
#include <fmt/core.h>

#include "causeq/base/tuning.hpp"
#include "causeq/methods/methods.hpp"
#include "causeq/methods/witnesses.hpp"
#include "replacer.hpp"

namespace causeq {
namespace {

/// Runs `task`, of whose work only a fraction is to count against the share of the method.
template <class T>
Task<T> at_a_discount(Task<T> task, Budget& budget, Work& earned) {
  while (true) {
    const Work before = budget.spent();
    const bool has_ended = task.resume();
    earned += (budget.spent() - before) - (budget.spent() - before) / tuning::kWorkOfPairsPerWorkCounted;
    if (has_ended) co_return task.result();
    co_yield Pause{.earned = earned};
  }
}

std::optional<Location> location_in(const Replacer& replacer) {
  Location location{replacer.pairs(), replacer.differing()};
  return location.alike == 0 || location.differing.empty() ? std::nullopt : std::optional(std::move(location));
}

Outcome gave_up_after(const Replacer& replacer, std::string otherwise) {
  const std::vector<Both<std::vector<Origin>>> differing = replacer.differing();
  if (differing.empty() || differing.front().left.empty()) return Outcome::gave_up(std::move(otherwise));
  const Origin& origin = differing.front().left.front();
  return Outcome::gave_up(
      Obstruction{fmt::format("the subsystem of `{}` differs from its counterpart, if its surroundings may do anything",
                              origin.actor),
                  "check these two on their own", Hand::kLeft, origin});
}

/// The stand-ins of open pairs can do far too much for any method that looks at states.
Task<Outcome> decide_the_rest(Query query, Replacer& replacer) {
  const certify::Claim premise = replacer.rule().premise();
  Both<Side> sides{Side(*premise.systems.left), Side(*premise.systems.right)};
  const Both<Side*> both{&sides.left, &sides.right};
  DecideOptions options = query.options.for_premise();
  options.witness = query.question != Question::kProperty;
  if (replacer.has_open_pairs()) options.method = Method::kSameStructure;
  Budget room(query.budget, replacer.has_open_pairs() ? tuning::kStatesOfSubsystem : UINT64_MAX);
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

Task<Outcome> attempt(Query query, Experience& experience, bool& with_open_pairs, Work& earned) {
  Replacer replacer(query, experience);
  if (query.question != Question::kProperty) {
    Task<std::optional<Outcome>> closed = replacer.take_closed_pairs(Replacer::Aim::kDecide);
    std::optional<Outcome> refutation = co_await at_a_discount(std::move(closed), query.budget, earned);
    if (refutation) co_return std::move(*refutation);
    Task<void> open = replacer.take_open_pairs(Replacer::Aim::kDecide);
    if (with_open_pairs) co_await at_a_discount(std::move(open), query.budget, earned);
  }
  with_open_pairs = replacer.has_open_pairs();
  const bool has_only_pairs = replacer.pairs() != 0;
  for (const Hand hand : hands_of(query.question)) co_await replacer.minimise(hand);
  if (!replacer.has_replaced()) {
    co_return gave_up_after(
        replacer, "no subsystem has a counterpart that behaves alike, or acts as one small sequential process");
  }
  Task<Outcome> rest = decide_the_rest(query, replacer);
  if (has_only_pairs) co_return co_await at_a_discount(std::move(rest), query.budget, earned);
  co_return co_await rest;
}

/// It says whether it has taken out open pairs. If so, it is worth another one without.
Task<Outcome> safe_attempt(Query query, Experience& experience, bool& with_open_pairs, Work& earned) {
  try {
    co_return co_await attempt(query, experience, with_open_pairs, earned);
  } catch (const certify::Unfit& unfit) {
    co_return Outcome::gave_up(unfit.what());
  } catch (const InputError&) {
    co_return Outcome::gave_up("the subsystems share more than has been seen, or the model has a fault");
  }
}

}  // namespace

Task<Outcome> methods::subsystems(Query query) {
  if (!query.options.reduction) co_return Outcome::gave_up("it skips orders of events, which --no-reduction forbids");
  if (query.options.depth >= tuning::kDeepestSubsystem) co_return Outcome::gave_up("the subsystems nest too deeply");
  for (const Hand hand : kHands) {
    if (query.moves_in_steps(hand)) co_return Outcome::gave_up("a graph or a lockstep system has no concurrent events");
    if (!query.system(hand).has_causes()) co_return Outcome::gave_up("it does not cover special arcs and capacities");
  }
  Experience experience;
  Work earned = 0;
  // In a net that is not whole, each attempt finds more of what the threads really do, and so where to cut.
  for (std::size_t round = 1;; ++round) {
    bool are_whole = true;
    for (const Hand hand : hands_of(query.question))
      are_whole = reduction::expand_net(query.system(hand).net(), 0, query.budget) && are_whole;
    const std::size_t moves = query.move_count();
    bool with_open_pairs = true;
    Outcome outcome = co_await safe_attempt(query, experience, with_open_pairs, earned);
    if (!outcome.is_settled() && std::exchange(with_open_pairs, false))
      outcome = co_await safe_attempt(query, experience, with_open_pairs, earned);
    if (outcome.is_settled() || are_whole || query.move_count() == moves || round == tuning::kRoundsOfSubsystems)
      co_return outcome;
    co_yield Pause{};
  }
}

std::optional<Location> locate_difference(const Query& query, Work allowance) try {
  if (!query.options.reduction || query.moves_in_steps(Hand::kLeft) || query.moves_in_steps(Hand::kRight))
    return std::nullopt;
  const Work end = query.budget.spent() + allowance;
  if (query.move_count() * tuning::kWorkPerNetItem > allowance) return std::nullopt;
  for (const Hand hand : kHands) reduction::expand_net(query.system(hand).net(), 0, query.budget);
  Experience experience;
  Replacer replacer(query, experience);
  const auto finish = [&](auto task) {
    while (!task.resume()) {
      query.budget.spend(tuning::kWorkPerTurn);
      if (query.budget.spent() > end) return false;
    }
    task.result();
    return true;
  };
  const bool is_done = finish(replacer.take_closed_pairs(Replacer::Aim::kLocate)) &&
                       finish(replacer.take_open_pairs(Replacer::Aim::kLocate));
  return is_done ? location_in(replacer) : std::nullopt;
} catch (const certify::Unfit&) {
  return std::nullopt;
}

}  // namespace causeq
