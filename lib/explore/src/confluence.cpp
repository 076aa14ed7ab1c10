// When is an event confluent? Each condition here has a test in test/explore that fails without it.
#include "confluence.hpp"

namespace causeq::reduction {
namespace {

using net::Firing;
using net::Move;
using net::PlaceId;

bool is_part_of(const Firing& firing, const Move& move) { return firing.both[0] == &move || firing.both[1] == &move; }

bool is_place_of(const Firing& firing, PlaceId place) {
  return std::ranges::any_of(firing.moves(), [&](const Move* move) { return move->place() == place; });
}

}  // namespace

bool Confluence::is_confluent(const net::Workspace& marking, const Firing& firing) {
  if (firing.label() != kTau) return false;
  for (const Move* move : firing.moves()) {
    const net::Repertoire& repertoire = net_[move->place()].repertoire;
    // Termination is a rival like any other.
    if (!repertoire.endings.empty() || !repertoire.selectors.empty() || move->fault() != nullptr) return false;
  }
  return has_no_rival(marking, *firing.both[0]) || (covered_ && rivals_are_dead(marking, firing));
}

/// The common case, which needs no knowledge of the rest of the net: a thread's only move, which shares nothing.
bool Confluence::has_no_rival(const net::Workspace& marking, const Move& move) const {
  const net::Place& place = net_[move.place()];
  if (place.role != net::Role::kThread || move.is_offer() || move.inputs.size() > 1 || move.data || move.sets_flag)
    return false;
  return std::ranges::all_of(place.repertoire.moves, [&](const Move& other) {
    return &other == &move || (other.sets_flag && marking.count(other.flag) != 0);
  });
}

bool Confluence::rivals_are_dead(const net::Workspace& marking, const Firing& firing) {
  SiphonSearch& search = *search_;
  search.begin(marking, firing);
  for (const Move* move : firing.moves()) {
    search.assume_dead(Interference::firing_of(*move));
    // The offers of these threads are dealt with pair by pair, which knows the scopes that they have left.
    for (const Move& own : net_[move->place()].repertoire.moves) {
      if (!own.is_offer()) continue;
      search.assume_dead(Interference::firing_of(own));
      search.assume_dead(tables_->readiness_of(own));
    }
  }
  for (const Move* move : firing.moves()) {
    // With causes, it matters which of several tokens is taken. Without, equal threads differ only if they belong to
    // different copies of a region, or could be each other's partners.
    const bool needs_sole_thread =
        net_[move->place()].in_region || std::ranges::any_of(net_[move->place()].repertoire.moves, &Move::is_offer);
    for (const net::Arc arc : std::span(move->inputs.data(), keeps_causes_       ? move->inputs.size()
                                                             : needs_sole_thread ? 1
                                                                                 : 0)) {
      if (marking.count(arc.place) != arc.weight) return false;
      search.require_quiet(Interference::watch_of(arc.place));
    }
    for (const Move& own : net_[move->place()].repertoire.moves) {
      if (own.is_offer() && !require_no_other_partner(firing, own)) return false;
    }
    require_dead_rivals(*move);
  }
  return search.prove();
}

bool Confluence::require_no_other_partner(const Firing& firing, const Move& offer) {
  for (const HappeningId readiness : tables_->disturbers[tables_->partners_of(offer)]) {
    const Move& partner = tables_->move(id_at<net::MoveId>((*tables_)[readiness].number));
    if (!is_place_of(firing, partner.place())) {
      search_->require_dead(readiness);
      continue;
    }
    const bool is_the_event = is_part_of(firing, offer) && is_part_of(firing, partner);
    if (!is_the_event && partner.place() != offer.place() && meet(offer, partner)) return false;
  }
  return true;
}

void Confluence::require_dead_rivals(const Move& move) {
  const auto require_dead = [&](std::span<const net::MoveId> rivals) {
    for (const net::MoveId rival : rivals) search_->require_dead(Interference::firing_of(tables_->move(rival)));
  };
  // A first `create` has for a rival the later `create` of the same thread, which is dead only if nobody else creates.
  for (const net::Arc arc : move.inputs) require_dead(tables_->takers[arc.place]);
  if (!move.data) return;
  for (const net::VariableId read : move.data->reads) require_dead(tables_->writers[read]);
  for (const net::VariableId written : move.data->writes) {
    require_dead(tables_->readers[written]);
    require_dead(tables_->writers[written]);
  }
}

}  // namespace causeq::reduction
