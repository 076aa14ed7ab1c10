// The parts of the net that no verdict shows by itself. test/algebra compares the rules with the definitions.
#include <gtest/gtest.h>

#include <map>
#include <random>
#include <set>

#include "causeq/semantics/layout.hpp"
#include "causeq/semantics/unfolding.hpp"
#include "causeq/syntax/parse.hpp"
#include "support/seeds.hpp"

namespace causeq {
namespace {

TEST(Layout, AgreesWithAMapOfCounts) {
  for (std::uint32_t seed = 0; seed < test::seed_count(200); ++seed) {
    std::mt19937 random(seed);
    std::vector<unsigned> widths(random() % 60);
    for (unsigned& width : widths) width = 1 + random() % 3;
    const std::vector<syntax::Variable> variables{{"x", {.low = -3, .high = 4}}, {"one", {.low = 7, .high = 7}}};
    const net::Layout layout(widths, variables);
    const std::vector<net::Value> values{-2, 7};

    std::map<net::PlaceId, std::uint32_t> counts;
    State state;
    layout.pack({}, values, state);
    for (int step = 0; step < 300; ++step) {
      const auto place = id_at<net::PlaceId>(random() % (widths.size() + 5));
      const auto tokens = static_cast<std::uint32_t>(1 + random() % 3);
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

TEST(Layout, RefusesACountThatWouldWrap) {
  const net::Layout layout(std::array{2U}, {});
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

class Model {
 public:
  Model(const std::string& declarations, const std::string& term)
      : parsed_(syntax::parse_model("m.aptc", declarations, {.terms = {term}})),
        system(parsed_.model, parsed_.terms.front(), {}, budget) {}

  /// Takes the first event with each of `labels` in turn.
  State after(const std::vector<std::string>& labels) {
    State state = system.initial(budget);
    for (const std::string& label : labels) {
      const std::vector<Event> events = system.events(state, budget);
      const auto event = std::ranges::find(events, label, [](const Event& e) { return e.description.label; });
      if (event == events.end()) throw std::invalid_argument(label + " is not enabled");
      state = event->target;
    }
    return state;
  }

  Budget budget;

 private:
  syntax::ParsedModel parsed_;

 public:
  System system;
};

TEST(System, NamesTheActorAndLineOfAnEvent) {
  Model model(
      "act work(1..2); message Done; mailbox Boss;\n"
      "actor Worker(i: 1..2) = work(i) . Report;\n"
      "proc Report = Boss ! Done;\n",
      "hide({Done}, Worker(1) || Worker(2))");
  const std::vector<Event> events = model.system.events(model.after({"work(2)"}), model.budget);
  const auto send = std::ranges::find(events, kTau, &Event::label);
  ASSERT_NE(send, events.end());
  EXPECT_EQ(send->description.action, "Boss!Done");
  ASSERT_EQ(send->description.origins.size(), 1U);
  EXPECT_EQ(send->description.origins[0].actor, "Worker(2)");
  EXPECT_EQ(send->description.origins[0].line, 3U);
  EXPECT_EQ(send->description.sent.value().address, "Boss");
}

TEST(System, DescribesWhoWaitsAndWhatIsPending) {
  Model model("message Pay12, Pay21; var x: 0..3 = 0; actor Store = Store ? Pay21;", "Store || Store ! Pay12 {x := 2}");
  const Snapshot snapshot = model.system.describe(model.after({"Store!Pay12"}), model.budget);
  EXPECT_FALSE(snapshot.terminated);
  ASSERT_EQ(snapshot.threads.size(), 1U);
  EXPECT_EQ(snapshot.threads[0].origin.actor, "Store");
  EXPECT_EQ(snapshot.threads[0].awaits.at(0).message, "Pay21");
  EXPECT_EQ(snapshot.mail.at(0).mail.message, "Pay12");
  EXPECT_EQ(snapshot.values.at(0).value, "2");
}

TEST(System, ListsThreadsWhoseActionsCannotHappen) {
  for (const char* semantics : {"semantics causal;", "semantics lockstep;"}) {
    Model model(std::string(semantics) + "act s, r, t; var x: 0..1 = 0; proc P = s + t; proc Q = [x == 1] . r;",
                "block({s, t}, P || Q)");
    std::map<std::string, std::pair<std::vector<std::string>, bool>> threads;
    for (const Snapshot::Thread& thread : model.system.describe(model.after({}), model.budget).threads) {
      threads[thread.origin.actor] = {thread.offers, thread.guarded};
    }
    EXPECT_EQ(threads, (decltype(threads){{"P", {{"s", "t"}, false}}, {"Q", {{"r"}, true}}})) << semantics;
  }
}

std::size_t count_configurations(System& system) {
  Budget budget;
  Unfolding unfolding(system);
  std::set<std::vector<EventId>> seen{{}};
  for (std::vector<Configuration> pending{unfolding.initial(budget)}; !pending.empty();) {
    const Configuration configuration = std::move(pending.back());
    pending.pop_back();
    for (Extension& extension : unfolding.extensions(configuration, budget)) {
      if (seen.insert(extension.target.events).second) pending.push_back(std::move(extension.target));
    }
  }
  return seen.size();
}

TEST(Unfolding, TellsEventsApartAndKnowsThemAgain) {
  const std::string declarations = "act a, b, c, d;";
  for (const auto& [term, configurations] :
       {std::pair{"a || a", 4U}, {"(a || b) + ((a + c) || b)", 9U}, {"(a || b) . (c || d) + d", 8U}}) {
    Model model(declarations, term);
    EXPECT_EQ(count_configurations(model.system), configurations) << term;
  }
}

TEST(System, TellsTheTokensOfAPlaceApart) {
  Budget budget;
  System system(PetriNet{{{"p", 4}}, {{"t", false, {{0, 2}}, {}}}}, {}, budget);
  std::set<std::vector<std::uint32_t>> pairs;
  for (const Event& event : system.events(system.initial(budget), budget))
    EXPECT_TRUE(pairs.insert(event.flow.depends_on).second);
  EXPECT_EQ(pairs.size(), 6U);
  EXPECT_EQ(count_configurations(system), 1U + 6U + 3U);
}

}  // namespace
}  // namespace causeq
