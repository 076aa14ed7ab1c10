// The tree of subsystems: from the start of a net down through its forks.
#include <map>
#include <numeric>

#include "causeq/base/tuning.hpp"
#include "processes.hpp"

namespace causeq::reduction {
namespace {

using net::PlaceId;
using net::Role;

class CutFinder {
 public:
  CutFinder(const net::Net& net, Budget& budget)
      : net_(net), budget_(budget), links_(net, budget), is_reached_(net.place_count()) {}

  SubsystemTree find() && {
    const auto is_petri_place = [&](net::Arc arc) { return net_[arc.place].role == Role::kToken; };
    if (std::ranges::any_of(net_.initial_tokens(), is_petri_place)) {
      cut_petri_net();
    } else {
      cut_model();
    }
    budget_.spend(links_.work * tuning::kWorkPerCutItem);
    return std::move(cuts_);
  }

 private:
  static constexpr std::size_t kNone = Subsystem::kNoParent;
  using Members = std::vector<const Process*>;

  /// How some processes are started.
  struct Start {
    bool is_at_once = true;
    std::vector<PlaceId> forks;
    bool may_be_open = true;
  };

  // ---- The tree

  /// Returns its position, or `parent` if there is no such subsystem.
  std::size_t add(const Members& members, const Start& start, std::size_t parent) {
    std::optional<Subsystem> subsystem = links_.subsystem_of(members);
    if (!subsystem || (!subsystem->is_closed() && !start.may_be_open)) return parent;
    if (subsystem->entries.empty()) add_tokens_of_own_places(members, *subsystem);
    if (subsystem->entries.empty() || subsystem->moves == 0) return parent;
    subsystem->starts_at_once = start.is_at_once;
    subsystem->forks = start.forks;
    subsystem->parent = parent;
    cuts_.subsystems.push_back(std::move(*subsystem));
    return cuts_.subsystems.size() - 1;
  }

  /// Returns the least subsystem that each process lies in.
  std::vector<std::size_t> add_all(std::span<const Process> processes, const Start& start,
                                   std::vector<std::size_t> least, bool with_components) {
    const Grouping grouping = group(processes, links_);
    std::vector<std::size_t> alone(processes.size());
    std::iota(alone.begin(), alone.end(), 0);
    std::vector<std::size_t> sizes(processes.size(), SIZE_MAX);  // of the last set that each was in
    for (const std::vector<std::size_t>* firsts : {&grouping.component, &grouping.group, &std::as_const(alone)}) {
      if (firsts == &grouping.component ? !with_components : !start.may_be_open) continue;
      std::map<std::size_t, Members> sets;
      for (std::size_t i = 0; i < processes.size(); ++i) sets[(*firsts)[i]].push_back(&processes[i]);
      for (const auto& [first, members] : sets) {
        const std::size_t found = members.size() == sizes[first] ? least[first] : add(members, start, least[first]);
        for (const Process* member : members) {
          const auto i = static_cast<std::size_t>(member - processes.data());
          std::tie(least[i], sizes[i]) = std::pair(found, members.size());
        }
      }
    }
    return least;
  }

  // ---- Petri nets

  void add_tokens_of_own_places(const Members& members, Subsystem& subsystem) {
    std::vector<PlaceId> places;
    for (const Process* member : members) {
      links_.for_each_use(member->places,
                          [&](Links::LinkId link, const net::Move*) { places.push_back(id_at<PlaceId>(index(link))); });
    }
    make_set(places);
    for (const PlaceId place : places) {
      const std::uint32_t tokens = net_.layout().count(net_.initial(), place);
      if (tokens != 0 && !std::ranges::binary_search(subsystem.interface.places, place))
        subsystem.entries.push_back({place, tokens});
    }
  }

