#include "causeq/base/task.hpp"

#include <gtest/gtest.h>

#include <memory>

namespace causeq {
namespace {

Task<int> count_to(int end, std::string& log) {
  for (int i = 0; i < end; ++i) {
    log += std::to_string(i);
    co_yield Pause{.foreseen = static_cast<Work>(end - i)};
  }
  if (end == 1) throw std::runtime_error("one");
  co_return end;
}

Task<int> sum_of_counts(int first, int second, std::string& log, std::shared_ptr<int> /*kept*/) {
  const int one = co_await count_to(first, log);
  const int two = co_await count_to(second, log);
  co_return one + two;
}

TEST(Task, PausesWhereItsSubtasksDo) {
  std::string log;
  Task<int> task = sum_of_counts(2, 3, log, nullptr);
  EXPECT_EQ(log, "");
  while (!task.resume()) log += "(" + std::to_string(task.pause().foreseen) + ")";
  EXPECT_EQ(log, "0(2)1(1)0(3)1(2)2(1)");
  EXPECT_EQ(task.result(), 5);
}

TEST(Task, PassesOnWhatASubtaskThrows) {
  std::string log;
  EXPECT_THROW(sum_of_counts(0, 1, log, nullptr).finish(), std::runtime_error);
}

TEST(Task, FreesAllThatItHoldsIfItIsDroppedAtAPause) {
  std::string log;
  const auto held = std::make_shared<int>();
  {
    Task<int> task = sum_of_counts(2, 3, log, held);
    EXPECT_FALSE(task.resume());
    EXPECT_EQ(held.use_count(), 2);
  }
  EXPECT_EQ(held.use_count(), 1);
}

}  // namespace
}  // namespace causeq
