// Theorem. Call a place *transient* if a token there has a transition which needs nothing else, tests nothing, and is a
// fork without a join, or silent. That must be all that can happen to it, or else lead to just one place of the same
// sort, from which each of its other transitions can happen too. Then the outputs of that transition may be put
// wherever the place is, unless that would never end. For a silent one this keeps divbranching-hhp, and the root
// condition too if the tokens at the start are left as they are. A message that nothing takes may be left out, and so
// may a silent transition that only puts its one token back, unless divergence counts or the root condition sees it.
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

std::tuple<const Skeleton::Arcs&, const KindId&> essence(const Skeleton::Transition& transition) {
  return std::tie(transition.arcs, transition.kind);
}

void drop_silent_loops(Draft& draft, Abstraction abstraction) {
  using enum Skeleton::Arc::Type;
  if (abstraction == Abstraction::kStrong || observes_divergence(abstraction)) return;
  const KindId silent = draft.kind({Draft::kEvent, index(kTau)});
  std::erase_if(draft.transitions, [&](const Skeleton::Transition& transition) {
    const net::PlaceId place = transition.arcs.front().place;
    return transition.kind == silent && transition.arcs.size() == 2 && draft.traits[place].slots == 1 &&
           !draft.places[place].is_rigid && transition.arcs == Skeleton::Arcs{{kTakes, 0, place}, {kPuts, 0, place}} &&
           (!is_rooted(abstraction) || draft.places[place].tokens == 0);
  });
}

class Contraction {
 public:
  using Arc = Skeleton::Arc;
  using Transition = Skeleton::Transition;
  using PlaceId = net::PlaceId;
  using enum Arc::Type;

  Contraction(Draft& draft, Abstraction abstraction)
      : draft_(draft),
        abstraction_(abstraction),
        takers_(draft.by_place(kTakes)),
        ways_on_(draft.places.size()),
        is_transient_(draft.places.size()) {}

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

  [[nodiscard]] bool is_free_to_go(const Transition& transition) const {
    if (arcs_of(transition, kPuts).size() + 1 != transition.arcs.size() || transition.arcs.front().weight != 1)
      return false;
    return transition.kind == fork_ ? pending_of(transition) == nullptr
                                    : transition.kind == silent_ && abstraction_ != Abstraction::kStrong;
  }

  /// Whether a token that takes `way` can still do all that it could before. The transitions are sorted.
  [[nodiscard]] bool loses_nothing(const Transition& way) const {
    const PlaceId from = way.arcs.front().place;
    if (takers_[from].size() == 1) return true;
    const Arc to = way.arcs.back();
    if (way.arcs.size() != 2 || to.weight != 1 || to.place == from || draft_.places[to.place].is_rigid ||
        draft_.traits[to.place] != draft_.traits[from] || draft_.traits[from].slots != 1)
      return false;
    return std::ranges::all_of(takers_[from], [&](const Transition* other) {
      if (other == &way) return true;
      Transition twin = *other;
      std::uint64_t moved = 0;
      draft_.step(twin.arcs.size());
      for (Arc& arc : twin.arcs) {
        if (arc.type != kTakes || arc.place != from) continue;
        arc.place = to.place;
        moved += arc.weight;
      }
      tidy(twin.arcs);
      return moved == 1 && std::ranges::binary_search(draft_.transitions, essence(twin), {}, essence);
    });
  }

  bool find_way_on(PlaceId place) {
    if (draft_.places[place].is_rigid) return false;
    if (takers_[place].empty()) return draft_.is_like_a_message(place);
    const auto way = std::ranges::find_if(
        takers_[place], [&](const Transition* each) { return is_free_to_go(*each) && loses_nothing(*each); });
    if (way != takers_[place].end()) ways_on_[place] = *way;
    return way != takers_[place].end();
  }

  [[nodiscard]] std::span<const Arc> outputs_after(PlaceId place) const {
    return ways_on_[place] == nullptr ? std::span<const Arc>() : arcs_of(*ways_on_[place], kPuts);
  }

  /// From the last of each chain backwards, so that none is on a cycle or leads to one.
  void find_transient_places() {
    IdVector<PlaceId, bool> is_candidate(draft_.places.size());
    for (std::size_t i = 0; i < draft_.traits.size(); ++i)
      is_candidate[id_at<PlaceId>(i)] = find_way_on(id_at<PlaceId>(i));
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
  IdVector<PlaceId, const Transition*> ways_on_;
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
    drop_silent_loops(draft, abstraction);
    drop_duplicates(draft.transitions);
    if (round == tuning::kRoundsOfSkeleton) break;
    if (!Contraction(draft, abstraction).run() && !forget_termination(draft)) break;
  }
  draft.classify_places();
}

}  // namespace causeq::certify
