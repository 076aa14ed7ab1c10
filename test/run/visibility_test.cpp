// What the text of a term says of its events, against the events that it has when it runs.
#include "visibility.hpp"

#include <gtest/gtest.h>

#include "causeq/graph/operations.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "causeq/syntax/values.hpp"
#include "event_range.hpp"
#include "model_labels.hpp"
#include "support/explored.hpp"
#include "support/random_terms.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

struct Sample {
  std::string declarations;
  std::string term;
};

Sample random_sample(std::uint32_t seed) {
  const Grammar relabellings{
      {"out(0)", "out(1)", "par(i: 0..1, out(i))"},
      {"hide({out(0)}, $)", "hide({out(1), b}, $)", "show({out(1), k, s}, $)", "rename({a -> b, b -> a}, $)",
       "rename({c -> r, k -> a}, $)", "block({out(0), r}, $)", "sum(j: 0..1, hide({out(j)}, $))"}};
  const bool lockstep = seed % 4 == 3;
  const std::array others{grammar::communication(), grammar::conflicts() + grammar::endings(),
                          grammar::shadows() + grammar::variables()};
  const std::array causal{grammar::communication() + grammar::creation(), grammar::mail() + grammar::interrupts(),
                          grammar::communication()};
  const Grammar all = grammar::basic() + relabellings + others[seed / 4 % 3] +
                      (lockstep ? grammar::communication() : causal[seed / 12 % 3]);
  return {random_term_declarations(lockstep), TermGenerator(all, seed).term(4).text()};
}

/// The single actions on the edges of the whole graph. Nothing if the term has a fault.
std::optional<std::set<std::string>> actions_in(Explored& explored) try {
  std::set<std::string> actions;
  for (const Edge edge : explored.graph().edges) {
    const Labels& labels = explored.system.labels();
    for (const LabelId action : labels.actions(edge.label)) actions.emplace(labels.text(action));
  }
  return actions;
} catch (const InputError&) {
  return std::nullopt;
}

TEST(Visibility, NoEventOfARunIsCalledUnseen) {
  const std::string members = "never({a, b, c, e, f, g, h, s, r, k, out, out(0), out(1), M})";
  std::size_t shown = 0;
  std::size_t concealed = 0;
  for (std::uint32_t seed = 0; seed < seed_count(600); ++seed) {
    const auto [declarations, term] = random_sample(seed);
    Explored explored(declarations, {.terms = {term}, .property = members}, {});
    const std::optional<std::set<std::string>> actions = actions_in(explored);
    if (!actions) continue;
    const auto& [model, terms, constants, warnings, property] = explored.parsed;
    const syntax::StatedProperty stated = property.value_or(syntax::StatedProperty{});
    const std::vector<EventPattern> patterns = syntax::bind(model, stated).events;
    for (std::size_t i = 0; i < patterns.size(); ++i) {
      const Visibility visibility = visibility_of(model, terms.front(), stated.events[i], {}, explored.budget);
      const bool happens = std::ranges::any_of(*actions, [&](const auto& each) { return matches(each, patterns[i]); });
      ASSERT_TRUE(!happens || !visibility.shown_by.empty()) << patterns[i].name << " in " << term << ", " << seed;
      shown += happens ? 1 : 0;
      concealed += visibility.concealment && visibility.shown_by.empty() ? 1 : 0;
      if (!happens) continue;
      const Visibility hidden =
          visibility_of(model, terms.front(), stated.events[i], {.hidden = {patterns[i].name}}, explored.budget);
      ASSERT_TRUE(hidden.concealment && hidden.shown_by.empty()) << patterns[i].name << " in " << term;
    }
    const ModelLabels labels(model, explored.budget);
    for (const std::string& action : *actions) ASSERT_FALSE(labels.fault_of(action)) << action;
  }
  EXPECT_GT(std::min(shown, concealed), 0);
}

TEST(Visibility, NoRaceIsCalledImpossible) {
  const std::string property = "exclusive({a, k, out})";
  std::array<std::size_t, 2> answers{};
  for (std::uint32_t seed = 0; seed < seed_count(400); ++seed) {
    const auto [declarations, term] = random_sample(seed);
    Explored explored(declarations, {.terms = {term}, .property = property}, {});
    if (!actions_in(explored)) continue;
    const syntax::ParsedModel& parsed = explored.parsed;
    const syntax::StatedProperty stated = parsed.property.value_or(syntax::StatedProperty{});
    std::vector<syntax::TermId> shown_by;
    for (const syntax::Pattern& member : stated.events) {
      const Visibility visibility = visibility_of(parsed.model, parsed.terms.front(), member, {}, explored.budget);
      shown_by.insert(shown_by.end(), visibility.shown_by.begin(), visibility.shown_by.end());
    }
    const bool may_race = may_be_concurrent(parsed.model, parsed.terms.front(), shown_by, explored.budget);
    ++answers[may_race ? 1 : 0];
    if (may_race) continue;
    ASSERT_EQ(decide_property(declarations, term, property).verdict, Verdict::kHolds) << term << ", " << seed;
  }
  EXPECT_GT(std::min(answers[0], answers[1]), 0);
}

TEST(EventRange, IsEmptyJustIfEveryTupleIsExcepted) {
  const syntax::ParsedModel parsed = syntax::parse_model("m.aptc", "act put(0..1, 0..2, 0..1);");
  const syntax::ActionId put{0};
  const std::vector<syntax::Type>& types = parsed.model.actions[put].parameters;
  const auto fits = [](const std::vector<syntax::Value>& tuple, const EventRange::Arguments& pattern) {
    return std::ranges::equal(tuple, pattern, [](auto value, auto wanted) { return wanted.value_or(value) == value; });
  };
  Pacer pacer(nullptr);
  for (std::uint32_t seed = 0; seed < seed_count(2000); ++seed) {
    std::mt19937 random(seed);
    const auto pattern = [&] {
      EventRange::Arguments arguments;
      for (const syntax::Type& type : types) {
        const auto value = static_cast<syntax::Value>(random() % type.size());
        arguments.push_back(random() % 2 == 0 ? std::nullopt : std::optional(value));
      }
      return arguments;
    };
    EventRange range{put, pattern()};
    for (std::uint32_t i = 0; i < seed % 7; ++i) range.except.insert(pattern());
    const EventRange::Arguments wanted = pattern();
    bool has_one = false;
    for (std::uint64_t number = 0; number < syntax::tuple_count(types); ++number) {
      const std::vector<syntax::Value> tuple = syntax::nth_tuple(parsed.model, types, number);
      const auto excepts = [&](const EventRange::Arguments& each) { return fits(tuple, each); };
      has_one = has_one ||
                (fits(tuple, range.arguments) && fits(tuple, wanted) && std::ranges::none_of(range.except, excepts));
    }
    ASSERT_EQ(overlap(parsed.model, range, wanted, pacer).has_value(), has_one) << seed;
  }
}

}  // namespace
}  // namespace causeq::test
