// Every check of every file in test/conformance, by the engine and, where it is finite, by the twin.
#include <gtest/gtest.h>

#include <filesystem>

#include "causeq/aptc/compile.hpp"
#include "causeq/base/text.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "support/verdicts.hpp"
#include "twin.hpp"

namespace causeq::test {
namespace {

std::vector<syntax::Model> conformance_models() {
  std::vector<syntax::Model> models;
  for (const auto& file : std::filesystem::directory_iterator(CAUSEQ_SOURCE_DIR "/test/conformance")) {
    models.push_back(syntax::parse_model(file.path().filename(), read_text(file.path())).model);
  }
  return models;
}

std::string place(const syntax::Model& model, const syntax::Check& check, const Criterion& relation) {
  return model.sources.front().name + ": " + check.name + " by " + name(relation);
}

void expect_stated_verdicts(const DecideOptions& options) {
  int verdicts = 0;
  for (const syntax::Model& model : conformance_models()) {
    for (const syntax::Check& check : model.checks) {
      const bool has_right = check.question != Question::kProperty;
      Pair pair(model, check.left, has_right ? check.right : check.left,
                {.open = check.open, .watch = aptc::watch_for(model, check.properties)});
      std::vector<Criterion> criteria = check.relations;
      for (const syntax::StatedProperty& stated : check.properties) criteria.emplace_back(syntax::bind(model, stated));
      for (const Criterion& criterion : criteria) {
        SCOPED_TRACE(place(model, check, criterion));
        const Decision decision = pair.answer(check.question, criterion, options);
        EXPECT_EQ(decision.verdict, verdict_of(check.question, !check.is_negated)) << reason(decision);
        EXPECT_EQ(decision.witness || decision.violation, check.is_negated) << witness_note(decision);
        ++verdicts;
      }
    }
  }
  EXPECT_EQ(verdicts, 2771);
}

TEST(Conformance, HoldsWithReduction) { expect_stated_verdicts({}); }

TEST(Conformance, HoldsWithoutReduction) { expect_stated_verdicts({.reduction = false}); }

TEST(Conformance, HoldsWithTheWideMethodsFirst) { expect_stated_verdicts({.shortcuts_first = true}); }

TEST(Conformance, HoldsForTheTwin) {
  int verdicts = 0;
  for (const syntax::Model& model : conformance_models()) {
    for (const syntax::Check& check : model.checks) {
      if (check.question == Question::kProperty) continue;
      try {
        const twin::Judge judge(model, check.left, check.right, check.open);
        for (const Criterion& relation : check.relations) {
          EXPECT_EQ(judge.answers(check.question, relation), !check.is_negated) << place(model, check, relation);
          ++verdicts;
        }
      } catch (const twin::TooLarge&) {
        continue;
      }
    }
  }
  EXPECT_EQ(verdicts, 1885);  // all but the properties, and those with recursion
}

}  // namespace
}  // namespace causeq::test
