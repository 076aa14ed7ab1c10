// A run of one side that the other cannot do, among the states that have been explored so far. The sides then differ
// under every relation with that prefix, even if they are endless.
#include "../exact/arena.hpp"
#include "../exact/exploring.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/methods/methods.hpp"

namespace causeq {

Task<Outcome> methods::traces(Query query) {
  const Preorder runs{.tau = query.tau()};
  std::optional<LimitReached> limit;
  for (Extent extent = first_round(query.options);; extent = next_round(extent)) {
    // In a plan, the exact engine explores.
    try {
      if (query.options.method) co_await explore(query, Base::kInterleaving, extent);
    } catch (const LimitReached& reached) {
      if (!reached.is_local()) throw;
      limit = reached;
    }

    std::size_t included = 0;
    bool has_seen_all = true;
    for (const Hand hand : kHands) {
      const auto effort = static_cast<std::int64_t>(extent.work);
      const SeenSpace attacker(query.plain_space(hand), query.tau(), query.budget);
      const SeenSpace defender(query.plain_space(other(hand)), query.tau(), query.budget);
      const Arena arena(hand, attacker.view(), defender.view());
      GameResult result = arena.play(runs, effort, query.budget);
      if (result.attack_tree)
        co_return Outcome::refuted(Method::kTraces, arena.refutation(runs, std::move(*result.attack_tree)));
      included += result.is_settled ? 1 : 0;
      has_seen_all = has_seen_all && effort >= tuning::kPlaysOfUnfinishedGraph * arena.size();
    }
    if (included == kHands.size()) co_return Outcome::gave_up("the sides have the same runs");
    if (limit && has_seen_all) co_return Outcome::gave_up(*limit);
    co_yield Pause{.foreseen = next_round(extent).work * tuning::kWorkPerPlayedEdge};
  }
}

}  // namespace causeq
