#include "causeq/reduction/subsystems.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <unordered_set>

#include "causeq/base/tuning.hpp"

namespace causeq::reduction {
namespace {

class SubsystemFinder {
 public:
  using PlaceId = net::PlaceId;
  /// The number of one of its places.
  using Process = std::size_t;

  SubsystemFinder(const Dependencies& tables, Budget& budget)
      : tables_(tables),
        net_(tables.net()),
        pacer_(budget),
        processes_(tables.place_count()),
        groups_(tables.place_count()) {
    for (std::size_t i = 0; i < tables.place_count(); ++i) unite_with_its_process(id_at<PlaceId>(i));
    net_.for_each_move([&](const net::Move& move) { note_links(move); });
    for (auto& [link, users] : users_) {
      make_set(users);
      for (const Process user : users) connect(users.front(), user, users.size() > 2);
    }
    for (auto& [process, others] : neighbours_) make_set(others);
    for (const auto& [process, others] : neighbours_) {
      if (others.size() == 1 && !visible_.contains(process)) groups_.union_set(process, others.front());
      for (const Process other : others) {
        if (process < other && groups_.find_set(process) != groups_.find_set(other) &&
            is_on_short_cycle(process, other))
          groups_.union_set(process, other);
      }
    }
  }

  std::vector<Subsystem> subsystems() {
    std::map<Process, Subsystem> groups = collect([&](Process process) { return groups_.find_set(process); });
    for (auto& [process, alone] : collect([](Process process) { return process; }))
      groups[groups_.find_set(process)].processes.push_back(std::move(alone));
    std::vector<Subsystem> found;
    for (auto& [number, group] : groups) {
      if (group.processes.size() == 1) group.processes.clear();
      if (group.threads != 0) found.push_back(std::move(group));
    }
    return found;
  }

 private:
  /// A message in a bag, a queue, or after all places, a channel.
  using Link = std::size_t;

  [[nodiscard]] bool is_mail(PlaceId place) const {
    return net_[place].role == net::Role::kMessage || net_[place].role == net::Role::kQueue;
  }
  [[nodiscard]] Link link_of(PlaceId mail) const {
    return index(net_[mail].queue == kNo<PlaceId> ? mail : net_[mail].queue);
  }
  [[nodiscard]] Link link_of(const net::Move& offer) const { return tables_.place_count() + index(offer.channel); }
  Process process_of(PlaceId place) { return processes_.find_set(std::size_t{index(place)}); }

  /// Whether it is a fork that fires only at the start.
  [[nodiscard]] bool is_spent(PlaceId place) const {
    bool result = net_[place].role == net::Role::kFork;
    if (result) {
      tables_.for_each_supplier(
          place, [&](const net::Move&) { result = false; }, [&](PlaceId outer) { result = result && is_spent(outer); });
    }
    return result;
  }

  void unite_with_its_process(PlaceId place) {
    pacer_.step();
    if (is_mail(place)) return;
    const auto unite = [&](PlaceId other) {
      pacer_.step();
      if (!is_mail(other) && !is_spent(other))
        processes_.union_set(std::size_t{index(place)}, std::size_t{index(other)});
    };
    tables_.for_each_supplier(
        place, [&](const net::Move& move) { unite(move.place()); }, unite);
    for (const net::MoveId id : tables_.takers[place]) {
      const net::Move& move = tables_.move(id);
      unite(move.place());
      net::for_each_use(move,
                        [&](net::UseId use) { unite_by_variable(id_at<net::VariableId>(index(use) / 2), unite); });
    }
    for (const net::VariableId watched : net::watched_by(net_, place)) unite_by_variable(watched, unite);
  }

  void unite_by_variable(net::VariableId variable, FunctionRef<void(PlaceId)> unite) const {
    const auto writers = tables_.users[net::use_of(variable, net::Use::kWrite)];
    if (!writers.empty()) unite(tables_.move(writers.front()).place());
  }

  void for_each_link(const net::Move& move, FunctionRef<void(Link)> visit) const {
    for (const net::Arcs* arcs : {&move.inputs, &move.outputs}) {
      for (const net::Arc arc : *arcs) {
        if (is_mail(arc.place)) visit(link_of(arc.place));
      }
    }
    if (move.is_offer()) visit(link_of(move));
  }

  void note_links(const net::Move& move) {
    pacer_.step();
    if (move.label != kTau) visible_.insert(process_of(move.place()));
    for_each_link(move, [&](Link link) { users_[link].push_back(process_of(move.place())); });
  }

  /// More than two users of a link are a cycle.
  void connect(Process one, Process two, bool is_cycle) {
    if (one == two) return;
    if (is_cycle) groups_.union_set(one, two);
    neighbours_[one].push_back(two);
    neighbours_[two].push_back(one);
  }

  /// It looks only at the first few processes around `from`.
  bool is_on_short_cycle(Process from, Process to) {
    std::vector<std::pair<Process, std::size_t>> reached{{from, 1}};
    for (std::size_t i = 0; i < reached.size() && reached[i].second < tuning::kLongestCycleOfSubsystem; ++i) {
      const auto [process, length] = reached[i];
      const std::vector<Process>& others = neighbours_.at(process);
      if (process != from && std::ranges::binary_search(others, to)) return true;
      for (const Process other : others) {
        pacer_.step();
        if (reached.size() == tuning::kProcessesNearSubsystem) break;
        if (other != to && std::ranges::count(reached, other, &decltype(reached)::value_type::first) == 0)
          reached.emplace_back(other, length + 1);
      }
    }
    return false;
  }

  std::map<Process, Subsystem> collect(FunctionRef<Process(Process)> group_of) {
    std::unordered_map<Link, Process> owners;
    for (const auto& [link, users] : users_) {
      const Process first = group_of(users.front());
      if (std::ranges::all_of(users, [&](Process user) { return group_of(user) == first; }))
        owners.emplace(link, first);
    }
    std::map<Process, Subsystem> groups;
    for (std::size_t i = 0; i < tables_.place_count(); ++i) {
      pacer_.step();
      const auto place = id_at<PlaceId>(i);
      if (is_mail(place) && !owners.contains(link_of(place))) continue;
      Subsystem& group = groups[is_mail(place) ? owners.at(link_of(place)) : group_of(process_of(place))];
      group.places.push_back(place);
      if (net_[place].role != net::Role::kThread) continue;
      ++group.local_states;
      group.threads += net_.layout().count(net_.initial(), place);
      for (const net::MoveId id : tables_.takers[place]) {
        bool is_inner = tables_.move(id).label == kTau;
        for_each_link(tables_.move(id), [&](Link link) { is_inner = is_inner && owners.contains(link); });
        group.has_inner_silence = group.has_inner_silence || is_inner;
      }
    }
    return groups;
  }

  const Dependencies& tables_;
  const net::Net& net_;
  Pacer pacer_;
  boost::disjoint_sets_with_storage<> processes_;
  boost::disjoint_sets_with_storage<> groups_;
  std::map<Link, std::vector<Process>> users_;
  std::map<Process, std::vector<Process>> neighbours_;
  std::unordered_set<Process> visible_;  ///< those that have a visible move
};

}  // namespace

std::vector<Subsystem> find_subsystems(const Dependencies& tables, Budget& budget) {
  budget.spend(tables.happening_count() * tuning::kWorkPerTabledMove);
  return SubsystemFinder(tables, budget).subsystems();
}

}  // namespace causeq::reduction
