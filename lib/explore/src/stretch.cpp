// Running a stretch of confluent events. Where it stops does not matter for soundness, only for the number of states.
#include "causeq/semantics/firing.hpp"
#include "confluence.hpp"

namespace causeq::reduction {
namespace {

using net::Firing;
using net::Move;
using net::PlaceId;

/// A thread that makes one move this often in a stretch is taken to be in a silent cycle.
constexpr std::size_t kMostRounds = 8;
/// A stretch that is too long goes on to one of every so many moves, so that stretches tend to stop in the same states.
constexpr std::uint32_t kLandmarkSpacing = 251;

}  // namespace

Confluence::Confluence(const net::Net& net, const Interference* tables, bool keeps_causes, StretchLimits limits)
    : net_(net), tables_(tables), keeps_causes_(keeps_causes), limits_(limits) {
  if (tables != nullptr) search_.emplace(net, *tables);
}

void Confluence::loaded(net::Workspace& marking) {
  const std::span<const net::Tokens> marked = marking.marked();
  covered_ = tables_ != nullptr && (marked.empty() || tables_->covers(marked.back().place));
  noted_ = followed_ = 0;
}

void Confluence::note_arrivals(const net::Workspace& marking) {
  for (; covered_ && noted_ < marking.arrivals().size(); ++noted_)
    covered_ = tables_->covers(marking.arrivals()[noted_]);
}

/// The first enabled silent event that `place` lists. If there are two, neither is confluent.
std::optional<Firing> Confluence::silent_event(net::Rules& rules, const net::Workspace& marking, PlaceId place) const {
  const auto count = [&](PlaceId other) { return marking.count(other); };
  if (count(place) == 0 || !net_[place].lists_moves()) return std::nullopt;
  for (const Move& move : rules.expanded(place).repertoire.moves) {
    if (move.label != kTau || !net::is_ready(net_, move, count, marking.values())) continue;
    if (!move.is_offer()) return Firing{{&move, nullptr}};
    if (!covered_) break;
    for (const HappeningId readiness : tables_->disturbers[tables_->partners_of(move)]) {
      const Move& partner = tables_->move(id_at<net::MoveId>((*tables_)[readiness].number));
      if (partner.place() == place || !meet(move, partner) || !net::is_ready(net_, partner, count, marking.values()))
        continue;
      return move.side == 0 ? Firing{{&move, &partner}} : Firing{{&partner, &move}};
    }
  }
  return std::nullopt;
}

bool Confluence::may_fire_again(const net::Workspace& marking, const Move& move) {
  if (index(move.id) >= tallies_.size()) tallies_.resize(net_.move_count());
  Tally& tally = tallies_[move.id];
  if (tally.stretch != stretch_number_) tally = {stretch_number_};
  const std::size_t allowed = kMostRounds + (marking.count(move.place()) > 1 || tally.crowded ? limits_.threads : 0);
  tally.crowded = marking.count(move.place()) > 1;
  const bool at_landmark = index(move.id) % kLandmarkSpacing == 0 || stretch_.events / 4 >= limits_.events;
  exhausted_ |= stretch_.events >= limits_.events && at_landmark;
  const bool may = ++tally.firings <= allowed && !exhausted_;
  stretch_.cut |= !may;
  return may;
}

void Confluence::drain(net::Rules& rules, net::Workspace& marking, PlaceId place, std::vector<Taken>* journal) {
  try {
    while (const std::optional<Firing> firing = silent_event(rules, marking, place)) {
      if (!is_confluent(marking, *firing) || !may_fire_again(marking, *firing->both[0])) return;
      marking.fire(rules, *firing, {});
      note_arrivals(marking);
      if (journal != nullptr) journal->push_back({*firing, {}});
      if (++stretch_.events % 1024 == 0) rules.budget().poll();
    }
  } catch (const InputError&) {
    // The event stays enabled, so the fault is reported from a stored state, with the run that leads there.
    return;
  }
}

void Confluence::follow_arrivals(net::Rules& rules, net::Workspace& marking, std::vector<Taken>* journal) {
  while (followed_ < marking.arrivals().size()) {
    const PlaceId place = marking.arrivals()[followed_++];
    if (net_[place].role == net::Role::kThread) {
      drain(rules, marking, place, journal);
    } else if (covered_ && marking.count(place) != 0) {
      for (const net::MoveId taker : tables_->takers[place])
        drain(rules, marking, tables_->move(taker).place(), journal);
    }
  }
}

Confluence::Stretch Confluence::settle(net::Rules& rules, net::Workspace& marking, Reach reach,
                                       std::vector<Taken>* journal) {
  stretch_ = {};
  exhausted_ = false;
  ++stretch_number_;
  note_arrivals(marking);
  follow_arrivals(rules, marking, journal);
  while (reach == Reach::kEverywhere) {
    const std::size_t before = stretch_.events;
    const std::span<const net::Tokens> marked = marking.marked();
    marked_.assign(marked.begin(), marked.end());
    for (const net::Tokens tokens : marked_) drain(rules, marking, tokens.place, journal);
    follow_arrivals(rules, marking, journal);
    if (stretch_.events == before) break;
  }
  return stretch_;
}

}  // namespace causeq::reduction
