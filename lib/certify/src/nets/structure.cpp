#include "structure.hpp"

#include <set>

#include "../seal.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq::certify {

Structure::Structure(const net::Net& net, Meter& meter, Extent extent)
    : net_(net), places_(net.place_count()), variables_(net.variables.size()), offers_(2 * net.channel_count) {
  require(extent == Extent::kSoFar || net.is_fully_expanded(), "it needs the whole net, which is not known");
  require(!net.may_select, "the structure does not tell what is taken from a selective queue");
  for (const net::Arc arc : net.initial_tokens()) places_[arc.place].initial_tokens += arc.weight;
  net.for_each_move([&](const Move& move) {
    meter.step(tuning::kWorkPerTabledMove);
    for (const net::Arc arc : move.inputs) places_[arc.place].takers.push_back(&move);
    for (const net::Arc arc : move.outputs) places_[arc.place].senders.push_back(&move);
    if (move.queued() != kNo<PlaceId>) places_[net[move.queued()].queue].senders.push_back(&move);
    if (move.flag != kNo<PlaceId>) places_[move.flag].askers.push_back(&move);
    if (move.is_offer()) offers_[2 * std::size_t{index(move.channel)} + move.side].push_back(&move);
    if (!move.data) return;
    for (const VariableId read : move.data->reads) variables_[read].readers.push_back(&move);
    for (const VariableId written : move.data->writes) variables_[written].writers.push_back(&move);
  });
  for (std::size_t i = 0; i < places_.size(); ++i) {
    const auto place = id_at<PlaceId>(i);
    meter.step();
    for (const VariableId watched : net::watched_by(net, place)) variables_[watched].watchers.push_back(place);
    const net::Fork* const fork = net[place].fork.get();
    if (fork == nullptr) continue;
    for (const net::Fork::Branch branch : fork->branches) {
      meter.step();
      places_[branch.place].forks.push_back(place);
    }
    if (fork->overflow == kNo<PlaceId>) continue;
    places_[fork->overflow].forks.push_back(place);
    has_copies_ = true;
  }
  for (std::size_t i = 0; i < net.joins.size(); ++i) {
    meter.step();
    places_[net.joins[id_at<net::JoinId>(i)].output].joins.push_back(id_at<net::JoinId>(i));
  }
}

bool Structure::starts_together(PlaceId fork) const {
  const OfPlace& suppliers = places_[fork];
  return net_[fork].slots <= 1 ||
         (std::ranges::none_of(suppliers.senders, [](const Move* move) { return move->wiring != nullptr; }) &&
          std::ranges::all_of(suppliers.forks, [&](PlaceId outer) { return starts_together(outer); }));
}

/// Follows their tokens backwards, to the start or to the lack of a flag. There must be one such source, and nothing on
/// the way may make two tokens of one.
bool Structure::fire_at_most_once(std::span<const PlaceId> forks, Meter& meter) const {
  const std::set<PlaceId> targets(forks.begin(), forks.end());
  std::vector<PlaceId> open(targets.begin(), targets.end());
  std::set<PlaceId> before;
  std::set<const void*> suppliers;
  std::uint64_t sources = 0;
  bool is_once = true;
  const auto follow = [&](const void* supplier, PlaceId input) {
    meter.step();
    is_once = is_once && suppliers.insert(supplier).second && !targets.contains(input);
    if (!before.insert(input).second) return;
    if (net_[input].role == net::Role::kFlag) {
      ++sources;
    } else {
      open.push_back(input);
    }
  };
  for (std::size_t i = 0; i < open.size() && is_once; ++i) {
    const PlaceId place = open[i];
    const OfPlace& links = (*this)[place];
    sources += links.initial_tokens;
    for (const Move* move : links.senders) follow(move, move->sets_flag ? move->flag : move->place());
    for (const PlaceId outer : links.forks) {
      const net::Fork& fork = *net_[outer].fork;
      follow(fork.overflow == place ? static_cast<const void*>(&fork.overflow) : &fork, outer);
    }
    for (const net::JoinId join : links.joins) follow(&net_.joins[join], net_.joins[join].inputs.back());
  }
  return is_once && sources <= 1;
}

void Structure::for_each_racer(const Move& move, FunctionRef<void(const Move&)> visit) const {
  if (!move.data) return;
  const auto visit_all = [&](const Moves& moves) {
    for (const Move* other : moves) visit(*other);
  };
  for (const VariableId read : move.data->reads) visit_all(variables_[read].writers);
  for (const VariableId written : move.data->writes) {
    visit_all(variables_[written].writers);
    visit_all(variables_[written].readers);
  }
}

bool is_ready(const net::Net& net, const net::Marking& marking, const Move& move) {
  return marking.count(move.place()) != 0 && net.lists(move, marking.values()) && net::is_ready(net, move, marking);
}

bool is_enabled(const net::Net& net, const net::Marking& marking, const Firing& firing) {
  const auto [one, two] = firing.both;
  if (one->is_offer() != (two != nullptr) || !is_ready(net, marking, *one)) return false;
  if (two != nullptr) {
    const bool are_partners = one->channel == two->channel && one->side == 0 && two->side == 1 && meet(*one, *two);
    const bool are_two = one->place() != two->place() || marking.count(one->place()) > 1;
    if (!are_partners || !are_two || !is_ready(net, marking, *two)) return false;
  }
  if (one->fault() != nullptr) throw InputError(*one->fault());
  return true;
}

}  // namespace causeq::certify
