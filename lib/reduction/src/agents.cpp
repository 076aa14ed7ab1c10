#include "causeq/reduction/agents.hpp"

#include <boost/pending/disjoint_sets.hpp>

#include "causeq/base/containers.hpp"
#include "causeq/graph/closure.hpp"

namespace causeq::reduction {

using net::Move;
using net::PlaceId;
using net::Role;

class Agents::Finder {
 public:
  Finder(Agents& result, const Dependencies& tables, Budget& budget)
      : result_(result),
        tables_(tables),
        net_(tables.net()),
        pacer_(budget),
        sets_(tables.place_count()),
        parts_(tables.place_count()) {
    std::vector<net::Value> values;
    net_.layout().unpack(net_.initial(), initial_, values);
  }

  void run() {
    find_live_transitions();
    keep_what_leads_to_a_receive();
    connect();
    count_entries();
    number_agents();
  }

 private:
  /// A move, fork or join, as far as control is concerned.
  struct Transition {
    PlaceId from;
    boost::container::small_vector<PlaceId, 2> to;
    PlaceId flag = kNo<PlaceId>;  ///< that it sets, so that of all that set it only one fires, once
  };
  /// What may enter a part once.
  struct Origin {
    PlaceId flag = kNo<PlaceId>;
    PlaceId parent = kNo<PlaceId>;

    friend bool operator==(const Origin&, const Origin&) = default;
  };
  struct Part {
    std::optional<Origin> origin;
    bool is_crowded = false;  ///< whether it might have two tokens
  };

  [[nodiscard]] PlaceId part_of(PlaceId place) { return id_at<PlaceId>(sets_.find_set(std::size_t{index(place)})); }
  void unite(PlaceId a, PlaceId b) { sets_.union_set(std::size_t{index(a)}, std::size_t{index(b)}); }

  void add_move(const Move& move) {
    Transition transition{move.place(), {}, move.sets_flag ? move.flag : kNo<PlaceId>};
    for (const net::Arc arc : move.outputs)
      transition.to.insert(transition.to.end(), std::min(arc.weight, 2U), arc.place);
    transitions_.push_back(std::move(transition));
    for (const net::Arc arc : move.inputs) {
      if (net_[arc.place].role == Role::kMessage) receives_.emplace_back(move.place(), arc.place);
    }
  }

  void add_fork(PlaceId place, const net::Fork& fork) {
    transitions_.push_back({place});
    for (const net::Fork::Branch& branch : fork.branches) transitions_.back().to.push_back(branch.place);
    // A copy that does not exist yet will behave as the fork does.
    if (fork.overflow != kNo<PlaceId>) transitions_.push_back({place, {fork.overflow}});
  }

  void find_live_transitions() {
    IdVector<PlaceId, bool> is_markable(tables_.place_count());
    IdVector<net::JoinId, bool> is_live_join(net_.joins.size());
    const auto can_be_marked = [&](PlaceId place) -> bool { return is_markable[place]; };
    const auto is_new = [&](PlaceId place) { return !is_markable[place] && (is_markable[place] = true); };
    std::vector<PlaceId> places;
    places.reserve(initial_.size());
    for (const net::Tokens tokens : initial_) places.push_back(tokens.place);
    close_under(places, is_new, [&](PlaceId place, const auto& add) {
      pacer_.step(1 + tables_.takers[place].size());
      const std::size_t known = transitions_.size();
      for (const net::MoveId id : tables_.takers[place]) {
        const Move& move = tables_.move(id);
        if (result_.is_live_[id] || !std::ranges::all_of(move.inputs, can_be_marked, &net::Arc::place)) continue;
        result_.is_live_[id] = true;
        add_move(move);
      }
      if (net_[place].fork) add_fork(place, *net_[place].fork);
      if (const net::JoinId id = net_[place].join; id != kNo<net::JoinId> && !is_live_join[id]) {
        is_live_join[id] = std::ranges::all_of(net_.joins[id].inputs, can_be_marked);
        if (is_live_join[id]) transitions_.push_back({net_.joins[id].inputs.back(), {net_.joins[id].output}});
      }
      for (const Transition& transition : std::span(transitions_).subspan(known))
        std::ranges::for_each(transition.to, add);
      return true;
    });
  }

  void keep_what_leads_to_a_receive() {
    Rows<PlaceId> before;
    for (const Transition& transition : transitions_) {
      pacer_.step();
      for (const PlaceId place : transition.to) before.add(index(place), transition.from);
    }
    before.seal(tables_.place_count());
    IdVector<PlaceId, bool> listens(tables_.place_count());
    for (const auto& [thread, message] : receives_) listening_.push_back(thread);
    const auto is_new = [&](PlaceId place) { return !listens[place] && (listens[place] = true); };
    close_under(listening_, is_new, [&](PlaceId place, const auto& add) {
      std::ranges::for_each(before[place], add);
      return true;
    });
    const auto is_deaf = [&](PlaceId place) { return !listens[place]; };
    std::erase_if(transitions_, [&](const Transition& transition) { return is_deaf(transition.from); });
    std::erase_if(initial_, [&](net::Tokens tokens) { return is_deaf(tokens.place); });
    for (Transition& transition : transitions_)
      transition.to.erase(std::remove_if(transition.to.begin(), transition.to.end(), is_deaf), transition.to.end());
  }

