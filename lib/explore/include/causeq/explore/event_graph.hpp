// The state graph of a system with the very events on its edges, which is what fairness and coverage need.
#pragma once

#include "causeq/explore/state_space.hpp"

namespace causeq {

class EventGraph {
 public:
  struct Options {
    /// If set, a thread that arrives where it has one local move, which this does not see, makes it within the same
    /// edge. docs/liveness.md says what that keeps.
    reduction::Observer observer;
    const certify::Slice* slice = nullptr;  ///< if set, all else is left out. It must outlive the graph
    bool is_eager = false;                  ///< for tests, as in `Fitting`
  };

  /// What the edges with one label do.
  struct Event {
    net::Firing firing;
    std::vector<const net::Move*> skipped;  ///< the moves that follow at once
  };

  /// `system` must outlive it. A stored graph is complete at once, and is not copied.
  EventGraph(System& system, Options options, Budget& budget);
  /// The graph of `space`, as that of a single thread. It has no events, and cannot grow. `space` must outlive it.
  explicit EventGraph(const StateSpace& space);
  ~EventGraph();

  /// As `StateSpace::grow`. With a slice, LimitReached if the net has to grow.
  bool grow(Extent extent, Budget& budget);
  [[nodiscard]] bool complete() const;
  [[nodiscard]] std::uint64_t work() const;
  /// How many states have been seen, with or without a row.
  [[nodiscard]] std::size_t state_count() const;
  [[nodiscard]] bool has_skipped() const;

  /// A state that can terminate has an edge `kTerminate`, whose target means nothing.
  [[nodiscard]] const Graph& graph() const;
  [[nodiscard]] std::size_t label_count() const;
  /// The label in the system.
  [[nodiscard]] LabelId action(LabelId label) const;
  /// Null for termination, and in a stored graph.
  [[nodiscard]] const Event* event(LabelId label) const;

  [[nodiscard]] System& system() const { return system_; }
  [[nodiscard]] bool is_stored() const { return system_.stored_graph() != nullptr; }
  /// Not for a stored graph. They last until it grows.
  [[nodiscard]] StateView state(StateId id) const;
  [[nodiscard]] const net::Layout& layout() const;

  /// All events from the start of the system to the end of `path`, which starts at `kInitial`.
  [[nodiscard]] std::vector<net::Firing> events_along(std::span<const Edge> path, Budget& budget) const;
  /// After `grow` has refused the system as infinite.
  [[nodiscard]] std::optional<Growth> growth() const;

 private:
  class Explorer;

  void refuse_if_infinite(Budget& budget);
  [[nodiscard]] Trace trace_to(StateId state, Budget& budget) const;

  System& system_;
  std::unique_ptr<Explorer> explorer_;
  const StateSpace* space_ = nullptr;
  std::uint64_t next_search_for_growth_ = 0;
  std::optional<Growth> growth_;
};

}  // namespace causeq
