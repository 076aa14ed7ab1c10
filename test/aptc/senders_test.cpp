// Threads outside any actor have one queue at a pairwise address, so they may use it only one after the other.
#include <gtest/gtest.h>

#include "support/explored.hpp"

namespace causeq::test {
namespace {

/// Empty if there is none.
std::string refusal_of(const std::string& term) {
  const std::string declarations = R"(
    act a; message M; pairwise fifo mailbox P(0..1); fifo mailbox Q; mailbox Bag; message To(0..1);
    actor Sender(i: 0..1) = P(0) ! M;
    actor Both = P(0) ! M || P(0) ! M;
    proc Put = P(0) ! M;)";
  try {
    Explored(declarations, {.terms = {term}}, {}).graph();
    return "";
  } catch (const InputError& error) {
    EXPECT_TRUE(error.diagnostics().front().is_beyond_limits) << "it is no verdict on `error-free`";
    return error.diagnostics().front().message;
  }
}

TEST(PairwiseSenders, AreRefusedOutsideActorsIfTheyRunSideBySide) {
  for (const char* term : {"Put || a . Put", "par(i: 0..1, Put)", "new(Put) . Put", "Put ||| Put",
                           "Put || Bag ! To(0) . Bag ? To(i: 0..1) . P(i) ! M"}) {
    EXPECT_NE(refusal_of(term).find("`P(0)` is `pairwise fifo`"), std::string::npos) << term;
  }
}

// Nothing gets to the loops, but the analysis would have to go through ten million rounds.
TEST(PairwiseSenders, AreRefusedIfTheTextIsTooLongToTell) {
  EXPECT_NE(refusal_of("Put || Put || Bag ? M . for(i: 1..3300, for(j: 1..3300, eps))"), "");
}

TEST(PairwiseSenders, AreAcceptedOtherwise) {
  for (const char* term : {"Put . Put || a", "(Put || a) . Put", "Put + Put", "Put || P(1) ! M", "Q ! M || Q ! M",
                           "Put || Sender(0) || Sender(1)", "Both", "a || Bag ? M . (Put || Put)"}) {
    EXPECT_EQ(refusal_of(term), "") << term;
  }
}

}  // namespace
}  // namespace causeq::test
