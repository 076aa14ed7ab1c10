// The translation against the interpreter, causes included.
//
// Each side is unrolled into its causal tree (Darondeau and Degano), in which a visible event is labelled with the
// positions of its visible causes in the run. Bisimilarity of those trees is history-preserving bisimilarity.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "causeq/aptc/compile.hpp"
#include "causeq/formats/bpel.hpp"
#include "causeq/graph/build.hpp"
#include "interpreter.hpp"
#include "support/operands.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

/// The bit of the first visible event that the trees leave out.
constexpr Causes kHorizon = 1U << 6;
constexpr std::size_t kMostStates = 2'000;

/// The translation, with the interface of an `Instance`.
struct Translated {
  struct Step;

  System* system;
  Budget* budget;
  State state;
  std::vector<Causes> slots;

  [[nodiscard]] std::vector<Step> steps(Causes event) const;
  [[nodiscard]] bool has_ended() const { return system->terminates(state, *budget); }
  [[nodiscard]] auto key() const { return std::pair(state, slots); }
};

struct Translated::Step {
  std::string label;
  Causes causes = 0;
  Translated target;
};

std::vector<Translated::Step> Translated::steps(Causes event) const {
  std::vector<Step> all;
  for (Event& next : system->events(state, *budget)) {
    const bool is_silent = next.label == kTau;
    const Causes causes = next.flow.causes(slots);
    all.push_back(
        {is_silent ? "" : next.description.label,
         causes,
         {system, budget, std::move(next.target), next.flow.carry(slots, is_silent ? causes : causes | event)}});
  }
  return all;
}

/// Equal subtrees are shared, so silent loops are cycles. State 1 is the sink.
template <class Side>
std::optional<LabelledGraph> causal_tree(const Side& start) {
  Budget budget;
  Labels labels;
  EdgeList edges;
  std::map<std::pair<Causes, decltype(start.key())>, StateId> numbers;
  std::vector<std::tuple<StateId, Side, Causes>> open{{kInitial, start, 1}};
  while (!open.empty()) {
    const auto [source, side, event] = std::move(open.back());
    open.pop_back();
    if (side.has_ended()) edges.add(source, kTerminate, StateId{1}, budget);
    for (auto& step : side.steps(event)) {
      const Causes next = step.label.empty() ? event : 2 * event;
      const auto [entry, added] = numbers.try_emplace({next, step.target.key()}, id_at<StateId>(numbers.size() + 2));
      if (added && next != kHorizon) open.emplace_back(entry->second, std::move(step.target), next);
      const LabelId label = step.label.empty() ? kTau : labels.action(fmt::format("{}({:b})", step.label, step.causes));
      edges.add(source, label, entry->second, budget);
    }
    if (numbers.size() > kMostStates) return std::nullopt;
  }
  const Graph graph = graph_from_edges(std::move(edges), numbers.size() + 2, budget);
  return LabelledGraph{reachable_part(graph, kInitial, budget), std::move(labels)};
}

TEST(BpelTwin, TheTranslationHasTheRunsChoicesAndCausesOfTheInterpreter) {
  const std::uint32_t seeds = seed_count(600);
  std::map<std::string, std::uint32_t> seen;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    const RandomProcess process(seed);
    SCOPED_TRACE(fmt::format("seed {}{}", seed, process.xml()));
    Budget unlimited;
    const auto translate = [&] {
      return translate_bpel(process.xml(), "p.bpel", {.free_conditions = true}, unlimited);
    };
    if (process.is_cyclic) {
      EXPECT_THAT(translate, testing::ThrowsMessage<InputError>(testing::HasSubstr("is part of a cycle")));
      ++seen["cycle"];
      continue;
    }
    const BpelModel model = translate();
    const std::string text = model.source.translation.value_or(syntax::Translation{}).text;
    const syntax::ParsedModel parsed = syntax::parse_model(model.source, {.terms = {model.process}});
    EXPECT_THAT(parsed.warnings, testing::IsEmpty()) << text;

    Budget budget;
    System system = aptc::compile(parsed.model, parsed.terms.front(), {.open = seed % 2 == 0}, budget);
    std::optional<LabelledGraph> actual = causal_tree(Translated{&system, &budget, system.initial()});
    std::optional<LabelledGraph> expected = actual ? causal_tree(Instance(process)) : std::nullopt;
    if (!actual || !expected) continue;
    Stored left(std::move(*actual));
    Stored right(std::move(*expected));
    EXPECT_EQ(decide(left.side, right.side, relation("divbranching-interleaving"), {}, budget).verdict,
              Verdict::kEquivalent)
        << text;
    ++seen["compared"];
    for (const char* feature : {"sweep_", "Skip_", "if(", "stop(failed)", "stop(exited)", "After_", "While_", "par("}) {
      if (text.find(feature) != std::string::npos) ++seen[feature];
    }
  }
  for (const auto& [feature, count] : seen) fmt::print("{}: {} of {}\n", feature, count, seeds);
  EXPECT_GE(seen["compared"], seeds * 3 / 4);
  EXPECT_GE(seen["sweep_"], seeds / 10);
}

}  // namespace
}  // namespace causeq::test
