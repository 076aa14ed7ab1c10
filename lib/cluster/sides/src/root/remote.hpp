// The root rank's handles on what all ranks hold. Each call that takes a budget is an order to all of them, and throws
// what any of them has met.
#pragma once

#include "../orders/orders.hpp"

namespace causeq::cluster {

/// Owns a handle: when it is destroyed, all ranks free what that names.
class Lease {
 public:
  explicit Lease(Orders& orders) : orders_(orders), handle_(orders.new_handle()) {}
  Lease(const Lease&) = delete;
  Lease& operator=(const Lease&) = delete;
  ~Lease() { orders_.release(handle_); }

  [[nodiscard]] Handle handle() const { return handle_; }

 protected:
  [[nodiscard]] Orders& orders() const { return orders_; }

 private:
  Orders& orders_;
  Handle handle_;
};

/// It is made before the order that makes its graph, so that a graph which only some ranks have finished is freed too.
class RemoteGraph : public Lease {
 public:
  using Lease::Lease;

  /// A graph of the root rank, dealt out to all.
  [[nodiscard]] static std::shared_ptr<RemoteGraph> scatter(Orders& orders, GraphView graph, Budget& budget);

  [[nodiscard]] Size size() const { return {held().slice.state_count(), held().slice.edge_count()}; }
  /// Whether it is not worth keeping spread.
  [[nodiscard]] bool is_small() const { return size().transitions < orders().threshold(); }
  /// Of a history graph, those of its actions.
  [[nodiscard]] const Labels& labels() const { return held().labels; }
  [[nodiscard]] const HistoryLabels& history_labels() const { return held().histories.value(); }

  /// As `minimise`, but not under `kWeak`. Under a silent abstraction, steps lose their `tau`s first.
  [[nodiscard]] std::shared_ptr<RemoteGraph> minimised(Abstraction abstraction, Budget& budget);
  /// As `compare_graphs`, likewise.
  [[nodiscard]] bool is_related_to(const RemoteGraph& other, Abstraction abstraction, Budget& budget);

  /// Frees the states behind the graph of a space. Nothing can be traced through it afterwards.
  void forget_states(Budget& budget) { orders().give<&RankServer::forget_states>(budget, handle()); }

  /// The whole graph, in no particular order. Throws LimitReached if it does not fit on one rank.
  [[nodiscard]] Graph gather(Budget& budget) { return orders().give<&RankServer::gather>(budget, handle()); }
  /// For the minimum of a space's graph: a run of the system that does what a path of `gather` does.
  [[nodiscard]] Trace trace(const std::vector<Edge>& path, Ending ending, Budget& budget) {
    return orders().give<&RankServer::trace>(budget, handle(), path, ending);
  }

  /// For a whole graph that keeps all that `property` observes, or that of a space which has watched for it.
  [[nodiscard]] SearchResult scan(const Property& property, Budget& budget);

 private:
  [[nodiscard]] const HeldGraph& held() const { return orders().server().graph(handle()); }

  /// Relations over other bases ask the same of the interleavings again. No handle is used twice.
  std::map<std::pair<Handle, Abstraction>, bool> related_;
};

/// A system that all ranks explore.
class RemoteSpace : public Lease {
 public:
  /// With a `property`, the ranks watch for its violation, and reduction keeps what `observer_for` says.
  RemoteSpace(Orders& orders, const SystemSpec& spec, ExploreOptions options, const Property* property, Budget& budget);

  /// Goes on until all ranks together have done so much work. Returns whether it has finished: it is complete, or has
  /// seen enough to refute its property. Throws as `StateSpace::grow`, and can then only tell its size.
  bool grow(std::uint64_t work, Budget& budget) {
    return orders().give<&RankServer::grow>(budget, graph_->handle(), handle(), work);
  }
  [[nodiscard]] Size size() const { return held().size(); }
  [[nodiscard]] std::uint64_t work() const { return held().work(); }
  [[nodiscard]] bool reduced() const { return held().reduced(); }
  [[nodiscard]] const Labels& labels() const { return held().system().labels(); }

  // For a finished space without causes; the first also for one with a property.
  [[nodiscard]] const std::shared_ptr<RemoteGraph>& graph() const { return graph_; }
  [[nodiscard]] ExploredSystem explored_system();

  // For a space with causes, which need not have grown.
  [[nodiscard]] std::shared_ptr<RemoteGraph> steps(Tau tau, Budget& budget);
  /// `colours` are those of `actions`.
  [[nodiscard]] std::shared_ptr<RemoteGraph> histories(Tau tau, const Labels& actions, const Colours& colours,
                                                       Budget& budget);

 private:
  [[nodiscard]] const HeldSpace& held() const { return orders().server().space(handle()); }

  std::shared_ptr<RemoteGraph> graph_;
};

}  // namespace causeq::cluster
