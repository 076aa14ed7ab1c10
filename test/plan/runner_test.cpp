// The runner, which keeps its enabled events up to date, against the token game, which lists them anew in each state.
#include "runs/runner.hpp"

#include <gtest/gtest.h>

#include <set>

#include "runs/schedules.hpp"
#include "support/random_systems.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

using Events = std::set<std::array<const net::Move*, 2>>;

/// Returns how many states it has compared.
std::size_t expect_the_events_of_the_token_game(System& system, std::uint32_t seed) {
  Budget budget;
  net::Rules rules(system.net(), Access::kExclusive, budget);
  net::TokenGame game;
  Runner runner(system, budget);
  Random random;
  std::size_t states = 0;
  for (std::size_t run = 0; run < 6; ++run) {
    runner.restart([&, run](const net::Move& move, Runner::Key now) {
      return run % 2 == 0 ? after_random_delay(now, random) : mix(seed + run, index(move.id));
    });
    for (std::size_t length = 0; length < 5 * run + 5; ++length, ++states) {
      const StateView state = runner.state();
      game.open(rules, system.net().layout(), state);
      Events enabled;
      for (const net::Firing& event : game.firings()) enabled.insert(event.both);
      for (const net::Firing& event : game.firings()) {
        EXPECT_TRUE(runner.enables(event));
        EXPECT_EQ(std::ranges::count(runner.labelled(event.label()), event.both[0]), 1);
      }
      const std::optional<net::Firing> next = runner.next();
      EXPECT_EQ(next.has_value(), !enabled.empty());
      EXPECT_EQ(runner.terminates(), game.terminates(system.net()));
      if (!next) break;
      EXPECT_TRUE(enabled.contains(next->both));
      const StateView target = game.fire(rules, *next);
      const State expected(target.begin(), target.end());
      runner.fire(*next);
      EXPECT_TRUE(std::ranges::equal(runner.state(), expected));
    }
  }
  return states;
}

TEST(Runner, HasTheEventsOfTheTokenGameInModels) {
  using namespace grammar;
  const Grammar all =
      basic() + endings() + communication() + variables() + queues() + selections() + creation() + data();
  std::size_t states = 0;
  for (std::uint32_t seed = 0; seed < seed_count(400) && !HasFailure(); ++seed) {
    const std::string loop =
        TermGenerator(seed % 4 == 1 ? all : basic() + communication() + variables(), seed).term(3 + seed % 5).text();
    const std::string model = seed % 2 == 0 ? random_wide_model(kFlavours[seed / 2 % kFlavours.size()], seed).text
                                            : random_term_declarations() + "proc Loop = a . (" + loop +
                                                  ") . Loop; proc Left = block({s, r}, Loop || Loop || Loop);";
    SCOPED_TRACE(model);
    try {
      Pair pair(model, "Left", "delta");
      states += expect_the_events_of_the_token_game(pair.side(Hand::kLeft).system(), seed);
    } catch (const InputError&) {
      continue;
    }
  }
  EXPECT_GT(states, 30 * seed_count(400));
}

TEST(Runner, HasTheEventsOfTheTokenGameInNetsWithSpecialArcs) {
  std::size_t states = 0;
  for (std::uint32_t seed = 0; seed < seed_count(300) && !HasFailure(); ++seed) {
    PetriNet net = random_nets(seed).left;
    TermGenerator random({}, seed);
    for (PetriNet::Transition& transition : net.transitions) {
      const PetriNet::Arc arc{static_cast<std::uint32_t>(random.below(net.places.size())), 1};
      const std::array lists{&transition.inhibitors, &transition.reads, &transition.resets};
      if (const std::size_t kind = random.below(12); kind < lists.size()) lists[kind]->push_back(arc);
    }
    SCOPED_TRACE(seed);
    Budget budget;
    System system(std::move(net), {}, budget);
    states += expect_the_events_of_the_token_game(system, seed);
  }
  EXPECT_GT(states, 20 * seed_count(300));
}

}  // namespace
}  // namespace causeq::test
