// The engine against the twin for cycles, on recursive processes and on the Petri nets that they stand for.
#include "twin_nets.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <map>
#include <utility>

#include "causeq/base/containers.hpp"
#include "support/random_systems.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

/// A sequential process whose moves may also run two actions side by side.
struct Automaton {
  struct Move {
    std::size_t from;
    std::size_t to;
    std::string action;
    std::string beside;  ///< if not empty, the move is `(action || beside) . z`; a state has at most one such
  };

  std::size_t states = 0;
  std::vector<Move> moves;
};
using Automata = std::array<Automaton, 2>;

/// `s` of the first and `r` of the second happen only together, as `k`.
std::string random_action(TermGenerator& random, std::size_t automaton) {
  return std::array{"a", "a", "b", "b", "tau", automaton == 0 ? "s" : "r"}[random.below(6)];
}

/// Adds the actions of `parallel` in sequence, and with `has_exit` a way out between them.
void add_in_sequence(Automaton& automaton, Automaton::Move parallel, bool has_exit) {
  const std::size_t first = std::exchange(automaton.states, automaton.states + 2);
  automaton.moves.insert(
      automaton.moves.end(),
      {{parallel.from, first, parallel.action}, {first, first + 1, parallel.beside}, {first + 1, parallel.to, "z"}});
  if (has_exit) automaton.moves.push_back({first, parallel.to, "c"});
}

/// The first move of the first is often parallel.
Automata random_automata(TermGenerator& random) {
  Automata all;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const std::size_t states = all[i].states = 1 + random.below(2);
    for (std::size_t from = 0; from < states + random.below(2); ++from) {
      const std::size_t to = from < states ? (from + 1) % states : random.below(states);
      all[i].moves.push_back({from % states, to, random_action(random, i)});
    }
  }
  if (random.below(2) == 0) return all;
  all[0].moves.front().beside = "c";
  if (random.below(2) == 0) add_in_sequence(all[0], all[0].moves.front(), true);
  return all;
}

Automata nearly(Automata all, TermGenerator& random) {
  if (!all[0].moves.front().beside.empty() && random.below(3) != 0) {
    add_in_sequence(all[0], all[0].moves.front(), false);
    return all;
  }
  const std::size_t i = random.below(all.size());
  Automaton& changed = all[i];
  Automaton::Move move = changed.moves[random.below(changed.moves.size())];
  move.beside.clear();
  switch (random.below(4)) {
    case 0: move.action = random_action(random, i); break;
    case 1: move.to = random.below(changed.states); break;
    case 2: changed.moves.push_back({changed.states, std::exchange(move.to, changed.states), "tau", ""}); break;
    default:  // into a copy of its target, which may lack a move
      for (Automaton::Move next : std::vector(changed.moves)) {
        if (std::exchange(next.from, changed.states) == move.to && random.below(6) != 0) changed.moves.push_back(next);
      }
      move.to = changed.states;
  }
  ++changed.states;
  changed.moves.push_back(move);
  return all;
}

std::string processes(const Automata& all, const std::string& name) {
  std::string text;
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (std::size_t state = 0; state < all[i].states; ++state) {
      text += fmt::format("proc {}{}{} = delta", name, i, state);
      for (const auto& [from, to, action, beside] : all[i].moves) {
        if (from != state) continue;
        const std::string first = beside.empty() ? action : fmt::format("({} || {}) . z", action, beside);
        text += fmt::format(" + {} . {}{}{}", first, name, i, to);
      }
      text += "; ";
    }
  }
  return text + fmt::format("proc {0} = block({{s, r}}, {0}00 || {0}10);\n", name);
}

