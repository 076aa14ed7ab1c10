#include "links.hpp"

#include <set>

namespace causeq::reduction {

using net::Move;
using net::PlaceId;
using net::Role;

Links::Links(const net::Net& whole, Budget& budget)
    : net(whole),
      pacer(budget),
      places_(net.place_count()),
      first_variable_(places_.size() + 2 * net.channel_count),
      uses_(first_variable_ + net.variables.size()),
      is_private_(net.variables.size()) {
  for (const net::Arc arc : net.initial_tokens()) add_flow(net::kSink, arc.place);
  net.for_each_move([&](const Move& move) {
    pacer.step();
    for (const net::Arc arc : move.inputs) {
      if (net[arc.place].lists_moves()) places_[arc.place].moves.push_back(&move);
    }
    for (const net::Arc arc : move.outputs) add_flow(move.place(), arc.place);
    if (!move.data || move.data->updates.empty()) return;
    for (const net::VariableId written : move.data->writes) is_private_[index(written)] = true;
  });
  std::vector<PlaceId> all;
  for (std::size_t i = 0; i < places_.size(); ++i) {
    const net::Place& place = net[all.emplace_back(id_at<PlaceId>(i))];
    if (place.is_pending()) add_flow(all.back(), net.joins[place.join].output);
    if (!place.fork) continue;
    for (const net::Fork::Branch branch : place.fork->branches) add_flow(all.back(), branch.place);
    if (place.fork->overflow != kNo<PlaceId>) add_flow(all.back(), place.fork->overflow);
  }
  std::vector<bool> orders_a_queue(is_private_.size());
  for_each_use(all, [&](LinkId link, const Move* move) {
    ++uses_[link];
    if (index(link) >= first_variable_ && move != nullptr && move->queued() != kNo<PlaceId> &&
        std::ranges::count(move->data->writes, id_at<net::VariableId>(index(link) - first_variable_)) != 0)
      orders_a_queue[index(link) - first_variable_] = true;
  });
  for (std::size_t i = 0; i < is_private_.size(); ++i) is_private_[i] = is_private_[i] || !orders_a_queue[i];
  find_lonely_places();
}

void Links::add_flow(PlaceId from, PlaceId to) {
  const Role role = net[to].role;
  if (role != Role::kThread && role != Role::kFork && role != Role::kJoin) return;
  places_[from].successors.push_back(to);
  places_[to].predecessors.push_back(from);
}

/// Backwards from each place that has to do with anything but its own thread.
void Links::find_lonely_places() {
  std::vector<PlaceId> open;
  for (std::size_t i = 0; i < places_.size(); ++i) {
    const auto place = id_at<PlaceId>(i);
    bool is_linked = net[place].role != Role::kThread || !net[place].expanded || !net[place].outgoing.inboxes.empty();
    if (!is_linked) for_each_use({&place, 1}, [&](LinkId, const Move*) { is_linked = true; });
    if (is_linked) open.push_back(place);
    places_[place].is_lonely = !is_linked;
  }
  for (std::size_t i = 0; i < open.size(); ++i) {
    for (const PlaceId before : predecessors(open[i])) {
      if (std::exchange(places_[before].is_lonely, false)) open.push_back(before);
    }
  }
}

std::size_t Links::size_of(PlaceId place) const {
  const net::Outgoing& outgoing = net[place].outgoing;
  const bool may_get_more = !net[place].expanded || !outgoing.inboxes.empty() || !outgoing.selectors.empty();
  return std::max<std::size_t>(moves(place).size(), may_get_more ? 1 : 0);
}

void Links::for_each_use(const Move& move, Visit visit) const {
  for (const net::Arcs* arcs : {&move.inputs, &move.outputs}) {
    for (const net::Arc arc : *arcs) {
      if (net[arc.place].role == Role::kMessage || net[arc.place].role == Role::kToken)
        visit(link_of(arc.place), &move);
    }
  }
  if (move.queued() != kNo<PlaceId>) visit(link_of(net[move.queued()].queue), &move);
  if (move.flag != kNo<PlaceId>) visit(link_of(move.flag), &move);
  if (move.is_offer()) visit(link_of(move.channel, move.side), &move);
  net::for_each_use(move, [&](net::UseId use) { visit(link_of(id_at<net::VariableId>(index(use) / 2)), &move); });
}

std::vector<const Move*> Links::for_each_use(std::span<const PlaceId> places, Visit visit) {
  std::vector<const Move*> all;
  for (const PlaceId place : places) {
    pacer.step();
    append(all, moves(place));
    if (net[place].role != Role::kThread) continue;
    for (const net::VariableId watched : net::watched_by(net, place)) visit(link_of(watched), nullptr);
    for (const net::InboxId inbox : net[place].outgoing.inboxes) {
      work += net[inbox].messages.size();
      for (const PlaceId message : net[inbox].messages) visit(link_of(message), nullptr);
    }
  }
  std::ranges::sort(all, {}, &Move::id);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  for (const Move* move : all) {
    pacer.step();
    for_each_use(*move, visit);
  }
  work += places.size() + all.size();
  return all;
}

bool Links::is_private(LinkId link) const {
  if (index(link) >= first_variable_) return is_private_[index(link) - first_variable_];
  return index(link) < places_.size() && net[id_at<PlaceId>(index(link))].role == Role::kFlag;
}

Links::LinkId Links::family_of(LinkId link) const {
  if (index(link) >= first_variable_) return link;
  if (index(link) >= places_.size()) return id_at<LinkId>(index(link) - (index(link) - places_.size()) % 2);
  const PlaceId queue = net[id_at<PlaceId>(index(link))].queue;
  return queue == kNo<PlaceId> ? link : link_of(queue);
}

bool Links::add_interface(const Counts& counts, Subsystem& subsystem) const {
  const auto has_other_users = [&](LinkId link) {
    const auto found = counts.find(link);
    return uses_[link] > (found == counts.end() ? 0 : found->second);
  };
  std::set<LinkId> shared;
  for (const auto& [link, count] : counts) {
    const LinkId family = family_of(link);
    if (index(link) >= places_.size() && index(link) < first_variable_) {
      for (const LinkId side : {family, id_at<LinkId>(index(family) + 1)}) {
        if (has_other_users(side)) shared.insert(side);
      }
    } else if (has_other_users(link) || has_other_users(family)) {
      if (is_private(link)) return false;
      shared.insert({link, family});
    } else if (is_private(link)) {
      subsystem.hides_something = true;
    }
  }
  for (const LinkId link : shared) {
    const std::size_t side = index(link) - places_.size();
    if (index(link) >= first_variable_) {
      subsystem.interface.variables.push_back(id_at<net::VariableId>(index(link) - first_variable_));
    } else if (index(link) >= places_.size()) {
      subsystem.interface.sides.push_back({id_at<net::ChannelId>(side / 2), static_cast<std::uint8_t>(side % 2)});
    } else {
      subsystem.interface.places.push_back(id_at<PlaceId>(index(link)));
    }
  }
  return true;
}

std::optional<Subsystem> Links::subsystem_of(std::span<const Process* const> processes) {
  Subsystem subsystem;
  std::vector<PlaceId> places;
  for (const Process* process : processes) {
    if (!process->is_sealed) return std::nullopt;
    append(subsystem.entries, process->entries);
    append(subsystem.exits, process->exits);
    append(places, process->places);
    constexpr std::size_t kSamples = 16;
    std::vector<const Move*> samples;
    for (std::size_t i = 0; i < process->places.size(); i += 1 + process->places.size() / kSamples) {
      if (!moves(process->places[i]).empty()) samples.push_back(moves(process->places[i]).front());
    }
    if (!samples.empty()) subsystem.processes.push_back(std::move(samples));
  }
  const auto is_of_other_join = [&](PlaceId exit) {
    return pending_place(net, exit) != pending_place(net, subsystem.exits.front());
  };
  if (std::ranges::any_of(subsystem.exits, is_of_other_join)) return std::nullopt;
  Counts counts;
  const std::vector<const Move*> all = for_each_use(places, [&](LinkId link, const Move*) { ++counts[link]; });
  if (!add_interface(counts, subsystem)) return std::nullopt;

  const auto is_shared = [&](LinkId link) {
    if (index(link) >= first_variable_) return false;
    if (index(link) < places_.size())
      return std::ranges::binary_search(subsystem.interface.places, id_at<PlaceId>(index(link)));
    const LinkId partner = link == family_of(link) ? id_at<LinkId>(index(link) + 1) : family_of(link);
    return uses_[partner] > (counts.contains(partner) ? counts.at(partner) : 0);
  };
  std::set<std::vector<LinkId>> seen;
  for (const Move* move : all) {
    std::vector<LinkId> outer;
    for_each_use(*move, [&](LinkId link, const Move*) {
      if (is_shared(link)) outer.push_back(link);
    });
    if (move->label != kTau) subsystem.actions.push_back(move->label);
    if (outer.empty()) {
      subsystem.hides_something = subsystem.hides_something || move->label == kTau;
      continue;
    }
    outer.push_back(id_at<LinkId>(move->inputs.size()));  // tells a send from a receive
    if (seen.insert(std::move(outer)).second) subsystem.ports.push_back(move);
  }
  make_set(subsystem.actions);
  subsystem.moves = all.size();
  for (const PlaceId place : places) subsystem.moves += size_of(place) - moves(place).size();
  return subsystem;
}

}  // namespace causeq::reduction
