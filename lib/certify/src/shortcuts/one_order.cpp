// Theorem. Let each transition either have a name, or be inert wherever it is taken. Let a graph of joint runs be such:
//
//   1. At each position, no transition without a name is enabled, and the sides agree on termination.
//   2. Its edges come in sets that are persistent on both sides, and that rule out termination or have all enabled
//   events.
//      They pair all events of a set, by name and causes.
//   3. No other enabled event has the name and the causes of one in a set.
//   4. Each position leads to an *anchor*: one from which each enabled transition is followed, there or further on.
//   5. A name depends on the event alone, and not on the order of concurrent ones.
//
// Then the sides have the same event structure but for inert events, and so are hhp bisimilar.
//
// Proof. Take a run of one side. By 2, a set either has an event of the run that can be moved to the front, or is
// independent of the whole run, and by 4 the first happens in the end. So the run can be rearranged and extended to one
// of the graph, and each of its events has a partner with the same name and the partners of its causes. Suppose that
// two events have the same name and causes. The graph gets to a position where a set has one of them, and by 2 no rival
// of the other has happened. By 1 and 5 both are then enabled under that name, against 3. So the partners are one
// bijection.
#include <map>

#include "../graphs/pair.hpp"
#include "../seal.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/certify/rules.hpp"
#include "joint_run.hpp"

namespace causeq::certify {
namespace {

/// One side's transitions, as far as the walk names them.
class Transitions {
 public:
  struct Named {
    std::uint32_t name;
    std::size_t followed_at = 0;  ///< the last time
  };

  Transitions(const net::Net& net, std::span<const Walk::Name> names, Tau tau, Siphons& siphons, Meter& meter)
      : inertness(net, outlook_of(tau, Keeps::kEvents).is_silent, Keeps::kEvents, siphons, meter),
        net_(net),
        meter_(meter) {
    for (const auto [transition, name] : names) {
      meter.step(tuning::kWorkPerCheckedEdge);
      require(named_.try_emplace(number_of(transition), Named{name}).second, "a transition has two names");
      bearers_[name].push_back(transition);
    }
  }

  [[nodiscard]] bool has_name(const Firing& transition) const { return named_.contains(number_of(transition)); }
  [[nodiscard]] Named& operator[](const Firing& transition) {
    require(has_name(transition), "an event is left that is neither taken as inert nor matched");
    return named_.at(number_of(transition));
  }
  [[nodiscard]] std::span<const Firing> bearers(std::uint32_t name) { return bearers_[name]; }

  /// Adds the enabled transitions that have one of `moves`.
  void add_enabled(const net::Marking& marking, const Moves& moves, std::vector<Firing>& out) {
    for (const Move* move : moves) {
      meter_.step();
      if (!is_ready(net_, marking, *move)) continue;
      if (!move->is_offer() && is_enabled(net_, marking, {{move, nullptr}})) out.push_back({{move, nullptr}});
      if (!move->is_offer()) continue;
      for (const Move* partner : inertness.structure().partners(*move)) {
        meter_.step();
        if (is_enabled(net_, marking, net::communication(*move, *partner)))
          out.push_back(net::communication(*move, *partner));
      }
    }
  }

  [[nodiscard]] std::vector<Firing> all_enabled(const net::Marking& marking) {
    std::vector<Firing> all;
    for (const net::Tokens listed : marking.listed()) {
      meter_.step();
      if (marking.count(listed.place) != 0) add_enabled(marking, inertness.structure()[listed.place].takers, all);
    }
    return all;
  }

  /// Whether its event may be that of another transition in another order: if it leaves a part of its thread alone, is
  /// listed anew for the values of a variable that it does not read, or could as well be in another copy of a region.
  [[nodiscard]] bool has_aliases(const Firing& transition) {
    return inertness.structure().has_copies() || std::ranges::any_of(transition.moves(), [&](const Move* move) {
             const std::vector<VariableId>& selectors = net_[move->place()].outgoing.selectors;
             return move->wiring ||
                    !(selectors.empty() || (move->data && std::ranges::includes(move->data->reads, selectors)));
           });
  }

  Inertness inertness;

