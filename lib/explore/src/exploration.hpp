// One search of a net with one way of reducing it.
#pragma once

#include "net_generator.hpp"
#include "pump.hpp"

namespace causeq {

/// States of a search that is kept elsewhere.
struct StateSample {
  const net::Layout& layout;
  std::span<const State> states;
};

class Exploration {
 public:
  Exploration(net::Net& net, ExploreOptions options, reduction::NetFacts facts, Budget& budget);
  Exploration(const Exploration&) = delete;
  Exploration& operator=(const Exploration&) = delete;

  /// Makes one batch of rows, and no more than `most_rows`.
  void step(std::size_t most_rows, Budget& budget);

  [[nodiscard]] const Search& search() const { return search_; }
  [[nodiscard]] std::size_t rows() const { return search_.graph().state_count(); }
  [[nodiscard]] const net::Layout& layout() const { return generator_->layout(); }
  [[nodiscard]] const reduction::NetFacts& facts() const { return generator_->facts(); }
  [[nodiscard]] reduction::Cuts cuts() const { return generator_->cuts(); }
  [[nodiscard]] bool has_skipped() const { return generator_->has_skipped(); }
  [[nodiscard]] const IdVector<LabelId, Effect>& effects() const { return effects_; }

  [[nodiscard]] std::unique_ptr<NetGenerator> fork_generator() const { return generator_->fork(); }

  [[nodiscard]] bool is_thin() const;

  /// The cost of making its rows and of using them later, in proof steps of some 30 ns each.
  [[nodiscard]] std::uint64_t cost() const { return cost_; }

  /// What the rows would cost with other `facts`, as a share of what they have cost. It looks at a sample of them,
  /// for about `effort` steps: those that would not be stored with `facts` cost nothing. `given` takes the place of
  /// that sample.
  [[nodiscard]] double relative_cost(reduction::NetFacts facts, std::uint64_t effort, Budget& budget,
                                     const StateSample* given = nullptr) const;

  [[nodiscard]] NetGenerator::Passage events_of(StateId state, Edge edge, Budget& budget) const;
  [[nodiscard]] std::optional<Pump> pump(Edges edges, Budget& budget) const;

 private:
  [[nodiscard]] std::uint64_t edge_cost(const reduction::NetFacts& with) const;

  net::Net& net_;
  ExploreOptions options_;
  std::unique_ptr<NetGenerator> generator_;
  Search search_;
  Fitting fitting_;
  IdVector<LabelId, Effect> effects_{{kTau, {}}, {kTerminate, {}}};
  std::uint64_t cost_ = 0;
};

}  // namespace causeq
