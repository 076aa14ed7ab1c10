#include "causeq/space/side.hpp"

#include "causeq/property/definitions.hpp"
#include "causeq/reduction/representatives.hpp"
#include "causeq/refine/refine.hpp"

namespace causeq {
namespace {

/// A state space with the observer that its reduction relies on.
struct ObservedSpace {
  ObservedSpace(System& system, ExploreOptions options, reduction::Observer sees, Budget& budget)
      : observer(std::move(sees)), space(system, observed(options), budget) {}

  [[nodiscard]] ExploreOptions observed(ExploreOptions options) const {
    options.observer = &observer;
    return options;
  }

  reduction::Observer observer;
  StateSpace space;
};

/// Gives a turn to the builder under `key`, which `make` supplies if there is none. It stays only if it can go on.
template <class Key, class Builder, class Make>
auto resume(std::map<Key, Builder>& builders, const Key& key, const Make& make, std::uint64_t more_work,
            Budget& budget) {
  auto kept = builders.extract(key);
  Builder builder = kept ? std::move(kept.mapped()) : make();
  auto result = builder->go_on(more_work, budget);
  if (!result) builders.emplace(key, std::move(builder));
  return result;
}

}  // namespace

Explored progress_of(const StateSpace& space) {
  return {{space.state_count(), space.edge_count(), space.complete()}, space.work(), space.reduced(), space.complete()};
}

/// A move that follows the whole move before it is concurrent with nothing, so there is nothing to skip.
ExploreOptions Side::effective(ExploreOptions options) const {
  options.reduce = options.reduce && !system_->moves_in_steps();
  const bool is_symmetric =
      symmetry_ != nullptr && (!options.causes || symmetry_->symmetry().blueprint().keeps_causes());
  options.symmetry = is_symmetric ? symmetry_ : nullptr;
  return options;
}

const std::shared_ptr<StateSpace>& Side::shared_space(ExploreOptions options, Budget& budget) {
  if (!is_loaded()) throw InternalError("the states of a graph were asked for before it was loaded");
  if (options.causes) system_->require_causes("this question");
  options = effective(options);
  if (!spaces_.contains(options)) spaces_.emplace(options, std::make_shared<StateSpace>(*system_, options, budget));
  return spaces_.at(options);
}

const StateSpace* Side::find_space(ExploreOptions options) const {
  const auto found = spaces_.find(effective(options));
  return found == spaces_.end() ? nullptr : found->second.get();
}

bool Side::grow(ExploreOptions options, Extent extent, Budget& budget) {
  return space(options, budget).grow(extent, budget);
}

Explored Side::explored(ExploreOptions options) const {
  const StateSpace* const space = find_space(options);
  return space != nullptr ? progress_of(*space) : Explored{};
}

const StateSpace& Side::whole_space(ExploreOptions options, Budget& budget) {
  StateSpace& result = space(options, budget);
  result.finish(budget);
  return result;
}

std::shared_ptr<StateSpace> Side::space_for(const Property& property, ExploreOptions options, Budget& budget) {
  options = effective(options);
  const forbidden::Pattern pattern = forbidden_by(property, system_->moves_in_steps());
  options.causes = std::holds_alternative<forbidden::ConcurrentPair>(pattern) ||
                   std::holds_alternative<forbidden::Influence>(pattern);
  // What the facts about mail allow would drop messages that the property counts.
  options.reduce_as_with_causes = options.reduce && property.invariant.looks != Looks::kAtValues;
  options.observer = nullptr;
  std::optional<reduction::Observer> observer = options.reduce ? observer_for(*system_, property) : std::nullopt;
  if (!observer) return shared_space(options, budget);
  const auto own = std::make_shared<ObservedSpace>(*system_, options, std::move(*observer), budget);
  return {own, &own->space};
}

std::unique_ptr<PropertySearch> Side::search(const Property& property, ExploreOptions options, Budget& budget) {
  // A deadlock of a reduced graph is confirmed by its rows.
  const bool needs_only_states = property.kind == Property::Kind::kAlways ||
                                 property.kind == Property::Kind::kErrorFree ||
                                 (property.kind == Property::Kind::kDeadlockFree && !options.reduce);
  if (needs_only_states && (options.reduce || find_space(options) == nullptr)) options.kept = Kept::kTree;
  return std::make_unique<PropertySearch>(space_for(property, options, budget), property);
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

ExploredSystem Side::explored_system(ExploreOptions options, Budget& budget) {
  return causeq::explored_system(whole_space(options, budget));
}

/// Takes what it has done off `more_work`, and returns whether exploring has finished.
bool Side::grow_with_causes(View view, std::uint64_t& more_work, Budget& budget) {
  const ExploreOptions options{.causes = true, .reduce = view.reduce};
  const std::uint64_t before = explored(options).work;
  const bool has_finished = grow(options, beyond(before, more_work), budget);
  if (more_work != UINT64_MAX) more_work -= std::min(more_work, std::max(explored(options).work, before) - before);
  return has_finished;
}

bool Side::grow_steps(View view, std::uint64_t more_work, Budget& budget) {
  if (!steps_.contains(view) && grow_with_causes(view, more_work, budget)) {
    if (std::optional<LabelledGraph> made = build_steps(view, more_work, budget))
      steps_.emplace(view, std::move(*made));
  }
  return steps_.contains(view);
}

const LabelledGraph& Side::steps(View view, Budget& budget) {
  grow_steps(view, UINT64_MAX, budget);
  return steps_.at(view);
}

std::optional<LabelledGraph> Side::build_steps(View view, std::uint64_t more_work, Budget& budget) {
  const StateSpace& states = whole_space({.causes = true, .reduce = view.reduce}, budget);
  const auto make = [&] { return step_builder(states, view.tau, kAnyWidth, budget); };
  return resume(step_builders_, view, make, more_work, budget);
}

bool Side::grow_history(View view, const Colours& colours, std::uint64_t more_work, Budget& budget) {
  const HistoryKey key(view, colours);
  if (!histories_.contains(key) && grow_with_causes(view, more_work, budget)) {
    if (std::optional<HistoryGraph> made = build_history(view, colours, more_work, budget))
      histories_.emplace(key, std::move(*made));
  }
  return histories_.contains(key);
}

const HistoryGraph& Side::history(View view, const Colours& colours, Budget& budget) {
  grow_history(view, colours, UINT64_MAX, budget);
  return histories_.at({view, colours});
}

std::optional<HistoryGraph> Side::build_history(View view, const Colours& colours, std::uint64_t more_work,
                                                Budget& budget) {
  const StateSpace& states = whole_space({.causes = true, .reduce = view.reduce}, budget);
  const auto make = [&] { return history_builder(states, view.tau, colours, budget); };
  std::optional<HistoryGraph> made = resume(history_builders_, HistoryKey(view, colours), make, more_work, budget);
  if (made) made->graph = minimise(made->graph, view.finest(), budget);
  return made;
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
  return plain != nullptr && has_steps(plain->graph(), plain->labels());
}

std::optional<Growth> Side::growth() const {
  for (const auto& [options, space] : spaces_) {
    if (std::optional<Growth> found = space->growth()) return found;
  }
  return std::nullopt;
}

}  // namespace causeq