  void cut_petri_net() {
    cuts_.moves = net_.move_count();
    IdVector<PlaceId, std::size_t> components(net_.place_count(), kNone);
    for (const Process& component : components_of_petri_net(links_)) {
      const std::size_t found = add({&component}, {}, kNone);
      for (const PlaceId place : component.places) components[place] = found;
    }
    const std::vector<Process> processes = processes_of_petri_net(links_, budget_);
    std::vector<std::size_t> parents;
    parents.reserve(processes.size());
    for (const Process& process : processes) parents.push_back(components[process.places.front()]);
    add_all(processes, {}, std::move(parents), false);
  }

  // ---- Models

  /// Whether a fork fires at the start, and whether it can fire at no other time.
  [[nodiscard]] bool fires_at_start(PlaceId fork) const {
    return std::ranges::any_of(links_.predecessors(fork), [&](PlaceId before) {
      return before == net::kSink || (net_[before].role == Role::kFork && fires_at_start(before));
    });
  }
  [[nodiscard]] bool is_spent(PlaceId fork) const {
    const std::span<const PlaceId> before = links_.predecessors(fork);
    return net_[fork].fork && net_[fork].fork->overflow == kNo<PlaceId> && before.size() == 1 &&
           (before[0] == net::kSink || is_spent(before[0]));
  }

  [[nodiscard]] bool lies_on_a_cycle(PlaceId fork) {
    std::vector<PlaceId> open{fork};
    std::unordered_set<PlaceId> seen;
    for (std::size_t i = 0; i < open.size() && !seen.contains(fork); ++i) {
      for (const PlaceId before : links_.predecessors(open[i])) {
        if (seen.insert(before).second) open.push_back(before);
      }
    }
    links_.work += open.size();
    return seen.contains(fork);
  }

  /// A fork that is spent and has no join only spells out which threads there are.
  void add_entry(net::Arc arc, std::vector<net::Arc>& entries, std::unordered_set<PlaceId>& starters) const {
    const auto has_join = [&] {
      return std::ranges::any_of(links_.successors(arc.place), [&](PlaceId each) { return net_[each].is_pending(); });
    };
    if (net_[arc.place].role == Role::kFork && is_spent(arc.place) && !has_join()) {
      starters.insert(arc.place);
      for (const PlaceId branch : links_.successors(arc.place)) add_entry({branch}, entries, starters);
    } else if (net_[arc.place].role != Role::kJoin) {
      entries.push_back(arc);
    }
  }

  void cut_model() {
    std::vector<net::Arc> entries;
    std::unordered_set<PlaceId> starters{net::kSink};
    for (const net::Arc arc : net_.initial_tokens()) {
      // A net that has been cut out of another may start within a join.
      if (net_[arc.place].role == Role::kJoin) entries.push_back(arc);
      add_entry(arc, entries, starters);
    }
    const std::vector<Process> processes = processes_from(entries, starters, links_);
    const std::vector<std::size_t> least = add_all(processes, {}, std::vector(processes.size(), kNone), true);
    for (std::size_t i = 0; i < processes.size(); ++i) {
      for (const net::Arc entry : processes[i].entries) reach(entry.place, least[i]);
    }
    for (std::size_t i = 0; i < open_.size(); ++i) descend(open_[i].first, open_[i].second);
    cuts_.moves = reachable_moves();
  }

  [[nodiscard]] std::size_t reachable_moves() const {
    IdVector<PlaceId, bool> is_seen(net_.place_count());
    std::size_t moves = 0;
    for (std::vector<PlaceId> open{net::kSink}; !open.empty();) {
      const PlaceId place = open.back();
      open.pop_back();
      moves += links_.size_of(place);
      for (const PlaceId next : links_.successors(place)) {
        if (!is_seen[next]) open.push_back(next);
        is_seen[next] = true;
      }
    }
    return moves;
  }

  void reach(PlaceId place, std::size_t within) {
    links_.pacer.step();
    if (!is_reached_[place]) open_.emplace_back(place, within);
    is_reached_[place] = true;
  }

