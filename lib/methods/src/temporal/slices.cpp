// Each conjunct of a formula is decided on the threads that can influence it. docs/liveness.md has the argument.
#include "causeq/reduction/slices.hpp"

#include "../wide/whole_nets.hpp"
#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/certify/rules.hpp"
#include "causeq/methods/methods.hpp"
#include "causeq/temporal/round_robin.hpp"
#include "rounds.hpp"

namespace causeq {
namespace {

using Slices = std::map<certify::Slice, std::vector<temporal::PartId>>;

/// Nothing if a conjunct sees what no slice has.
std::optional<Slices> slices_for(const TemporalFormula& formula, const net::Net& net, Budget& budget) {
  IdVector<LabelId, std::vector<net::PlaceId>> places_of(net.labels.size());
  std::vector<net::PlaceId> with_moves;
  net.for_each_move([&](const net::Move& move) {
    places_of[move.label].push_back(move.place());
    with_moves.push_back(move.place());
  });

  const reduction::Slicer slicer(net, budget);
  Slices slices;
  IdVector<net::PlaceId, bool> is_covered(net.place_count());
  const auto add = [&](certify::Slice slice) -> auto& {
    std::transform(is_covered.begin(), is_covered.end(), slice.places.begin(), is_covered.begin(), std::logical_or());
    return slices[std::move(slice)];
  };
  for (const temporal::PartId conjunct : formula.conjuncts()) {
    temporal::Attention attention(formula, {&conjunct, 1});
    if (attention.looks != Looks::kAtValues || attention.sees(net.labels, kTerminate)) return std::nullopt;
    for (std::size_t label = 0; label < places_of.size(); ++label) {
      if (attention.sees(net.labels, id_at<LabelId>(label))) append(attention.places, places_of[id_at<LabelId>(label)]);
    }
    budget.spend(places_of.size());
    add(slicer.around(attention.places, attention.variables)).push_back(conjunct);
  }
  // What no conjunct needs may still have a fault. Late places tend to need the early ones.
  for (auto place = with_moves.rbegin(); place != with_moves.rend(); ++place) {
    if (!is_covered[*place]) add(slicer.around({&*place, 1}, {}));
  }
  const auto is_whole = [&](const Slices::value_type& each) {
    return std::ranges::all_of(with_moves, [&](net::PlaceId place) -> bool { return each.first.places[place]; });
  };
  return std::ranges::any_of(slices, is_whole) ? std::nullopt : std::optional(std::move(slices));
}

/// A run of a slice proves nothing until the other threads have had their turns in it.
Outcome extend(const Query& query, temporal::Assumptions& assumptions, const certify::Slice& slice,
               const temporal::Run& own) {
  System& system = query.system(Hand::kLeft);
  for (std::uint64_t seed = 0; seed < tuning::kExtensionsOfSliceRun; ++seed) {
    const temporal::Run run = fair_run(system, assumptions, {seed, tuning::kRoundsOfFairRun}, slice, own, query.budget);
    if (std::optional<Violation> violation = check_and_explain(system, query.property(), run, query.budget))
      return Outcome::refuted(Method::kSlices, std::move(*violation));
  }
  return Outcome::gave_up("some threads fail on their own, but it found no such run of the whole");
}

Task<Outcome> decide_on(Query query, const Slices& slices) {
  const net::Net& net = query.system(Hand::kLeft).net();
  temporal::Assumptions assumptions(net, query.property().fairness);
  std::vector<certify::FairRuns> graphs;
  std::vector<temporal::PartId> idle_premises;
  Size stored;
  for (const auto& [slice, conjuncts] : slices) {
    FairRunFindings findings;
    const certify::FairRuns plan{conjuncts, slice, true};
    const temporal::RunSearch::Finding finding = co_await search_for_run(query, assumptions, plan, findings);
    if (finding.run) co_return extend(query, assumptions, slice, *finding.run);
    graphs.push_back(std::move(findings.evidence));
    append(idle_premises, findings.idle_premises);
    stored.states += findings.explored.size.states;
    stored.transitions += findings.explored.size.transitions;
    co_yield Pause{};
  }
  if (!net.is_fully_expanded()) co_return Outcome::gave_up("the net has grown");
  certify::Meter meter(query.budget);
  certify::Certificate certificate = by_fair_runs(query.claim(), graphs, meter).value();
  query.findings.idle_premises = std::move(idle_premises);
  co_return Outcome::proved(Method::kSlices, std::move(certificate), stored);
}

}  // namespace

Task<Outcome> methods::slices(Query query) {
  if (std::optional<Outcome> refusal = co_await require_whole_nets(query)) co_return std::move(*refusal);
  const net::Net& net = query.system(Hand::kLeft).net();
  if (net.has_contexts() || net.source().has_final_markings())
    co_return Outcome::gave_up("it does not cover special arcs and final markings");
  const std::optional<Slices> slices = slices_for(query.property().formula, net, query.budget);
  if (!slices) {
    co_return Outcome::gave_up("some part of the formula depends on all threads",
                               "ask about one client at a time, with `forall`");
  }
  try {
    co_return co_await decide_on(query, *slices);
  } catch (const InputError& fault) {
    co_return Outcome::gave_up(fault);
  }
}

}  // namespace causeq