 private:
  const net::Net& net_;
  Meter& meter_;
  std::unordered_map<std::uint64_t, Named> named_;
  std::unordered_map<std::uint32_t, std::vector<Firing>> bearers_;
};

class WalkCheck {
 public:
  WalkCheck(const Claim& claim, const Walk& walk, Both<Siphons*> siphons, Meter& meter)
      : abstraction_(claim.bisimilarity().abstraction),
        walk_(walk),
        meter_(meter),
        nets_(for_both([&](Hand hand) { return &claim.systems[hand]->net(); })),
        sides_(for_both([&](Hand hand) {
          return Transitions(*nets_[hand], walk.names[hand], tau_under(abstraction_), *siphons[hand], meter);
        })),
        run_(nets_, meter),
        points_(walk.positions.size(), kNo<JointRun::PointId>) {}

  void check() {
    require(!walk_.positions.empty(), "a walk has no start");
    if (is_rooted(abstraction_)) require_same_first_events();
    const JointRun::PointId start = settle(walk_.first);
    for (const Hand hand : kHands) require_named(hand, sides_[hand].all_enabled(run_.marking(hand)));
    enter(PositionId{0}, start);
    while (!frames_.empty()) step();
    require_anchors_ahead();
    if (has_met_aliases_) require_labels_for_names();
  }

 private:
  struct Frame {
    PositionId position;
    std::size_t entered_at;
    std::size_t set = 0;
    std::size_t edge = 0;
  };
  using Key = std::pair<std::uint32_t, JointRun::SetId>;

  [[nodiscard]] std::string_view label_of(Hand hand, const Firing& firing) const {
    return nets_[hand]->labels.text(firing.label());
  }
  [[nodiscard]] Key name_and_causes(Hand hand, const net::FiredEvent& event) {
    return {sides_[hand][event.firing].name, run_.direct_causes(hand, event)};
  }

  /// A first event that has no name is inert, and any such answers any other.
  void require_same_first_events() {
    const auto names = for_both([&](Hand hand) {
      std::vector<std::int64_t> all;
      for (const Firing& first : sides_[hand].all_enabled(run_.marking(hand)))
        all.push_back(sides_[hand].has_name(first) ? std::int64_t{sides_[hand][first].name} : -1);
      make_set(all);
      return all;
    });
    require(names.left == names.right, "the sides differ in their first events");
    require_same_termination();
  }

  void require_same_termination() {
    require(run_.terminates(Hand::kLeft) == run_.terminates(Hand::kRight), "only one side can terminate");
  }

  void require_named(Hand hand, const std::vector<Firing>& enabled) {
    for (const Firing& transition : enabled) static_cast<void>(sides_[hand][transition]);
  }

  /// Takes the inert events of an edge, and checks the first half of condition 1 on all that the edge has enabled.
  JointRun::PointId settle(const Walk::Inert& inert) {
    for (const Hand hand : kHands) {
      for (const Firing& firing : inert[hand]) {
        require(!sides_[hand].has_name(firing), "an event is inert in one place and matched in another");
        require_tables(hand);
        sides_[hand].inertness.require_inert(run_.marking(hand), firing);
        run_.fire(hand, firing);
      }
      require_tables(hand);
    }
    const auto wake = [&](Hand hand, const Moves& moves) {
      std::vector<Firing> enabled;
      sides_[hand].add_enabled(run_.marking(hand), moves, enabled);
      require_named(hand, enabled);
    };
    const auto on_place = [&](Hand hand, PlaceId place) {
      const net::Net& net = *nets_[hand];
      if (net[place].role == net::Role::kQueue) place = net.queues().front(run_.marking(hand).count(place));
      if (place == kNo<PlaceId>) return;
      wake(hand, sides_[hand].inertness.structure()[place].takers);
      wake(hand, sides_[hand].inertness.structure()[place].askers);
    };
    const auto on_variable = [&](Hand hand, VariableId variable) {
      const Structure& structure = sides_[hand].inertness.structure();
      wake(hand, structure[variable].readers);
      for (const PlaceId watcher : structure[variable].watchers) wake(hand, structure[watcher].takers);
    };
    return run_.commit(on_place, on_variable);
  }

