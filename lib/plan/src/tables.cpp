#include "tables.hpp"

#include <array>

#include "causeq/base/tuning.hpp"
#include "causeq/methods/methods.hpp"
#include "causeq/methods/stepping.hpp"

namespace causeq::plan {
namespace {

using namespace tuning;
using enum Role;

bool has_related_state_graphs(const Query& query) { return query.findings.proved.has_value(); }

/// Until then a proof of a broad system is under way, and the first step of a search would cost about as much.
bool has_begun_exploring(const Query& query) {
  return query.findings.search || query.sides.left->find_space({.reduce = query.view().reduce}) != nullptr;
}

bool has_whole_nets(const Query& query) {
  return std::ranges::all_of(kHands, [&](Hand hand) { return query.system(hand).net().is_fully_expanded(); });
}

bool is_about_a_petri_net(const Query& query) { return query.system(Hand::kLeft).net().source().is_petri_net(); }

// clang-format off
constexpr Row kOneOrder      {Method::kOneOrder,       methods::one_order,       kEndless, kDelayOfProofs,  kShareOfWalk,    kCreditOfWalk};
constexpr Row kSameStructure {Method::kSameStructure,  methods::same_structure,  kProver,  kDelayOfProofs,  kShareOfProof,   0, Base::kHhp, has_whole_nets};
constexpr Row kGathering     {Method::kGathering,      methods::gathering,       kProver,  kDelayOfProofs,  kShareOfRewriting, 0, Base::kHhp, has_whole_nets};
constexpr Row kSubsystems    {Method::kSubsystems,     methods::subsystems,      kEndless, kDelayOfProofs,  kShareOfRewriting};
constexpr Row kSymmetry      {Method::kSymmetry,       methods::symmetry,        kEndless, kDelayOfSearches, kShareOfProof,  0, Base::kHhp, has_whole_nets};
constexpr Row kRandomRuns    {Method::kRandomRuns,     methods::random_runs,     kRefuter, kDelayOfSearches, kShareOfSearch, kCreditOfFirstSearches, Base::kInterleaving};
constexpr Row kSmallInstances{Method::kSmallInstances, methods::small_instances, kRefuter, kDelayOfSearches, kShareOfSearch, kCreditOfFirstSearches, Base::kHp, has_begun_exploring};
constexpr Row kProbe         {Method::kProbe,          methods::probe,           kRefuter, kDelayOfSearches, kShareOfSearch, kCreditOfSearch, Base::kHp, has_begun_exploring};

constexpr std::array kBisimilarity{
    Row{Method::kExact,      methods::exact_bisimilarity, kExact},
    Row{Method::kLabelOrder, methods::label_order,        kProver,  0,                kShareOfProof,  0, Base::kHhp, has_related_state_graphs},
    kSameStructure, kOneOrder, kGathering, kSubsystems, kSymmetry,
    Row{Method::kUsedStructure, methods::used_structure, kEndless, kDelayOfSearches, kShareOfRewriting, 0, Base::kHhp, has_related_state_graphs},
    Row{Method::kTraces,     methods::traces,             kRefuter, kDelayOfSearches, kShareOfSearch, kCreditOfSearch, Base::kInterleaving, has_begun_exploring},
    kRandomRuns, kSmallInstances, kProbe,
};

constexpr std::array kPreorder{
    Row{Method::kExact, methods::exact_preorder, kExact},
    kSameStructure, kOneOrder, kGathering, kSubsystems, kSymmetry,
    kRandomRuns, kSmallInstances, kProbe,
};

constexpr Row kExactProperty {Method::kExact, methods::exact_property, kExact};

constexpr std::array kPropertyOfGraph{kExactProperty, kSymmetry};

constexpr Row kSubsystemsOfOne{Method::kSubsystems, methods::subsystems, kEndless, kDelayOfSearches, kShareOfRewriting};

constexpr std::array kProperty{
    kExactProperty, kSymmetry,
    Row{Method::kRandomRuns, methods::random_runs, kEndless, kDelayOfSearches, kShareOfRunsForProperty, kCreditOfRunsForProperty},
    kSubsystemsOfOne, kSmallInstances,
};

constexpr std::array kDeadlockFreedom{
    kExactProperty, kSymmetry,
    Row{Method::kStateEquation, methods::state_equation, kEndless, kDelayOfSearches, kShareOfEquation, kCreditOfEquation, Base::kHhp, is_about_a_petri_net},
    Row{Method::kRandomRuns,    methods::random_runs,    kEndless, kDelayOfSearches, kShareOfRunsForProperty, kCreditOfRunsForProperty, Base::kHhp, nullptr, kShareOfRunsForProperty},
    kSubsystemsOfOne, kSmallInstances,
};

constexpr std::array kFormula{
    Row{Method::kExact,      methods::fair_cycles, kExact},
    Row{Method::kSlices,     methods::slices,      kProver,  kDelayOfProofs,   kShareOfProof},
    Row{Method::kAllRuns,    methods::all_runs,    kEndless, kDelayOfProofs,   kShareOfAllRuns},
    kSymmetry,
    Row{Method::kRandomRuns, methods::fair_runs,   kRefuter, kDelayOfSearches, kShareOfSearch, kCreditOfFirstSearches},
};
// clang-format on

}  // namespace

std::span<const Row> table_for(const Query& query) {
  const Property* const property = std::get_if<Property>(&query.criterion);
  const bool is_formula = property != nullptr && property->kind == Property::Kind::kTemporal;
  const std::span<const Row> table = is_formula                    ? std::span<const Row>(kFormula)
                                     : property != nullptr         ? std::span<const Row>(kProperty)
                                     : query.preorder() != nullptr ? std::span<const Row>(kPreorder)
                                                                   : std::span<const Row>(kBisimilarity);
  // Only the exact engine has anything to gain on a graph that is whole from the start, can match steps with concurrent
  // events, or knows selective queues. No run refutes `failures-divergences`, under which a divergence allows
  // everything.
  const auto is_stored = [&](Hand hand) { return query.system(hand).stored_graph() != nullptr; };
  const auto selects = [&](Hand hand) { return query.system(hand).net().may_select; };
  if (std::ranges::all_of(kHands, is_stored) || (!is_formula && std::ranges::any_of(kHands, selects)) ||
      (property == nullptr && side_with_steps(query, query.tau())))
    return table.first(1);
  if (property != nullptr && !is_formula && !property->is_plain()) return kPropertyOfGraph;
  if (property != nullptr && property->kind == Property::Kind::kDeadlockFree) return kDeadlockFreedom;
  if (query.preorder() != nullptr && query.preorder()->observation == Observation::kFailuresDivergences)
    return {table.begin(), std::ranges::find(table, kRefuter, &Row::role)};
  return table;
}

}  // namespace causeq::plan
