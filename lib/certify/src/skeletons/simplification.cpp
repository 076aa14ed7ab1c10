// Theorem. Call a place *transient* if all that can happen to a token there is one transition which needs nothing else,
// tests nothing, and is a fork without a join, or silent. Then the outputs of that transition may be put wherever the
// place is, unless that would never end. For a silent one this keeps divbranching-hhp, and the root condition too if
// the tokens at the start are left as they are. A message that nothing takes may be left out.
//
// Proof. Such a transition is inert, for each token on its own, and its outputs carry just the causes of that token.
//
// Theorem. If a fork puts tokens on all the inputs of its join, it may put the output of that join instead.
//
// Proof. They are of one instance, and carry the same causes.
//
// Theorem. Call a set of threads that cannot end a *trap* if each transition that takes from it puts a token back. If
// a trap has a token at the start, the net never terminates. Its endings then mean nothing, and a thread is a message.
#include "draft.hpp"

namespace causeq::certify {
namespace {

class Contraction {
 public:
  using Arc = Skeleton::Arc;
  using Transition = Skeleton::Transition;
  using PlaceId = net::PlaceId;
  using enum Arc::Type;

  Contraction(Draft& draft, Abstraction abstraction)
      : draft_(draft), abstraction_(abstraction), takers_(draft.by_place(kTakes)), is_transient_(draft.places.size()) {}

  /// Returns whether anything has changed.
  bool run() {
    find_transient_places();
    Skeleton::Arcs start;
    for (std::size_t i = 0; i < draft_.traits.size(); ++i) {
      const auto place = id_at<PlaceId>(i);
      const bool stays = !is_transient_[place] || (is_rooted(abstraction_) && !takers_[place].empty());
      if (!stays && draft_.places[place].tokens != 0)
        start.push_back({kPuts, 0, place, std::exchange(draft_.places[place].tokens, 0)});
    }
    for (const Arc arc : contracted(std::move(start)))
      draft_.places[arc.place].tokens = net::checked_count(std::uint64_t{draft_.places[arc.place].tokens} + arc.weight);
    for (Transition& transition : draft_.transitions) {
      const PlaceId first = transition.arcs.front().place;
      if (!is_transient_[first] || draft_.places[first].tokens != 0) transition.arcs = contracted(transition.arcs);
    }
    for (Transition& transition : draft_.transitions) {
      if (transition.kind == fork_) skip_join(transition);
    }
    return has_changed_;
  }

 private:
  [[nodiscard]] const Arc* pending_of(const Transition& fork) const {
    const auto is_pending = [&](Arc arc) {
      return draft_.traits[arc.place].role == net::Role::kJoin && draft_.traits[arc.place].slots == 0;
    };
    const auto found = std::ranges::find_if(fork.arcs, is_pending);
    return found == fork.arcs.end() ? nullptr : &*found;
  }

  [[nodiscard]] bool has_one_way_on(PlaceId place) const {
    if (draft_.places[place].is_rigid) return false;
    if (takers_[place].empty()) return draft_.is_like_a_message(place);
    const Transition& only = *takers_[place].front();
    if (takers_[place].size() > 1 || arcs_of(only, kPuts).size() + 1 != only.arcs.size() ||
        only.arcs.front().weight != 1)
      return false;
    return only.kind == fork_ ? pending_of(only) == nullptr
                              : only.kind == silent_ && abstraction_ != Abstraction::kStrong;
  }

  [[nodiscard]] std::span<const Arc> outputs_after(PlaceId place) const {
    return takers_[place].empty() ? std::span<const Arc>() : arcs_of(*takers_[place].front(), kPuts);
  }

