// Graphs that are spread over the ranks of a cluster, as the rank that decides sees them. lib/ranks implements these.
// Each call that takes a budget sets all ranks to work, and throws what any of them has met.
#pragma once

#include <memory>
#include <optional>

#include "causeq/causal/history.hpp"
#include "causeq/causal/label_order.hpp"
#include "causeq/property/observation.hpp"
#include "causeq/space/size.hpp"

namespace causeq {

class RemoteGraph {
 public:
  virtual ~RemoteGraph() = default;

  [[nodiscard]] virtual Size size() const = 0;
  /// Of a history graph, those of its actions.
  [[nodiscard]] virtual const Labels& labels() const = 0;
  [[nodiscard]] virtual const HistoryLabels& history_labels() const = 0;

  /// As `minimise`, but not under `kWeak`. Under a silent abstraction, steps lose their `tau`s first.
  [[nodiscard]] virtual std::shared_ptr<RemoteGraph> minimised(Abstraction abstraction, Budget& budget) = 0;
  /// As `compare_graphs`, likewise.
  [[nodiscard]] virtual bool is_related_to(const RemoteGraph& other, Abstraction abstraction, Budget& budget) = 0;

  /// Frees the states behind the graph of a space. Nothing can be traced through it afterwards.
  virtual void forget_states(Budget& budget) = 0;

  /// The whole graph, in no particular order. Throws LimitReached if it does not fit on one rank.
  [[nodiscard]] virtual Graph gather(Budget& budget) = 0;
  /// For the minimum of a space's graph: a run of the system that does what a path of `gather` does.
  [[nodiscard]] virtual Trace trace(std::span<const Edge> path, Ending ending, Budget& budget) = 0;

  /// For a whole graph that keeps all that `property` observes, or that of a space which has watched for it. Nothing if
  /// it holds. The result is valid until the next call.
  [[nodiscard]] virtual std::optional<ViolatingPath> suspicion(const Property& property, Budget& budget) = 0;
};

class RemoteSpace {
 public:
  virtual ~RemoteSpace() = default;

  /// Goes on until all ranks together have done so much work. Returns whether it has finished: it is complete, or has
  /// seen enough to refute its property. Throws as `StateSpace::grow`, and can then only tell its size.
  virtual bool grow(std::uint64_t work, Budget& budget) = 0;
  [[nodiscard]] virtual Size size() const = 0;
  [[nodiscard]] virtual std::uint64_t work() const = 0;
  [[nodiscard]] virtual bool reduced() const = 0;
  [[nodiscard]] virtual const Labels& labels() const = 0;

  // For a finished space without causes; the first also for one with a property.
  [[nodiscard]] virtual std::shared_ptr<RemoteGraph> graph() = 0;
  [[nodiscard]] virtual ExploredSystem explored() = 0;

  // For a space with causes, which need not have grown.
  [[nodiscard]] virtual std::shared_ptr<RemoteGraph> steps(Tau tau, Budget& budget) = 0;
  /// `colours` are those of `actions`.
  [[nodiscard]] virtual std::shared_ptr<RemoteGraph> histories(Tau tau, const Labels& actions, const Colours& colours,
                                                               Budget& budget) = 0;
};

/// A system that all ranks know.
class Remote {
 public:
  virtual ~Remote() = default;

  [[nodiscard]] virtual std::size_t rank_count() const = 0;
  /// Up to so many transitions, a graph is not worth spreading.
  [[nodiscard]] virtual std::uint64_t threshold() const = 0;

  /// The graph of a file that was read in slices, if it is one. The system at hand then has only its labels.
  [[nodiscard]] virtual std::shared_ptr<RemoteGraph> file() const = 0;

  /// With a property, reduction keeps what `observer_for` says, whatever the observer of `options` is.
  [[nodiscard]] virtual std::shared_ptr<RemoteSpace> space(ExploreOptions options, const Property* property,
                                                           Budget& budget) = 0;
  [[nodiscard]] virtual std::shared_ptr<RemoteGraph> scatter(GraphView graph, Budget& budget) = 0;

  [[nodiscard]] bool is_small(const RemoteGraph& graph) const { return graph.size().transitions < threshold(); }
};

}  // namespace causeq
