// Which threads may use which end of which queue, found by running a side of a check on what is known of its
// parameters.
//
// What is received or chosen counts as unknown, and so does a parameter that a recursion changes. So an actor is looked
// at a few times, however many states it has. The result may list uses that never happen, but misses none.
#pragma once

#include "causeq/base/budget.hpp"
#include "partial.hpp"

namespace causeq::aptc {

enum class QueueEnd : std::uint8_t { kBack, kFront };

/// Stands for all addresses of a family.
inline constexpr syntax::Value kAnyAddress = -1;

struct QueueUse {
  QueueEnd end;
  syntax::AddressId family;
  syntax::Value sender;  ///< `kNobody` but at the back of a pairwise queue
  syntax::Value address;

  friend auto operator<=>(const QueueUse&, const QueueUse&) = default;
};

/// The side as a graph. A node stands for a process with some arguments, or for a branch of a merge.
struct UseGraph {
  enum class NodeId : std::uint32_t {};

  struct Node {
    std::vector<QueueUse> uses;
    std::vector<NodeId> parts;  ///< what it calls or forks into; not what it starts by `new` or `create`
  };

  IdVector<NodeId, Node> nodes;
  /// Each lists nodes that may run side by side. One that is listed twice may run beside itself.
  std::vector<std::vector<NodeId>> merges;
};

/// The graph of the side `root`, or nothing if building it takes too long.
[[nodiscard]] std::optional<UseGraph> find_queue_uses(const syntax::Model& model, syntax::TermId root, Budget& budget);

}  // namespace causeq::aptc
