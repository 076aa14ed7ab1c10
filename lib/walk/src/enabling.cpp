// Which transitions are enabled, and which sets of them are persistent.
#include <boost/container/flat_set.hpp>
#include <unordered_set>

#include "causeq/base/tuning.hpp"
#include "causeq/net/token_game.hpp"
#include "walker.hpp"

namespace causeq::walk {

using net::Move;
using net::PlaceId;

TransitionId Walker::intern(net::Firing firing) {
  const net::MoveId second = firing.both[1] == nullptr ? kNo<net::MoveId> : firing.both[1]->id;
  const auto [id, added] = transition_keys_.insert(std::array{firing.both[0]->id, second});
  if (added) transitions_.push_back({firing});
  return id;
}

bool Walker::is_ready(const Move& move) const {
  return marking_.count(move.place()) != 0 && net_.lists(move, marking_.values()) &&
         net::is_ready(net_, move, marking_);
}

bool Walker::is_enabled(TransitionId id) const {
  return std::ranges::all_of(transitions_[id].firing.moves(), [&](const Move* move) { return is_ready(*move); });
}

void Walker::add_enabled(const Move& move, Transitions& out) {
  pace();
  if (move.is_offer() && marking_.count(move.place()) > 1) throw Stuck({Obstacle::Kind::kEqualPartners, {}, hand_});
  if (!is_ready(move)) return;
  const auto add = [&](net::Firing firing) {
    if (firing.both[0]->fault() != nullptr) throw Stuck({Obstacle::Kind::kFault, {}, hand_});
    out.push_back(intern(firing));
  };
  if (!move.is_offer()) return add({{&move, nullptr}});
  for (const reduction::HappeningId readiness : tables_.disturbers[tables_.partners_of(move)]) {
    pace();
    const Move& partner = tables_.move(readiness);
    if (partner.place() != move.place() && meet(move, partner) && is_ready(partner)) add(communication(move, partner));
  }
}

void Walker::add_enabled(PlaceId place, Transitions& out) {
  for (const net::MoveId taker : tables_.takers[place]) add_enabled(tables_.move(taker), out);
}

/// Only a new token or a new value can enable a transition.
void Walker::add_woken(Transitions& out) {
  while (arrivals_seen_ < marking_.arrivals().size()) add_enabled(marking_.arrivals()[arrivals_seen_++], out);
  for (const net::VariableId variable : std::exchange(written_, {})) {
    for (const net::MoveId reader : tables_.users[use_of(variable, net::Use::kRead)])
      add_enabled(tables_.move(reader), out);
    for (const PlaceId place : tables_.watchers[variable]) add_enabled(place, out);
  }
}

Transitions Walker::all_enabled() {
  Transitions all;
  for (const net::Tokens tokens : marking_.marked()) add_enabled(tokens.place, all);
  make_set(all);
  return all;
}

bool Walker::never_ends(PlaceId place) const {
  return net_[place].lists_moves() && net_[place].outgoing.endings.empty();
}

bool Walker::terminates() { return running_ == 0 && net::terminates(net_, marking_.marked(), marking_.values()); }

bool Walker::is_inert(TransitionId id) {
  return is_silent(id) && !transitions_[id].is_choice &&
         confluence_.is_confluent(rules_, marking_, transitions_[id].firing);
}

void Walker::add_rivals(Transitions& set) {
  boost::container::flat_set<TransitionId> given(set.begin(), set.end());
  std::unordered_set<TransitionId> added;
  std::unordered_set<PlaceId> places;
  std::unordered_set<net::UseId> uses;
  Transitions found;
  for (std::size_t i = 0; i < set.size(); ++i) {
    pace();
    const net::Firing firing = transitions_[set[i]].firing;
    for (const Move* move : firing.moves()) {
      for (const net::Arc arc : move->inputs) {
        if (places.insert(arc.place).second) add_enabled(arc.place, found);
      }
      if (move->sets_flag && places.insert(move->flag).second) add_enabled(move->flag, found);
      net::for_each_prior_use(*move, [&](net::UseId use) {
        if (!uses.insert(use).second) return;
        for (const net::MoveId user : tables_.users[use]) add_enabled(tables_.move(user), found);
      });
    }
    for (const TransitionId id : found) {
      pace();
      if (!given.contains(id) && added.insert(id).second) set.push_back(id);
    }
    found.clear();
  }
}

/// Termination is dependent on everything, so it must be impossible until one of the set has happened.
bool Walker::rules_out_termination(const Transitions& set) const {
  return std::ranges::any_of(set, [&](TransitionId id) {
    return std::ranges::any_of(transitions_[id].firing.moves(),
                               [&](const Move* move) { return never_ends(move->place()); });
  });
}

Transitions Walker::threats_to(const Transitions& set) {
  Transitions members = set;
  std::ranges::sort(members);
  const auto outside = [&](Transitions others) {
    make_set(others);
    std::erase_if(others, [&](TransitionId id) { return std::ranges::binary_search(members, id); });
    return others;
  };
  if (rules_out_termination(set)) {
    std::vector<net::Firing> firings(set.size());
    std::ranges::transform(set, firings.begin(), [&](TransitionId id) { return transitions_[id].firing; });
    if (persistence_.holds(marking_, firings)) return {};
    Transitions threats;
    if (persistence_.culprit() != kNo<PlaceId>) add_enabled(persistence_.culprit(), threats);
    threats = outside(std::move(threats));
    if (!threats.empty()) return threats;
  }
  // No run avoids all that is enabled, so that set is always persistent.
  return outside(all_enabled());
}

std::vector<net::Choice> Walker::choices(TransitionId id) const {
  const auto count = [&](PlaceId place) { return marking_.count(place); };
  std::vector<net::Choice> all;
  net::Choice choice;
  do {
    if (all.size() == tuning::kMostTokenChoicesInWalk)
      throw Stuck({Obstacle::Kind::kManyTokens, transitions_[id].firing, hand_});
    all.push_back(choice);
  } while (net::next_choice(net_, count, transitions_[id].firing, choice));
  return all;
}

/// That is so if the transition leaves a part of its thread alone, if it is listed anew for the values of a variable
/// that it does not read, or if its thread could as well be in another copy of a region.
bool Walker::has_aliases(TransitionId id) const {
  return has_copies_ || std::ranges::any_of(transitions_[id].firing.moves(), [&](const Move* move) {
           const std::vector<net::VariableId>& selectors = net_[move->place()].outgoing.selectors;
           return move->wiring ||
                  (!selectors.empty() && !(move->data && std::ranges::includes(move->data->reads, selectors)));
         });
}

}  // namespace causeq::walk
