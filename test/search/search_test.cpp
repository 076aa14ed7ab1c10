#include "causeq/search/search.hpp"

#include <gtest/gtest.h>

#include <map>
#include <set>

#include "causeq/base/errors.hpp"
#include "causeq/base/parallel.hpp"
#include "support/graphs.hpp"
#include "support/seeds.hpp"

namespace causeq {
namespace {

/// A pseudo-random graph over `size` numbers. Like a net, it must have met each kind of state under exclusive access.
class Scrambler final : public Generator {
 public:
  Scrambler(std::uint64_t seed, std::uint64_t size) : seed_(seed), size_(size) {}

  [[nodiscard]] bool uses_keys() const { return seed_ % 3 == 0; }

  /// Odd seeds give states of several lengths.
  [[nodiscard]] State state_of(std::uint64_t number) const {
    return State(1 + padding_ + ((seed_ + padding_) % 2) * (number % 3), number);
  }
  void change_form() { ++padding_; }

  [[nodiscard]] std::vector<std::pair<std::uint32_t, std::uint64_t>> edges(std::uint64_t number) const {
    std::vector<std::pair<std::uint32_t, std::uint64_t>> result;
    for (std::uint64_t i = 0; i < 1 + mix(seed_, number) % 6; ++i) {
      const std::uint64_t draw = mix(mix(seed_, number), i % 5);
      result.emplace_back(2 + draw % 7, (draw >> 8) % size_);
    }
    return result;
  }

  bool expand(StateView state, Access access, Successors& out) override {
    const std::uint64_t kind = state.front() % 4096;
    for (const auto& [label, target] : edges(state.front())) {
      if (uses_keys()) {
        out.add(std::array{label, label}, state_of(target));
      } else {
        out.add(id_at<LabelId>(label), state_of(target));
      }
    }
    if (access == Access::kExclusive) met_.insert(kind);
    return met_.contains(kind);  // what it has added before a refusal must not count
  }

 private:
  std::uint64_t seed_;
  std::uint64_t size_;
  std::uint64_t padding_ = 0;
  std::set<std::uint64_t> met_;
};

/// Breadth-first search as a textbook has it.
test::Triples naive_search(const Scrambler& scrambler) {
  std::vector<std::uint64_t> queue{0};
  std::map<std::uint64_t, std::uint32_t> numbers{{0, 0}};
  std::map<std::uint32_t, std::uint32_t> keys;
  std::set<test::Triple> triples;
  for (std::uint32_t state = 0; state < queue.size(); ++state) {
    for (const auto& [label, target] : scrambler.edges(queue[state])) {
      const auto [entry, added] = numbers.emplace(target, queue.size());
      if (added) queue.push_back(target);
      triples.insert(
          {state, scrambler.uses_keys() ? keys.emplace(label, 2 + keys.size()).first->second : label, entry->second});
    }
  }
  return {triples.begin(), triples.end()};
}

TEST(Search, NumbersAsSequentialSearchDoesWithAnyNumberOfThreads) {
  for (std::uint32_t seed = 0; seed < 6 + test::seed_count(6); ++seed) {
    const std::uint64_t size = seed < 6 ? 40'000 : 1 + seed * seed;
    const test::Triples expected = naive_search(Scrambler(seed, size));
    for (const unsigned threads : {1U, 2U, 16U}) {
      with_threads(threads, [&] {
        Budget budget;
        Scrambler scrambler(seed, size);
        Search search(scrambler, scrambler.state_of(0), "test", budget);
        search.finish(budget);
        EXPECT_EQ(test::triples_of(search.graph()), expected) << "seed " << seed << ", " << threads << " threads";
      });
    }
  }
}

TEST(Search, CanKeepATreeAndCountTheRest) {
  for (std::uint32_t seed = 0; seed < 3 + test::seed_count(6); ++seed) {
    Scrambler scrambler(seed, seed < 3 ? 20'000 : 1 + seed * seed);
    const test::Triples all = naive_search(scrambler);
    Budget budget;
    Search search(scrambler, scrambler.state_of(0), "test", budget, Kept::kTree);
    search.finish(budget);
    EXPECT_EQ(search.edge_count(), all.size());
    const test::Triples kept = test::triples_of(search.graph());
    EXPECT_TRUE(std::ranges::includes(all, kept));
    const auto parents_in = [](const test::Triples& triples) {
      std::map<std::uint32_t, std::uint32_t> parents{{0, 0}};
      for (const auto& [source, label, target] : triples) parents.emplace(target, source);
      return parents;
    };
    EXPECT_EQ(parents_in(kept), parents_in(all));
    EXPECT_EQ(std::ranges::adjacent_find(search.graph().offsets), search.graph().offsets.end());
    EXPECT_LT(kept.size(), 2 * search.state_count() + 4);
  }
}

TEST(Search, GoesOnInStepsWithStatesInAnotherForm) {
  for (std::uint32_t seed = 0; seed < 2; ++seed) {
    Budget budget;
    Scrambler scrambler(seed, 40'000);
    Search search(scrambler, scrambler.state_of(0), "test", budget);
    for (std::size_t rows = 1; !search.complete(); rows *= 2) {
      const std::size_t before = search.graph().state_count();
      search.step(rows, budget);
      ASSERT_LE(search.graph().state_count(), before + rows);
      scrambler.change_form();
      search.recode([&](StateView state, State& result) { result = scrambler.state_of(state.front()); }, budget);
    }
    EXPECT_EQ(test::triples_of(search.graph()), naive_search(scrambler));
  }
}

TEST(Search, GoesOnAfterALimit) {
  Scrambler scrambler(1, 20'000);
  Budget tight({.max_states = 5'000});
  Search search(scrambler, scrambler.state_of(0), "test", tight);
  EXPECT_THROW(search.finish(tight), LimitReached);
  EXPECT_LE(search.state_count(), 5'000U);
  EXPECT_FALSE(search.complete());

  Budget ample;
  search.finish(ample);
  EXPECT_EQ(test::triples_of(search.graph()), naive_search(scrambler));
}

}  // namespace
}  // namespace causeq
