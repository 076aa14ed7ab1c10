// Verdicts on processes with conditions, against the interpreter on concrete data. No verdict may contradict what the
// processes do with any partners.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>
#include <set>

#include "causeq/graph/build.hpp"
#include "causeq/plan/holds.hpp"
#include "interpreter.hpp"
#include "operands.hpp"
#include "support/operands.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

constexpr std::size_t kMostConcreteStates = 400;
/// The bit of the first visible event whose causes are not followed.
constexpr Causes kLastCause = 1U << 7;

using Names = std::vector<std::string>;

/// How a run of the interpreter is looked at.
struct Sight {
  Names hidden;
  bool values = false;  ///< whether a label has the value that its message brings
  bool causes = false;  ///< whether it has the positions of its causes in the run
};

/// None if it is too large.
std::unique_ptr<Stored> concrete(const RandomProcess& process, const Partners& partners, const Sight& sight) {
  Budget budget;
  Labels labels;
  EdgeList edges;
  std::map<std::pair<Causes, std::vector<std::uint32_t>>, StateId> numbers;
  std::vector<std::tuple<StateId, Instance, Causes>> open{{kInitial, Instance(process, &partners), 1}};
  while (!open.empty()) {
    const auto [source, instance, event] = std::move(open.back());
    open.pop_back();
    if (instance.has_ended()) edges.add(source, kTerminate, StateId{1}, budget);
    for (Instance::Step& step : instance.steps(event)) {
      const bool is_silent = step.label.empty() || std::ranges::count(sight.hidden, step.label) != 0;
      const Causes next = is_silent || !sight.causes ? event : 2 * event;
      const auto [entry, added] = numbers.try_emplace({next, step.target.key()}, id_at<StateId>(numbers.size() + 2));
      if (numbers.size() > kMostConcreteStates || next == kLastCause) return nullptr;
      if (added) open.emplace_back(entry->second, std::move(step.target), next);
      if (sight.values && step.value) step.label += fmt::format("_{}", *step.value);
      if (sight.causes) step.label += fmt::format("({})", step.causes);
      edges.add(source, is_silent ? kTau : labels.action(step.label), entry->second, budget);
    }
  }
  const Graph graph = graph_from_edges(std::move(edges), numbers.size() + 2, budget);
  return std::make_unique<Stored>(LabelledGraph{reachable_part(graph, kInitial, budget), std::move(labels)});
}

/// Whether a run of a graph with causes breaks `exclusive` or `causes`. `marked` has the positions of the first set.
bool breaks(const Property& property, const System& tree, StateId state, Causes event, Causes marked,
            std::set<std::pair<StateId, Causes>>& seen) {
  if (!seen.emplace(state, marked).second) return false;
  const bool is_exclusive = property.kind == Property::Kind::kExclusive;
  return std::ranges::any_of(tree.stored_graph()->row(state), [&](Edge edge) {
    if (edge.label <= kTerminate) return breaks(property, tree, edge.target, event, marked, seen);
    const std::string label(tree.labels().text(edge.label));
    const auto is_in = [&](const std::vector<EventPattern>& set) {
      return std::ranges::count(set, label.substr(0, label.find('(')), &EventPattern::name) != 0;
    };
    const auto causes = static_cast<Causes>(std::stoul(label.substr(label.find('(') + 1)));
    if (is_in(property.events) && (is_exclusive ? (marked & ~causes) != 0 : (marked & causes) == 0)) return true;
    const bool marks = is_in(is_exclusive ? property.events : property.causes);
    return breaks(property, tree, edge.target, 2 * event, marks ? marked | event : marked, seen);
  });
}

class BpelDataTwin : public testing::Test {
 protected:
  /// Returns false if the process has no use for this test.
  bool draw(std::uint32_t seed) {
    random_.seed(seed);
    process_ = RandomProcess(seed, seed % 4 != 0);
    if (process_.is_cyclic) return false;
    process_.add_data(seed);
    const BpelOperand operand(process_.xml());
    EXPECT_THAT(operand.parsed().warnings, testing::IsEmpty());
    const syntax::Translation translation =
        operand.parsed().model.sources.front().translation.value_or(syntax::Translation{});
    actions_.clear();
    for (const auto& [label, identity] : translation.events) actions_.push_back(label);
    worlds_.assign(3, {3, 3, 3, 3, 3, 3, 3});
    for (unsigned& values : worlds_[1]) values = 1 + random_() % 2;
    for (unsigned& values : worlds_[2]) values = 1 + random_() % 3;
    return !translation.data_actions.empty() && !actions_.empty() && concrete(process_, worlds_[0], {}) != nullptr;
  }

