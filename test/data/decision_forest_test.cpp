// The twin of a decision tree is the function that it remembers.
#include "causeq/data/decision_forest.hpp"

#include <gtest/gtest.h>

#include "support/chance.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

using data::DecisionForest;
using data::Value;

/// Each value that it reads decides which variable is next, and whether there is one.
DecisionForest::Result wander(std::uint64_t seed, std::span<const Value> values, data::Trail& trail) {
  trail.clear();
  for (std::uint64_t hash = mix(seed, 0);;) {
    if (hash % 3 == 0) return static_cast<DecisionForest::Result>(hash >> 33);
    const std::size_t variable = (hash >> 8) % values.size();
    trail.note(id_at<data::VariableId>(variable));
    hash = mix(hash, static_cast<std::uint64_t>(values[variable]));
  }
}

TEST(DecisionForest, GivesWhatEachFunctionDoes) {
  const auto from_to = [](Value low, Value high) { return data::Variable{.type = {.low = low, .high = high}}; };
  const std::vector variables{from_to(0, 1),
                              from_to(-3, 2),
                              from_to(7, 7),
                              from_to(0, 1000),
                              from_to(Value{1} << 40, (Value{1} << 40) + 2),
                              from_to(INT32_MIN, INT32_MIN + 1)};
  std::size_t known = 0;
  for (std::uint32_t seed = 0; seed < seed_count(100); ++seed) {
    Chance chance(seed);
    DecisionForest forest;
    std::array<DecisionForest::Tree, 4> trees{};
    data::Trail trail;
    for (int round = 0; round < 2000; ++round) {
      // Some are out of range, as the tokens of a place may be.
      std::vector<Value> values(variables.size());
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = variables[i].type.low + static_cast<Value>(chance.below(4)) - 1;
      const std::size_t function = chance.below(trees.size());
      const DecisionForest::Result result = wander(seed * trees.size() + function, values, trail);
      const std::optional found = forest.find(trees[function], values);
      if (!found) forest.add(trees[function], trail, variables, values, result);
      ASSERT_EQ(forest.find(trees[function], values), result) << seed;
      known += found ? 1 : 0;
    }
  }
  EXPECT_GT(known, seed_count(100) * 1000);
}

}  // namespace
}  // namespace causeq::test
