#include "twin.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>
#include <functional>

namespace causeq::twin {
namespace {

using Event = Runs::Event;
using Test = std::function<bool(const Event&)>;

/// A state, an event in the state before it, or the last state of a run that has ended.
struct Moment {
  std::size_t state;
  const Event* event = nullptr;
  bool has_ended = false;

  friend auto operator<=>(const Moment&, const Moment&) = default;
};

/// A node guesses which temporal operators are true at its moment. A path is a run with its right guesses if it keeps
/// the laws that relate one moment to the next, and puts nothing off for ever.
class Guesses {
 public:
  Guesses(const Runs& runs, const Formula& formula, const Fairness& fairness) : runs_(runs), fairness_(fairness) {
    number_operators(formula);
    for (const Names& set : fairness.weak)
      weak_.emplace_back([&set](const Event& event) { return set.contains(event.label); });
    for (const Names& set : fairness.strong)
      strong_.emplace_back([&set](const Event& event) { return set.contains(event.label); });
    Names letters;
    for (const Runs::State& state : runs.states) {
      for (const Event& event : state.events) {
        threads_.insert(event.owners.begin(), event.owners.end());
        if (fairness.delivery && !event.letter.empty()) letters.insert(event.letter);
      }
    }
    for (const std::string& letter : letters)
      strong_.emplace_back([letter](const Event& event) { return event.letter == letter; });

    for (unsigned guess = 0; guess < 1U << operators_.size(); ++guess) {
      if (!is_true(formula, {{0}, guess})) number({{0}, guess});
    }
    for (std::size_t node = 0; node < nodes_.size(); ++node) add_successors(node);
  }

  [[nodiscard]] bool has_complete_run() const {
    std::set<std::size_t> all;
    for (std::size_t node = 0; node < nodes_.size(); ++node) all.insert(node);
    return can_stay_in(all);
  }

 private:
  using Node = std::pair<Moment, unsigned>;

  void number_operators(const Formula& formula) {
    if (formula.head == "always" || formula.head == "eventually" || formula.head == "until" ||
        formula.head == "leads-to")
      operators_.push_back(&formula);
    if (formula.head == "leads-to") operators_.push_back(nullptr);  // the `eventually` in it
    for (const Formula& operand : formula.operands) number_operators(operand);
  }

  [[nodiscard]] bool is_true(const Formula& formula, const Node& node) const {
    const auto operand = [&](std::size_t i) { return is_true(formula.operands[i], node); };
    if (!formula.events.empty()) return node.first.event != nullptr && formula.events.contains(node.first.event->label);
    if (formula.operands.empty()) return runs_.states[node.first.state].facts.contains(formula.head);
    if (formula.head == "!") return !operand(0);
    if (formula.head == "&&") return operand(0) && operand(1);
    if (formula.head == "||") return operand(0) || operand(1);
    if (formula.head == "=>") return !operand(0) || operand(1);
    return is_guessed(std::ranges::find(operators_, &formula) - operators_.begin(), node);
  }
  static bool is_guessed(std::size_t i, const Node& node) { return (node.second >> i & 1) != 0; }

  /// Each operator is an `until`, or the negation of one.
  struct Until {
    bool is_true;
    bool first;
    bool second;
  };
  [[nodiscard]] Until as_until(std::size_t i, const Node& node) const {
    const bool guess = is_guessed(i, node);
    if (operators_[i] == nullptr) return {guess, true, is_true(operators_[i - 1]->operands[1], node)};
    const Formula& formula = *operators_[i];
    const bool first = is_true(formula.operands[0], node);
    if (formula.head == "until") return {guess, first, is_true(formula.operands[1], node)};
    if (formula.head == "eventually") return {guess, true, first};
    return {!guess, true, formula.head == "always" ? !first : first && !is_guessed(i + 1, node)};
  }

  std::size_t number(const Node& node) {
    const auto [entry, is_new] = numbers_.try_emplace(node, nodes_.size());
    if (is_new) nodes_.push_back(node);
    return entry->second;
  }

  [[nodiscard]] bool enables(std::size_t state, const Test& test) const {
    return std::ranges::any_of(runs_.states[state].events, test);
  }
  [[nodiscard]] bool is_due(const Event& event) const { return !fairness_.optional.contains(event.label); }

  [[nodiscard]] std::vector<Moment> after(const Moment& moment) const {
    if (moment.has_ended) return {moment};
    if (moment.event != nullptr) return {{moment.event->target}};
    std::vector<Moment> next;
    for (const Event& event : runs_.states[moment.state].events) next.push_back({moment.state, &event});
    if (runs_.states[moment.state].can_terminate ||
        !enables(moment.state, [&](const Event& event) { return is_due(event); }))
      next.push_back({moment.state, nullptr, true});
    return next;
  }

  void add_successors(std::size_t source) {
    const Node node = nodes_[source];
    successors_.emplace_back();
    for (const Moment& moment : after(node.first)) {
      for (unsigned guess = 0; guess < 1U << operators_.size(); ++guess) {
        bool is_lawful = true;
        for (std::size_t i = 0; i < operators_.size() && is_lawful; ++i) {
          const Until now = as_until(i, node);
          is_lawful = now.is_true == (now.second || (now.first && as_until(i, {moment, guess}).is_true));
        }
        if (is_lawful) successors_[source].push_back(number({moment, guess}));
      }
    }
  }

