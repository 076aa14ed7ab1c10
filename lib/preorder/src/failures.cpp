#include "failures.hpp"

#include <algorithm>

#include "causeq/graph/components.hpp"

namespace causeq {
namespace {

bool is_stable(std::span<const Edge> row) { return row.empty() || row.front().label != kTau; }

}  // namespace

Failures::Failures(const Graph& attacker, Specification defender, Observation observation, Budget& budget)
    : attacker_(attacker), defender_(defender), budget_(budget) {
  if (observation != Observation::kFailuresDivergences) return;
  attacker_cycles_ = on_silent_cycles(attacker, budget);
  defender_cycles_ = &defender.graph == &attacker ? attacker_cycles_ : on_silent_cycles(defender.graph, budget);
}

const Failures::Facts& Failures::facts(SubsetId subset, const Subsets& subsets) {
  if (index(subset) >= facts_.size()) facts_.resize(index(subset) + std::size_t{1});
  std::optional<Facts>& known = facts_[subset];
  if (known) return *known;

  Facts& facts = known.emplace();
  std::vector<Acceptance> all;
  for (const StateId state : subsets[subset]) {
    facts.diverges = facts.diverges || (!defender_cycles_.empty() && defender_cycles_[index(state)]);
    if (!is_stable(defender_.graph.row(state))) continue;
    Acceptance& actions = all.emplace_back();
    for (const Edge edge : defender_.graph.row(state)) actions.push_back(defender_.label(edge));
    make_set(actions);
  }
  make_set(all);
  std::ranges::stable_sort(all, {}, &Acceptance::size);
  for (Acceptance& actions : all) {
    budget_.poll();
    const auto is_within = [&](const Acceptance& smaller) { return std::ranges::includes(actions, smaller); };
    if (std::ranges::none_of(facts.least, is_within)) facts.least.push_back(std::move(actions));
  }
  return facts;
}

std::optional<AttackTree> Failures::attack_tree(StateId state, SubsetId subset, const Subsets& subsets) {
  if (!attacker_cycles_.empty() && attacker_cycles_[index(state)])
    return AttackTree{.end = AttackTree::End::kDivergence};
  if (!is_stable(attacker_.row(state))) return std::nullopt;

  // One action of each acceptance that `state` lacks makes a set that only `state` can refuse.
  const auto is_refused = [&](LabelId action) { return attacker_.edges_with(state, action).empty(); };
  const std::vector<Acceptance>& acceptances = facts(subset, subsets).least;
  const auto is_met = [&](const Acceptance& actions) { return std::ranges::none_of(actions, is_refused); };
  if (std::ranges::any_of(acceptances, is_met)) return std::nullopt;
  AttackTree attack_tree{.end = AttackTree::End::kRefusal};
  for (const Acceptance& actions : acceptances) {
    if (std::ranges::find_first_of(actions, attack_tree.refused) != actions.end()) continue;
    attack_tree.refused.push_back(*std::ranges::find_if(actions, is_refused));
  }
  return attack_tree;
}

}  // namespace causeq