  void require_tables(Hand hand) const {
    require(nets_[hand]->place_count() == places_[hand], "a walk makes a new copy of a region");
  }

  void enter(PositionId position, JointRun::PointId point) {
    points_[position] = point;
    frames_.push_back({position, ++time_});
    if (walk_.positions[position].sets.empty()) require_same_termination();
  }

  void step() {
    Frame& frame = frames_.back();
    const Walk::Position& position = walk_.positions[frame.position];
    if (frame.set == position.sets.size()) {
      if (position.is_anchor) require_all_followed(frame.entered_at);
      frames_.pop_back();
      if (!frames_.empty()) run_.go_back(true);
      return;
    }
    const std::vector<Walk::Edge>& set = position.sets[frame.set];
    if (frame.edge == 0) check_set(set);
    const Walk::Edge& edge = set[frame.edge];
    if (++frame.edge == set.size()) std::tie(frame.set, frame.edge) = std::pair(frame.set + 1, 0);

    require(index(edge.target) < points_.size(), "an edge of a walk leads nowhere");
    arcs_.emplace_back(edge.target, frame.position);
    run_.fire_matched(edge.events);
    const JointRun::PointId point = settle(edge.inert);
    if (points_[edge.target] == kNo<JointRun::PointId>) return enter(edge.target, point);
    require(run_.has_same_future_as(points_[edge.target]), "a walk takes two positions for one");
    run_.go_back(false);
  }

  /// Conditions 2 and 3.
  void check_set(const std::vector<Walk::Edge>& set) {
    require(!set.empty(), "a persistent set is empty");
    bool may_terminate = false;
    for (const Hand hand : kHands) {
      std::vector<Firing> transitions;
      std::vector<std::pair<std::uint64_t, net::Choice>> given;
      for (const Walk::Edge& edge : set) {
        transitions.push_back(edge.events[hand].firing);
        given.push_back(key_of(edge.events[hand].firing, edge.events[hand].choice));
      }
      std::ranges::sort(transitions, {}, number_of);
      transitions.erase(std::unique(transitions.begin(), transitions.end()), transitions.end());
      std::vector<std::pair<std::uint64_t, net::Choice>> all;
      for (const Firing& transition : transitions) {
        require(is_enabled(*nets_[hand], run_.marking(hand), transition), "an event is taken that is not enabled");
        for_each_choice(hand, transition,
                        [&](const net::FiredEvent& event) { all.push_back(key_of(event.firing, event.choice)); });
        sides_[hand][transition].followed_at = time_;
        has_met_aliases_ = has_met_aliases_ || sides_[hand].has_aliases(transition);
      }
      std::ranges::sort(given);
      std::ranges::sort(all);
      require(given == all, "a set does not have each choice of tokens once");
      may_terminate = !require_persistent(hand, transitions) || may_terminate;
      require_no_twins(hand, set);
    }
    if (may_terminate) require_same_termination();
    for (const auto& [events, inert, target] : set) {
      require(label_of(Hand::kLeft, events.left.firing) == label_of(Hand::kRight, events.right.firing) &&
                  name_and_causes(Hand::kLeft, events.left) == name_and_causes(Hand::kRight, events.right),
              "two matched events differ in their labels, names or causes");
    }
  }

  void for_each_choice(Hand hand, const Firing& transition, FunctionRef<void(const net::FiredEvent&)> visit) {
    const auto count = [&](PlaceId place) { return run_.marking(hand).count(place); };
    net::FiredEvent event{transition, {}};
    do {
      meter_.step(tuning::kWorkPerProofStep);
      visit(event);
    } while (net::next_choice(*nets_[hand], count, transition, event.choice));
  }

  /// Returns whether the set rules out termination. No run avoids all that is enabled, so that set needs no siphon.
  bool require_persistent(Hand hand, const std::vector<Firing>& transitions) {
    const auto never_ends = [&](const Move* move) { return (*nets_[hand])[move->place()].outgoing.endings.empty(); };
    const bool rules_out = std::ranges::any_of(
        transitions, [&](const Firing& each) { return std::ranges::any_of(each.moves(), never_ends); });
    if (rules_out && sides_[hand].inertness.is_shown_persistent(run_.marking(hand), transitions, true)) return true;
    for (const Firing& enabled : sides_[hand].all_enabled(run_.marking(hand)))
      require(std::ranges::binary_search(transitions, number_of(enabled), {}, number_of), "a set is not persistent");
    return rules_out;
  }

