// The order of the messages in a queue.
//
// A queued message is a token in a place, as any other is, so what the structure of the net says of who supplies whom
// stays true. The order is kept apart: a queue has a place whose count is the number of a sequence of messages, with 0
// for the empty one. A receive needs its message at the front, and takes the oldest token of its place.
// In a *selective* queue, it needs only that its thread has no receive for a message further ahead. No reasoning about
// the structure of a net covers that.
//
// Two sends to one queue are dependent, and so are two receives from it; a send and a receive commute. The net does not
// enforce that. Where two threads may use one end of a queue, its source has them write a variable.
#pragma once

#include "causeq/base/interner.hpp"
#include "causeq/net/layout.hpp"

namespace causeq::net {

class Queues {
 public:
  /// A sequence is stored whole, so a queue that grows to this length takes memory quadratic in it.
  static constexpr std::size_t kLongest = 10'000;

  Queues() { sequences_.intern({}); }

  /// Valid until the next `add`.
  [[nodiscard]] std::span<const PlaceId> operator[](std::uint32_t order) const {
    return sequences_[id_at<OrderId>(order)];
  }
  [[nodiscard]] std::size_t size() const { return sequences_.size(); }
  [[nodiscard]] PlaceId front(std::uint32_t order) const { return order == 0 ? kNo<PlaceId> : (*this)[order].front(); }

  [[nodiscard]] std::optional<std::uint32_t> find(std::span<const PlaceId> messages) const {
    const OrderId found = sequences_.find(messages);
    return found == kNo<OrderId> ? std::nullopt : std::optional(index(found));
  }

  std::uint32_t add(std::span<const PlaceId> messages) {
    if (messages.size() > kLongest)
      throw LimitReached(Limit::kCapacity, "a queue would hold more than 10,000 messages");
    return index(sequences_.intern(messages));
  }

 private:
  enum class OrderId : std::uint32_t {};

  Interner<OrderId, PlaceId> sequences_;
};

}  // namespace causeq::net
