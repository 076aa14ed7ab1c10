// Which ends of queues two threads may use at once.
//
// A send to a queue is caused by the one before, and so is a receive. If no two threads that use one end ever run side
// by side, the order of the program says so already, and nobody can get in the way of the thread whose turn it is. Only
// the other ends, the *shared* ones, need a variable to order their uses. docs/reduction.md has examples.
#pragma once

#include <map>
#include <set>

#include "queue_uses.hpp"

namespace causeq::aptc {

class QueueSharing {
 public:
  /// For a side that uses no queue.
  explicit QueueSharing(const syntax::Model& model) : model_(&model) {}
  /// If the analysis takes too long, every end counts as shared.
  QueueSharing(const syntax::Model& model, syntax::TermId root, Budget& budget);

  /// The one sender who can send to the pairwise `address`, if there is only one. `kNobody` if it is not pairwise.
  [[nodiscard]] Partial only_sender(syntax::Value address) const;

  /// Whether threads outside any actor may send to the pairwise `address` side by side.
  [[nodiscard]] bool has_nameless_senders(syntax::Value address) const;

  /// Calls `visit(end, address, sender)` at least once for each shared end.
  void for_each_shared_end(FunctionRef<void(QueueEnd, syntax::Value, syntax::Value)> visit) const;

 private:
  /// Up to `most` of the senders that have a queue at `address`.
  [[nodiscard]] std::set<syntax::Value> senders(syntax::Value address, std::size_t most) const;
  bool find_shared(const UseGraph& graph, Budget& budget);
  void share_all();
  void add_sender(const QueueUse& use);

  const syntax::Model* model_;
  std::set<QueueUse> shared_;
  std::map<std::pair<syntax::AddressId, syntax::Value>, std::set<syntax::Value>> senders_;  ///< by family and address
};

}  // namespace causeq::aptc
