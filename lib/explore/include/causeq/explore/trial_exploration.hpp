// The edges of a system as a plain function, for a search that stores its states itself. How the function reduces and
// packs states is chosen by exploring a small part of the system first.
#pragma once

#include "causeq/explore/state_space.hpp"

namespace causeq {

/// One edge of a path, with the whole state that it leads to.
struct PathEdge {
  LabelId action;
  State target;
  std::uint32_t edge = 0;          ///< as in `Trace::Entry`
  std::vector<std::uint32_t> key;  ///< with causes; if it is empty, any will do
};

/// Generates edges with the reduction and the layout that a `TrialExploration` had chosen when it made this.
class SuccessorFunction : public Generator {
 public:
  /// Call before each run of a search. `budget` must last as long as that.
  virtual void prepare(Budget& budget) = 0;

  [[nodiscard]] virtual const State& initial() const = 0;
  [[nodiscard]] virtual const net::Layout& layout() const = 0;
  [[nodiscard]] virtual bool has_skipped() const = 0;

  /// As those of `StateSpace`, for a path from the initial state.
  [[nodiscard]] virtual Replay replay(std::span<const PathEdge> path, Budget& budget) = 0;
  [[nodiscard]] virtual std::optional<Replay> replay_observed(std::span<const PathEdge> path, Budget& budget) = 0;
};

/// The effect behind the key of an edge, and its action alone.
[[nodiscard]] Effect effect_of(std::span<const std::uint32_t> key);
[[nodiscard]] inline LabelId action_of(std::span<const std::uint32_t> key) { return id_at<LabelId>(key.front()); }

/// Explores a few thousand states, on one thread, so that the trials of two equal systems number the places and values
/// of their nets alike.
class TrialExploration {
 public:
  /// `system` must outlive the trial, and the trial its successor functions.
  TrialExploration(System& system, ExploreOptions options, Budget& budget);
  TrialExploration(const TrialExploration&) = delete;
  TrialExploration& operator=(const TrialExploration&) = delete;
  ~TrialExploration();

  /// Reconsiders how to reduce, with an effort in proportion to the `work` that a search has done since the last
  /// review. That search uses `successors`, and has found the states of `sample`. Returns whether the choice has
  /// changed.
  [[nodiscard]] bool review(std::uint64_t work, const SuccessorFunction& successors, std::span<const State> sample,
                            Budget& budget);

  [[nodiscard]] std::unique_ptr<SuccessorFunction> successors() const;

 private:
  struct Parts;
  void run(FunctionRef<void(Budget&)> first, Budget& budget);

  std::unique_ptr<Parts> parts_;
};

}  // namespace causeq
