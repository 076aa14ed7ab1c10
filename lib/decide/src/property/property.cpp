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

/// Returns whether `found` settles the question.
bool conclude_search(const Finding& found, const DecideOptions& options, Budget& budget, Decision& decision) {
  if (!found.is_settled()) return false;
  decision.verdict = verdict_of(Question::kProperty, found.holds);
  decision.method = Method::kSearch;
  try {
    if (found.violation && options.witness) decision.violation = check_and_explain(*found.violation, budget);
  } catch (const LimitReached& limit) {
    decision.witness_limit = limit;
  }
  return true;
}

/// With a little more than the budget, to make use of the work that reached its limit.
void scan_after_a_limit(const PropertySearch& search, const DecideOptions& options, const Budget& budget,
                        Decision& decision) {
  Budget grace(grace_after(budget));
  try {
    if (conclude_search(search.scan(grace), options, grace, decision)) decision.limit.reset();
  } catch (const LimitReached&) {
    return;  // the first limit is the one to report
  }
}

/// Goes on from `extent` until it has a verdict or a limit, which it leaves in the decision.
void run_search(PropertySearch& search, Extent extent, Rounds rounds, const DecideOptions& options, Budget& budget,
                Decision& decision) {
  decision.limit.reset();
  try {
    while (!conclude_search(search.go_on(extent, budget), options, budget, decision) && rounds == Rounds::kAll)
      extent = next_round(extent);
  } catch (const LimitReached& limit) {
    decision.limit = limit;
    scan_after_a_limit(search, options, budget, decision);
  }
  decision.sizes.left = search.explored().size;
  decision.reduced = search.explored().reduced;
  if (options.census) decision.census.left = take_census(search.space());
}

}  // namespace

void decide_property(Side& side, const Property& property, const DecideOptions& options, Budget& budget,
                     Decision& decision) try {
  System& system = side.system();
  if (property.kind == Property::Kind::kExclusive || property.kind == Property::Kind::kCauses)
    system.require_causes(property.text);
  const auto note_growth = [&](const PropertySearch& search) {
    if (decision.limit && !decision.reached(Limit::kInterrupt)) decision.growth.left = search.space().growth();
  };
  const bool reduces = options.reduction && !system.moves_in_steps();
  if (reduces && options.shortcuts != Shortcuts::kFirst &&
      !reduction::is_too_broad_for_all_orders(system.net(), budget)) {
    const std::unique_ptr<PropertySearch> unreduced = side.search(property, {}, budget);
    run_search(*unreduced, kUnreduced, Rounds::kOne, options, budget, decision);
    if (decision.verdict != Verdict::kUndecided || unreduced->explored().finished) return;
    if (decision.reached(Limit::kTime) || decision.reached(Limit::kInterrupt)) return note_growth(*unreduced);
  }
  const std::unique_ptr<PropertySearch> search = side.search(property, {.reduce = reduces}, budget);
  run_search(*search, first_round(options), Rounds::kAll, options, budget, decision);
  note_growth(*search);
} catch (const LimitReached& limit) {
  decision.limit = limit;
}

}  // namespace causeq
