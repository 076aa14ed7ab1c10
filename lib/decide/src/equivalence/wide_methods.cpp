#include "wide_methods.hpp"

#include "../on_demand.hpp"
#include "by_parts.hpp"
#include "gathering.hpp"

namespace causeq {
namespace {

/// Up to this much work, as a state space counts it, exploring costs next to nothing and gives the plainest witnesses.
constexpr std::uint64_t kSmallWork = 1 << 13;
/// From so many threads that are woken together, these take the exact engine seconds: steps and histories, the state
/// graph, and even its first few levels.
constexpr std::size_t kTooWideForHistories = 10;
constexpr std::size_t kTooWideForStates = 20;
constexpr std::size_t kTooWideForAFewEvents = 64;

/// A walk that succeeds uses each transition a few times. It may always do that.
constexpr std::uint64_t kFreeEdges = 128;
constexpr std::uint64_t kEdgesPerTransition = 8;
/// Where the exact engine has no hope, it may do so much more, and probes may have so many states.
constexpr std::uint64_t kPatienceFactor = 32;
constexpr std::uint64_t kPatientProbeStates = 20'000;
/// Otherwise an edge of the walk, or a state of a probe, is earned by so much work of exploration.
constexpr std::uint64_t kWorkPerWalkEdge = 2048;
constexpr std::uint64_t kWorkPerProbeState = 4096;
constexpr std::uint64_t kFewestProbeStates = 32;
constexpr std::uint64_t kProbeStatesBeforeHistories = 1000;
/// Steps and histories cost at least this many times what exploring with causes does, where they cost anything.
constexpr std::uint64_t kHistoryFactor = 16;
/// Beyond this many events, a probe from the start is no cheaper than the system.
constexpr std::uint32_t kDeepestProbe = 64;

/// Nothing if it needs more states.
std::optional<Outcome> try_probe(const Query& query, const Probe& probe, std::uint64_t states) {
  try {
    return run_probe(query, probe, states);
  } catch (const LimitReached& limit) {
    if (!limit.is_local()) throw;
    return std::nullopt;
  }
}

}  // namespace

bool WideMethods::is_small() const {
  if (query_.options.shortcuts == Shortcuts::kFirst) return false;
  return std::ranges::all_of(kHands, [&](Hand hand) {
    StateSpace& space = query_.own_space(Base::kInterleaving, hand);
    try {
      space.grow({.work = kSmallWork}, query_.budget);
      while (space.is_thin()) space.grow({.work = space.work() + kSmallWork}, query_.budget);
    } catch (const LimitReached& limit) {
      if (!limit.is_local()) throw;
    }
    return space.complete();
  });
}

bool WideMethods::is_as_wide_as(std::size_t width) const { return walk_ && walk_->width() >= width; }

Outcome WideMethods::walk_on(std::uint64_t edges, std::uint64_t edges_per_transition) {
  if (!query_.skips_orders() || is_stuck_) return Outcome::passed_on();
  if (!walk_) {
    tables_ = for_both([&](Hand hand) { return query_.sides[hand]->dependencies(query_.budget); });
    if (!tables_.left || !tables_.right) return Outcome::passed_on();
    const auto subjects = for_both([&](Hand hand) {
      return walk::Subject{&query_.system(hand).net(), tables_[hand].get()};
    });
    walk_ = std::make_unique<walk::Walk>(subjects, query_.relation.abstraction, query_.budget);
  }
  const walk::Walk::Status status = walk_->go_on(edges, edges_per_transition);
  is_stuck_ = status == walk::Walk::Status::kStuck;
  if (status != walk::Walk::Status::kProved) return Outcome::passed_on();
  return Outcome::proved(Method::kOneOrder, Size{walk_->positions(), walk_->edges()});
}

Outcome WideMethods::prove_by_one_order() { return walk_on(kFreeEdges, kEdgesPerTransition); }

Outcome WideMethods::walk_patiently() {
  return first_to_settle({
      [&] { return walk_on(kPatienceFactor * kFreeEdges, kPatienceFactor * kEdgesPerTransition); },
      [&] { return refute_at_obstacle(query_, kPatientProbeStates); },
  });
}

Outcome WideMethods::split_into_parts() {
  if (!query_.skips_orders() || std::exchange(has_split_, true)) return Outcome::passed_on();
  return compare_by_parts(query_);
}

Outcome WideMethods::gather_equal_messages() {
  if (!query_.skips_orders() || std::exchange(has_gathered_, true)) return Outcome::passed_on();
  return compare_with_gathers(query_);
}

Outcome WideMethods::refute_at_obstacle(const Query& query, std::uint64_t states) {
  if (!is_stuck_) return Outcome::passed_on();
  if (!probes_) {
    probes_.emplace();
    Outcome outcome = refute_along_the_run(query, walk_->obstacle());
    if (outcome.is_settled()) return outcome;
    append(*probes_, probes_at(query, walk_->obstacle()));
  }
  for (; !probes_->empty(); probes_->pop_front()) {
    const std::optional<Outcome> outcome = try_probe(query, probes_->front(), states);
    if (!outcome || outcome->is_settled()) return outcome.value_or(Outcome::passed_on());
  }
  return Outcome::passed_on();
}

Outcome WideMethods::refute_near_the_start(const Query& query, std::uint64_t states) {
  if (query.options.shortcuts == Shortcuts::kNever || is_as_wide_as(kTooWideForAFewEvents)) {
    return Outcome::passed_on();
  }
  for (; depth_ <= kDeepestProbe; depth_ += 1 + depth_ / 3) {
    const std::optional<Outcome> outcome = try_probe(query, {.depth = depth_}, states);
    if (!outcome || outcome->is_settled()) return outcome.value_or(Outcome::passed_on());
  }
  return Outcome::passed_on();
}

Outcome WideMethods::before_exploring() {
  if (!query_.skips_orders()) return Outcome::passed_on();
  // A single state of a broad system may cost more than a whole walk. The first edges of one show whether it does.
  const auto may_be_wide = [&](Hand hand) { return is_broad(query_.system(hand), query_.budget); };
  Outcome outcome = std::ranges::any_of(kHands, may_be_wide) ? walk_on(kFreeEdges, 0) : Outcome::passed_on();
  if (outcome.is_settled() || (!is_as_wide_as(kTooWideForHistories) && is_small())) return outcome;
  outcome = prove_by_one_order();
  const bool comes_first = query_.options.shortcuts == Shortcuts::kFirst;
  if (outcome.is_settled() || !(comes_first || is_as_wide_as(kTooWideForHistories))) return outcome;
  return first_to_settle({
      [&] { return gather_equal_messages(); },
      [&] { return refute_at_obstacle(query_, kPatientProbeStates); },
      [&] { return split_into_parts(); },
      [&] { return comes_first || is_as_wide_as(kTooWideForStates) ? walk_patiently() : Outcome::passed_on(); },
  });
}

Outcome WideMethods::between_rounds(std::uint64_t work) {
  const std::uint64_t states = work / kWorkPerProbeState;
  if (states < kFewestProbeStates) return Outcome::passed_on();
  return first_to_settle({
      [&] { return gather_equal_messages(); },
      [&] { return walk_on(kFreeEdges + work / kWorkPerWalkEdge, kEdgesPerTransition); },
      [&] { return refute_at_obstacle(query_, states); },
      [&] { return refute_near_the_start(query_, states); },
  });
}

Outcome WideMethods::before_steps_and_histories() {
  const std::uint64_t work =
      kHistoryFactor * (query_.explored(Base::kHp, Hand::kLeft).work + query_.explored(Base::kHp, Hand::kRight).work);
  return first_to_settle({
      [&] { return gather_equal_messages(); },
      [&] { return split_into_parts(); },
      [&] { return is_as_wide_as(kTooWideForHistories) ? walk_patiently() : Outcome::passed_on(); },
      [&] { return walk_on(kFreeEdges + work / kWorkPerWalkEdge, kEdgesPerTransition); },
      [&] { return is_small() ? Outcome::passed_on() : refute_at_obstacle(query_, work / kWorkPerProbeState); },
  });
}

Outcome WideMethods::before_long_histories() {
  return first_to_settle({
      [&] { return refute_at_obstacle(query_, kProbeStatesBeforeHistories); },
      [&] { return refute_near_the_start(query_, kProbeStatesBeforeHistories); },
  });
}

Outcome WideMethods::after_a_limit(const Query& query) {
  return first_to_settle({
      [&] { return refute_at_obstacle(query, kPatientProbeStates); },
      [&] { return refute_near_the_start(query, kPatientProbeStates); },
  });
}

}  // namespace causeq