  void connect() {
    for (const auto& [thread, message] : receives_) unite(thread, message);
    for (const Transition& transition : transitions_) {
      pacer_.step();
      if (transition.to.size() == 1 && transition.flag == kNo<PlaceId>) unite(transition.from, transition.to.front());
    }
  }

  void enter(PlaceId part, Origin origin, bool may_repeat) {
    Part& entered = parts_[part];
    entered.is_crowded |= may_repeat || entered.origin.value_or(origin) != origin;
    entered.origin = origin;
  }

  void count_entries() {
    for (const auto [place, count] : initial_)
      enter(part_of(place), {}, count > 1 || parts_[part_of(place)].origin.has_value());
    std::vector<PlaceId> targets;
    for (const Transition& transition : transitions_) {
      pacer_.step();
      const PlaceId source = part_of(transition.from);
      targets.clear();
      for (const PlaceId place : transition.to) targets.push_back(part_of(place));
      std::ranges::sort(targets);
      const bool source_goes_on = std::ranges::binary_search(targets, source);
      const bool has_flag = transition.flag != kNo<PlaceId>;
      for (std::size_t i = 0; i < targets.size(); ++i) {
        parts_[targets[i]].is_crowded |= i != 0 && targets[i - 1] == targets[i];
        if (targets[i] == source) continue;
        enter(targets[i], has_flag ? Origin{.flag = transition.flag} : Origin{.parent = source},
              source_goes_on && !has_flag);
      }
    }
  }

  /// Parents first, since a part is an agent only if its parent is.
  void number_agents() {
    Rows<PlaceId> children;
    std::vector<PlaceId> order;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      const auto& [origin, is_crowded] = parts_[id_at<PlaceId>(i)];
      if (!origin || is_crowded) continue;
      if (origin->parent == kNo<PlaceId>) {
        order.push_back(id_at<PlaceId>(i));
      } else {
        children.add(index(origin->parent), id_at<PlaceId>(i));
      }
    }
    children.seal(parts_.size());
    IdVector<PlaceId, AgentId> agent_of_part(parts_.size(), kNo<AgentId>);
    for (std::size_t i = 0; i < order.size(); ++i) {
      const auto [flag, parent] = parts_[order[i]].origin.value_or(Origin{});
      agent_of_part[order[i]] =
          result_.agents_.add({.flag = flag, .parent = parent == kNo<PlaceId> ? kNo<AgentId> : agent_of_part[parent]});
      append(order, children[order[i]]);
    }

    const auto admit = [&](PlaceId place, std::vector<PlaceId> Agent::*list) {
      pacer_.step();
      const AgentId agent = agent_of_part[part_of(place)];
      if (agent == kNo<AgentId> || std::exchange(result_.agent_of_[place], agent) == agent) return;
      result_.positions_[place] = static_cast<std::uint32_t>((result_.agents_[agent].*list).size());
      (result_.agents_[agent].*list).push_back(place);
    };
    for (const PlaceId place : listening_) admit(place, &Agent::places);
    for (const auto& [thread, message] : receives_) admit(message, &Agent::messages);
    for (const Transition& transition : transitions_) {
      pacer_.step();
      const AgentId agent = result_.of(transition.from);
      if (agent == kNo<AgentId>) continue;
      const auto next = std::ranges::find(transition.to, agent, [&](PlaceId place) { return result_.of(place); });
      result_.agents_[agent].passages.push_back({transition.from, next == transition.to.end() ? kNo<PlaceId> : *next});
    }
  }

  Agents& result_;
  const Dependencies& tables_;
  const net::Net& net_;
  Pacer pacer_;
  std::vector<net::Tokens> initial_;
  std::vector<Transition> transitions_;
  std::vector<std::pair<PlaceId, PlaceId>> receives_;  ///< a thread and a message
  std::vector<PlaceId> listening_;
  boost::disjoint_sets_with_storage<> sets_;
  IdVector<PlaceId, Part> parts_;  ///< by their representatives
};

Agents::Agents(const Dependencies& tables, Budget& budget)
    : is_live_(tables.net().move_count()),
      agent_of_(tables.place_count(), kNo<AgentId>),
      positions_(tables.place_count()) {
  assert(tables.place_count() == tables.net().place_count() && !tables.net().has_contexts());
  Finder(*this, tables, budget).run();
}

}  // namespace causeq::reduction