  /// Those with a cycle.
  [[nodiscard]] std::vector<std::set<std::size_t>> components_of(const std::set<std::size_t>& nodes) const {
    boost::adjacency_list<> graph(nodes_.size());
    for (const std::size_t node : nodes) {
      for (const std::size_t next : successors_[node]) {
        if (nodes.contains(next)) add_edge(node, next, graph);
      }
    }
    std::vector<std::size_t> numbers(nodes_.size());
    std::vector<std::set<std::size_t>> components(boost::strong_components(graph, numbers.data()));
    for (const std::size_t node : nodes) {
      const auto stays = [&](std::size_t next) { return nodes.contains(next) && numbers[next] == numbers[node]; };
      if (std::ranges::any_of(successors_[node], stays)) components[numbers[node]].insert(node);
    }
    std::erase(components, std::set<std::size_t>());
    return components;
  }

  /// Whether a complete run can visit only these nodes from some point on.
  [[nodiscard]] bool can_stay_in(const std::set<std::size_t>& nodes) const {
    return std::ranges::any_of(components_of(nodes), [&](const std::set<std::size_t>& component) {
      const auto happens = [&](const Test& test) {
        return std::ranges::any_of(component, [&](std::size_t node) {
          return nodes_[node].first.event != nullptr && test(*nodes_[node].first.event);
        });
      };
      const auto is_always_enabled = [&](const Test& test) {
        return std::ranges::all_of(component,
                                   [&](std::size_t node) { return enables(nodes_[node].first.state, test); });
      };
      for (std::size_t i = 0; i < operators_.size(); ++i) {
        if (std::ranges::all_of(component, [&](std::size_t node) {
              return as_until(i, nodes_[node]).is_true && !as_until(i, nodes_[node]).second;
            }))
          return false;
      }
      for (const std::size_t thread : threads_) {
        if (!nodes_[*component.begin()].first.has_ended &&
            !happens([&](const Event& event) { return event.turns.contains(thread); }) &&
            is_always_enabled([&](const Event& event) { return is_due(event) && event.owners.contains(thread); }))
          return false;
      }
      if (std::ranges::any_of(weak_, [&](const Test& test) { return is_always_enabled(test) && !happens(test); }))
        return false;
      std::set<std::size_t> rest = component;
      for (const Test& test : strong_) {
        if (!happens(test))
          std::erase_if(rest, [&](std::size_t node) { return enables(nodes_[node].first.state, test); });
      }
      return rest == component || can_stay_in(rest);
    });
  }

  const Runs& runs_;
  const Fairness& fairness_;
  std::vector<const Formula*> operators_;
  std::set<std::size_t> threads_;
  std::vector<Test> weak_;
  std::vector<Test> strong_;
  std::vector<Node> nodes_;
  std::map<Node, std::size_t> numbers_;
  std::vector<std::vector<std::size_t>> successors_;
};

std::set<std::size_t> reached_from(const Runs& runs, std::size_t start,
                                   const std::function<bool(std::size_t, const Event&)>& follows) {
  std::set<std::size_t> reached{start};
  for (std::size_t size = 0; std::exchange(size, reached.size()) != reached.size();) {
    for (const std::size_t state : std::set(reached)) {
      for (const Event& event : runs.states[state].events) {
        if (follows(state, event)) reached.insert(event.target);
      }
    }
  }
  return reached;
}

/// Whether each state of `states` has a run to the goal, and none can terminate short of it.
bool all_lead_to(const Runs& runs, const std::set<std::size_t>& states, const Formula& goal) {
  const auto is_there = [&](std::size_t state) {
    const auto is_goal = [&](const Event& event) { return goal.events.contains(event.label); };
    return runs.states[state].facts.contains(goal.head) || std::ranges::any_of(runs.states[state].events, is_goal);
  };
  return std::ranges::all_of(states, [&](std::size_t state) {
    return (!runs.states[state].can_terminate || runs.states[state].facts.contains(goal.head)) &&
           std::ranges::any_of(reached_from(runs, state, [](std::size_t, const Event&) { return true; }), is_there);
  });
}

}  // namespace

std::string text_of(const Names& set) { return fmt::format("{{{}}}", fmt::join(set, ", ")); }

std::string Formula::text() const {
  if (operands.empty()) return head;
  if (head == "!") return fmt::format("!({})", operands[0].text());
  if (operands.size() == 1) return fmt::format("{}({})", head, operands[0].text());
  if (head.size() == 2) return fmt::format("({} {} {})", operands[0].text(), head, operands[1].text());
  return fmt::format("{}({}, {})", head, operands[0].text(), operands[1].text());
}

std::string Fairness::text() const {
  std::vector<std::string> parts;
  if (!optional.empty()) parts.push_back(fmt::format("optional({})", text_of(optional)));
  for (const Names& set : weak) parts.push_back(fmt::format("weak({})", text_of(set)));
  for (const Names& set : strong) parts.push_back(fmt::format("strong({})", text_of(set)));
  if (delivery) parts.emplace_back("delivery");
  return fmt::format("{}", fmt::join(parts, ", "));
}

bool satisfies(const Runs& runs, const Formula& formula, const Fairness& fairness) {
  return !Guesses(runs, formula, fairness).has_complete_run();
}

bool is_always_possible(const Runs& runs, const Formula& goal) {
  return all_lead_to(runs, reached_from(runs, 0, [](std::size_t, const Event&) { return true; }), goal);
}

bool reaches(const Runs& runs, const Formula& goal) {
  const auto misses = [&](std::size_t state, const Event& event) {
    return !runs.states[state].facts.contains(goal.head) && !goal.events.contains(event.label);
  };
  return all_lead_to(runs, reached_from(runs, 0, misses), goal);
}

bool ends(const Runs& runs, const std::string& condition) {
  return std::ranges::all_of(runs.states, [&](const Runs::State& state) {
    return !state.events.empty() || state.can_terminate || state.facts.contains(condition);
  });
}

}  // namespace causeq::twin
