#include "property.hpp"

#include "../rounds.hpp"
#include "causeq/net/net.hpp"
#include "causeq/reduction/dependencies.hpp"
#include "violations.hpp"

namespace causeq {
namespace {

/// So much is explored without reduction in any case. That settles a small system, with exact counts and a run that no
/// other beats, and finds a violation near the start of a large one.
constexpr Extent kUnreduced{.states = 1 << 15, .work = 1 << 15};

/// What reduction must keep for a property. None if that is all that is not `tau`.
std::optional<reduction::Observer> observer_for(const System& system, const Property& property) {
  using enum Property::Kind;
  if (property.kind == kDivergenceFree) return std::nullopt;
  if (property.kind == kAlways) {
    return [reader = InvariantReader(system, property.invariant)](const net::Net&, const net::Move& move) {
      return reader.is_changed_by(move);
    };
  }
  return [&property](const net::Net& net, const net::Move& move) {
    return count_in(property.events, net.labels, move.label) + count_in(property.causes, net.labels, move.label) != 0;
  };
}

enum class Rounds : std::uint8_t { kOne, kAll };

/// Explores one space in rounds, and scans it after each.
class PropertySearch {
 public:
  PropertySearch(StateSpace& space, const Property& property, const DecideOptions& options, Decision& decision)
      : space_(space), property_(property), options_(options), decision_(decision) {}

  /// Goes on from `extent` until it has a verdict or a limit, which it leaves in the decision.
  void run(Extent extent, Rounds rounds, Budget& budget) {
    decision_.limit.reset();
    try {
      while (!scan_after_growing(extent, budget) && rounds == Rounds::kAll) extent = next_round(extent);
    } catch (const LimitReached& limit) {
      decision_.limit = limit;
      scan_after_a_limit(budget);
    }
    decision_.sizes.left = {space_.state_count(), space_.graph().edge_count(), space_.complete()};
    decision_.reduced = space_.reduced();
    if (options_.census) decision_.census.left = take_census(space_);
  }

 private:
  bool scan_after_growing(Extent extent, Budget& budget) {
    try {
      space_.grow(extent, budget);
    } catch (const InputError& error) {
      if (property_.kind != Property::Kind::kErrorFree || error.diagnostics().front().is_beyond_limits) throw;
      return conclude({.violation = Lasso{space_.path_to_fault(budget)}}, budget);
    }
    return conclude(scan(space_, property_, budget), budget);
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
    decision_.verdict = verdict_of(Question::kProperty, found.holds);
    decision_.method = Method::kSearch;
    if (!found.violation || !options_.witness) return true;
    try {
      decision_.violation = check_and_explain(space_, property_, *found.violation, budget);
    } catch (const LimitReached& limit) {
      decision_.witness_limit = limit;
    }
    return true;
  }

  StateSpace& space_;
  const Property& property_;
  const DecideOptions& options_;
  Decision& decision_;
};

}  // namespace

void decide_property(Side& side, const Property& property, const DecideOptions& options, Budget& budget,
                     Decision& decision) try {
  System& system = side.system();
  if (property.kind == Property::Kind::kExclusive || property.kind == Property::Kind::kCauses)
    system.require_causes(property.text);
  const bool has_causes = property.kind == Property::Kind::kExclusive && !system.moves_in_steps();
  const auto note_growth = [&](const StateSpace& space) {
    if (decision.limit && !decision.reached(Limit::kInterrupt)) decision.growth.left = space.growth();
  };
  const auto search_whole = [&](StateSpace& space) {
    PropertySearch(space, property, options, decision).run(first_round(options), Rounds::kAll, budget);
    note_growth(space);
  };
  if (!options.reduction || system.moves_in_steps()) return search_whole(side.space({.causes = has_causes}, budget));

  const std::optional<reduction::Observer> observer = observer_for(system, property);
  const ExploreOptions reduced{.causes = has_causes, .reduce = true, .observer = observer ? &*observer : nullptr};
  if (options.shortcuts != Shortcuts::kFirst && !reduction::is_too_broad_for_all_orders(system.net(), budget)) {
    StateSpace& unreduced = side.space({.causes = has_causes}, budget);
    PropertySearch(unreduced, property, options, decision).run(kUnreduced, Rounds::kOne, budget);
    if (decision.verdict != Verdict::kUndecided || unreduced.complete()) return;
    if (decision.reached(Limit::kTime) || decision.reached(Limit::kInterrupt)) return note_growth(unreduced);
    side.abandon(unreduced);
  }
  if (!observer) return search_whole(side.space(reduced, budget));
  StateSpace space(system, reduced, budget);
  search_whole(space);
} catch (const LimitReached& limit) {
  decision.limit = limit;
}

}  // namespace causeq
