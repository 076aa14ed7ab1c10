#include "causeq/space/side.hpp"

#include "causeq/causal/steps.hpp"
#include "causeq/refine/refine.hpp"
#include "stand_in.hpp"

namespace causeq {

/// A move that follows the whole move before it is concurrent with nothing, so there is nothing to skip.
ExploreOptions Side::effective(ExploreOptions options) const {
  options.reduce = options.reduce && !system_->moves_in_steps();
  return options;
}

StateSpace& Side::space(ExploreOptions options, Budget& budget) {
  if (spread_file()) throw InternalError("a graph that is spread over the ranks was taken to be on one");
  if (options.causes) system_->require_causes("this question");
  return spaces_.try_emplace(effective(options), *system_, effective(options), budget).first->second;
}

const StateSpace* Side::find_space(ExploreOptions options) const {
  const auto found = spaces_.find(effective(options));
  return found == spaces_.end() ? nullptr : &found->second;
}

std::optional<Size> Side::finished_size(ExploreOptions options) const {
  if (const auto race = races_.find(effective(options)); race != races_.end() && race->second.is_finished())
    return race->second.size();
  const StateSpace* const space = find_space(options);
  if (space == nullptr || !space->complete()) return std::nullopt;
  return Size{space->state_count(), space->graph().edge_count(), true};
}

void Side::abandon(const StateSpace& space) {
  assert(!space.complete());
  races_.erase(space.options());
  spaces_.erase(space.options());
}

const StateSpace& Side::whole_space(ExploreOptions options, Budget& budget) {
  StateSpace& result = space(options, budget);
  result.finish(budget);
  return result;
}

Race& Side::race(ExploreOptions options, Budget& budget) {
  return races_.try_emplace(effective(options), space(options, budget), remote()).first->second;
}

const Race& Side::finished(ExploreOptions options, Budget& budget) {
  Race& result = race(options, budget);
  result.grow({}, budget);
  return result;
}

StateSpace& Side::seen(View view, Budget& budget) {
  const Race& explored = race({.reduce = view.reduce}, budget);
  if (explored.winner() == nullptr) return explored.scout();
  const std::shared_ptr<RemoteGraph> quotient = spread_quotient(view, budget);
  return images_.contains(effective(view)) || remote_->is_small(*quotient) ? image(view, quotient, budget)
                                                                           : explored.scout();
}

const StateSpace& Side::whole(View view, Budget& budget) {
  const std::shared_ptr<RemoteGraph> quotient = spread_quotient(view, budget);
  return quotient ? image(view, quotient, budget) : space({.reduce = view.reduce}, budget);
}

GraphView Side::graph(View view, Budget& budget) {
  const StateSpace& whole = this->whole(view, budget);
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

LabelledGraph Side::steps(View view, Budget& budget) {
  const std::shared_ptr<RemoteGraph> spread = spread_steps(view, budget);
  if (!spread)
    return build_step_graph(space({.causes = true, .reduce = view.reduce}, budget), view.tau, kAnyWidth, budget);
  const std::shared_ptr<RemoteGraph> least = spread->minimised(view.finest(), budget);
  return {least->gather(budget), least->labels()};
}

const HistoryGraph& Side::history(View view, const Colours& colours, Budget& budget) {
  const std::pair key(view, colours);
  if (!histories_.contains(key)) histories_.emplace(key, least_history(view, colours, budget));
  return histories_.at(key);
}

/// Histories can be very many even where states are few, which shows only in building them.
HistoryGraph Side::least_history(View view, const Colours& colours, Budget& budget) {
  const ExploreOptions options{.causes = true, .reduce = view.reduce};
  const Race& explored = finished(options, budget);
  if (explored.winner() != nullptr) return spread_history(*explored.winner(), view, colours, budget);
  const auto build_here = [&](Budget& allowed) {
    HistoryGraph made = build_history_graph(explored.scout(), view.tau, colours, allowed);
    made.graph = minimise(made.graph, view.finest(), allowed);
    return made;
  };
  if (!remote_ || budget.limits().max_states.value_or(UINT64_MAX) <= remote_->threshold()) return build_here(budget);
  try {
    Budget attempt(budget, remote_->threshold());
    return build_here(attempt);
  } catch (const LimitReached& limit) {
    if (limit.limit() != Limit::kStates) throw;
    return spread_history(*remote_->space(options, nullptr, budget), view, colours, budget);
  }
}

std::shared_ptr<const reduction::Dependencies> Side::dependencies(Budget& budget) {
  net::Net& net = system_->net();
  if (system_->moves_in_steps() || !reduction::expand_net(net, 0, budget)) return nullptr;
  if (!dependencies_ || dependencies_->place_count() != net.place_count()) {
    dependencies_ = std::make_shared<const reduction::Dependencies>(net, budget);
  }
  return dependencies_;
}

bool Side::has_shown_steps() const {
  const StateSpace* const plain = find_space({});
  return (plain != nullptr && has_steps(plain->graph(), plain->labels())) ||
         std::ranges::any_of(stand_ins_, [](const auto& entry) { return entry.second->side.has_shown_steps(); });
}

std::optional<Growth> Side::growth() const {
  for (const auto& [options, space] : spaces_) {
    if (std::optional<Growth> found = space.growth()) return found;
  }
  return std::nullopt;
}

}  // namespace causeq
