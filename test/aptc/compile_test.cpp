// What a compiled model says of itself, which no verdict shows. test/algebra compares the rules with the definitions.
#include <gtest/gtest.h>

#include <map>

#include "causeq/aptc/compile.hpp"
#include "causeq/syntax/parse.hpp"

namespace causeq {
namespace {

class Model {
 public:
  Model(const std::string& declarations, const std::string& term)
      : parsed_(syntax::parse_model("m.aptc", declarations, {.terms = {term}})),
        system(aptc::compile(parsed_.model, parsed_.terms.front(), {}, budget)) {}

  /// Takes the first event with each of `labels` in turn.
  State after(const std::vector<std::string>& labels) {
    State state = system.initial();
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
  EXPECT_EQ(send->description.sent->address, "Boss");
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
      threads[thread.origin.actor] = {thread.guarded ? thread.held : thread.offers, thread.guarded};
    }
    EXPECT_EQ(threads, (decltype(threads){{"P", {{"s", "t"}, false}}, {"Q", {{"r"}, true}}})) << semantics;
  }
}

}  // namespace
}  // namespace causeq