  std::string action() { return actions_[random_() % actions_.size()]; }

  std::string formula(int depth) {
    if (depth == 0) return random_() % 4 == 0 ? "diverges true" : fmt::format("<<{}>>true", action());
    const std::string body = formula(depth - 1);
    switch (random_() % 6) {
      case 0: return "!" + body;
      case 1: return fmt::format("({} && {})", body, formula(depth - 1));
      case 2: return "<<>>" + body;
      case 3: return "[[]]" + body;
      case 4: return fmt::format("(({}) until <{}> {})", formula(0), action(), body);
      default: return fmt::format("<<{}>>{}", action(), body);
    }
  }

  /// Counts a verdict, and says whether it is one.
  bool note(const std::string& what, Verdict verdict) {
    ++seen_[fmt::format("{} {}", what, name(verdict))];
    return verdict != Verdict::kUndecided;
  }

  /// Each of `wanted` must have been met, or the test says nothing about it.
  void expect_to_have_seen(const Names& wanted) {
    for (const auto& [what, count] : seen_) fmt::print("{}: {}\n", what, count);
    if (seed_count(100) < 100) return;
    for (const std::string& what : wanted) EXPECT_GT(seen_[what], 0) << what;
  }

  std::mt19937 random_;
  RandomProcess process_{0};
  Names actions_;
  std::vector<Partners> worlds_;
  std::map<std::string, int> seen_;
  Budget budget_;
};

TEST_F(BpelDataTwin, NoTieTakesAwayWhatTheDataAllows) {
  for (std::uint32_t seed = 0; seed < seed_count(150) && !HasFailure(); ++seed) {
    if (!draw(seed)) continue;
    BpelOperand operand(process_.xml());
    const std::unique_ptr<Stored> graph = concrete(process_, worlds_[0], {});
    const Both<Side*> sides{&graph->side, &operand.side()};
    const Verdict verdict = decide(Question::kRefinement, sides, preorder("weak-simulation"), {}, budget_).verdict;
    note("simulation", verdict);
    EXPECT_EQ(verdict, Verdict::kHolds) << seed << process_.xml();
  }
  expect_to_have_seen({"simulation holds"});
}

TEST_F(BpelDataTwin, NoDataContradictsAPropertyOrAFormula) {
  using enum Property::Kind;
  for (std::uint32_t seed = 0; seed < seed_count(80) && !HasFailure(); ++seed) {
    if (!draw(seed)) continue;
    SCOPED_TRACE(fmt::format("seed {}{}", seed, process_.xml()));
    BpelOperand operand(process_.xml());
    std::vector<std::pair<Property, Verdict>> verdicts;
    for (const Property::Kind kind :
         {kDeadlockFree, kDivergenceFree, kNever, kReaches, kReaches, kExclusive, kCauses}) {
      const Property asked = property(kind, kind == kExclusive ? Names{action(), action(), action()} : Names{action()},
                                      kind == kCauses ? Names{action(), action()} : Names{});
      const Verdict verdict = operand.decide(Question::kProperty, operand, asked).verdict;
      if (note(asked.text, verdict)) verdicts.emplace_back(asked, verdict);
    }
    std::map<std::string, bool> values;
    for (int i = 0; i < 4; ++i) {
      const std::string text = formula(1 + i % 3);
      const std::optional<bool> value = operand.holds(text);
      if (note("formula", value ? verdict_of(Question::kProperty, *value) : Verdict::kUndecided))
        values[text] = value == true;
    }
    for (const Partners& partners : worlds_) {
      const std::unique_ptr<Stored> graph = concrete(process_, partners, {});
      const std::unique_ptr<Stored> tree = concrete(process_, partners, {.causes = true});
      for (const auto& [asked, verdict] : verdicts) {
        SCOPED_TRACE(asked.text + " " + asked.events.front().name);
        std::set<std::pair<StateId, Causes>> seen;
        if (asked.kind != kExclusive && asked.kind != kCauses) {
          EXPECT_EQ(decide(Question::kProperty, Both<Side*>{&graph->side, &graph->side}, asked, {}, budget_).verdict,
                    verdict);
        } else if (tree) {
          EXPECT_EQ(breaks(asked, tree->system, kInitial, 1, 0, seen), verdict == Verdict::kFails);
        }
      }
      for (const auto& [text, value] : values) EXPECT_EQ(holds(graph->side, text, {}, budget_), value) << text;
    }
  }
  expect_to_have_seen({"never fails", "never undecided", "reaches holds", "reaches fails", "reaches undecided",
                       "divergence-free undecided", "exclusive fails", "causes fails", "formula holds", "formula fails",
                       "formula undecided"});
}

