#pragma once

#include <map>
#include <optional>
#include <tuple>

#include "causeq/decide/side.hpp"
#include "history.hpp"

namespace causeq {

/// A graph and its labels, kept elsewhere.
struct GraphView {
  const Graph& graph;
  const Labels& labels;
};

/// Everything here is made on first use and lives until `Side::forget`. `reduce` is as in `ExploreOptions`.
class Side::Cache {
 public:
  explicit Cache(System& system) : system_(system) {}

  [[nodiscard]] System& system() const { return system_; }

  StateSpace& space(ExploreOptions options, Budget& budget);
  /// The space, or null if nothing has asked for it.
  [[nodiscard]] const StateSpace* find_space(ExploreOptions options) const;
  const StateSpace& whole_space(ExploreOptions options, Budget& budget);

  /// The whole graph. If `silent`, its steps have lost their `tau`s.
  GraphView graph(bool reduce, bool silent, Budget& budget);

  /// A graph that no interleaving relation tells from the system: if `silent`, the least one for the finest silent
  /// prefix, which serves all five; otherwise the whole graph, since strong bisimilarity seldom shrinks one.
  GraphView small_graph(bool reduce, bool silent, Budget& budget);

  /// The least history graph, for the strong prefix or for the finest silent one.
  const HistoryGraph& history(bool reduce, bool silent, const Colours& colours, Budget& budget);

 private:
  [[nodiscard]] std::pair<bool, bool> key_of(ExploreOptions options) const;

  System& system_;
  std::map<std::pair<bool, bool>, StateSpace> spaces_;
  std::optional<LabelledGraph> without_tau_;
  std::map<bool, Graph> minima_;
  std::map<std::tuple<bool, bool, Colours>, HistoryGraph> histories_;
};

}  // namespace causeq
