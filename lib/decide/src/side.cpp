#include "causeq/decide/side.hpp"

#include "causeq/causal/steps.hpp"
#include "causeq/refine/refine.hpp"

namespace causeq {

/// A move that follows the whole move before it is concurrent with nothing, so there is nothing to skip.
ExploreOptions Side::effective(ExploreOptions options) const {
  options.reduce = options.reduce && !system_->moves_in_steps();
  return options;
}

StateSpace& Side::space(ExploreOptions options, Budget& budget) {
  if (options.causes) system_->require_causes("this question");
  return spaces_.try_emplace(effective(options), *system_, effective(options), budget).first->second;
}

const StateSpace* Side::find_space(ExploreOptions options) const {
  const auto found = spaces_.find(effective(options));
  return found == spaces_.end() ? nullptr : &found->second;
}

void Side::abandon(const StateSpace& space) {
  assert(!space.complete());
  spaces_.erase(space.options());
}

const StateSpace& Side::whole_space(ExploreOptions options, Budget& budget) {
  StateSpace& result = space(options, budget);
  result.finish(budget);
  return result;
}

GraphView Side::graph(View view, Budget& budget) {
  const StateSpace& whole = whole_space({.reduce = view.reduce}, budget);
  if (view.tau == Tau::kVisible || !has_tau_steps(whole.labels())) return {whole.graph(), whole.labels()};
  if (!without_tau_) without_tau_ = without_taus_in_steps({whole.graph(), whole.labels()}, budget);
  return view_of(*without_tau_);
}

GraphView Side::small_graph(View view, Budget& budget) {
  return view.tau == Tau::kVisible ? graph(view, budget) : least_graph(view, budget);
}

GraphView Side::least_graph(View view, Budget& budget) {
  const GraphView whole = graph(view, budget);
  if (!minima_.contains(view)) minima_.emplace(view, minimise(whole.graph, view.finest(), budget));
  return {minima_.at(view), whole.labels};
}

const HistoryGraph& Side::history(View view, const Colours& colours, Budget& budget) {
  const std::pair key(view, colours);
  if (!histories_.contains(key)) {
    const StateSpace& whole = whole_space({.causes = true, .reduce = view.reduce}, budget);
    HistoryGraph made = build_history_graph(whole, view.tau, colours, budget);
    made.graph = minimise(made.graph, view.finest(), budget);
    histories_.emplace(key, std::move(made));
  }
  return histories_.at(key);
}

std::shared_ptr<const reduction::Dependencies> Side::dependencies(Budget& budget) {
  net::Net& net = system_->net();
  if (system_->moves_in_steps() || !reduction::expand_net(net, 0, budget)) return nullptr;
  if (!dependencies_ || dependencies_->place_count() != net.place_count()) {
    dependencies_ = std::make_shared<const reduction::Dependencies>(net, budget);
  }
  return dependencies_;
}

std::optional<Growth> Side::growth() const {
  for (const auto& [options, space] : spaces_) {
    if (std::optional<Growth> found = space.growth()) return found;
  }
  return std::nullopt;
}

}  // namespace causeq
