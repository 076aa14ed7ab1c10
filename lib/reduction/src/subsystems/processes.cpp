#include "processes.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <map>

#include "causeq/reduction/invariants.hpp"

namespace causeq::reduction {
namespace {

using net::PlaceId;
using net::Role;

/// Each place belongs to the first entry that gets there. Entries that meet are one process, unless they are lonely
/// by then.
class Flood {
 public:
  Flood(std::span<const net::Arc> entries, const std::unordered_set<PlaceId>& starters, Links& links)
      : starters_(starters), links_(links), sets_(entries.size()), parts_(entries.size()) {
    for (std::size_t i = 0; i < entries.size(); ++i) {
      parts_[i].entries = {entries[i]};
      reach(entries[i].place, i);
      for (std::size_t next = 0; next < parts_[i].places.size(); ++next) {
        for (const PlaceId successor : links_.successors(parts_[i].places[next])) reach(successor, i);
      }
      links_.for_each_use(parts_[i].places, [&](Links::LinkId link, const net::Move*) {
        if (links_.is_private(link)) sets_.union_set(users_.try_emplace(link, i).first->second, i);
      });
    }
  }

  std::vector<Process> processes() && {
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      const PlaceId entry = parts_[i].entries.front().place;
      if (links_.net[entry].role != Role::kJoin) continue;
      if (const auto pending = owners_.find(pending_place(links_.net, entry)); pending != owners_.end())
        sets_.union_set(pending->second, i);
    }
    std::vector<Process> all;
    std::unordered_map<std::size_t, std::size_t> positions;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      const auto [entry, is_new] = positions.try_emplace(sets_.find_set(i), all.size());
      Process& process = is_new ? all.emplace_back() : all[entry->second];
      append(process.entries, parts_[i].entries);
      append(process.places, parts_[i].places);
      process.is_sealed = process.is_sealed && parts_[i].is_sealed;
    }
    const auto is_inside = [&](PlaceId place) { return owners_.contains(place) || starters_.contains(place); };
    for (Process& process : all) {
      for (const PlaceId place : process.places) {
        if (!links_.is_lonely(place) && !std::ranges::all_of(links_.predecessors(place), is_inside))
          process.is_sealed = false;
        if (links_.net[place].role != Role::kJoin) continue;
        const auto pending = owners_.find(pending_place(links_.net, place));
        Process* const after = pending == owners_.end() ? nullptr : &all[positions.at(sets_.find_set(pending->second))];
        if (after == &process) continue;
        process.exits.push_back(place);
        if (after != nullptr) after->is_sealed = false;
      }
    }
    return all;
  }

 private:
  void reach(PlaceId place, std::size_t entry) {
    links_.pacer.step();
    if (starters_.contains(place)) {
      parts_[entry].is_sealed = false;
      return;
    }
    const auto [owner, is_new] = owners_.try_emplace(place, entry);
    if (links_.is_lonely(place)) {
      if (is_new || std::exchange(owner->second, entry) != entry) parts_[entry].places.push_back(place);
      return;
    }
    if (is_new) parts_[entry].places.push_back(place);
    sets_.union_set(owner->second, entry);
  }

  const std::unordered_set<PlaceId>& starters_;
  Links& links_;
  boost::disjoint_sets_with_storage<> sets_;
  std::vector<Process> parts_;
  std::unordered_map<PlaceId, std::size_t> owners_;
  std::unordered_map<Links::LinkId, std::size_t> users_;
};

}  // namespace

std::vector<Process> processes_from(std::span<const net::Arc> entries, const std::unordered_set<PlaceId>& starters,
                                    Links& links) {
  return Flood(entries, starters, links).processes();
}

std::vector<Process> components_of_petri_net(Links& links) {
  boost::disjoint_sets_with_storage<> sets(links.net.place_count());
  links.net.for_each_move([&](const net::Move& move) {
    links.pacer.step();
    for (const net::Arcs* arcs : {&move.inputs, &move.outputs}) {
      for (const net::Arc arc : *arcs) sets.union_set(std::size_t{index(move.place())}, std::size_t{index(arc.place)});
    }
  });
  std::map<std::size_t, Process> by_root;
  for (std::size_t i = 1; i < links.net.place_count(); ++i)
    by_root[sets.find_set(i)].places.push_back(id_at<PlaceId>(i));
  std::vector<Process> components;
  components.reserve(by_root.size());
  for (auto& [root, component] : by_root) components.push_back(std::move(component));
  return components;
}

std::vector<Process> processes_of_petri_net(Links& links, Budget& budget) {
  Incidence incidence{IdVector<PlaceId, std::uint32_t>(links.net.place_count())};
  for (const net::Arc arc : links.net.initial_tokens()) incidence.tokens[arc.place] += arc.weight;
  links.net.for_each_move([&](const net::Move& move) { incidence.transitions.push_back({move.inputs, move.outputs}); });
  InvariantFinder finder(std::move(incidence), budget);
  IdVector<PlaceId, bool> is_taken(links.net.place_count());
  std::vector<Process> processes;
  for (const net::Arc arc : links.net.initial_tokens()) {
    if (is_taken[arc.place] || links.moves(arc.place).empty()) continue;
    Process process{.places = finder.bound(arc.place, [&](PlaceId place) { return !is_taken[place]; })};
    for (const PlaceId place : process.places) is_taken[place] = true;
    if (!process.places.empty()) processes.push_back(std::move(process));
  }
  return processes;
}

}  // namespace causeq::reduction
