// Each `require_` is one side condition. test/reduction has a model for each that gets a wrong verdict without it.
#include "causeq/reduction/persistence.hpp"

namespace causeq::reduction {

using net::Firing;
using net::Move;
using net::PlaceId;

bool Persistence::holds(const net::Marking& marking, std::span<const Firing> events) {
  assert(!events.empty());
  search_.begin(marking, events.front());
  threads_.clear();
  for (const Firing& firing : events) {
    for (const Move* move : firing.moves()) {
      if (meets_a_context(*move)) return false;
      assume_not_fired(marking, *move);
      threads_.push_back(move->place());
    }
  }
  make_set(threads_);
  for (const Firing& firing : events) {
    for (const Move* move : firing.moves()) {
      require_no_other_token(*move);
      for (const net::MoveId id : tables_.takers[move->place()]) {
        const Move& own = tables_.move(id);
        if (own.is_offer() && !require_no_other_partner(own, events)) return false;
      }
      require_no_other_taker(*move);
      require_no_race(*move);
      require_same_arguments(*move);
    }
  }
  return search_.prove();
}

PlaceId Persistence::culprit() const {
  return search_.culprit() == kNo<HappeningId> ? kNo<PlaceId> : tables_.move(search_.culprit()).place();
}

/// Through a context, an event can disable another that takes none of its tokens. The contexts of moves that keep
/// away from these places do no harm: they only disable moves and remove tokens, so what is dead stays dead.
bool Persistence::meets_a_context(const Move& move) const {
  const auto is_in_context = [&](net::Arc arc) { return net_[arc.place].in_context; };
  return move.context || std::ranges::any_of(move.inputs, is_in_context) ||
         std::ranges::any_of(move.outputs, is_in_context);
}

/// The runs in question avoid `move`. The offers of its thread are dealt with pair by pair, which knows the scopes that
/// they have left; and its moves for other values of the variables, by `require_same_arguments`.
void Persistence::assume_not_fired(const net::Marking& marking, const Move& move) {
  search_.assume_dead(Dependencies::firing_of(move));
  for (const net::MoveId id : tables_.takers[move.place()]) {
    const Move& own = tables_.move(id);
    if (!own.is_offer() && net_.lists(own, marking.values()) && !is_behind(own, move)) continue;
    search_.assume_dead(Dependencies::firing_of(own));
    if (own.is_offer()) search_.assume_dead(tables_.readiness_of(own));
  }
}

/// Whether `other` needs another message at the front of the queue that `move` takes from. Only a receive changes the
/// front, and one by another thread is a race.
bool Persistence::is_behind(const Move& other, const Move& move) const {
  return move.dequeues != kNo<PlaceId> && other.dequeues != kNo<PlaceId> && other.dequeues != move.dequeues &&
         net_[other.dequeues].queue == net_[move.dequeues].queue;
}

/// Whether `move` is silent and leaves nothing behind, as when a handler ends with a receive. It then enables nothing,
/// so rivals that are dead without it are dead for ever, and what any of its tokens carries reaches no visible event.
/// This argument covers hp. A walk must preserve hhp too, so only runs of confluent events use it.
bool Persistence::causes_nothing(const Move& move) const {
  return search_.is_in_a_run() && move.label == kTau && move.outputs.empty() && !move.data && !move.is_offer() &&
         move.flag == kNo<PlaceId> && move.dequeues == kNo<PlaceId>;
}

/// With causes, it matters which of several tokens is taken, unless a queue decides that. Without, equal threads differ
/// only if they belong to different copies of a region, or could be each other's partners.
net::Arcs Persistence::distinguished_inputs(const Move& move) const {
  net::Arcs inputs;
  if (tracking_ == net::Tracking::kCauses && !causes_nothing(move)) {
    std::ranges::copy_if(move.inputs, std::back_inserter(inputs),
                         [&](net::Arc arc) { return arc.place != move.dequeues; });
    return inputs;
  }
  const net::Place& thread = net_[move.place()];
  if (thread.in_region || std::ranges::any_of(thread.outgoing.moves, &Move::is_offer))
    inputs.push_back(move.inputs.front());
  return inputs;
}

/// No equal thread or message can arrive.
void Persistence::require_no_other_token(const Move& move) {
  for (const net::Arc arc : distinguished_inputs(move)) search_.require_quiet(Dependencies::watch_of(arc.place));
}

/// `offer` cannot meet a partner, but in one of `events`.
bool Persistence::require_no_other_partner(const Move& offer, std::span<const Firing> events) {
  for (const HappeningId readiness : tables_.disturbers[tables_.partners_of(offer)]) {
    const Move& partner = tables_.move(readiness);
    if (!std::ranges::binary_search(threads_, partner.place())) {
      search_.require_dead(readiness);
    } else if (partner.place() != offer.place() && meet(offer, partner)) {
      if (std::ranges::find(events, net::communication(offer, partner)) == events.end()) return false;
    }
  }
  return true;
}

/// Its thread cannot do anything else, and nobody else can take its message. A first `create` has for a rival the
/// later `create` of the same thread, which is dead only if nobody else creates.
void Persistence::require_no_other_taker(const Move& move) {
  for (const net::Arc arc : move.inputs) require_dead(tables_.takers[arc.place]);
}

/// Nobody can make a use of a variable that `move` would come after.
void Persistence::require_no_race(const Move& move) {
  net::for_each_prior_use(move, [&](net::UseId use) { require_dead(tables_.users[use]); });
}

/// Nobody can write a variable that the arguments of its thread's moves read, which would give the thread other moves.
void Persistence::require_same_arguments(const Move& move) {
  for (const net::VariableId selector : net_[move.place()].outgoing.selectors) {
    require_dead(tables_.users[net::use_of(selector, net::Use::kWrite)]);
  }
}

void Persistence::require_dead(std::span<const net::MoveId> rivals) {
  for (const net::MoveId rival : rivals) search_.require_dead(Dependencies::firing_of(tables_.move(rival)));
}

}  // namespace causeq::reduction