  /// It does not look into a closed subsystem, which is a question of its own.
  void descend(PlaceId place, std::size_t within) {
    const bool has_time = links_.work < tuning::kPassesToFindSubsystems * (net_.place_count() + net_.move_count());
    if (net_[place].fork && has_time) {
      if (const PlaceId actor = actor_started_by(place); actor != kNo<PlaceId>) {
        cut_actor(actor, within);
      } else {
        cut_fork(place, within);
      }
    }
    for (const PlaceId next : links_.successors(place)) reach(next, within);
  }

  /// The first branch of a fork after `create` that the same event lacks if the actor exists already.
  [[nodiscard]] PlaceId actor_started_by(PlaceId fork) const {
    const PlaceId creator = links_.predecessors(fork).front();
    const std::span<const net::Move* const> moves = links_.moves(creator);
    const auto first = std::ranges::find_if(
        moves, [&](const net::Move* move) { return move->sets_flag && move->outputs.front().place == fork; });
    if (first == moves.end()) return kNo<PlaceId>;
    std::vector<PlaceId> anyway;
    for (const net::Move* again : moves) {
      if (again->flag != (*first)->flag || again->sets_flag || again->outputs.empty()) continue;
      anyway.push_back(again->outputs.front().place);
      if (net_[anyway.back()].fork) append(anyway, links_.successors(anyway.back()));
    }
    for (const net::Fork::Branch branch : net_[fork].fork->branches) {
      if (net_[branch.place].role != Role::kJoin && std::ranges::count(anyway, branch.place) == 0) return branch.place;
    }
    return kNo<PlaceId>;
  }

  void cut_actor(PlaceId actor, std::size_t within) {
    if (is_reached_[actor]) return;
    Start start{.is_at_once = false};
    for (const PlaceId before : links_.predecessors(actor)) {
      if (net_[before].fork && actor_started_by(before) == actor) start.forks.push_back(before);
    }
    const net::Arc entry{actor};
    const std::vector<Process> processes =
        processes_from({&entry, 1}, {start.forks.begin(), start.forks.end()}, links_);
    reach(actor, add({processes.data()}, start, within));
  }

  void cut_fork(PlaceId fork, std::size_t within) {
    std::vector<net::Arc> entries;
    std::unordered_set<PlaceId> starters{fork};
    for (const net::Fork::Branch branch : net_[fork].fork->branches) add_entry({branch.place}, entries, starters);
    if (entries.size() < 2) return;
    const std::vector<Process> processes = processes_from(entries, starters, links_);
    const auto can_move = [&](const Process& process) {
      return std::ranges::any_of(process.places, [&](PlaceId place) { return links_.size_of(place) != 0; });
    };
    if (std::ranges::count_if(processes, can_move) < 2) return;
    Start start{fires_at_start(fork)};
    if (!is_spent(fork)) start = {start.is_at_once, {fork}, !start.is_at_once && !lies_on_a_cycle(fork)};
    const std::vector<std::size_t> least = add_all(processes, start, std::vector(processes.size(), within), true);
    for (const PlaceId starter : starters) is_reached_[starter] = true;
    for (std::size_t i = 0; i < processes.size(); ++i) {
      const bool is_closed = least[i] != within && cuts_.subsystems[least[i]].is_closed();
      for (const net::Arc entry : processes[i].entries) {
        if (!is_closed) reach(entry.place, least[i]);
        is_reached_[entry.place] = true;
      }
    }
  }

  const net::Net& net_;
  Budget& budget_;
  Links links_;
  SubsystemTree cuts_;
  IdVector<PlaceId, bool> is_reached_;
  std::vector<std::pair<PlaceId, std::size_t>> open_;  ///< each with the least subsystem that it lies in
};

}  // namespace

SubsystemTree find_subsystems(const net::Net& net, Budget& budget) { return CutFinder(net, budget).find(); }

}  // namespace causeq::reduction
