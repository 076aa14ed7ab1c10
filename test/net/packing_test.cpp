// Markings and flows keep their meaning when they are packed.
#include <gtest/gtest.h>

#include <bit>
#include <map>
#include <random>

#include "causeq/net/flow.hpp"
#include "causeq/net/queues.hpp"
#include "support/seeds.hpp"

namespace causeq {
namespace {

/// Counters and enum fields for some of the first places.
std::vector<net::Layout::Field> random_fields(std::mt19937& random, std::size_t places) {
  std::vector<net::Layout::Field> fields(1 + places / (1 + random() % 4));
  for (std::size_t place = 0; place < places; ++place) {
    if (random() % 8 != 0) fields[random() % fields.size()].places.push_back(id_at<net::PlaceId>(place));
  }
  std::erase_if(fields, [](const net::Layout::Field& field) { return field.places.empty(); });
  for (auto& [members, width] : fields) width = static_cast<unsigned>(std::bit_width(members.size()) + random() % 3);
  return fields;
}

TEST(Layout, AgreesWithAMapOfCounts) {
  for (std::uint32_t seed = 0; seed < test::seed_count(200); ++seed) {
    std::mt19937 random(seed);
    const std::size_t places = random() % 60;
    const std::vector<data::Variable> variables{{"x", {.low = -3, .high = 4}}, {"one", {.low = 7, .high = 7}}};
    const net::Layout layout(random_fields(random, places), variables);
    const std::vector<net::Value> values{-2, 7};

    std::map<net::PlaceId, std::uint32_t> counts;
    State state;
    layout.pack({}, values, state);
    for (int step = 0; step < 300; ++step) {
      const auto place = id_at<net::PlaceId>(random() % (places + 5));
      const auto tokens = static_cast<std::uint32_t>(1 + random() % (1 + seed % 3));
      if (counts[place] >= tokens && random() % 4 != 0) {
        layout.remove(state, place, tokens);
        counts[place] -= tokens;
      } else {
        layout.add(state, place, tokens);
        counts[place] += tokens;
      }
      ASSERT_EQ(layout.count(state, place), counts[place]) << "seed " << seed;
    }

    std::vector<net::Tokens> expected;
    for (const auto& [place, count] : counts) {
      if (count != 0) expected.push_back({place, count});
    }
    std::vector<net::Tokens> marked;
    std::vector<net::Value> unpacked;
    layout.unpack(state, marked, unpacked);
    EXPECT_EQ(marked, expected);
    EXPECT_EQ(unpacked, values);
    State packed;
    layout.pack(expected, values, packed);
    EXPECT_EQ(packed, state) << "a marking has one packed form";
  }
}

TEST(Layout, ReadsImpliedMessagesOffTheirQueue) {
  const net::PlaceId queue{1};
  const net::PlaceId known{2};
  const net::PlaceId later{3};
  net::Queues queues;
  const std::uint32_t order = queues.add(std::array{known, later, known});
  const net::Layout layout(std::array{net::Layout::Field{{queue}, 4}}, {},
                           std::array{net::Layout::Implied{known, queue}}, &queues);
  const std::vector<net::Tokens> expected{{queue, order}, {known, 2}, {later, 1}};
  State state;
  layout.pack(expected, {}, state);
  EXPECT_EQ(state.size(), 2) << "only the later message is in the tail";
  EXPECT_EQ(layout.count(state, known), 2);
  std::vector<net::Tokens> marked;
  std::vector<net::Value> values;
  layout.unpack(state, marked, values);
  EXPECT_EQ(marked, expected);
}

TEST(Layout, RefusesACountThatWouldWrap) {
  const net::Layout layout(std::array{net::Layout::Field{{net::PlaceId{0}}, 2}}, {});
  State state;
  layout.pack(std::array{net::Tokens{net::PlaceId{0}, UINT32_MAX}}, {}, state);
  EXPECT_THROW(layout.add(state, net::PlaceId{0}, 1), LimitReached);
}

TEST(Flow, SimplifyingAndEncodingKeepWhatItCarries) {
  for (std::uint32_t seed = 0; seed < test::seed_count(500); ++seed) {
    std::mt19937 random(seed);
    Flow flow{.depends_on = {1}};
    const auto some_refs = [&] {
      std::vector<Flow::Ref> refs(random() % 4);
      for (Flow::Ref& ref : refs) {
        const bool of_union = !flow.unions.empty() && random() % 2 == 0;
        ref = of_union            ? Flow::union_at(random() % flow.unions.size())
              : random() % 3 == 0 ? random() % 2
                                  : Flow::slot(random() % 4);
      }
      return refs;
    };
    for (int i = 0; i < 6; ++i) flow.unions.push_back(some_refs());
    flow.targets = some_refs();

    Flow simple = flow;
    simple.simplify();
    std::vector<std::uint32_t> words;
    simple.encode(words);
    const std::vector<unsigned> source{1, 2, 4, 8};
    EXPECT_EQ(Flow::decode(words).carry(source, 16U), flow.carry(source, 16U)) << "seed " << seed;
  }
}

}  // namespace
}  // namespace causeq
