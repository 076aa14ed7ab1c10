// The preorders and the properties, each straight from its definition.
#include <deque>

#include "twin_view.hpp"

namespace causeq::twin {
namespace {

/// Where termination leads.
constexpr std::size_t kEnded = SIZE_MAX;
constexpr std::string_view kTermination = "Terminate|";

using Moves = std::map<std::string, Nodes>;

/// The visible moves of `node`, with termination, and with silent events before and after them. With `steps`, each run
/// whose visible events are concurrent is one move.
Moves weak_moves(View& view, std::size_t node, bool steps) {
  Moves moves;
  if (node == kEnded) return moves;
  if (steps) moves = view.runs(node, true);
  moves.erase("");
  for (const std::size_t source : view.silently_reached[node]) {
    if (view[source].terminated) moves[std::string(kTermination)] = {kEnded};
    for (const auto [event, target] : view[source].moves) {
      if (!view.visible[event] || steps) continue;
      moves[view.labels[event]].insert(view.silently_reached[target].begin(), view.silently_reached[target].end());
    }
  }
  return moves;
}

Moves weak_moves(View& view, const Nodes& nodes, bool steps) {
  Moves all;
  for (const std::size_t node : nodes) {
    for (const auto& [label, targets] : weak_moves(view, node, steps))
      all[label].insert(targets.begin(), targets.end());
  }
  return all;
}

bool diverges(const View& view, const Nodes& nodes) {
  return std::ranges::any_of(nodes, [&](std::size_t node) {
    return node != kEnded && view.reach(view.silent_successors(node), ~view.visible).contains(node);
  });
}

/// Every subset of `alphabet`, as bits, that a stable state among `nodes` can refuse.
std::set<std::size_t> refusals(View& view, const Nodes& nodes, const std::vector<std::string>& alphabet) {
  std::set<std::size_t> sets;
  for (const std::size_t node : nodes) {
    if (node != kEnded && !view.silent_successors(node).empty()) continue;
    const Moves offers = weak_moves(view, node, false);
    std::size_t offered = 0;
    for (std::size_t i = 0; i < alphabet.size(); ++i) offered |= offers.contains(alphabet[i]) ? std::size_t{1} << i : 0;
    for (std::size_t set = 0; set < std::size_t{1} << alphabet.size(); ++set) {
      if ((set & offered) == 0) sets.insert(set);
    }
  }
  return sets;
}

/// The length of the first run after which the left does more than the right, with both made deterministic.
std::optional<std::size_t> first_extra_behaviour(View& left, View& right, Observation observation) {
  constexpr std::size_t kLargestAlphabet = 12;
  const bool steps = observation == Observation::kStepTrace;
  using Pair = std::pair<Nodes, Nodes>;
  std::set<Pair> seen{{left.silently_reached[0], right.silently_reached[0]}};
  std::deque<std::pair<std::size_t, Pair>> waiting{{0, *seen.begin()}};
  for (; !waiting.empty(); waiting.pop_front()) {
    const auto [length, nodes] = waiting.front();
    if (nodes.second.empty()) return length;
    if (observation == Observation::kFailuresDivergences && diverges(right, nodes.second)) continue;
    if (observation == Observation::kFailuresDivergences && diverges(left, nodes.first)) return length;
    Moves answers = weak_moves(right, nodes.second, steps);
    if (observation >= Observation::kFailures) {
      // The right can refuse any other action anyway.
      std::vector<std::string> alphabet;
      for (const auto& [label, targets] : answers) alphabet.push_back(label);
      if (alphabet.size() > kLargestAlphabet) throw TooLarge();
      if (!std::ranges::includes(refusals(right, nodes.second, alphabet), refusals(left, nodes.first, alphabet)))
        return length;
    }
    for (const auto& [label, targets] : weak_moves(left, nodes.first, steps)) {
      if (seen.emplace(targets, answers[label]).second) waiting.push_back({length + 1, {targets, answers[label]}});
    }
  }
  return std::nullopt;
}

bool includes_pomsets(View& left, View& right) {
  const auto can_terminate = [](const View& view, const Nodes& ends) {
    return std::ranges::any_of(ends, [&](std::size_t end) { return view[end].terminated; });
  };
  const Moves& answers = right.runs(0, false);
  return std::ranges::all_of(left.runs(0, false), [&](const auto& run) {
    return answers.contains(run.first) &&
           (!can_terminate(left, run.second) || can_terminate(right, answers.at(run.first)));
  });
}

/// Whether the `unmatched` events on the left can be given partners among `free`, so that the right orders no two that
/// the left does not.
bool can_match(const View& left, const View& right, Events unmatched, Events free,
               std::map<std::size_t, std::size_t>& matching) {
  if (unmatched.none()) return free.none();
  std::size_t mine = 0;
  while (!unmatched[mine]) ++mine;
  for (std::size_t yours = 0; yours < right.labels.size(); ++yours) {
    const auto agrees = [&](const auto& pair) {
      return (left.structure.events[mine].causes[pair.first] || !right.structure.events[yours].causes[pair.second]) &&
             (left.structure.events[pair.first].causes[mine] || !right.structure.events[pair.second].causes[yours]);
    };
    if (!free[yours] || left.labels[mine] != right.labels[yours] || !std::ranges::all_of(matching, agrees)) continue;
    matching[mine] = yours;
    if (can_match(left, right, Events(unmatched).reset(mine), Events(free).reset(yours), matching)) return true;
    matching.erase(mine);
  }
  return false;
}

bool is_subsumed(const View& left, const View& right) {
  return std::ranges::all_of(left.structure.configurations, [&](const Structure::Configuration& mine) {
    return std::ranges::any_of(right.structure.configurations, [&](const Structure::Configuration& yours) {
      std::map<std::size_t, std::size_t> matching;
      const Events done = mine.events & left.visible;
      const Events answers = yours.events & right.visible;
      return (yours.terminated || !mine.terminated) && done.count() == answers.count() &&
             can_match(left, right, done, answers, matching);
    });
  });
}

/// The greatest simulation, by striking out pairs until none can be.
bool is_simulated(View& left, View& right) {
  std::set<std::pair<std::size_t, std::size_t>> lost;
  const auto loses = [&](std::size_t mine, std::size_t yours) {
    Moves answers = weak_moves(right, yours, false);
    answers[""] = right.silently_reached[yours];
    if (left[mine].terminated && !answers.contains(std::string(kTermination))) return true;
    return std::ranges::any_of(left[mine].moves, [&](Structure::Move move) {
      return std::ranges::all_of(answers[left.labels[move.event]], [&](std::size_t answer) {
        return lost.contains({move.target, answer});
      });
    });
  };
  for (bool changed = true; std::exchange(changed, false);) {
    for (std::size_t mine = left.structure.configurations.size(); mine-- > 0;) {
      for (std::size_t yours = 0; yours < right.structure.configurations.size(); ++yours) {
        if (!lost.contains({mine, yours}) && loses(mine, yours)) changed = lost.emplace(mine, yours).second;
      }
    }
  }
  return !lost.contains({0, 0});
}

/// Plays on, from two configurations and an isomorphism between their visible events.
class HistoryGame {
 public:
  HistoryGame(const View& left, const View& right) : left_(left), right_(right) {}

