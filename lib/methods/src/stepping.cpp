#include "causeq/methods/stepping.hpp"

#include <fmt/core.h>

#include "causeq/causal/steps.hpp"
#include "exact/exploring.hpp"

namespace causeq {
namespace {

LabelledGraph indivisible_steps(const Query& query, Hand stepping, const Criterion& criterion) {
  const Base base = query.relation.base;
  if (base > Base::kStep) refuse_steps(stepping, criterion, "what causes what");
  const std::size_t seen_from = base == Base::kInterleaving ? kAnyWidth : query.tau() == Tau::kSilent ? 2 : 0;
  // No quotient will do: it may make steps divisible that are not.
  const StateSpace& moves = query.sides[stepping]->whole_space({}, query.budget);
  return without_divisible_steps(moves.graph(), moves.labels(), seen_from, query.budget);
}

}  // namespace

Task<void> explore_side_that_moves_in_steps(Query query) {
  for (const Hand hand : kHands) {
    if (!query.moves_in_steps(hand) || query.whole_steps()) continue;
    StateSpace& space = query.sides[hand]->space({}, query.budget);
    while (!space.grow({.work = space.work() + next_piece(space.work(), query.options)}, query.budget))
      co_yield Pause{};
  }
}

std::optional<Hand> side_with_steps(const Query& query, Tau tau) {
  for (const Hand hand : kHands) {
    if (!query.moves_in_steps(hand) || query.whole_steps()) continue;
    query.sides[hand]->whole_space({}, query.budget);
    const GraphView moves = query.sides[hand]->graph({.tau = tau}, query.budget);
    if (has_steps(moves.graph, moves.labels)) return hand;
  }
  return std::nullopt;
}

IndivisibleSteps::IndivisibleSteps(const Query& query, Hand stepping, const Criterion& criterion)
    : system_(indivisible_steps(query, stepping, criterion)), query_(query) {
  query_.sides[stepping] = &side_;
}

void refuse_steps(Hand stepping, const Criterion& criterion, std::string_view what_is_not_said) {
  const auto* const preorder = std::get_if<Preorder>(&criterion);
  const Criterion instead = preorder != nullptr ? Criterion(Preorder{Observation::kStepTrace, preorder->tau})
                                                : Relation{std::get<Relation>(criterion).abstraction, Base::kStep};
  throw InputError(fmt::format(
      "the {} side moves in steps, which do not say {}, so it cannot be compared with a causal system under {}; use {}",
      name(stepping), what_is_not_said, name(criterion), name(instead)));
}

}  // namespace causeq
