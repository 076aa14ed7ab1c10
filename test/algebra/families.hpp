// The kinds of random terms on which the engine meets its twin.
#pragma once

#include <ostream>

#include "causeq/plan/decide.hpp"
#include "support/random_terms.hpp"

namespace causeq::test {

inline DecideOptions options_for(std::uint32_t seed) {
  return {.reduction = seed % 3 != 0, .shortcuts_first = seed % 3 == 1};
}

struct Family {
  std::string name;
  Grammar grammar;
  std::uint32_t pairs = 300;
  bool lockstep = false;

  friend void PrintTo(const Family& family, std::ostream* out) { *out << family.name; }
};

inline std::vector<Family> families() {
  using namespace grammar;
  const Grammar base = basic() + endings();
  const Grammar in_both = base + communication() + variables() + shadows() + conflicts();
  return {{"Basic", basic(), 600},
          {"Endings", base},
          {"Communication", base + communication()},
          {"Variables", base + variables()},
          {"Mail", base + mail()},
          {"Creation", base + creation() + communication()},
          {"Queues", base + queues() + Grammar{{"tau{x := 1}"}, {"new($)"}}},
          {"Selections", base + selections() + Grammar{{"a{x := 1}"}, {}}},
          {"Interrupts", base + interrupts() + variables() + communication()},
          {"InterruptedCreation",
           basic() + Grammar{{"eps", "[x == 0]", "a{x := 1}"}, {"hide({a}, $)"}} + interrupts() + creation()},
          {"Data", base + data() + conflicts()},
          {"Protocols", base + queues() + selections() + interrupts() + data()},
          {"LockstepData", base + data(), 300, true},
          {"Shadows", base + shadows()},
          {"Conflicts", base + conflicts()},
          {"Everything", in_both + mail() + creation()},
          {"LockstepCommunication", base + communication(), 300, true},
          {"LockstepVariables", base + variables(), 300, true},
          {"LockstepRaces",
           base + Grammar{{"s", "r", "s{x := 1}", "r{x := 1}", "a{x := 0}", "out(x)"},
                          {"(s{x := 1} || ($ ||| r))", "((s ||| $) | (r{x := 1} ||| $))"}},
           300, true},
          {"LockstepEverything", basic() + in_both + left_merge(), 300, true}};
}

}  // namespace causeq::test
