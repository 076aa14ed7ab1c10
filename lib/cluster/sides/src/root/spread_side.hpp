// `Side` over all ranks. Large graphs are made and minimised by all, and only their quotients come to the root rank.
#pragma once

#include "causeq/space/side.hpp"
#include "dual_exploration.hpp"

namespace causeq::cluster {

/// A side whose state graph may be spread.
class SpreadSide : public Side {
 public:
  SpreadSide(System& system, Orders& orders) : Side(system), orders_(orders) {}

  /// These two finish exploring, and are null unless the graph is spread: the state graph, and the step graph.
  [[nodiscard]] virtual std::shared_ptr<RemoteGraph> spread_graph(View view, Budget& budget) = 0;
  [[nodiscard]] virtual std::shared_ptr<RemoteGraph> spread_steps(View, Budget&) { return nullptr; }

  void forget() override;

 protected:
  [[nodiscard]] Orders& orders() const { return orders_; }
  /// `view` without `reduce` where that would change nothing.
  [[nodiscard]] View normalised(View view) const { return {view.tau, effective({.reduce = view.reduce}).reduce}; }
  /// The quotient of `spread_graph` that `view` allows, or null.
  [[nodiscard]] std::shared_ptr<RemoteGraph> spread_quotient(View view, Budget& budget);

 private:
  std::optional<bool> compare_with(Side& other, Abstraction abstraction, View view, Budget& budget) override;

  Orders& orders_;
  std::map<View, std::shared_ptr<RemoteGraph>> quotients_;
};

/// The side of a model or a net, of which every rank can make a copy by `spec`.
[[nodiscard]] std::unique_ptr<Side> side_of_system(System& system, Orders& orders, SystemSpec spec);

/// The side of a graph file that was read in slices. `system` has only its labels.
[[nodiscard]] std::unique_ptr<Side> side_of_file(System& system, Orders& orders, std::shared_ptr<RemoteGraph> graph);

}  // namespace causeq::cluster
