#include "property.hpp"

#include "../rounds.hpp"
#include "causeq/net/net.hpp"
#include "causeq/property/violations.hpp"
#include "causeq/reduction/dependencies.hpp"

namespace causeq {
namespace {

/// So much is explored without reduction in any case. That settles a small system, with exact counts and a run that no
/// other beats, and finds a violation near the start of a large one.
constexpr Extent kUnreduced{.states = 1 << 15, .work = 1 << 15};

enum class Rounds : std::uint8_t { kOne, kAll };

/// A suspicion, or if there is none, that the property holds.
void conclude_search(const std::optional<ViolatingPath>& suspicion, const DecideOptions& options, Budget& budget,
                     Decision& decision) {
  decision.verdict = verdict_of(Question::kProperty, !suspicion);
  decision.method = Method::kSearch;
  if (!suspicion || !options.witness) return;
  try {
    decision.violation = check_and_explain(*suspicion, budget);
  } catch (const LimitReached& limit) {
    decision.witness_limit = limit;
  }
}

/// Explores one space in rounds, and scans it after each.
class PropertySearch {
 public:
  PropertySearch(Race& race, const Property& property, const DecideOptions& options, Decision& decision)
      : space_(race.scout()),
        race_(race),
        watch_(race, property),
        property_(property),
        options_(options),
        decision_(decision) {}

  /// Goes on from `extent` until it has a verdict or a limit, which it leaves in the decision.
  void run(Extent extent, Rounds rounds, Budget& budget) {
    decision_.limit.reset();
    try {
      while (!scan_after_growing(extent, budget) && rounds == Rounds::kAll) extent = next_round(extent);
    } catch (const LimitReached& limit) {
      decision_.limit = limit;
      scan_after_a_limit(budget);
    }
    decision_.sizes.left = race_.size();
    decision_.reduced = race_.reduced();
    if (options_.census) decision_.census.left = take_census(space_);
  }

 private:
  bool scan_after_growing(Extent extent, Budget& budget) {
    try {
      race_.grow(extent, budget);
    } catch (const InputError& error) {
      if (property_.kind != Property::Kind::kErrorFree || error.diagnostics().front().is_beyond_limits) throw;
      return conclude({.violation = Lasso{space_.path_to_fault(budget)}}, budget);
    }
    if (race_.winner() == nullptr) return conclude(scan(space_, property_, budget), budget);
    conclude_search(race_.winner()->graph()->suspicion(property_, budget), options_, budget, decision_);
    return true;
  }

  /// With a little more than the budget, to make use of the work that reached its limit.
  void scan_after_a_limit(const Budget& budget) {
    Budget grace(grace_after(budget));
    try {
      if (conclude(scan(space_, property_, grace), grace)) decision_.limit.reset();
    } catch (const LimitReached&) {
      return;  // the first limit is the one to report
    }
  }

  bool conclude(const Scan& found, Budget& budget) {
    if (!found.holds && !found.violation) return false;
    conclude_search(found.violation ? std::optional(violating_path(space_, property_, *found.violation)) : std::nullopt,
                    options_, budget, decision_);
    return true;
  }

  StateSpace& space_;
  Race& race_;
  Race::Watch watch_;
  const Property& property_;
  const DecideOptions& options_;
  Decision& decision_;
};

/// A graph has no variables and no faults, so its edges have nothing to do with `always` and `error-free`.
void decide_on_a_spread_file(Side& side, const Property& property, const DecideOptions& options, Budget& budget,
                             Decision& decision) {
  if (property.kind == Property::Kind::kAlways || property.kind == Property::Kind::kErrorFree) {
    Side edgeless(side.system());
    decide_property(edgeless, property, options, budget, decision);
    decision.sizes.left = side.spread_file()->size();
    return;
  }
  decision.sizes.left = side.spread_file()->size();
  conclude_search(side.spread_file()->suspicion(property, budget), options, budget, decision);
}

}  // namespace

void decide_property(Side& side, const Property& property, const DecideOptions& options, Budget& budget,
                     Decision& decision) try {
  System& system = side.system();
  if (property.kind == Property::Kind::kExclusive || property.kind == Property::Kind::kCauses)
    system.require_causes(property.text);
  if (side.spread_file()) return decide_on_a_spread_file(side, property, options, budget, decision);
  const bool has_causes = property.kind == Property::Kind::kExclusive && !system.moves_in_steps();
  const auto note_growth = [&](const StateSpace& space) {
    if (decision.limit && !decision.reached(Limit::kInterrupt)) decision.growth.left = space.growth();
  };
  const auto search_whole = [&](Race& race) {
    PropertySearch(race, property, options, decision).run(first_round(options), Rounds::kAll, budget);
    note_growth(race.scout());
  };
  if (!options.reduction || system.moves_in_steps()) return search_whole(side.race({.causes = has_causes}, budget));

  const std::optional<reduction::Observer> observer = observer_for(system, property);
  const ExploreOptions reduced{.causes = has_causes, .reduce = true, .observer = observer ? &*observer : nullptr};
  const bool spreads_at_once = side.remote() != nullptr && side.remote()->threshold() < kUnreduced.work;
  if (options.shortcuts != Shortcuts::kFirst && !spreads_at_once &&
      !reduction::is_too_broad_for_all_orders(system.net(), budget)) {
    StateSpace& unreduced = side.space({.causes = has_causes}, budget);
    Race alone(unreduced, nullptr);
    PropertySearch(alone, property, options, decision).run(kUnreduced, Rounds::kOne, budget);
    if (decision.verdict != Verdict::kUndecided || unreduced.complete()) return;
    if (decision.reached(Limit::kTime) || decision.reached(Limit::kInterrupt)) return note_growth(unreduced);
    side.abandon(unreduced);
  }
  if (!observer) return search_whole(side.race(reduced, budget));
  StateSpace space(system, reduced, budget);
  Race race(space, side.remote());
  search_whole(race);
} catch (const LimitReached& limit) {
  decision.limit = limit;
}

}  // namespace causeq
