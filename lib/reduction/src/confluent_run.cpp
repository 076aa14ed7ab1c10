// A run of confluent events. Where it stops does not matter for soundness, only for the number of states.
#include "causeq/net/token_game.hpp"
#include "causeq/reduction/confluence.hpp"

namespace causeq::reduction {
namespace {

using net::Firing;
using net::Move;
using net::PlaceId;

/// A thread that makes one move this often in a run is taken to be in a silent cycle.
constexpr std::size_t kMostRounds = 8;
/// A run that is too long goes on to one of every so many moves, so that runs tend to stop in the same states.
constexpr std::uint32_t kLandmarkSpacing = 251;
/// A send to a queue of this length waits while other events can be taken, since each order of a queue is stored whole.
constexpr std::size_t kLongQueue = 16;

}  // namespace

Confluence::Confluence(const net::Net& net, const Dependencies* tables, net::Tracking tracking, RunLimits limits,
                       const Observer* observer)
    : net_(net), tables_(tables), limits_(limits), observer_(observer) {
  if (tables != nullptr) persistence_.emplace(net, *tables, tracking);
}

void Confluence::loaded(net::Marking& marking) {
  const std::span<const net::Tokens> marked = marking.marked();
  covered_ = tables_ != nullptr && (marked.empty() || tables_->covers(marked.back().place));
  noted_ = followed_ = 0;
  if (persistence_) persistence_->end_run();
  if (!net_.has_queues()) return;
  for (const net::Tokens tokens : marked) note_reader(tokens.place);
}

void Confluence::note_reader(PlaceId thread) {
  const PlaceId queue = net_[thread].outgoing.only_queue;
  if (queue == kNo<PlaceId>) return;
  if (index(queue) >= readers_.size()) readers_.resize(net_.place_count(), kNo<PlaceId>);
  readers_[queue] = thread;
}

void Confluence::note_arrivals(const net::Marking& marking) {
  for (; covered_ && noted_ < marking.arrivals().size(); ++noted_)
    covered_ = tables_->covers(marking.arrivals()[noted_]);
}

/// The first enabled silent event that `place` lists. If there are two, neither is confluent.
std::optional<Firing> Confluence::silent_event(net::Rules& rules, const net::Marking& marking, PlaceId place) const {
  if (marking.count(place) == 0 || !net_[place].lists_moves()) return std::nullopt;
  for (const Move& move : rules.expanded(place).outgoing.moves) {
    if (!is_silent(move) || !net::is_ready(net_, move, marking)) continue;
    if (!move.is_offer()) return Firing{{&move, nullptr}};
    if (!covered_) break;
    for (const HappeningId readiness : tables_->disturbers[tables_->partners_of(move)]) {
      const Move& partner = tables_->move(readiness);
      if (partner.place() == place || !meet(move, partner) || !net::is_ready(net_, partner, marking)) continue;
      return net::communication(move, partner);
    }
  }
  return net_[place].outgoing.inboxes.empty() ? std::nullopt : silent_reception(rules, marking, place);
}

/// Without tables, only the front of the thread's one queue is worth a look.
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
  if (!covered_) return std::nullopt;
  for (const net::MoveId taker : tables_->takers[place]) {
    if (const std::optional<Firing> found = first_of({&tables_->move(taker), 1});
        found && !tables_->move(taker).is_offer())
      return found;
  }
  return std::nullopt;
}

bool Confluence::may_fire_again(const net::Marking& marking, const Move& move) {
  if (index(move.id) >= tallies_.size()) tallies_.resize(net_.move_count());
  Tally& tally = tallies_[move.id];
  if (tally.run != run_number_) tally = {run_number_};
  const std::size_t allowed = kMostRounds + (marking.count(move.place()) > 1 || tally.crowded ? limits_.threads : 0);
  tally.crowded = marking.count(move.place()) > 1;
  const bool at_landmark = index(move.id) % kLandmarkSpacing == 0 || run_.events / 4 >= limits_.events;
  exhausted_ |= run_.events >= limits_.events && at_landmark;
  const bool may = ++tally.firings <= allowed && !exhausted_;
  run_.cut |= !may;
  return may;
}

bool Confluence::has_fired(const Firing& firing) const {
  const net::MoveId move = firing.both[0]->id;
  return index(move) < tallies_.size() && tallies_[move].run == run_number_ && tallies_[move].has_fired;
}

void Confluence::drain(net::Rules& rules, net::Marking& marking, PlaceId place, std::vector<net::FiredEvent>* journal) {
  try {
    while (const std::optional<Firing> firing = silent_event(rules, marking, place)) {
      if (const PlaceId sent = firing->both[0]->enqueues;
          holds_back_ && sent != kNo<PlaceId> && net_.queues()[marking.count(net_[sent].queue)].size() >= kLongQueue) {
        return held_back_.push_back(place);
      }
      if (!is_confluent(marking, *firing) || !may_fire_again(marking, *firing->both[0])) return;
      marking.fire(rules, *firing, {});
      tallies_[firing->both[0]->id].has_fired = true;
      note_arrivals(marking);
      if (journal != nullptr) journal->push_back({*firing, {}});
      if (++run_.events % 1024 == 0) rules.budget().poll();
    }
  } catch (const InputError&) {
    // The event stays enabled, so the fault is reported from a stored state, with the run that leads there.
    return;
  }
}

void Confluence::drain_all(net::Rules& rules, net::Marking& marking, std::vector<net::FiredEvent>* journal) {
  const std::span<const net::Tokens> marked = marking.marked();
  marked_.assign(marked.begin(), marked.end());
  for (const net::Tokens tokens : marked_) drain(rules, marking, tokens.place, journal);
}

/// Those whose queues have shrunk go on; if there are none, all do. Returns whether there are arrivals to follow.
bool Confluence::resume_senders(net::Rules& rules, net::Marking& marking, std::vector<net::FiredEvent>* journal) {
  for (const bool holds_back : {true, false}) {
    // A reader that an earlier run left on its way is no arrival.
    if (holds_back && !held_back_.empty() && std::exchange(may_look_around_, false)) drain_all(rules, marking, journal);
    holds_back_ = holds_back;
    for (const PlaceId sender : std::exchange(held_back_, {})) drain(rules, marking, sender, journal);
    holds_back_ = true;
    if (followed_ < marking.arrivals().size()) return true;
  }
  return false;
}

void Confluence::follow_arrivals(net::Rules& rules, net::Marking& marking, std::vector<net::FiredEvent>* journal) {
  while (followed_ < marking.arrivals().size() || resume_senders(rules, marking, journal)) {
    const PlaceId place = marking.arrivals()[followed_++];
    if (net_[place].role == net::Role::kThread) {
      drain(rules, marking, place, journal);
      if (marking.count(place) != 0) note_reader(place);
    } else if (covered_ && marking.count(place) != 0) {
      for (const net::MoveId taker : tables_->takers[place])
        drain(rules, marking, tables_->move(taker).place(), journal);
    } else if (const PlaceId queue = net_[place].queue;
               index(queue) < readers_.size() && readers_[queue] != kNo<PlaceId>) {
      drain(rules, marking, readers_[queue], journal);
    }
  }
}

Confluence::Run Confluence::settle(net::Rules& rules, net::Marking& marking, Reach reach,
                                   std::vector<net::FiredEvent>* journal) {
  run_ = {};
  exhausted_ = false;
  holds_back_ = true;
  held_back_.clear();
  may_look_around_ = reach == Reach::kEverywhere;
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
  return run_;
}

}  // namespace causeq::reduction