  bool is_simulated(std::size_t mine, std::size_t yours, const std::map<std::size_t, std::size_t>& matching) {
    const auto key = std::tuple(mine, yours, matching);
    if (const auto known = known_.find(key); known != known_.end()) return known->second;
    const Nodes& waits = right_.silently_reached[yours];
    const bool can_end = std::ranges::any_of(waits, [&](std::size_t node) { return right_[node].terminated; });
    const auto is_answered = [&](Structure::Move move) {
      return std::ranges::any_of(waits, [&](std::size_t source) {
        if (!left_.visible[move.event]) return is_simulated(move.target, source, matching);
        return std::ranges::any_of(right_[source].moves,
                                   [&](Structure::Move answer) { return wins(move, answer, matching); });
      });
    };
    return known_[key] = (can_end || !left_[mine].terminated) && std::ranges::all_of(left_[mine].moves, is_answered);
  }

 private:
  bool wins(Structure::Move move, Structure::Move answer, std::map<std::size_t, std::size_t> matching) {
    const auto agrees = [&](const auto& pair) {
      return left_.structure.events[move.event].causes[pair.first] ==
             right_.structure.events[answer.event].causes[pair.second];
    };
    if (left_.labels[move.event] != right_.labels[answer.event] || !std::ranges::all_of(matching, agrees)) return false;
    matching[move.event] = answer.event;
    return std::ranges::any_of(right_.silently_reached[answer.target],
                               [&](std::size_t end) { return is_simulated(move.target, end, matching); });
  }

