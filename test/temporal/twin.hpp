// The brute-force twin of formulas, of fairness and of the questions about states. It follows docs/liveness.md word for
// word, on a graph in which each thread has a number. It shares no code with what it checks.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

namespace causeq::twin {

using Names = std::set<std::string>;

struct Runs {
  struct Event {
    std::string label;
    std::size_t target = 0;
    std::set<std::size_t> owners;  ///< the threads whose event it is
    std::set<std::size_t> turns;   ///< those that have had their turn with it
    std::string letter;            ///< the message that it receives, if any
  };
  struct State {
    std::vector<Event> events;
    bool can_terminate = false;
    Names facts;  ///< the conditions that are true in it, as they are written
  };

  std::vector<State> states;  ///< all are reachable from the first
};

struct Formula {
  /// A set such as `{a, b}` with `events`, a condition, or an operator: `!`, `&&`, `||`, `=>` or a word.
  std::string head;
  std::vector<Formula> operands;
  Names events;

  [[nodiscard]] std::string text() const;
};

struct Fairness {
  Names optional;
  std::vector<Names> weak;
  std::vector<Names> strong;
  bool delivery = false;

  [[nodiscard]] std::string text() const;
};

[[nodiscard]] std::string text_of(const Names& set);

/// Whether `formula` is true at the start of each complete run.
[[nodiscard]] bool satisfies(const Runs& runs, const Formula& formula, const Fairness& fairness);

// `goal` is a set or a condition.
[[nodiscard]] bool is_always_possible(const Runs& runs, const Formula& goal);
[[nodiscard]] bool reaches(const Runs& runs, const Formula& goal);
[[nodiscard]] bool ends(const Runs& runs, const std::string& condition);

}  // namespace causeq::twin
