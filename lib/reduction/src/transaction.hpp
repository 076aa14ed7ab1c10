// A move with all that certainly follows it: a transaction, in the sense of Lipton's reduction.
#pragma once

#include "causeq/net/net.hpp"

namespace causeq::reduction {

/// What is left after a move, and after the silent moves without a rival, the forks and the joins that it sets off.
struct Transaction {
  using Places = boost::container::small_vector<net::PlaceId, 4>;

  Places tokens;    ///< sorted, with a place once for each token
  Places enqueued;  ///< those of them that stand in queues, in the order of sending
  boost::container::small_vector<net::MoveId, 4> sequels;  ///< the moves after the first
};

/// Nothing unless `move` needs no more than its thread and one message, and the result is short and the same in every
/// state. A token for a join that is not wholly inside counts as left. `net` must be fully expanded.
[[nodiscard]] std::optional<Transaction> transaction_of(const net::Net& net, const net::Move& move,
                                                        FunctionRef<bool(const net::Move&)> is_silent);

}  // namespace causeq::reduction
