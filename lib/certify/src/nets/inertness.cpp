#include "inertness.hpp"

#include "../seal.hpp"

namespace causeq::certify {

void Inertness::require_inert(const net::Marking& marking, const Firing& firing, bool tries_mail) {
  require(is_enabled(net_, marking, firing), "an event is taken that is not enabled");
  require(std::ranges::all_of(firing.moves(), [&](const Move* move) { return is_silent_(*move); }),
          "a visible event is said to be inert");
  const Move& first = *firing.both[0];
  const bool cannot_end = std::ranges::all_of(firing.moves(), [&](const Move* move) {
    const net::Outgoing& thread = net_[move->place()].outgoing;
    return thread.endings.empty() && thread.selectors.empty();
  });
  if (cannot_end && (has_no_rival(marking, first) || owns_its_queue(first))) return;
  if (tries_mail && keeps_ == Keeps::kOrder && mail().is_inert(marking, first)) {
    has_used_mail_ = true;
    return receives_.push_back(&first);
  }
  require(cannot_end, "the thread of an inert event may terminate instead, or have other moves");

  // An event that leaves nothing passes no cause on, and enables nothing. Its rivals are then dead for ever.
  const bool leaves_nothing = first.outputs.empty() && !first.data && !first.is_offer() && first.flag == kNo<PlaceId> &&
                              first.dequeues == kNo<PlaceId>;
  const bool keeps_causes = keeps_ == Keeps::kEvents || (keeps_ == Keeps::kHistories && !leaves_nothing);
  for (const Move* move : firing.moves()) {
    const auto has_choice = [&](net::Arc arc) {
      return arc.place != move->dequeues && marking.count(arc.place) != arc.weight;
    };
    require(!keeps_causes || std::ranges::none_of(move->inputs, has_choice), "an inert event has a choice of causes");
  }
  require(is_shown_persistent(marking, {&firing, 1}, keeps_causes), "nothing shows that an inert event has no rival");
}

void Inertness::end_run(const net::Marking& marking) {
  for (const Move* receive : receives_)
    require(mail().has_finished(marking, *receive), "a run ends within a transaction");
}

void Inertness::require_stale(const net::Marking& marking, PlaceId message) {
  require(keeps_ == Keeps::kOrder && index(message) < net_.place_count() && mail().is_stale(marking, message),
          "a message is dropped that may yet matter");
  has_used_mail_ = true;
}

bool Inertness::is_shown_persistent(const net::Marking& marking, std::span<const Firing> events, bool keeps_causes) {
  const Siphon* const siphon = siphons_.siphon(marking, events);
  if (siphon != nullptr) persistence_.check(structure(), marking, events, *siphon, keeps_causes);
  return siphon != nullptr;
}

// The next two need no more of the net than one thread, so they work where the whole is too large to build. They rely
// on what net/queues.hpp promises: a move that shares its end of a queue with another thread has a variable.

/// The move needs only its thread, which can do nothing else. Each equal thread has an event of its own.
bool Inertness::has_no_rival(const net::Marking& marking, const Move& move) const {
  const net::Outgoing& thread = net_[move.place()].outgoing;
  const auto is_over = [&](const Move& other) {
    return &other == &move || (other.sets_flag && marking.count(other.flag) != 0);
  };
  return net::is_local(net_, move) && thread.inboxes.empty() && std::ranges::all_of(thread.moves, is_over);
}

/// The thread can only receive from one queue, and has one way to take its front. Other messages come behind that.
bool Inertness::owns_its_queue(const Move& move) const {
  const net::Outgoing& thread = net_[move.place()].outgoing;
  if (thread.only_queue == kNo<PlaceId> || move.data || move.inputs.size() != 2) return false;
  const auto receptions = net_.known_receptions(move.place(), move.dequeues);
  return receptions && std::ssize(*receptions) + std::ranges::count(thread.moves, move.dequeues, &Move::dequeues) == 1;
}

const Structure& Inertness::structure() {
  if (!structure_ || !structure_->is_current()) {
    mail_.reset();
    return structure_.emplace(net_, meter_);
  }
  return *structure_;
}

Mail& Inertness::mail() {
  const Structure& current = structure();
  return mail_ ? *mail_ : mail_.emplace(net_, current, is_silent_, meter_);
}

}  // namespace causeq::certify