PetriNet net_of(const Automata& all) {
  using Arcs = std::vector<PetriNet::Arc>;
  PetriNet net;
  const auto place = [&](std::uint32_t tokens) {
    net.places.push_back({fmt::format("p{}", net.places.size()), tokens});
    return PetriNet::Arc{static_cast<std::uint32_t>(net.places.size() - 1)};
  };
  std::map<std::string, std::vector<std::pair<Arcs, Arcs>>> arcs;  // of the transitions with each action
  for (const Automaton& automaton : all) {
    std::vector<Arcs> states;  // each has a place for either branch of its parallel move, if it has one
    states.reserve(automaton.states);
    for (std::size_t state = 0; state < automaton.states; ++state) states.push_back({place(state == 0 ? 1 : 0)});
    for (const Automaton::Move& move : automaton.moves) {
      if (!move.beside.empty()) states[move.from].push_back(place(move.from == 0 ? 1 : 0));
    }
    for (const auto& [from, to, action, beside] : automaton.moves) {
      if (beside.empty()) {
        arcs[action].emplace_back(states[from], states[to]);
        continue;
      }
      const Arcs ends{place(0), place(0)};
      arcs[action].push_back({{states[from][0]}, {ends[0]}});
      arcs[beside].push_back({{states[from][1]}, {ends[1]}});
      arcs["z"].emplace_back(ends, states[to]);
    }
  }
  for (const auto& send : arcs["s"]) {
    for (auto [inputs, outputs] : arcs["r"]) {
      append(inputs, send.first);
      append(outputs, send.second);
      arcs["k"].emplace_back(inputs, outputs);
    }
  }
  for (const std::string action : {"a", "b", "c", "z", "k", "tau"}) {
    for (const auto& [inputs, outputs] : arcs[action])
      net.transitions.push_back({action, action == "tau", inputs, outputs});
  }
  return net;
}

/// Counts the pairs in which each base is the first to tell the sides apart.
class BaseTally {
 public:
  void compare(Pair& pair, const Both<PetriNet>& nets, const std::string& text, std::uint32_t seed) {
    using enum Abstraction;
    const Abstraction abstraction = std::array{kStrong, kWeak, kBranching, kRootedBranching}[seed % 4];
    const DecideOptions options{.witness = false, .shortcuts_first = seed % 3 == 0};
    try {
      for (const Base base : {Base::kInterleaving, Base::kStep, Base::kPomset, Base::kHp}) {
        const bool related = twin::equivalent(nets, {abstraction, base});
        ASSERT_EQ(pair.verdict(Relation{abstraction, base}, options),
                  related ? Verdict::kEquivalent : Verdict::kDifferent)
            << name(Relation{abstraction, base}) << ", seed " << seed << "\n"
            << text;
        if (related) continue;
        ++first_to_differ_[base];
        return;
      }
      ++equivalent_;
    } catch (const twin::TooLarge&) {
      ++too_large_;
    }
  }

  /// Each base up to `finest` must have had its turn.
  void expect_variety(std::uint32_t pairs, Base finest) {
    fmt::print("{} pairs: {} too large, {} equivalent; told apart by step {}, by pomset {}, by hp {}\n", pairs,
               too_large_, equivalent_, first_to_differ_[Base::kStep], first_to_differ_[Base::kPomset],
               first_to_differ_[Base::kHp]);
    if (pairs < 300) return;
    EXPECT_LT(too_large_, pairs / 3 * 2);
    EXPECT_GT(equivalent_, pairs / 5);
    for (const Base base : {Base::kStep, Base::kPomset, Base::kHp}) {
      EXPECT_TRUE(base > finest || first_to_differ_[base] > 0);
    }
  }

 private:
  std::uint32_t too_large_ = 0;
  std::uint32_t equivalent_ = 0;
  std::map<Base, std::uint32_t> first_to_differ_;
};

TEST(TwinWithCycles, AgreesOnRecursiveProcesses) {
  const std::uint32_t seeds = seed_count(600);
  BaseTally tally;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    TermGenerator random({}, seed);
    const Automata left = random_automata(random);
    const Automata right = nearly(left, random);
    const std::string text =
        "act a, b, c, z, s, r, k; comm s | r -> k;\n" + processes(left, "L") + processes(right, "R");
    Pair pair(text, "L", "R");
    tally.compare(pair, {net_of(left), net_of(right)}, text, seed);
  }
  tally.expect_variety(seeds, Base::kHp);
}

TEST(TwinWithCycles, AgreesOnNets) {
  const std::uint32_t seeds = seed_count(300);
  BaseTally tally;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    const Both<PetriNet> nets = random_nets(seed);
    Pair pair(nets);
    tally.compare(pair, nets, text_of(nets.left) + "\n" + text_of(nets.right), seed);
  }
  tally.expect_variety(seeds, Base::kStep);
}

}  // namespace
}  // namespace causeq::test
