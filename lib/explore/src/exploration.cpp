#include "exploration.hpp"

#include <tuple>

#include "causeq/base/tuning.hpp"

namespace causeq {

Exploration::Exploration(net::Net& net, ExploreOptions options, reduction::NetFacts facts, Budget& budget)
    : net_(net),
      options_(options),
      generator_(std::make_unique<NetGenerator>(net, options, facts)),
      search_(*generator_, net.initial(), "exploring", budget, options.kept),
      fitting_(net, *generator_, search_, options.confluence_test != ConfluenceTest::kAdaptive) {}

std::uint64_t Exploration::edge_cost(const reduction::NetFacts& with) const {
  return options_.causes ? tuning::kCostOfEdgeWithCauses
         : with.proves   ? tuning::kCostOfEdgeWithDynamicTest
                         : tuning::kCostOfPlainEdge;
}

bool Exploration::is_thin() const {
  return search_.state_count() - rows() <= tuning::kMostOpenStatesOfThinSpace && rows() <= net_.move_count();
}

void Exploration::step(std::size_t most_rows, Budget& budget) {
  // With causes or the dynamic test, little of the time goes on packing states, so a better layout would not pay.
  if (!options_.causes && !facts().proves && !net_.source().moves_in_steps()) fitting_.review(budget);
  const auto spent = [&] { return edge_cost(facts()) * search_.work() + generator_->reduction_work(); };
  const std::uint64_t before = spent();
  const Work work_before = generator_->work_beside_edges();
  generator_->prepare(budget);
  search_.step(most_rows, budget);
  budget.spend(generator_->work_beside_edges() - work_before);
  cost_ += spent() - before;
  while (effects_.size() < search_.key_label_count())
    effects_.push_back(NetGenerator::effect_of(search_.key(id_at<LabelId>(effects_.size()))));
}

double Exploration::relative_cost(reduction::NetFacts facts, std::uint64_t effort, Budget& budget,
                                  const StateSample* given) const {
  NetGenerator other(net_, options_, facts);
  if (given != nullptr ? !options_.causes : fitting_.has_repacked())
    other.set_layout(given != nullptr ? given->layout : layout());
  const std::size_t most_states = std::min(tuning::kMostSampleStates, given != nullptr ? given->states.size() : rows());
  const std::uint64_t per_row = cost_ / rows() + edge_cost(generator_->facts());
  Successors edges;
  std::uint64_t cost = 0;
  std::size_t tried = 0;
  const auto has_seen_enough = [&] {
    return cost >= tuning::kMostSampleStates * per_row ||
           (tried >= tuning::kLeastSampleStates && (tried >= most_states || other.reduction_work() >= effort));
  };
  for (; !has_seen_enough(); ++tried) {
    const StateView state = given != nullptr ? given->states[tried % most_states]
                                             : search_.state(id_at<StateId>(late_sample(tried, rows())));
    if (other.passes_over(state, budget)) continue;
    const std::uint64_t before = other.reduction_work();
    edges.clear();
    std::ignore = other.expand(state, Access::kExclusive, edges);
    cost += edge_cost(other.facts()) * (1 + edges.size()) + other.reduction_work() - before;
  }
  return static_cast<double>(cost) / static_cast<double>(tried * per_row);
}

NetGenerator::Passage Exploration::events_of(StateId state, Edge edge, Budget& budget) const {
  const auto key =
      options_.causes && edge.label != kTerminate ? search_.key(edge.label) : std::span<const std::uint32_t>{};
  return generator_->events_of(search_.state(state), edge.label, key, search_.state(edge.target), budget);
}

std::optional<Pump> Exploration::pump(Edges edges, Budget& budget) const {
  return find_pump(
      net_, layout(), search_, edges, [&](StateId state, Edge edge) { return events_of(state, edge, budget).events; },
      budget);
}

}  // namespace causeq
