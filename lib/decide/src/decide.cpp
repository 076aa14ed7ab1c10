#include "causeq/decide/decide.hpp"

#include <fmt/core.h>

#include <chrono>

#include "check.hpp"

namespace causeq {
namespace {

/// The space that the figures of a side are taken from, if exploration got as far as making one.
const StateSpace* counted_space(const Contest& contest, Hand hand) {
  return contest.cache(hand).find_space({.reduce = contest.reduces()});
}

void note_sizes(const Contest& contest, Decision& decision) {
  for (const Hand hand : kHands) {
    const StateSpace* const space = counted_space(contest, hand);
    decision.sizes[hand] = space == nullptr
                               ? Size{.complete = false}
                               : Size{space->state_count(), space->graph().edge_count(), space->complete()};
    decision.reduced = decision.reduced || (space != nullptr && space->reduced());
  }
}

void give_up(const Contest& contest, const LimitReached& limit, Decision& decision) {
  decision.verdict = Verdict::kUndecided;
  decision.limit = limit.limit();
  decision.reason = limit.what();
  if (limit.limit() == Limit::kInterrupt) return;
  for (const Hand hand : kHands) {
    const StateSpace* const space = counted_space(contest, hand);
    if (space == nullptr || space->complete()) continue;
    decision.growth[hand] = space->growth();
    if (decision.growth[hand]) {
      decision.reason += fmt::format("; on the {}, {}", name(hand), decision.growth[hand]->explanation);
    }
  }
}

}  // namespace

std::string_view name(Verdict verdict) {
  if (verdict == Verdict::kUndecided) return "undecided";
  return verdict == Verdict::kEquivalent ? "equivalent" : "different";
}

std::string_view name(Hand hand) { return hand == Hand::kLeft ? "left" : "right"; }

Decision decide(Side& left, Side& right, Relation relation, const DecideOptions& options, Budget& budget) {
  const auto started = std::chrono::steady_clock::now();
  const Contest contest{{&left, &right}, relation, options.reduction, budget};
  Decision decision{.relation = relation};
  try {
    Check(contest, options.witness, decision).run();
  } catch (const LimitReached& limit) {
    give_up(contest, limit, decision);
  }
  note_sizes(contest, decision);
  // What filled the memory must not starve the checks that follow.
  if (decision.limit == Limit::kMemory) {
    left.forget();
    right.forget();
  }
  decision.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  return decision;
}

}  // namespace causeq
