// The token game: which events a state enables, and where tokens go.
#pragma once

#include "causeq/net/marking.hpp"

namespace causeq::net {

/// Whether a receive could take `message`, which is pending.
template <class Count>
[[nodiscard]] bool is_at_front(const Net& net, PlaceId message, const Count& count) {
  return net[message].queue == kNo<PlaceId> || net.queues().front(count(net[message].queue)) == message;
}

/// Whether `move` has its tokens, its context, its flag and its guard. `count` gives the tokens of a place.
template <class Count>
[[nodiscard]] bool is_ready(const Net& net, const Move& move, const Count& count, std::span<const Value> values) {
  for (const Arc arc : move.inputs) {
    if (count(arc.place) < arc.weight) return false;
  }
  if (move.context) {
    for (const Context::Bound bound : move.context->bounds) {
      if (const std::uint32_t tokens = count(bound.place); tokens < bound.least || tokens > bound.most) return false;
    }
  }
  if (move.dequeues != kNo<PlaceId> && !is_at_front(net, move.dequeues, count)) return false;
  if (move.flag != kNo<PlaceId> && (count(move.flag) == 0) != move.sets_flag) return false;
  return move.data == nullptr || move.data->guard == kTrue || net.source().holds(move.data->guard, values);
}

[[nodiscard]] inline bool is_ready(const Net& net, const Move& move, const Marking& marking) {
  return is_ready(
      net, move, [&](PlaceId place) { return marking.count(place); }, marking.values());
}

/// Whether `move` takes nothing but its thread, and has no partner and no variable.
[[nodiscard]] inline bool is_local(const Net& net, const Move& move) {
  return net[move.place()].role == Role::kThread && !move.is_offer() && move.inputs.size() == 1 && !move.data &&
         !move.sets_flag;
}

/// Whether `move` is local, and is all that its thread can ever do. Such an event is in conflict with nothing.
[[nodiscard]] inline bool is_unrivalled(const Net& net, const Move& move) {
  const Outgoing& outgoing = net[move.place()].outgoing;
  return is_local(net, move) && outgoing.moves.size() == 1 && outgoing.inboxes.empty() && outgoing.endings.empty();
}

[[nodiscard]] inline bool assigns(const Firing& firing) {
  return std::ranges::any_of(firing.moves(),
                             [](const Move* move) { return move->data && !move->data->updates.empty(); });
}

/// Whether every thread can end, or a Petri net is in a final marking.
[[nodiscard]] bool terminates(const Net& net, std::span<const Tokens> marked, std::span<const Value> values);

/// Puts a token on `place`, and fires the forks and joins that this enables.
///
/// A `AnyMarking` has `count(place)`, `put(place, load)` and `take_all(places)`, which gives their joined load. A
/// `Load` is what one token carries; `share(load, fork, branch)` is the part of it that goes to a branch.
template <class AnyMarking>
void deliver(Rules& rules, AnyMarking& marking, PlaceId place, const typename AnyMarking::Load& load) {
  const Net& net = rules.net();
  const auto is_marked = [&](PlaceId other) { return marking.count(other) != 0; };
  if (net[place].role != Role::kFork) {
    assert((net[place].role != Role::kJoin || !is_marked(place)) && "two instances of a join never mix their tokens");
    marking.put(place, load);
    const JoinId join = net[place].join;
    if (join != kNo<JoinId> && std::ranges::all_of(net.joins[join].inputs, is_marked)) {
      deliver(rules, marking, net.joins[join].output, marking.take_all(net.joins[join].inputs));
    }
    return;
  }
  const Fork* fork = rules.expanded(place).fork.get();
  while (fork->region != kNo<RegionId> && std::ranges::any_of(net.regions[fork->region], is_marked)) {
    place = rules.overflow(place);
    fork = rules.expanded(place).fork.get();
  }
  for (const Fork::Branch& branch : fork->branches) {
    deliver(rules, marking, branch.place, marking.share(net, load, *fork, branch));
  }
}

/// A state, opened to list its events and to fire them on packed words. This is the inner loop of exploration.
class TokenGame {
 public:
  /// Throws InputError if the state enables a fault. `state` must outlive the use of the results.
  void open(Rules& rules, StateView state);

  [[nodiscard]] std::span<const Firing> firings() const { return firings_; }
  [[nodiscard]] std::span<const Tokens> marked() const { return marked_; }
  [[nodiscard]] std::span<const Value> values() const { return values_; }
  [[nodiscard]] bool terminates(const Net& net) const { return net::terminates(net, marked_, values_); }

  /// The state after `firing`, valid until the next call.
  StateView fire(Rules& rules, const Firing& firing);
  /// The state after termination, likewise.
  StateView sink(const Net& net);

 private:
  struct Listener {
    const Move* move;
    std::uint32_t next;
  };

  void enable(Firing firing);
  void pair_offers(const Net& net);
  void pair_mail(Rules& rules);

  StateView state_;
  std::vector<Tokens> marked_;
  std::vector<Value> values_;
  std::vector<Firing> firings_;
  // The ready offers of side 0, and those of side 1 in a list for each channel.
  std::vector<const Move*> speakers_;
  std::vector<Listener> listeners_;
  IdVector<ChannelId, std::uint32_t> first_listener_;
  // The threads that have inboxes, the messages that could be taken from each inbox, and those for one thread.
  std::vector<std::pair<PlaceId, std::span<const InboxId>>> receivers_;
  std::vector<std::pair<InboxId, PlaceId>> pending_;
  std::vector<PlaceId> matches_;
  State target_;
  std::vector<Value> target_values_;
};

}  // namespace causeq::net
