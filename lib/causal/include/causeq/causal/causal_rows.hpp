// What steps and histories are made from: a graph whose labels stand for effects. Its rows may be stored, or be
// generated on demand.
#pragma once

#include "causeq/causal/history.hpp"

namespace causeq {

class CausalRows {
 public:
  virtual ~CausalRows() = default;

  [[nodiscard]] virtual bool has_row(StateId state) const = 0;
  /// Both are valid until `row` is called again.
  [[nodiscard]] virtual std::span<const Edge> row(StateId state) = 0;
  [[nodiscard]] virtual const Effect& effect(LabelId label) const = 0;
};

/// For any number of threads.
class RowsOfSpace final : public CausalRows {
 public:
  explicit RowsOfSpace(const StateSpace& space) : space_(space), graph_(space.graph()) {}

  [[nodiscard]] bool has_row(StateId state) const override { return graph_.has_row(state); }
  [[nodiscard]] std::span<const Edge> row(StateId state) override { return graph_.row(state); }
  [[nodiscard]] const Effect& effect(LabelId label) const override { return space_.effect(label); }

 private:
  const StateSpace& space_;
  const Graph& graph_;
};

// The low half of the first word of a node is a state of `rows`, which must have all its rows.
[[nodiscard]] std::unique_ptr<Generator> step_generator(CausalRows& rows, Tau tau, Budget& budget);
[[nodiscard]] std::unique_ptr<Generator> history_generator(CausalRows& rows, Tau tau, Colouring colouring);

/// Two edges from `state` whose events are concurrent, and whose actions `is_wanted` accepts.
using PairFinder = std::function<std::optional<std::array<Edge, 2>>(StateId state)>;
[[nodiscard]] PairFinder pair_finder(CausalRows& rows, std::function<bool(LabelId)> is_wanted);

}  // namespace causeq
