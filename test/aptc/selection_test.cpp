// A receive costs what is pending. The size of the net shows that.
#include <gtest/gtest.h>

#include "causeq/net/net.hpp"
#include "support/explored.hpp"

namespace causeq::test {
namespace {

constexpr std::string_view kSelecting = R"(
  type Big = 0..1000000; type Few = 1..3;
  act a, got(Big); message M(Big, Big), Of(Set(1..500)), Ping(Address); mailbox R, Box(Few);
  proc Handle(v: Big, u: Big) = R ? M(v, u) . got(v);
)";

TEST(Selection, NeedsNoMoveForWhatIsNeverSent) {
  for (const char* receiver :
       {"sum(x: Big, sum(y: Big, R ? M(x, y) . a))", "R ? M(_, _) . a",
        "R ? M(x: Big, y: x..x + 9) when y > 0 . got(y)", "sum(x: Big, y: Big, Handle(x, y))",
        "sum(x: Big, if(x + 1 > 3, R ? M(x, 7) . a, delta))",
        "sum(x: Big, let(y = x, hide({M}, R ? M(y, 7)) + R ? M(0, x)) . got(x))",
        "sum(x: Big, i: Few, if(i == 1, R, Box(i)) ? M(x, 7) . a)", "R ? Of(s: Set(1..500)) . got(len(s))"}) {
    Explored explored(std::string(kSelecting),
                      {.terms = {std::string("R ! M(5, 7) . R ! Of({1, 500}) || ") + receiver}}, {});
    EXPECT_GE(explored.graph().state_count(), 5) << receiver;
    EXPECT_LE(explored.system.net().move_count(), 5) << receiver;
  }
}

TEST(Selection, OverAllAddressesIsLinearInTheActors) {
  const std::string text = R"(
    const N = 1; type Id = 1..N; message Ping(Address), Pong;
    actor Node(i: Id) = Node(i % N + 1) ! Ping(self) . sum(from: Address, self ? Ping(from) . from ! Pong) . self ? Pong;
    check "": hide({Ping, Pong}, par(i: Id, Node(i))) ~ tau;
  )";
  Explored explored(text, sized(300), {.reduce = true});
  EXPECT_EQ(explored.graph().state_count(), 3);
  EXPECT_EQ(explored.system.net().move_count(), 4 * 300);
}

TEST(Selection, OfOneArgumentAmongManyReceiversIsLinear) {
  const std::string text = R"(
    const N = 1; type Id = 1..N; message Done(Id, Bool); mailbox Boss;
    check "": hide({Done}, par(i: Id, Boss ! Done(i, true) || Boss ? Done(i, _))) ~ tau;
  )";
  Explored explored(text, sized(300), {.reduce = true});
  EXPECT_EQ(explored.graph().state_count(), 3);
  for (std::size_t place = 0; place < explored.system.net().place_count(); ++place) {
    for (const net::InboxId inbox : explored.system.net()[id_at<net::PlaceId>(place)].outgoing.inboxes) {
      EXPECT_EQ(explored.system.net()[inbox].messages.size(), 1);
    }
  }
}

}  // namespace
}  // namespace causeq::test
