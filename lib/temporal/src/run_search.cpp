#include "causeq/temporal/run_search.hpp"

#include "causeq/base/containers.hpp"
#include "causeq/graph/operations.hpp"
#include "fair_cycles.hpp"

namespace causeq::temporal {
namespace {

/// A move may be skipped only if every complete run makes it, and nothing can tell when.
reduction::Observer observer_for(const TemporalFormula& formula, std::span<const PartId> conjuncts,
                                 Assumptions& assumptions) {
  return [attention = Attention(formula, conjuncts), &assumptions](const net::Net& net, const net::Move& move) {
    const Assumptions::Duty duty = assumptions.of(move);
    return attention.sees(net, move) || !duty.is_due || !duty.serves.empty();
  };
}

std::vector<PartId> idle_premises_in(const FairGraph& graph, const TemporalFormula& formula, PartId whole,
                                     Budget& budget) {
  std::vector<PartId> parts = formula.parts_of(whole);
  std::erase_if(parts, [&](PartId id) {
    const TemporalFormula::Part& part = formula.parts[id];
    if (part.op != TemporalFormula::Op::kLeadsTo) return true;
    Product product(graph, formula, part.operands.front(), Automaton::Accepts::kWhereEverTrue, budget);
    return accepts_a_run(product, Enabled::kSurely);
  });
  return parts;
}

struct AllRuns {
  AllRuns(const StateSpace& space, const Property& property, Budget& budget)
      : fairness{.optional = property.fairness.optional},
        assumptions(space.system().net(), fairness),
        events(space),
        graph(events, assumptions, nullptr, budget) {}

  Fairness fairness;
  Assumptions assumptions;
  EventGraph events;
  FairGraph graph;
};

}  // namespace

Attention::Attention(const TemporalFormula& formula, std::span<const PartId> parts) {
  for (const PartId whole : parts) {
    for (const PartId id : formula.parts_of(whole)) {
      const TemporalFormula::Part& part = formula.parts[id];
      if (part.op == TemporalFormula::Op::kEvents) append(events_, formula.sets[part.atom]);
      if (part.op != TemporalFormula::Op::kState) continue;
      const Invariant& condition = formula.conditions[part.atom];
      looks = std::max(looks, condition.looks);
      for (const std::uint32_t variable : condition.variables) variables.push_back(net::VariableId{variable});
      for (const Invariant::Place& place : condition.places) places.push_back(net::PlaceId{place.number});
    }
  }
  make_set(events_);
  make_set(variables);
  make_set(places);
}

bool Attention::sees(const Labels& labels, LabelId action) const { return count_in(events_, labels, action) != 0; }

bool Attention::sees(const net::Net& net, const net::Move& move) const {
  return looks == Looks::kAtThreads || sees(net.labels, move.label) ||
         (looks == Looks::kAtMail && net::moves_mail(net, move));
}

bool Attention::is_changed_by(const net::Move& move) const {
  const auto is_counted = [&](net::PlaceId place) { return std::ranges::binary_search(places, place); };
  bool writes = false;
  net::for_each_change(move,
                       [&](net::VariableId variable) { writes |= std::ranges::binary_search(variables, variable); });
  return writes || (move.context && std::ranges::any_of(move.context->resets, is_counted)) ||
         std::ranges::any_of(move.inputs, is_counted, &net::Arc::place) ||
         std::ranges::any_of(move.outputs, is_counted, &net::Arc::place);
}

RunSearch::RunSearch(System& system, const Property& property, Assumptions& assumptions, certify::FairRuns plan,
                     bool is_eager, Budget& budget)
    : property_(property),
      assumptions_(assumptions),
      plan_(std::move(plan)),
      graph_(system,
             {plan_.skips ? observer_for(property.formula, plan_.conjuncts, assumptions) : nullptr,
              plan_.slice ? &*plan_.slice : nullptr, is_eager},
             budget) {}

RunSearch::~RunSearch() = default;

certify::FairRuns RunSearch::evidence() const { return {plan_.conjuncts, plan_.slice, graph_.has_skipped()}; }

const FairGraph& RunSearch::fair_graph(Budget& budget) {
  if (!fair_graph_ || fair_graph_->labels.size() != graph_.label_count())
    fair_graph_ = std::make_unique<FairGraph>(graph_, assumptions_, plan_.slice ? &*plan_.slice : nullptr, budget);
  return *fair_graph_;
}

RunSearch::Finding RunSearch::look(PartId conjunct, Budget& budget) {
  if (!graph_.graph().has_row(kInitial)) return {};
  Product product(fair_graph(budget), property_.formula, conjunct, Automaton::Accepts::kWhereFalse, budget);
  product.evaluate_all();
  const bool is_exact = !graph_.has_skipped();
  if (graph_.complete() && !is_exact && !accepts_a_run(product, Enabled::kSurely)) return {.holds = true};
  const std::optional<AcceptedRun> found = accepted_run(product);
  if (!found) return {.holds = graph_.complete() && is_exact};

  std::vector<Edge> path;
  const auto events_up_to = [&](const Hops& hops) {
    for (const Hop& hop : hops) path.push_back({hop.label, hop.target.state});
    return graph_.events_along(path, budget);
  };
  Run run{events_up_to(found->stem), events_up_to(found->loop), found->end};
  run.loop.erase(run.loop.begin(), run.loop.begin() + std::ssize(run.stem));
  return {.run = std::move(run)};
}

std::vector<PartId> RunSearch::idle_premises(PartId conjunct, Budget& budget) {
  assert(graph_.complete());
  return idle_premises_in(fair_graph(budget), property_.formula, conjunct, budget);
}

reduction::Observer observer_of_all_runs(const Property& property) {
  return [attention = Attention(property.formula, property.formula.conjuncts()), &property](const net::Net& net,
                                                                                            const net::Move& move) {
    return attention.sees(net, move) || attention.is_changed_by(move) ||
           count_in(property.fairness.optional, net.labels, move.label) != 0;
  };
}

bool has_false_run(const StateSpace& space, const Property& property, Budget& budget) {
  if (!space.graph().has_row(kInitial)) return false;
  const AllRuns runs(space, property, budget);
  return std::ranges::any_of(property.formula.conjuncts(), [&](PartId conjunct) {
    Product product(runs.graph, property.formula, conjunct, Automaton::Accepts::kWhereFalse, budget);
    product.evaluate_all();
    return accepts_a_run(product, Enabled::kHere);
  });
}

std::vector<PartId> idle_premises(const StateSpace& space, const Property& property, PartId whole, Budget& budget) {
  return idle_premises_in(AllRuns(space, property, budget).graph, property.formula, whole, budget);
}

}  // namespace causeq::temporal