  void require_no_twins(Hand hand, const std::vector<Walk::Edge>& set) {
    std::map<Key, std::size_t> counts;
    for (const Walk::Edge& edge : set) counts[name_and_causes(hand, edge.events[hand])] = 0;
    for (auto named = counts.begin(); named != counts.end(); named = counts.lower_bound({named->first.first + 1, {}})) {
      for (const Firing& bearer : sides_[hand].bearers(named->first.first)) {
        meter_.step();
        if (!is_enabled(*nets_[hand], run_.marking(hand), bearer)) continue;
        for_each_choice(hand, bearer, [&](const net::FiredEvent& event) {
          const auto found = counts.find(name_and_causes(hand, event));
          require(found == counts.end() || ++found->second == 1, "two events have the same name and causes");
        });
      }
      if (named->first.first == UINT32_MAX) break;
    }
  }

  void require_all_followed(std::size_t since) {
    for (const Hand hand : kHands) {
      for (const Firing& enabled : sides_[hand].all_enabled(run_.marking(hand)))
        require(sides_[hand][enabled].followed_at >= since, "an event is put off, perhaps for ever");
    }
  }

  /// Condition 4.
  void require_anchors_ahead() {
    std::ranges::sort(arcs_);
    std::vector<PositionId> ahead;
    IdVector<PositionId, bool> is_ahead(points_.size());
    const auto add = [&](PositionId position) {
      meter_.step();
      if (!is_ahead[position] && points_[position] != kNo<JointRun::PointId>) ahead.push_back(position);
      is_ahead[position] = true;
    };
    for (std::size_t i = 0; i < points_.size(); ++i) {
      if (walk_.positions[id_at<PositionId>(i)].is_anchor) add(id_at<PositionId>(i));
    }
    for (std::size_t i = 0; i < ahead.size(); ++i) {
      for (const auto& arc : with_key(std::span(std::as_const(arcs_)), ahead[i], &decltype(arcs_)::value_type::first))
        add(arc.second);
    }
    require(ahead.size() == time_, "a walk may go round without following some event");
  }

  /// Condition 5, where an event may be that of several transitions. Whether a silent one is inert might vary too.
  void require_labels_for_names() {
    std::unordered_map<std::string_view, std::uint32_t> names;
    for (const Hand hand : kHands) {
      for (const auto [transition, name] : walk_.names[hand]) {
        meter_.step(tuning::kWorkPerProofStep);
        const bool is_silent = tau_under(abstraction_) == Tau::kSilent && transition.label() == kTau;
        require(!is_silent && names.try_emplace(label_of(hand, transition), name).first->second == name,
                "the name of an event may depend on the order of concurrent ones");
      }
    }
  }

  Abstraction abstraction_;
  const Walk& walk_;
  Meter& meter_;
  Both<net::Net*> nets_;
  Both<std::size_t> places_{nets_.left->place_count(), nets_.right->place_count()};
  Both<Transitions> sides_;
  JointRun run_;
  IdVector<PositionId, JointRun::PointId> points_;
  std::vector<Frame> frames_;
  std::vector<std::pair<PositionId, PositionId>> arcs_;  ///< from target to source
  std::size_t time_ = 0;                                 ///< how many positions have been entered
  bool has_met_aliases_ = false;
};

}  // namespace

Verdict by_one_order(const Claim& claim, const Walk& walk, Both<Siphons*> siphons, Meter& meter) {
  const auto fits = [&](Hand hand) {
    return claim.systems[hand]->has_causes() && !claim.systems[hand]->moves_in_steps();
  };
  if (claim.question == Question::kProperty || !std::ranges::all_of(kHands, fits)) return std::nullopt;
  without_faults([&] { WalkCheck(claim, walk, siphons, meter).check(); });
  return Seal::on(claim);
}

}  // namespace causeq::certify