TEST_F(BpelDataTwin, NoDataContradictsAnEquivalenceOrARefinement) {
  constexpr std::array kCriteria{"branching-hp",        "divbranching-interleaving", "weak-interleaving",
                                 "weak-trace",          "weak-simulation",           "failures",
                                 "failures-divergences"};
  for (std::uint32_t seed = 0; seed < seed_count(80) && !HasFailure(); ++seed) {
    if (!draw(seed)) continue;
    Both<RandomProcess> processes{process_, process_};
    processes[seed % 2 == 0 ? Hand::kLeft : Hand::kRight].mutate(seed);
    Names hidden = actions_;
    std::erase_if(hidden, [&](const std::string&) { return seed % 3 != 0 || random_() % 3 == 0; });
    SCOPED_TRACE(fmt::format("seed {}, hidden {}{}\n{}", seed, fmt::join(hidden, " "), processes.left.xml(),
                             processes.right.xml()));
    BpelOperand left(processes.left.xml(), "Process", {.hidden = hidden});
    BpelOperand right(processes.right.xml(), "Process", {.hidden = hidden});
    // With the values in the labels, for a yes, and without, for a no.
    std::map<std::tuple<std::size_t, bool, bool>, Both<std::unique_ptr<Stored>>> graphs;
    for (const std::string text : kCriteria) {
      const Criterion criterion = find_relation(text).value_or(Criterion{});
      const Question question =
          std::holds_alternative<Relation>(criterion) ? Question::kEquivalence : Question::kRefinement;
      const Verdict verdict = left.decide(question, right, criterion).verdict;
      const bool causes = text == kCriteria.front();
      // The interpreter cannot pass causes through a hidden message.
      if (!note(text, verdict) || (causes && !hidden.empty())) continue;
      for (std::size_t world = 0; world < worlds_.size(); ++world) {
        const Sight sight{hidden, !is_negative(verdict), causes};
        const auto [entry, added] = graphs.try_emplace({world, sight.values, causes});
        auto& sides = entry->second;
        if (added) sides = for_both([&](Hand hand) { return concrete(processes[hand], worlds_[world], sight); });
        if (!sides.left || !sides.right) continue;
        EXPECT_EQ(
            decide(question, Both<Side*>{&sides.left->side, &sides.right->side}, criterion, {.witness = false}, budget_)
                .verdict,
            verdict)
            << text << " with the partners " << world;
      }
    }
  }
  expect_to_have_seen({"branching-hp equivalent", "branching-hp different", "branching-hp undecided", "failures holds",
                       "failures fails", "failures undecided"});
}

TEST_F(BpelDataTwin, AProcessIsEquivalentToARearrangedCopy) {
  for (std::uint32_t seed = 0; seed < seed_count(80) && !HasFailure(); ++seed) {
    if (!draw(seed)) continue;
    BpelOperand process(process_.xml());
    BpelOperand copy(process_.xml(true));
    const Decision decision = process.decide(Question::kEquivalence, copy, relation("rooted-divbranching-hp"));
    note("copy", decision.verdict);
    if (decision.limit) continue;
    EXPECT_EQ(decision.verdict, Verdict::kEquivalent) << seed << process_.xml() << "\n" << reason(decision);
  }
  expect_to_have_seen({"copy equivalent"});
}

}  // namespace
}  // namespace causeq::test
