// The token game: which events a state enables, and where tokens go.
#pragma once

#include "causeq/net/marking.hpp"

namespace causeq::net {

/// Whether some receive could take `message`, which is pending.
template <class Count>
[[nodiscard]] bool is_within_reach(const Net& net, PlaceId message, const Count& count) {
  const PlaceId queue = net[message].queue;
  return queue == kNo<PlaceId> || net.queues().front(count(queue)) == message || net[queue].is_selective;
}

/// Whether `move` has its tokens, its context and its flag. `count` gives the tokens of a place.
template <class Count>
[[nodiscard]] bool has_its_tokens(const Net& net, const Move& move, const Count& count) {
  for (const Arc arc : move.inputs) {
    if (count(arc.place) < arc.weight) return false;
  }
  if (move.context) {
    for (const Context::Bound bound : move.context->bounds) {
      if (const std::uint32_t tokens = count(bound.place); tokens < bound.least || tokens > bound.most) return false;
    }
  }
  if (move.dequeues != kNo<PlaceId> && !net.is_next(move, count(net[move.dequeues].queue))) return false;
  return move.flag == kNo<PlaceId> || (count(move.flag) == 0) == move.sets_flag;
}

/// Whether it has its guard too.
template <class Count>
[[nodiscard]] bool is_ready(const Net& net, const Move& move, const Count& count, std::span<const Value> values) {
  return has_its_tokens(net, move, count) && (move.data == nullptr || net.memo().holds(move.data->guard, values));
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

/// Whether `move` sends or receives.
[[nodiscard]] inline bool moves_mail(const Net& net, const Move& move) {
  const auto is_mail = [&](Arc arc) { return net[arc.place].role == Role::kMessage; };
  return std::ranges::any_of(move.inputs, is_mail) || std::ranges::any_of(move.outputs, is_mail);
}

[[nodiscard]] inline bool assigns(const Firing& firing) {
  return std::ranges::any_of(firing.moves(), [](const Move* move) {
    return move->data && !(move->data->updates.empty() && move->data->mirrorings.empty());
  });
}

/// Whether every thread can end, or a Petri net is in a final marking.
[[nodiscard]] bool terminates(const Net& net, std::span<const Tokens> marked, std::span<const Value> values);

/// Puts a token on `place`, and fires the forks and joins that this enables.
///
/// An `AnyMarking` has `count(place)`, `put(place, load)` and `take_all(places)`, which gives their joined load. A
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

/// Moves the tokens of `firing`, without their causes. Beside what `deliver` asks for, `marking` has `add`, `remove`
/// and `set_count`, each of a place and a number.
template <class AnyMarking>
void move_tokens(Rules& rules, AnyMarking& marking, const Firing& firing) {
  const Net& net = rules.net();
  // The second partner stays in its place until the first has arrived, so that its region is seen to be in use.
  for (const Move* move : firing.moves()) {
    if (move->queued() != kNo<PlaceId>) {
      const PlaceId queue = net[move->queued()].queue;
      marking.set_count(queue, rules.requeued(*move, marking.count(queue)));
    }
    for (const Arc arc : move->inputs) marking.remove(arc.place, arc.weight);
    if (move->context) {
      for (const PlaceId place : move->context->resets) marking.set_count(place, 0);
    }
    for (const Arc arc : move->outputs) {
      const Role role = net[arc.place].role;
      if (role == Role::kFork || role == Role::kJoin) {
        deliver(rules, marking, arc.place, {});
      } else {
        marking.add(arc.place, arc.weight);
      }
    }
  }
}

/// What `deliver` needs of a marking whose tokens carry nothing, given its `add` and `remove`.
template <class AnyMarking>
struct WithoutLoads {
  struct Load {};

  void put(PlaceId place, Load) { static_cast<AnyMarking*>(this)->add(place, 1); }
  Load take_all(std::span<const PlaceId> places) {
    for (const PlaceId place : places) static_cast<AnyMarking*>(this)->remove(place, 1);
    return {};
  }
  static Load share(const Net&, Load, const Fork&, const Fork::Branch&) { return {}; }
};

/// A state, opened to list its events and to fire them on packed words. This is the inner loop of exploration.
class TokenGame {
 public:
  /// Throws InputError if the state enables a fault. `layout` and `state` must outlive the use of the results, whose
  /// order is that of `Layout::list`.
  void open(Rules& rules, const Layout& layout, StateView state);

  [[nodiscard]] std::uint32_t count(PlaceId place) const { return counts_[place]; }
  [[nodiscard]] std::span<const Firing> firings() const { return firings_; }
  [[nodiscard]] std::span<const Tokens> marked() const { return marked_; }
  [[nodiscard]] std::span<const Value> values() const { return values_; }
  [[nodiscard]] bool terminates(const Net& net) const { return net::terminates(net, marked_, values_); }

  /// Forgets the events that `is_spare` accepts.
  void drop_firings(FunctionRef<bool(const Firing&)> is_spare) { std::erase_if(firings_, is_spare); }

  /// How many places and moves all calls of `open` have looked at.
  [[nodiscard]] std::uint64_t moves_listed() const { return moves_listed_; }

  /// The state after `firing`, valid until the next call.
  StateView fire(Rules& rules, const Firing& firing);
  /// The state after termination, likewise.
  StateView sink();

 private:
  /// Lists that are filled and emptied for each state, at a cost that does not depend on the number of keys.
  template <Id Key, class Item>
  class Chains {
   public:
    /// In front of the others of its key.
    void add(Key key, Item item) {
      if (index(key) >= first_.size()) first_.resize(index(key) + 1, kEnd);
      links_.push_back({item, key, std::exchange(first_[key], static_cast<std::uint32_t>(links_.size()))});
    }
    template <class Visit>
    void for_each(Key key, const Visit& visit) const {
      if (index(key) >= first_.size()) return;
      for (std::uint32_t at = first_[key]; at != kEnd; at = links_[at].next) visit(links_[at].item);
    }
    void clear() {
      for (const Link& link : links_) first_[link.key] = kEnd;
      links_.clear();
    }

   private:
    static constexpr std::uint32_t kEnd = UINT32_MAX;
    struct Link {
      Item item;
      Key key;
      std::uint32_t next;
    };

    IdVector<Key, std::uint32_t> first_;
    std::vector<Link> links_;
  };

  Memo& memo(const Net& net) { return *(memo_ != nullptr ? memo_ : memo_ = &net.memo()); }
  [[nodiscard]] bool is_ready(const Net& net, const Move& move);
  void enable(Rules& rules, Firing firing);
  void pair_offers(Rules& rules);
  void pair_mail(Rules& rules);
  void build_receptions(Rules& rules, PlaceId thread, std::span<const InboxId> inboxes);
  void cover_new_places(const Net& net);

  const Layout* layout_ = nullptr;
  Memo* memo_ = nullptr;  ///< looked up once for each state
  StateView state_;
  std::vector<Tokens> marked_;
  IdVector<PlaceId, std::uint32_t> counts_;
  std::vector<Value> values_;
  std::vector<Firing> firings_;
  std::uint64_t moves_listed_ = 0;
  // The ready offers of side 0, and those of side 1.
  std::vector<const Move*> speakers_;
  Chains<ChannelId, const Move*> listeners_;
  // The threads that have inboxes, the messages that could be taken from each inbox, and those for one thread.
  std::vector<std::pair<PlaceId, std::span<const InboxId>>> receivers_;
  Chains<InboxId, PlaceId> pending_;
  std::vector<PlaceId> matches_;
  State target_;
};

}  // namespace causeq::net
