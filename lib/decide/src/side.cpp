#include "causeq/refine/refine.hpp"
#include "side_cache.hpp"
#include "steps.hpp"

namespace causeq {

Side::Side(System& system) : cache_(std::make_unique<Cache>(system)) {}
Side::Side(Side&&) noexcept = default;
Side& Side::operator=(Side&&) noexcept = default;
Side::~Side() = default;

System& Side::system() const { return cache_->system(); }

StateSpace& Side::space(ExploreOptions options, Budget& budget) { return cache_->space(options, budget); }

std::optional<Growth> Side::growth() const {
  for (const ExploreOptions options : {ExploreOptions{false, true}, {false, false}, {true, true}, {true, false}}) {
    const StateSpace* const space = cache_->find_space(options);
    if (space != nullptr && !space->complete()) return space->growth();
  }
  return std::nullopt;
}

void Side::forget() { cache_ = std::make_unique<Cache>(system()); }

std::pair<bool, bool> Side::Cache::key_of(ExploreOptions options) const {
  // A move that follows the whole move before it is concurrent with nothing, so there is nothing to skip.
  return {options.causes, options.reduce && !system_.moves_in_steps()};
}

StateSpace& Side::Cache::space(ExploreOptions options, Budget& budget) {
  const auto key = key_of(options);
  return spaces_.try_emplace(key, system_, ExploreOptions{key.first, key.second}, budget).first->second;
}

const StateSpace* Side::Cache::find_space(ExploreOptions options) const {
  const auto found = spaces_.find(key_of(options));
  return found == spaces_.end() ? nullptr : &found->second;
}

const StateSpace& Side::Cache::whole_space(ExploreOptions options, Budget& budget) {
  StateSpace& result = space(options, budget);
  result.finish(budget);
  return result;
}

GraphView Side::Cache::graph(bool reduce, bool silent, Budget& budget) {
  const StateSpace& whole = whole_space({.reduce = reduce}, budget);
  if (!silent || !has_tau_steps(whole.labels())) return {whole.graph(), whole.labels()};
  if (!without_tau_) {
    LabelledGraph copy{copy_of(whole.graph(), budget), whole.labels()};
    std::vector<LabelId> map;
    while (map.size() < whole.labels().size()) map.push_back(copy.labels.without_tau(id_at<LabelId>(map.size())));
    relabel(copy.graph, map, budget);
    without_tau_ = std::move(copy);
  }
  return {without_tau_->graph, without_tau_->labels};
}

GraphView Side::Cache::small_graph(bool reduce, bool silent, Budget& budget) {
  const GraphView whole = graph(reduce, silent, budget);
  if (!silent) return whole;
  if (!minima_.contains(reduce)) minima_.emplace(reduce, minimise(whole.graph, Prefix::kRootedDivbranching, budget));
  return {minima_.at(reduce), whole.labels};
}

const HistoryGraph& Side::Cache::history(bool reduce, bool silent, const Colours& colours, Budget& budget) {
  const std::tuple key(reduce, silent, colours);
  if (!histories_.contains(key)) {
    HistoryGraph made = build_history_graph(whole_space({true, reduce}, budget), silent, colours, budget);
    made.graph = minimise(made.graph, silent ? Prefix::kRootedDivbranching : Prefix::kStrong, budget);
    histories_.emplace(key, std::move(made));
  }
  return histories_.at(key);
}

}  // namespace causeq
