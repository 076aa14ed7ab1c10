// The exact engine for a property: a breadth-first search, whose graph is scanned after each round.
#include "causeq/base/tuning.hpp"
#include "causeq/methods/methods.hpp"
#include "exploring.hpp"

namespace causeq {
namespace {

enum class Rounds : std::uint8_t { kOne, kAll };

Task<std::optional<Outcome>> search(Query query, ExploreOptions options, Extent round, Rounds rounds) {
  Side& side = *query.sides.left;
  query.findings.search = query.property().is_plain() ? side.search(query.property(), options, query.budget)
                                                      : side.Side::search(query.property(), options, query.budget);
  PropertySearch& search = *query.findings.search;
  while (true) {
    const std::uint64_t work = search.explored().work;
    const bool ends_round = work >= round.work || search.space().graph().state_count() >= round.states;
    const Extent piece{round.states, std::min(round.work, work + next_piece(work, query.options))};
    std::optional<SearchResult> found;
    std::optional<LimitReached> limit;
    try {
      found.emplace(search.go_on(piece, query.budget,
                                 ends_round ? PropertySearch::Look::kNow : PropertySearch::Look::kIfFinished));
    } catch (const LimitReached& reached) {
      if (!reached.is_local()) throw;
      limit = reached;
      found.emplace(search.scan(query.budget));
    }
    if (found->violation) co_return Outcome::refuted(Method::kSearch, std::move(*found->violation));
    if (found->holds) co_return Outcome::proved(Method::kSearch);
    if (rounds == Rounds::kOne && (limit || ends_round)) co_return std::nullopt;
    if (limit) co_return Outcome::gave_up(*limit);
    if (ends_round) round = next_round(round);
    co_yield Pause{};
  }
}

}  // namespace

Task<Outcome> methods::exact_property(Query query) {
  System& system = query.system(Hand::kLeft);
  const ExploreOptions reduced{.reduce = query.options.reduction && !system.moves_in_steps()};
  std::optional<Outcome> outcome;
  // A round without reduction settles a small system with exact counts and a run that no other beats.
  if (reduced.reduce && !query.options.shortcuts_first &&
      !reduction::is_too_broad_for_all_orders(system.net(), query.budget)) {
    const Extent round{tuning::kEdgesWithoutReduction, tuning::kEdgesWithoutReduction};
    outcome = co_await search(query, ExploreOptions(), round, Rounds::kOne);
  }
  if (outcome) co_return std::move(*outcome);
  // One row cannot pause, and each of its edges may be a confluent run through the whole net.
  if (reduced.reduce) co_yield Pause{.foreseen = system.net().breadth * system.net().move_count()};
  outcome = co_await search(query, reduced, first_round(query.options), Rounds::kAll);
  co_return std::move(outcome).value();
}

}  // namespace causeq