  const View& left_;
  const View& right_;
  std::map<std::tuple<std::size_t, std::size_t, std::map<std::size_t, std::size_t>>, bool> known_;
};

class PropertyJudge {
 public:
  PropertyJudge(const Structure& structure, const Property& property) : view_(structure, false), property_(property) {}

  /// Breadth first over states, each with whether the run to it has had an event of the set.
  std::optional<std::size_t> shortest_violation() {
    std::set<std::pair<std::size_t, bool>> layer{{0, false}};
    auto seen = layer;
    for (std::size_t length = 0; !layer.empty(); ++length) {
      std::set<std::pair<std::size_t, bool>> next;
      for (const auto& [node, has_had_one] : layer) {
        if (node == kEnded ? property_.kind == Property::Kind::kReaches && !has_had_one
                           : is_violation(node, has_had_one))
          return length;
        if (node == kEnded) continue;
        if (view_[node].terminated && seen.emplace(kEnded, has_had_one).second) next.emplace(kEnded, has_had_one);
        for (const auto [event, target] : view_[node].moves) {
          const std::pair position(target, has_had_one || count(property_.events, event) != 0);
          if (seen.insert(position).second) next.insert(position);
        }
      }
      layer = std::move(next);
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] std::size_t count(const std::vector<EventPattern>& set, std::size_t event) const {
    return std::ranges::count_if(view_.structure.events[event].labels, [&](const std::string& label) {
      return std::ranges::count(set, label, &EventPattern::name) != 0;
    });
  }

  [[nodiscard]] std::vector<std::size_t> done(const std::vector<EventPattern>& set, std::size_t node) const {
    std::vector<std::size_t> events;
    for (std::size_t event = 0; event < view_.labels.size(); ++event) {
      if (view_[node].events[event]) events.insert(events.end(), count(set, event), event);
    }
    return events;
  }

  [[nodiscard]] bool causes(std::size_t cause, std::size_t effect) const {
    return view_.structure.events[effect].causes[cause];
  }

  [[nodiscard]] bool is_violation(std::size_t node, bool has_had_one) const {
    using enum Property::Kind;
    const std::vector<std::size_t> events = done(property_.events, node);
    const auto enables_one = [&](std::size_t later) {
      return std::ranges::any_of(view_[later].moves,
                                 [&](Structure::Move move) { return count(property_.events, move.event) != 0; });
    };
    switch (property_.kind) {
      case kDeadlockFree: return view_[node].moves.empty() && !view_[node].terminated;
      case kDivergenceFree: return diverges(view_, {node});
      case kNever: return has_had_one;
      case kReaches: return !has_had_one && std::ranges::none_of(view_.reach({node}, ~Events()), enables_one);
      case kCauses:
        return std::ranges::any_of(events, [&](std::size_t effect) {
          return std::ranges::none_of(done(property_.causes, node),
                                      [&](std::size_t cause) { return causes(cause, effect); });
        });
      case kIndependent:
        return std::ranges::any_of(events, [&](std::size_t effect) {
          return std::ranges::any_of(done(property_.causes, node),
                                     [&](std::size_t cause) { return causes(cause, effect); });
        });
      case kExclusive:
        for (std::size_t i = 0; i < events.size(); ++i) {
          for (std::size_t j = 0; j < i; ++j) {
            if (!causes(events[i], events[j]) && !causes(events[j], events[i])) return true;
          }
        }
        return false;
      default: throw std::logic_error("a structure has no values");
    }
  }

  View view_;
  const Property& property_;
};

}  // namespace

bool refines(const Structure& implementation, const Structure& specification, Preorder preorder) {
  View left(implementation, preorder.tau == Tau::kVisible);
  View right(specification, preorder.tau == Tau::kVisible);
  switch (preorder.observation) {
    case Observation::kPomsetTrace: return includes_pomsets(left, right);
    case Observation::kSubsumption: return is_subsumed(left, right);
    case Observation::kSimulation: return is_simulated(left, right);
    case Observation::kHpSimulation: return HistoryGame(left, right).is_simulated(0, 0, {});
    default: return !first_extra_behaviour(left, right, preorder.observation);
  }
}

std::optional<std::size_t> shortest_extra_run(const Structure& implementation, const Structure& specification,
                                              Tau tau) {
  View left(implementation, tau == Tau::kVisible);
  View right(specification, tau == Tau::kVisible);
  return first_extra_behaviour(left, right, Observation::kTrace);
}

std::optional<std::size_t> shortest_violation(const Structure& structure, const Property& property) {
  return PropertyJudge(structure, property).shortest_violation();
}

}  // namespace causeq::twin
