#include "causeq/explore/on_demand_space.hpp"

#include "causeq/explore/tracer.hpp"
#include "net_generator.hpp"

namespace causeq {

OnDemandSpace::OnDemandSpace(System& system, ExploreOptions options, const reduction::Dependencies* tables,
                             Budget& budget)
    : system_(system), budget_(budget) {
  options.reduce = options.reduce && !system.moves_in_steps();
  // Without a silent move there is nothing to prove.
  if (!options.reduce || (tables != nullptr && tables->labelled(kTau).empty())) tables = nullptr;
  generator_ = std::make_unique<NetGenerator>(system.net(), options,
                                              reduction::NetFacts{.tables = tables, .proves = tables != nullptr});
  states_.intern(system.initial());
}

OnDemandSpace::~OnDemandSpace() = default;

std::vector<OnDemandSpace::LinkId> OnDemandSpace::expand(StateId state, FunctionRef<bool(const net::Firing&)> wanted) {
  budget_.poll();
  Successors edges;
  NetGenerator::Journal journal;
  generator_->expand_some(states_[state], wanted, edges, journal, budget_);
  budget_.claim(states_.bytes_to_move(edges.words().size()));
  std::vector<LinkId> made;
  std::span<const std::uint32_t> keys = edges.keys();
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const LabelId label = edges.entries()[i].label;
    Effect effect = label == kNo<LabelId> ? NetGenerator::effect_of(Successors::next_key(keys)) : Effect{label, {}};
    made.push_back(links_.add({std::move(effect), states_.intern(edges.target(i)), std::move(journal[i])}));
  }
  return made;
}

std::vector<LabelId> OnDemandSpace::actions(StateId state) {
  std::vector<LabelId> labels;
  const auto note = [&](const net::Firing& firing) {
    labels.push_back(firing.label());
    return false;
  };
  for (const LinkId termination : expand(state, note)) labels.push_back(links_[termination].effect.label);
  make_set(labels);
  return labels;
}

Trace OnDemandSpace::trace(std::span<const LinkId> path) {
  if (!path.empty() && links_[path.back()].effect.label == kTerminate) path = path.first(path.size() - 1);
  std::vector<PathEvent> events;
  for (std::uint32_t i = 0; i < path.size(); ++i) {
    for (const net::FiredEvent& event : links_[path[i]].events) events.push_back({event, i});
  }
  const StateId end = path.empty() ? kInitial : links_[path.back()].target;
  return replay_to(system_, events, system_.net().layout(), states_[end], budget_).trace;
}

}  // namespace causeq
