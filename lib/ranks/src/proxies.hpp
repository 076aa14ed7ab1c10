// The leader's side of what all ranks hold: each call becomes an order.
#pragma once

#include "orders.hpp"

namespace causeq::ranks {

/// Releases what a handle names when it goes.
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

/// It is made before the order that makes its graph, so that a graph which only some ranks have finished goes too.
class GraphProxy final : public RemoteGraph, public Lease {
 public:
  using Lease::Lease;

  [[nodiscard]] Size size() const override { return {held().slice.state_count(), held().slice.edge_count()}; }
  [[nodiscard]] const Labels& labels() const override { return held().labels; }
  [[nodiscard]] const HistoryLabels& history_labels() const override { return held().histories.value(); }
  [[nodiscard]] std::shared_ptr<RemoteGraph> minimised(Abstraction abstraction, Budget& budget) override;
  [[nodiscard]] bool is_related_to(const RemoteGraph& other, Abstraction abstraction, Budget& budget) override;
  void forget_states(Budget& budget) override;
  [[nodiscard]] Graph gather(Budget& budget) override;
  [[nodiscard]] Trace trace(std::span<const Edge> path, Ending ending, Budget& budget) override;
  [[nodiscard]] std::optional<ViolatingPath> suspicion(const Property& property, Budget& budget) override;

 private:
  [[nodiscard]] const HeldGraph& held() const { return orders().share().graph(handle()); }

  /// Relations over other bases ask the same of the interleavings again. No handle is used twice.
  std::map<std::pair<Handle, Abstraction>, bool> related_;
  std::optional<Lead> lead_;
  std::optional<Excerpt> excerpt_;
};

[[nodiscard]] inline Handle handle_of(const RemoteGraph& graph) {
  return dynamic_cast<const GraphProxy&>(graph).handle();
}

/// The system that `recipe` makes, or the graph of `file`.
[[nodiscard]] std::shared_ptr<Remote> make_remote(Orders& orders, std::uint64_t threshold, Recipe recipe,
                                                  std::shared_ptr<RemoteGraph> file);

}  // namespace causeq::ranks
