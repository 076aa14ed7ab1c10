#include "causeq/data/store.hpp"

#include <gtest/gtest.h>

#include <set>

#include "causeq/base/parallel.hpp"

namespace causeq::test {
namespace {

using data::Value;

TEST(Store, GivesEqualItemsOneNumberOnAllThreads) {
  constexpr std::size_t kValues = 5000;
  const auto items_of = [](std::size_t i) {
    return std::vector<Value>(i % kValues % 7, static_cast<Value>(i % kValues / 7));
  };
  data::Store store;
  std::vector<Value> numbers(8 * kValues);
  with_threads(4, [&] {
    parallel_for(numbers.size(), 100, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) numbers[i] = store.make(items_of(i));
    });
  });
  std::set<std::vector<Value>> distinct;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    distinct.insert(items_of(i));
    ASSERT_TRUE(std::ranges::equal(store.items(numbers[i]), items_of(i))) << i;
  }
  EXPECT_EQ(std::set(numbers.begin(), numbers.end()).size(), distinct.size());
}

TEST(Store, FindsButDoesNotAddWhileItIsFrozen) {
  data::Store store;
  const Value known = store.make(std::vector<Value>{1, 2});
  store.set_frozen(true);
  EXPECT_EQ(store.make(std::vector<Value>{1, 2}), known);
  EXPECT_THROW(static_cast<void>(store.make(std::vector<Value>{2, 1})), data::StoreIsFrozen);
}

}  // namespace
}  // namespace causeq::test
