#include "exploring.hpp"

#include "causeq/base/tuning.hpp"

namespace causeq {

Extent first_round(const DecideOptions& options) {
  return options.shortcuts_first ? Extent{.states = 2, .work = 64}
                                 : Extent{tuning::kStatesOfFirstRound, tuning::kEdgesOfFirstRound};
}

Extent next_round(Extent extent) { return {extent.states * tuning::kRoundGrowth, extent.work * tuning::kRoundGrowth}; }

std::uint64_t next_piece(std::uint64_t work, const DecideOptions& options) {
  return (options.shortcuts_first ? 1 : tuning::kEdgesOfFirstPiece) + work / tuning::kPiecesPerDoubling;
}

Task<bool> explore(Query query, Both<ExploreOptions> options, Extent extent) {
  const auto explored = [&](Hand hand) { return query.sides[hand]->explored(options[hand]); };
  const auto rows = [&](Hand hand) {
    return query.sides[hand]->space(options[hand], query.budget).graph().state_count();
  };
  Both<Work> work_per_row{0, 0};
  Both<bool> is_done{false, false};
  std::optional<LimitReached> limit;
  while (true) {
    const bool is_left_behind = explored(Hand::kLeft).work <= explored(Hand::kRight).work;
    const Hand hand = is_done.right || (!is_done.left && is_left_behind) ? Hand::kLeft : Hand::kRight;
    const std::uint64_t rows_before = rows(hand);
    const Work before = query.budget.spent();
    const std::uint64_t goal = explored(hand).work + next_piece(explored(hand).work, query.options);
    try {
      is_done[hand] =
          query.sides[hand]->grow(options[hand], {extent.states, std::min(goal, extent.work)}, query.budget) ||
          rows(hand) >= extent.states || explored(hand).work >= extent.work;
    } catch (const LimitReached& reached) {
      if (!reached.is_local()) throw;
      // The other side catches up, since a difference may lie among the states so far.
      if (!limit) limit = reached;
      is_done[hand] = true;
      extent.work = std::min(extent.work, goal);
    }
    if (limit && is_done.left && is_done.right) throw LimitReached(*limit);
    if (is_done.left && is_done.right) co_return explored(Hand::kLeft).finished&& explored(Hand::kRight).finished;
    if (rows(hand) > rows_before) work_per_row[hand] = (query.budget.spent() - before) / (rows(hand) - rows_before);

    // Each state that has been found still needs its row. In a wide system that is far more than all work so far.
    Work foreseen = 0;
    for (const Hand each : kHands) {
      if (!explored(each).finished) foreseen += work_per_row[each] * (explored(each).size.states - rows(each));
    }
    co_yield Pause{.foreseen = foreseen};
  }
}

Task<bool> explore(Query query, Base base, Extent extent) {
  return explore(query, for_both([&](Hand hand) { return query.options_for(base, hand); }), extent);
}

Task<void> build_steps(Query query, Hand hand) {
  for (std::uint64_t work = 0;; work += next_piece(work, query.options)) {
    if (query.sides[hand]->grow_steps(query.view(), next_piece(work, query.options), query.budget)) co_return;
    co_yield Pause{};
  }
}

Task<void> build_history(Query query, Hand hand, const Colours& colours) {
  for (std::uint64_t work = 0;; work += next_piece(work, query.options)) {
    if (query.sides[hand]->grow_history(query.view(), colours, next_piece(work, query.options), query.budget))
      co_return;
    co_yield Pause{};
  }
}

}  // namespace causeq
