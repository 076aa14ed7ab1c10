#include "division.hpp"

#include "../seal.hpp"

namespace causeq::certify {

Division::Division(net::Net& whole, std::string prefix, Meter& meter)
    : net(whole),
      marker(std::move(prefix)),
      meter_(meter),
      structure_(std::make_unique<Structure>(whole, meter, Structure::Extent::kSoFar)),
      known_places_(whole.place_count()),
      is_whole_(whole.is_fully_expanded()) {}

std::unique_ptr<Cutout> Division::propose(const Subsystem& subsystem) const {
  using enum net::Role;
  const auto role_of = [&](PlaceId place) {
    meter_.step();
    require(index(place) < known_places_, "a subsystem has a place that the net lacks");
    return net[place].role;
  };
  auto cutout = std::make_unique<Cutout>(Cutout{subsystem});
  for (const PlaceId place : subsystem.interface.places) {
    const net::Role role = role_of(place);
    require(role == kMessage || role == kQueue || role == kToken, "a thread is no part of an interface");
    cutout->shared.insert(resource(place));
  }
  for (const VariableId variable : subsystem.interface.variables) cutout->shared.insert(resource(variable));
  for (const PlaceId exit : subsystem.exits) {
    require(role_of(exit) == kJoin && net[exit].slots != 0 && structure()[exit].joins.empty() &&
                pending_place(net, exit) == pending_place(net, subsystem.exits.front()),
            "the exits are not ends of branches of one join");
    cutout->shared.insert(resource(pending_place(net, exit)));
  }
  std::unordered_set<PlaceId> join_inputs;
  for (const net::Arc entry : subsystem.entries) {
    const net::Role role = role_of(entry.place);
    const bool is_single = role == kFork || role == kJoin;
    require(!cutout->shared.contains(resource(entry.place)) && (is_single ? entry.weight == 1 : entry.weight != 0) &&
                (subsystem.forks.empty() || role == kThread || role == kFork) &&
                (role != kJoin ||
                 (tokens_left(kNo<PlaceId>).contains(entry.place) && join_inputs.insert(entry.place).second)),
            "a subsystem cannot start with such a token");
  }
  require(!subsystem.entries.empty(), "a subsystem has no token");
  for (const PlaceId fork : subsystem.forks)
    require(role_of(fork) == kFork && net[fork].fork && net[fork].fork->naming == kNo<net::NamingId>,
            "a subsystem does not start where a term is split");
  make_set(cutout->forks);
  make_set(cutout->exits);
  if (std::ranges::any_of(cutout->shared, [&](Resource each) { return is_owned(each); }))
    throw Unfit("its interface lies within another subsystem");
  cutout->borrowed = cutout->shared;
  for (const auto [channel, side] : subsystem.interface.sides) cutout->shared.insert(resource(channel, side));
  return cutout;
}

const std::map<PlaceId, std::int64_t>& Division::tokens_left(PlaceId fork) const {
  const auto [entry, is_new] = tokens_left_.try_emplace(fork);
  if (is_new && fork == kNo<PlaceId>) {
    std::vector<net::Tokens> marked;
    std::vector<net::Value> values;
    net.layout().unpack(net.initial(), marked, values);
    for (const net::Tokens tokens : marked) entry->second[tokens.place] = tokens.count;
  } else if (is_new) {
    for (const net::Fork::Branch branch : net[fork].fork->branches) ++entry->second[branch.place];
  }
  return entry->second;
}

void Division::check_start(const Cutout& cutout) const {
  const auto require_left = [&](PlaceId fork, const std::vector<net::Arc>& arcs) {
    const std::map<PlaceId, std::int64_t>& left = tokens_left(fork);
    std::map<PlaceId, std::int64_t> needed;
    for (const net::Arc arc : arcs) {
      meter_.step();
      const auto found = left.find(arc.place);
      if (found == left.end() || (needed[arc.place] += arc.weight) > found->second)
        throw Unfit("it does not start with tokens of its own");
    }
  };
  if (cutout.starts_at_once) require_left(kNo<PlaceId>, cutout.first_tokens);
  for (const PlaceId fork : cutout.forks) require_left(fork, cutout.entries);
  check_forks(cutout);
}

void Division::check_forks(const Cutout& cutout) const {
  if (cutout.forks.empty()) return;
  const auto starts_together = [&](PlaceId fork) { return structure().starts_together(fork); };
  if (!std::ranges::all_of(cutout.forks, starts_together)) throw Unfit("its threads may start with different causes");
  if (cutout.must_run_once() && (cutout.starts_at_once || !structure().fire_at_most_once(cutout.forks, meter_)))
    throw Unfit("it has mail, variables or partners, and may be started again");
}

void Division::cut_out(std::unique_ptr<Cutout> cutout) {
  for (const net::Arc arc : cutout->first_tokens) tokens_left_.at(kNo<PlaceId>).at(arc.place) -= arc.weight;
  for (const PlaceId fork : cutout->forks) {
    for (const net::Arc arc : cutout->entries) tokens_left_.at(fork).at(arc.place) -= arc.weight;
  }
  owned_.insert(cutout->owned.begin(), cutout->owned.end());
  shared_.insert(cutout->borrowed.begin(), cutout->borrowed.end());
  for (const net::RegionId scope : cutout->scopes) shared_.insert(resource(scope));
  for (const net::InboxId inbox : cutout->inboxes) listeners_[inbox].push_back(cutout.get());
  cutouts_.push_back(std::move(cutout));
}

void Division::recheck_forks() {
  const auto has_forks = [](const std::unique_ptr<Cutout>& cutout) { return !cutout->forks.empty(); };
  if (std::ranges::none_of(cutouts_, has_forks)) return;
  structure_ = std::make_unique<Structure>(net, meter_, Structure::Extent::kSoFar);
  for (const std::unique_ptr<Cutout>& cutout : cutouts_) check_forks(*cutout);
}

bool Division::is_overheard(PlaceId message) const {
  const auto lacks_port = [&](const Cutout* cutout) { return !cutout->shared.contains(resource(message)); };
  return std::ranges::any_of(net[message].inboxes, [&](net::InboxId inbox) {
    const auto found = listeners_.find(inbox);
    return found != listeners_.end() && std::ranges::any_of(found->second, lacks_port);
  });
}

Move Bordered::breach_at(PlaceId place) {
  Move move = own_move(kTau);
  move.inputs = {{place}};
  move.data = std::make_shared<const net::Data>(
      net::Data{.fault = Diagnostic{.message = "a subsystem shares more with the rest than its interface"}});
  return move;
}

Move Bordered::breach_by(net::Net& net, const Move& original) {
  Move move = breach_at(copy_of(net, original.place()));
  if (original.inputs.size() == 2 && has_copy_of(original.inputs.back().place) &&
      whole()[original.inputs.back().place].role == net::Role::kMessage)
    move.inputs.push_back({copy_of(net, original.inputs.back().place)});
  return move;
}

}  // namespace causeq::certify
