#include "product.hpp"

#include "causeq/base/tuning.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq::temporal {

Product::Product(const FairGraph& base, const TemporalFormula& formula, PartId part, Automaton::Accepts accepts,
                 Budget& budget)
    : base_(base),
      formula_(formula),
      budget_(budget),
      automaton_(formula, part, accepts, budget),
      lookout_(base.events.system().net(), &budget) {
  std::vector<std::uint32_t> sets;
  for (std::uint32_t atom = 0; atom < automaton_.atoms().size(); ++atom)
    (formula.parts[automaton_.atoms()[atom]].op == TemporalFormula::Op::kState ? conditions_ : sets).push_back(atom);
  true_conditions_.intern({});
  true_sets_.intern({});
  if (!conditions_.empty()) valuations_ = filled(base.graph.state_count(), kNo<ValuationId>, budget);

  std::unordered_map<LabelId, ClassId> of_action;
  while (classes_.size() < base.labels.size()) {
    const LabelId action = base.events.action(id_at<LabelId>(classes_.size()));
    const auto [known, is_new] = of_action.try_emplace(action);
    if (is_new) {
      count(sets.size());
      scratch_.clear();
      std::ranges::copy_if(sets, std::back_inserter(scratch_), [&](std::uint32_t atom) {
        return count_in(formula.sets[formula.parts[automaton_.atoms()[atom]].atom], base.net().labels, action) != 0;
      });
      known->second = true_sets_.intern(scratch_);
    }
    classes_.push_back(known->second);
  }
}

void Product::pay() {
  budget_.spend(std::exchange(uncounted_, 0) * tuning::kWorkPerProductEdge);
  budget_.report({"searching for fair runs", base_.graph.state_count(), base_.graph.edge_count()});
}

void Product::evaluate_all() {
  const EventGraph& events = base_.events;
  for (std::size_t i = 0; i < valuations_.size(); ++i) {
    const auto state = id_at<StateId>(i);
    const bool has_terminated = !events.is_stored() && events.graph().row(state).empty() &&
                                events.layout().count(events.state(state), net::kSink) != 0;
    if (!has_terminated) evaluate(state);
  }
}

Product::ValuationId Product::evaluate(StateId state) {
  const EventGraph& events = base_.events;
  events.is_stored() ? lookout_.look_at(state) : lookout_.look_at(events.layout(), events.state(state));
  count(tuning::kWorkPerTokenGameEdge * conditions_.size());
  scratch_.clear();
  for (const std::uint32_t atom : conditions_) {
    if (lookout_.holds(formula_.conditions[formula_.parts[automaton_.atoms()[atom]].atom])) scratch_.push_back(atom);
  }
  return valuations_[index(state)] = true_conditions_.intern(scratch_);
}

Product::Situation& Product::add_situation(GoalsId owes, ValuationId valuation) {
  Situation& situation = situations_.emplace_back(Situation{owes, std::vector<bool>(automaton_.atoms().size())});
  for (const std::uint32_t atom : true_conditions_[valuation]) situation.atoms[atom] = true;
  const auto state = [&](std::size_t atom) -> bool { return situation.atoms[atom]; };
  situation.steps.resize(true_sets_.size());
  // There is no "next", so an event that is in no set is no new moment.
  const std::vector<Automaton::Step>& steps = situation.steps.front().emplace(automaton_.steps(owes, state));
  situation.is_refuted = std::ranges::count(steps, Automaton::kNone, &Automaton::Step::target) != 0;
  situation.accepts_for_ever = automaton_.accepts_for_ever(owes, state);

  table_.resize(std::max<std::size_t>(table_.size(), index(owes) + 1));
  table_[owes].resize(true_conditions_.size());
  return *(table_[owes][valuation] = &situation);
}

std::span<const Automaton::Step> Product::add_steps(Situation& from, ClassId events) {
  const auto state = [&](std::size_t atom) -> bool { return from.atoms[atom]; };
  const auto event = [&](std::size_t atom) {
    return state(atom) || std::ranges::binary_search(true_sets_[events], atom);
  };
  return from.steps[index(events)].emplace(automaton_.steps(from.owes, state, event));
}

std::optional<Outlasting::End> Product::ending(Node node) {
  Situation& here = situation(node);
  if (here.is_refuted) return Outlasting::End::kOpen;
  const std::span<const Edge> row = base_.graph.row(node.state);
  const auto is_assumed = [&](Edge edge) { return !base_.labels[edge.label].serves.empty(); };
  const auto must_go_on = [&](Edge edge) { return base_.labels[edge.label].is_due || is_assumed(edge); };

  const auto termination = row.begin() + std::ssize(silent_edges(row));
  const auto is_served_by_termination = [&](Edge edge) {
    return std::ranges::all_of(base_.labels[edge.label].serves, [&](AssumptionId each) {
      return std::ranges::count(base_.labels[kTerminate].serves, each) != 0;
    });
  };
  if (termination != row.end() && termination->label == kTerminate &&
      std::ranges::all_of(row, is_served_by_termination)) {
    for (const Automaton::Step step : steps(here, kTerminate)) {
      if (situation({node.state, step.target}).accepts_for_ever) return Outlasting::End::kTerminates;
    }
  }
  if (here.accepts_for_ever && std::ranges::none_of(row, must_go_on)) return Outlasting::End::kRests;
  return std::nullopt;
}

}  // namespace causeq::temporal