  /// From the last of each chain backwards, so that none is on a cycle or leads to one.
  void find_transient_places() {
    IdVector<PlaceId, bool> is_candidate(draft_.places.size());
    for (std::size_t i = 0; i < draft_.traits.size(); ++i)
      is_candidate[id_at<PlaceId>(i)] = has_one_way_on(id_at<PlaceId>(i));
    IdVector<PlaceId, std::size_t> waiting(draft_.places.size());
    IdVector<PlaceId, std::vector<PlaceId>> before(draft_.places.size());
    std::vector<PlaceId> ready;
    for (std::size_t i = 0; i < draft_.traits.size(); ++i) {
      const auto place = id_at<PlaceId>(i);
      draft_.pass();
      if (!is_candidate[place]) continue;
      for (const Arc arc : outputs_after(place)) {
        if (!is_candidate[arc.place]) continue;
        before[arc.place].push_back(place);
        ++waiting[place];
      }
      if (waiting[place] == 0) ready.push_back(place);
    }
    for (std::size_t i = 0; i < ready.size(); ++i) {
      is_transient_[ready[i]] = true;
      for (const PlaceId earlier : before[ready[i]]) {
        if (--waiting[earlier] == 0) ready.push_back(earlier);
      }
    }
  }

  /// An output with a role above 1 gets its slots one by one, and stays.
  Skeleton::Arcs contracted(Skeleton::Arcs open) {
    Skeleton::Arcs arcs;
    draft_.pass(open.size());
    while (!open.empty()) {
      const Arc arc = open.back();
      open.pop_back();
      if (arc.type != kPuts || arc.role > 1 || !is_transient_[arc.place]) {
        arcs.push_back(arc);
        continue;
      }
      has_changed_ = true;
      draft_.step(1 + outputs_after(arc.place).size());
      for (const Arc next : outputs_after(arc.place))
        open.push_back({kPuts, arc.role, next.place, net::checked_count(std::uint64_t{arc.weight} * next.weight)});
    }
    tidy(arcs);
    return arcs;
  }

  void skip_join(Transition& fork) {
    const Arc* const pending = pending_of(fork);
    if (pending == nullptr || takers_[pending->place].empty()) return;
    const Transition& join = *takers_[pending->place].front();
    Skeleton::Arcs inputs;
    for (const Arc arc : arcs_of(join, kTakes)) inputs.push_back({kPuts, 0, arc.place});
    draft_.pass(fork.arcs.size() + inputs.size());
    if (!std::ranges::includes(fork.arcs, inputs)) return;
    std::erase_if(fork.arcs, [&](Arc arc) { return std::ranges::binary_search(inputs, arc); });
    append(fork.arcs, arcs_of(join, kPuts));
    tidy(fork.arcs);
    has_changed_ = true;
  }

