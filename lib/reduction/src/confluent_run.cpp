// A run of confluent events. Where it stops does not matter for soundness, only for the number of states.
#include "causeq/base/tuning.hpp"
#include "causeq/net/token_game.hpp"
#include "causeq/reduction/confluence.hpp"

namespace causeq::reduction {
namespace {

using net::Firing;
using net::Move;
using net::PlaceId;

}  // namespace

Confluence::Confluence(const net::Net& net, NetFacts facts, net::Tracking tracking, RunLimits limits,
                       const Observer* observer)
    : net_(net),
      facts_(facts),
      limits_(limits),
      observer_(observer),
      first_queue_(facts_.mail != nullptr ? facts_.mail->agents().all().size() : 0) {
  assert(facts_.mail == nullptr || tracking == net::Tracking::kCounts);
  if (facts_.proves) persistence_.emplace(net, *facts_.tables, tracking);
  readers_.resize(first_queue_, kNo<PlaceId>);
  moved_on_.resize(first_queue_);
}

void Confluence::loaded(const net::Marking& marking) {
  const auto is_covered = [&](net::Tokens tokens) { return facts_.tables->covers(tokens.place); };
  covered_ = was_covered_ =
      (facts_.proves || facts_.mail != nullptr) && std::ranges::all_of(marking.listed(), is_covered);
  noted_ = followed_ = 0;
  if (net_.has_queues() || knows_mail()) {
    for (const net::Tokens tokens : marking.listed()) note_reader(tokens.place);
  }
  former_readers_.clear();
  if (persistence_) persistence_->end_run();  // one may have been left by an exception
}

void Confluence::rewound() {
  covered_ = was_covered_;
  noted_ = followed_ = 0;
  for (; !former_readers_.empty(); former_readers_.pop_back())
    readers_[former_readers_.back().first] = former_readers_.back().second;
}

void Confluence::note_reader(PlaceId place) {
  const auto note = [&](std::size_t at) {
    const std::pair former(static_cast<std::uint32_t>(at), std::exchange(readers_[at], place));
    former_readers_.push_back(former);
  };
  if (net_[place].role == net::Role::kMessage) return;
  if (knows_mail() && facts_.mail->agents().of(place) != kNo<AgentId>) note(index(facts_.mail->agents().of(place)));
  const PlaceId queue = net_[place].outgoing.only_queue;
  if (queue == kNo<PlaceId>) return;
  if (first_queue_ + index(queue) >= readers_.size()) readers_.resize(first_queue_ + net_.place_count(), kNo<PlaceId>);
  note(first_queue_ + index(queue));
}

void Confluence::note_arrivals(const net::Marking& marking) {
  for (; covered_ && noted_ < marking.arrivals().size(); ++noted_)
    covered_ = facts_.tables->covers(marking.arrivals()[noted_]);
}

/// A confluent event that `place` lists, if one is found.
inline std::optional<Firing> Confluence::confluent_event(net::Rules& rules, const net::Marking& marking,
                                                         PlaceId place) {
  if (marking.count(place) == 0) return std::nullopt;
  const PlaceFacts local = facts_of(rules, place);
  if (local.only_move != nullptr) return Firing{{local.only_move, nullptr}};
  if (knows_mail() && net_[place].role == net::Role::kThread) {
    for (const net::MoveId id : facts_.mail->confluent_takers(place)) {
      const Move& move = facts_.tables->move(id);
      if (marking.count(move.inputs[1].place) != 0 && net::is_ready(net_, move, marking) && !is_stop(move))
        return Firing{{&move, nullptr}};
    }
  }
  const std::optional<Firing> firing = local.may_be_confluent ? silent_event(rules, marking, place) : std::nullopt;
  return firing && is_confluent(rules, marking, *firing) ? firing : std::nullopt;
}

/// The first enabled silent event that `place` lists. If there are two, neither is confluent.
std::optional<Firing> Confluence::silent_event(net::Rules& rules, const net::Marking& marking, PlaceId place) const {
  for (const Move& move : net_[place].outgoing.moves) {
    if (!is_silent(move) || !net::is_ready(net_, move, marking)) continue;
    if (!move.is_offer()) return Firing{{&move, nullptr}};
    if (!proves()) break;
    for (const HappeningId readiness : facts_.tables->disturbers[facts_.tables->partners_of(move)]) {
      const Move& partner = facts_.tables->move(readiness);
      if (partner.place() == place || !meet(move, partner) || !net::is_ready(net_, partner, marking)) continue;
      return net::communication(move, partner);
    }
  }
  return net_[place].outgoing.inboxes.empty() ? std::nullopt : silent_reception(rules, marking, place);
}

/// The static test looks only at the front of the thread's one queue.
std::optional<Firing> Confluence::silent_reception(net::Rules& rules, const net::Marking& marking,
                                                   PlaceId place) const {
  const auto first_of = [&](std::span<const Move> moves) {
    const auto found = std::ranges::find_if(
        moves, [&](const Move& move) { return is_silent(move) && net::is_ready(net_, move, marking); });
    return found == moves.end() ? std::nullopt : std::optional(Firing{{&*found, nullptr}});
  };
  if (const PlaceId queue = net_[place].outgoing.only_queue; queue != kNo<PlaceId>) {
    const PlaceId front = net_.queues().front(marking.count(queue));
    if (front == kNo<PlaceId>) return std::nullopt;
    const auto known = net_.known_receptions(place, front);
    return first_of(known ? *known : rules.receptions(place, marking.values(), front));
  }
  if (!proves()) return std::nullopt;
  for (const net::MoveId taker : facts_.tables->takers[place]) {
    if (const std::optional<Firing> found = first_of({&facts_.tables->move(taker), 1});
        found && !facts_.tables->move(taker).is_offer())
      return found;
  }
  return std::nullopt;
}

bool Confluence::may_fire_again(const net::Marking& marking, const Move& move) {
  if (index(move.id) >= tallies_.size()) tallies_.resize(net_.move_count());
  Tally& tally = tallies_[move.id];
  if (tally.run != run_number_) tally = {run_number_};
  const bool crowded = marking.count(move.place()) > 1;
  const std::size_t allowed =
      tuning::kMostRepeatsInConfluentRun + (std::exchange(tally.crowded, crowded) || crowded ? limits_.threads : 0);
  const bool may_stop_here = index(move.id) % tuning::kStopMoveSpacing == 0 || run_.events / 4 >= limits_.events;
  exhausted_ |= run_.events >= limits_.events && may_stop_here;
  const bool may = ++tally.firings <= allowed && !exhausted_;
  if (tally.firings == allowed + 1) ++cuts_.in_cycles[move.id];
  run_.cut |= !may;
  return may;
}

inline void Confluence::note_taken(PlaceId place) {
  if (index(place) >= taken_in_.size()) taken_in_.resize(net_.place_count());
  taken_in_[place] = run_number_;
}

bool Confluence::has_taken(const Firing& firing) const {
  const PlaceId place = firing.both[0]->inputs.back().place;
  return index(place) < taken_in_.size() && taken_in_[place] == run_number_;
}

void Confluence::drain(net::Rules& rules, net::Marking& marking, PlaceId place, std::vector<net::FiredEvent>* journal) {
  try {
    while (const std::optional<Firing> firing = confluent_event(rules, marking, place)) {
      if (const PlaceId sent = firing->both[0]->enqueues;
          holds_back_ && sent != kNo<PlaceId> &&
          net_.queues()[marking.count(net_[sent].queue)].size() >= tuning::kQueueLengthThatDelaysSends) {
        return held_back_.push_back(place);
      }
      if (!is_sequel(*firing->both[0]) && !may_fire_again(marking, *firing->both[0])) return;
      marking.fire(rules, *firing, {});
      note_taken(firing->both[0]->inputs.back().place);
      note_arrivals(marking);
      if (journal != nullptr) journal->push_back({*firing, {}});
      if (++run_.events % 1024 == 0) rules.budget().poll();
    }
  } catch (const InputError&) {
    // The event stays enabled, so the fault is reported from a stored state, with the run that leads there.
    return;
  }
}

/// `place` has got a token, and is no thread.
void Confluence::wake_readers(net::Rules& rules, net::Marking& marking, PlaceId place,
                              std::vector<net::FiredEvent>* journal) {
  const auto wake = [&](std::size_t reader) {
    if (reader < readers_.size() && readers_[reader] != kNo<PlaceId>) drain(rules, marking, readers_[reader], journal);
  };
  if (proves()) {
    for (const net::MoveId taker : facts_.tables->takers[place]) {
      const Move& move = facts_.tables->move(taker);
      if (is_silent(move)) drain(rules, marking, move.place(), journal);
    }
    return;
  }
  if (knows_mail() && !facts_.mail->confluent_takers(place).empty()) wake(index(facts_.mail->agents().of(place)));
  if (const PlaceId queue = net_[place].queue; queue != kNo<PlaceId>) wake(first_queue_ + index(queue));
}

void Confluence::drain_all(net::Rules& rules, net::Marking& marking, std::vector<net::FiredEvent>* journal) {
  const std::span<const net::Tokens> marked = marking.marked();
  marked_.assign(marked.begin(), marked.end());
  for (const net::Tokens tokens : marked_) drain(rules, marking, tokens.place, journal);
}

/// Resumes the senders that were held back by long queues: those whose queues have shrunk, or all if none has. Returns
/// whether there are arrivals to follow.
bool Confluence::resume_senders(net::Rules& rules, net::Marking& marking, std::vector<net::FiredEvent>* journal) {
  for (const bool holds_back : {true, false}) {
    // A receiver that an earlier run stopped halfway is not among the arrivals, so all places are scanned once.
    if (holds_back && std::exchange(may_scan_all_places_, false)) drain_all(rules, marking, journal);
    holds_back_ = holds_back;
    for (const PlaceId sender : std::exchange(held_back_, {})) drain(rules, marking, sender, journal);
    holds_back_ = true;
    if (followed_ < marking.arrivals().size()) return true;
  }
  return false;
}

void Confluence::follow_arrivals(net::Rules& rules, net::Marking& marking, std::vector<net::FiredEvent>* journal) {
  while (followed_ < marking.arrivals().size() || (!held_back_.empty() && resume_senders(rules, marking, journal))) {
    const PlaceId place = marking.arrivals()[followed_++];
    if (marking.count(place) == 0) continue;
    if (net_[place].role == net::Role::kThread) {
      drain(rules, marking, place, journal);
    } else {
      wake_readers(rules, marking, place, journal);
    }
    if (marking.count(place) != 0) note_reader(place);
  }
}

/// A message can become a dead letter only when it is sent, or when its agent changes its local state.
void Confluence::drop_dead_letters(net::Marking& marking) {
  const MailFacts& mail = *facts_.mail;
  const auto drop_if_dead = [&](PlaceId place) {
    if (!is_dead_letter(marking, place)) return;
    marking.reset(place);
    note_taken(place);
    dropped_.push_back(place);
  };
  bool has_moved_on = false;
  for (const auto [place, before] : marking.changes()) {  // a reset of one of these adds none
    if (!mail.bears_on_dead_letters(place) || marking.count(place) == before) continue;
    if (net_[place].role == net::Role::kMessage) {
      if (before == 0) drop_if_dead(place);
    } else if (before != 0) {
      moved_on_[mail.agents().of(place)] = run_number_;
      has_moved_on = true;
    }
  }
  if (!has_moved_on) return;
  for (const net::Tokens tokens : marking.listed()) {
    const AgentId agent = facts_.tables->covers(tokens.place) ? mail.agents().of(tokens.place) : kNo<AgentId>;
    if (agent != kNo<AgentId> && moved_on_[agent] == run_number_) drop_if_dead(tokens.place);
  }
}

Confluence::Run Confluence::settle(net::Rules& rules, net::Marking& marking, Reach reach,
                                   std::vector<net::FiredEvent>* journal) {
  run_ = {};
  dropped_.clear();
  exhausted_ = false;
  holds_back_ = true;
  held_back_.clear();
  may_scan_all_places_ = reach == Reach::kEverywhere;
  ++run_number_;
  if (persistence_) persistence_->begin_run();
  note_arrivals(marking);
  follow_arrivals(rules, marking, journal);
  while (reach == Reach::kEverywhere) {
    const std::size_t before = run_.events;
    drain_all(rules, marking, journal);
    follow_arrivals(rules, marking, journal);
    if (run_.events == before) break;
  }
  if (knows_mail()) drop_dead_letters(marking);
  if (persistence_) persistence_->end_run();
  cuts_.overlong += exhausted_ ? 1 : 0;
  work_of_runs_ += tuning::kProofStepsPerEvent * run_.events;
  return run_;
}

}  // namespace causeq::reduction
