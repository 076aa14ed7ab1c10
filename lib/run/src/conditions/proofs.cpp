#include "proofs.hpp"

#include <algorithm>

#include "causeq/causal/steps.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/graph/closure.hpp"
#include "causeq/net/net.hpp"
#include "causeq/property/observation.hpp"
#include "causeq/refine/refine.hpp"

namespace causeq::conditions {
namespace {

using Turn = Board::Turn;

/// The plays up to the first event of `set`, which is the goal.
Plays plays_up_to(const std::vector<EventPattern>& set, const Board& board, Budget& budget) {
  const LabelSet is_in = labels_in(set, board.labels());
  const auto rule = [&](Edge edge, Memory&) {
    return board.action(edge) != kTau && is_in[board.action(edge)] ? Turn::kWins : Turn::kGoesOn;
  };
  return board.plays(rule, {}, budget);
}

/// What `judge` says of the board of `system`, reduced as if all but its data actions and `events` were hidden.
bool judge_by(const std::vector<EventPattern>& events, Revealed& system, bool reduction,
              FunctionRef<bool(const Board&)> judge, Budget& budget) {
  const reduction::Observer observer = [&](const net::Net& net, const net::Move& move) {
    return count_in(events, net.labels, move.label) != 0 || system.find(net.labels.text(move.label)) != nullptr;
  };
  StateSpace space(system.side().system(), {.reduce = reduction, .observer = reduction ? &observer : nullptr}, budget);
  space.finish(budget);
  return judge(Board(space, system, budget));
}

bool surely_gets_to(const Board& board, FunctionRef<bool(StateId)> is_goal, Budget& budget) {
  const auto rule = [&](Edge edge, Memory&) {
    return board.action(edge) == kTerminate ? Turn::kIsLeftOut : Turn::kGoesOn;
  };
  Plays plays = board.plays(rule, {}, budget);
  plays.add_goals([&](std::size_t position) { return is_goal(plays.states[position]); });
  return plays.arena.surely_reaches(budget).front();
}

bool surely_gets_past(const std::vector<EventPattern>& set, const Board& board, Budget& budget) {
  Plays plays = plays_up_to(set, board, budget);
  const std::vector<bool> may_reach = plays.arena.possibly_reaches(budget);
  for (std::vector<Arena::Move>& moves : plays.arena.moves) {
    std::erase_if(moves, [](const Arena::Move& move) { return move.target == Arena::kGoal; });
  }
  plays.add_goals([&](std::size_t position) { return !may_reach[position]; });
  return plays.arena.surely_reaches(budget).front();
}

/// The memory has a bit for each slot: for `causes`, whether it carries an event of the first set; for `exclusive`,
/// whether it carries the latest event of the set, which all before are causes of. A last word says if there is one.
bool surely_lacks_a_cause(Revealed& system, const Property& property, bool reduction, Budget& budget) {
  const StateSpace& space = system.side().whole_space({.causes = true, .reduce = reduction}, budget);
  const Board board(space, system, budget);
  const bool is_exclusive = property.kind == Property::Kind::kExclusive;
  const LabelSet is_event = labels_in(property.events, board.labels());
  const LabelSet is_cause = is_exclusive ? is_event : labels_in(property.causes, board.labels());
  const auto rule = [&](Edge edge, Memory& slots) {
    const LabelId action = board.action(edge);
    const Flow& flow = space.effect(edge.label).flow;
    bool needs_cause = slots.back() != 0;
    slots.pop_back();
    std::uint32_t carried = flow.causes(slots);
    if (action != kTau && is_event[action] && needs_cause && carried == 0) return Turn::kWins;
    if (action != kTau && is_cause[action]) {
      if (is_exclusive) slots.clear();
      needs_cause = true;
      carried = 1;
    }
    slots = flow.carry(slots, carried);
    while (!slots.empty() && slots.back() == 0) slots.pop_back();
    slots.push_back(needs_cause ? 1 : 0);
    return action == kTerminate ? Turn::kIsLeftOut : Turn::kGoesOn;
  };
  return board.plays(rule, {is_exclusive ? 0U : 1U}, budget).arena.surely_reaches(budget).front();
}

bool surely_breaks(const Invariant& invariant, Revealed& system, Budget& budget) {
  const StateSpace& space = system.side().whole_space({}, budget);
  InvariantReader reader(space.system(), invariant);
  const auto is_broken = [&](StateId state) { return !reader.holds(space.layout(), space.state(state)); };
  return surely_gets_to(Board(space, system, budget), is_broken, budget);
}

/// Whether no silent event bears on what may happen, or on what causes it.
bool has_only_inert_silence(Side& side, bool reduction, Budget& budget) {
  const StateSpace& space = side.whole_space({.causes = true, .reduce = reduction}, budget);
  const HistoryGraph& history =
      side.history(silent_view(reduction), colour_actions({&space, &space}, budget).left, budget);
  const Graph classes = minimise(history.graph, Abstraction::kBranching, budget);
  return std::ranges::none_of(classes.edges, [&](Edge edge) { return history.labels[edge.label].action == kTau; });
}

bool has_concurrency(Side& side, bool reduction, Budget& budget) {
  const LabelledGraph pairs =
      build_step_graph(side.whole_space({.causes = true, .reduce = reduction}, budget), Tau::kSilent, 2, budget);
  return has_steps(pairs.graph, pairs.labels);
}

}  // namespace

bool surely_violates(Revealed& system, const Property& property, bool reduction, Budget& budget) {
  using enum Property::Kind;
  if (property.kind == kErrorFree) return false;
  if (property.kind == kAlways) return surely_breaks(property.invariant, system, budget);
  if (property.kind == kExclusive || property.kind == kCauses)
    return surely_lacks_a_cause(system, property, reduction, budget);
  if (property.kind == kNever || property.kind == kReaches) {
    const auto is_violated = [&](const Board& board) -> bool {
      if (property.kind == kReaches) return surely_gets_past(property.events, board, budget);
      return plays_up_to(property.events, board, budget).arena.surely_reaches(budget).front();
    };
    return judge_by(property.events, system, reduction, is_violated, budget);
  }
  const Board board(system.side().least_graph(silent_view(reduction), budget), &system, budget);
  if (property.kind == kDeadlockFree) {
    return surely_gets_to(
        board, [&](StateId state) { return board.graph().row(state).empty(); }, budget);
  }
  const std::vector<bool> diverges = board.silent_arena(budget).surely_goes_on(budget);
  return surely_gets_to(
      board, [&](StateId state) -> bool { return diverges[index(state)]; }, budget);
}

std::vector<StateId> states_that_may_miss(const Board& board, const Property& property, Budget& budget) {
  const Plays plays = plays_up_to(property.events, board, budget);
  const std::vector<bool> reaches = plays.arena.surely_reaches(budget);
  std::vector<StateId> states;
  for (std::size_t position = 0; position < reaches.size(); ++position) {
    if (!reaches[position]) states.push_back(plays.states[position]);
  }
  make_set(states);
  return states;
}

bool never_misses(Revealed& system, const Property& property, bool reduction, Budget& budget) {
  const auto has_none = [&](const Board& board) { return states_that_may_miss(board, property, budget).empty(); };
  return judge_by(property.events, system, reduction, has_none, budget);
}

bool surely_converges(const Board& board, Budget& budget) {
  return std::ranges::count(board.silent_arena(budget).possibly_goes_on(budget), true) == 0;
}

// The memory is the set of states that `other` can be in.
bool surely_has_run_beyond(const Board& board, GraphView other, Budget& budget) {
  if (board.labels().has_steps() || other.labels.has_steps()) return false;
  const auto closed = [&](Memory states) {
    close_under(states, [&](std::uint32_t state, const auto& reach) {
      budget.poll();
      for (const Edge edge : silent_edges(other.graph.row(StateId{state}))) reach(index(edge.target));
      return true;
    });
    std::ranges::sort(states);
    return states;
  };
  const auto rule = [&](Edge edge, Memory& states) {
    if (board.action(edge) == kTau) return Turn::kGoesOn;
    const LabelId label = edge.label == kTerminate ? kTerminate : other.labels.find(board.labels().text(edge.label));
    Memory next;
    for (const std::uint32_t state : states) {
      for (const Edge answer : other.graph.edges_with(StateId{state}, label)) next.push_back(index(answer.target));
    }
    states = closed(std::move(next));
    return states.empty() ? Turn::kWins : Turn::kGoesOn;
  };
  return board.plays(rule, closed({index(kInitial)}), budget).arena.surely_reaches(budget).front();
}

bool has_inert_decisions(const Board& board, Side& plain, Relation relation, bool reduction, Budget& budget) {
  if (relation.base == Base::kHhp) return false;
  const std::size_t states = board.graph().state_count();
  const auto row_of = [&](StateId state, std::vector<Edge>& row) {
    for (const Edge edge : board.graph().row(state)) row.push_back({board.action(edge), edge.target});
  };
  const Partition classes = refine(graph_from_rows(states, row_of, budget), Abstraction::kBranching, budget);
  Arena silent = board.silent_arena(budget);
  for (std::size_t state = 0; state < states; ++state) {
    budget.poll();
    for (Arena::Move& move : silent.moves[state]) {
      const bool is_inert = classes[id_at<StateId>(state)] == classes[StateId{move.target}];
      if (move.role.decision != Role::kCertain && !is_inert) return false;
      // The model diverges also where no data does, and such a relation would see that.
      if (observes_divergence(relation.abstraction)) move.role.priority = 0;
    }
  }
  if (std::ranges::count(silent.possibly_goes_on(budget), true) != 0) return false;
  return relation.base == Base::kInterleaving || has_only_inert_silence(plain, reduction, budget) ||
         !has_concurrency(plain, reduction, budget);
}

}  // namespace causeq::conditions