  Draft& draft_;
  Abstraction abstraction_;
  KindId fork_ = draft_.kind({Draft::kFork, 1});
  KindId silent_ = draft_.kind({Draft::kEvent, index(kTau)});
  IdVector<PlaceId, boost::container::small_vector<const Transition*, 2>> takers_;
  IdVector<PlaceId, bool> is_transient_;
  bool has_changed_ = false;
};

/// It looks at the greatest one.
bool has_marked_trap(Draft& draft) {
  using enum Skeleton::Arc::Type;
  const auto suppliers = draft.by_place(kPuts);
  std::vector<std::size_t> returns;  // how many outputs of each transition may still be in the trap
  IdVector<net::PlaceId, bool> is_out(draft.traits.size());
  std::vector<net::PlaceId> open;
  const auto exclude = [&](net::PlaceId place) {
    if (!is_out[place]) open.push_back(place);
    is_out[place] = true;
  };
  const auto exclude_inputs = [&](const Skeleton::Transition& transition) {
    for (const Skeleton::Arc arc : arcs_of(transition, kTakes)) exclude(arc.place);
  };
  for (std::size_t i = 0; i < is_out.size(); ++i) {
    if (draft.traits.at(i).role > net::Role::kToken) exclude(id_at<net::PlaceId>(i));
  }
  for (const Skeleton::Transition& transition : draft.transitions) {
    returns.push_back(arcs_of(transition, kPuts).size());
    if (returns.back() == 0) exclude_inputs(transition);
  }
  for (std::size_t i = 0; i < open.size(); ++i) {
    for (const Skeleton::Transition* supplier : suppliers[open[i]]) {
      draft.pass();
      if (--returns[static_cast<std::size_t>(supplier - draft.transitions.data())] == 0) exclude_inputs(*supplier);
    }
  }
  for (std::size_t i = 0; i < is_out.size(); ++i) {
    if (!is_out.at(i) && draft.places.at(i).tokens != 0) return true;
  }
  return false;
}

/// Returns whether anything has changed.
bool forget_termination(Draft& draft) {
  if (!draft.may_terminate || !has_marked_trap(draft)) return false;
  draft.may_terminate = false;
  std::erase_if(draft.transitions, [](const Skeleton::Transition& transition) { return transition.is_ending; });
  return true;
}

}  // namespace

IdVector<net::PlaceId, boost::container::small_vector<const Skeleton::Transition*, 2>> Draft::by_place(Arc::Type type) {
  IdVector<net::PlaceId, boost::container::small_vector<const Transition*, 2>> lists(places.size());
  for (const Transition& transition : transitions) {
    pass(transition.arcs.size());
    for (const Arc arc : arcs_of(transition, type)) lists[arc.place].push_back(&transition);
  }
  return lists;
}

void Draft::prune() {
  const auto takers = by_place(Arc::Type::kTakes);
  const auto number = [&](const Transition* transition) {
    return static_cast<std::size_t>(transition - transitions.data());
  };
  std::vector<std::size_t> lacking;
  lacking.reserve(transitions.size());
  for (const Transition& transition : transitions) lacking.push_back(arcs_of(transition, Arc::Type::kTakes).size());
  std::vector<net::PlaceId> open;
  IdVector<net::PlaceId, bool> is_markable(places.size());
  const auto mark = [&](net::PlaceId place) {
    if (!is_markable[place]) open.push_back(place);
    is_markable[place] = true;
  };
  for (std::size_t i = 0; i < traits.size(); ++i) {
    if (places[id_at<net::PlaceId>(i)].tokens != 0) mark(id_at<net::PlaceId>(i));
  }
  for (std::size_t i = 0; i < open.size(); ++i) {
    for (const Transition* taker : takers[open[i]]) {
      pass();
      if (--lacking[number(taker)] != 0) continue;
      for (const Arc arc : arcs_of(*taker, Arc::Type::kPuts)) mark(arc.place);
    }
  }
  std::erase_if(transitions, [&](const Transition& transition) { return lacking[number(&transition)] != 0; });
}

void drop_duplicates(std::vector<Skeleton::Transition>& transitions) {
  const auto essence = [](const Skeleton::Transition& each) { return std::tie(each.arcs, each.kind); };
  std::ranges::stable_sort(transitions, {}, essence);
  const auto are_equal = [&](const auto& one, const auto& two) { return essence(one) == essence(two); };
  transitions.erase(std::unique(transitions.begin(), transitions.end(), are_equal), transitions.end());
}

void Draft::classify_places() {
  IdVector<net::PlaceId, bool> is_used(places.size());
  for (const Transition& transition : transitions) {
    for (const Arc arc : transition.arcs) is_used[arc.place] = true;
  }
  for (std::size_t i = 0; i < places.size(); ++i) {
    const auto id = id_at<net::PlaceId>(i);
    Place& place = places[id];
    if (!is_used[id] && (place.tokens == 0 || i >= traits.size())) {
      place = {};
    } else if (i < traits.size()) {
      const auto [role, slots, is_queued, is_awaited, is_wired] = traits[id];
      const net::Role seen = is_like_a_message(id) ? net::Role::kMessage : role;
      place.kind = kind({kPlace, static_cast<std::uint64_t>(seen), slots, is_queued, is_awaited, is_wired});
      place.is_plain = !place.is_rigid && slots == 1;
      place.is_loose = place.is_plain && seen == net::Role::kMessage && !is_awaited;
    }
  }
}

void simplify(Draft& draft, Abstraction abstraction) {
  // A round may leave equal transitions and forks without joins, and so make more places transient.
  for (std::size_t round = 0;; ++round) {
    draft.prune();
    draft.pass(draft.transitions.size());
    drop_duplicates(draft.transitions);
    if (round == tuning::kRoundsOfSkeleton) break;
    if (!Contraction(draft, abstraction).run() && !forget_termination(draft)) break;
  }
  draft.classify_places();
}

}  // namespace causeq::certify
