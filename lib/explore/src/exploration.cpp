#include "exploration.hpp"

#include <tuple>

#include "causeq/base/parallel.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq {
namespace {

/// The `i`th of a sequence of numbers below `count`. Every prefix of it is spread over the whole range, with half of
/// its members in the last quarter. A search's latest states tell the most about its next ones.
std::size_t late_sample(std::size_t i, std::size_t count) {
  constexpr std::uint32_t kGoldenRatio = 0x9e3779b9;
  const std::uint64_t even = static_cast<std::uint32_t>(i * kGoldenRatio);
  return count - 1 - ((even * even >> 32) * count >> 32);
}

/// Writes states of one layout in another. For one thread.
class alignas(64) Translator {
 public:
  void operator()(const net::Layout& from, const net::Layout& to, StateView state, State& result) {
    from.list(state, marked_, values_);
    result.assign(to.head_words(), 0);
    // The state after termination stores no values. Its zero bits would decode differently in each layout.
    if (from.count(state, net::kSink) == 0) to.set_values(result, values_);
    for (const auto [place, count] : marked_) to.add(result, place, count);
  }

 private:
  std::vector<net::Tokens> marked_;
  std::vector<net::Value> values_;
};

}  // namespace

Exploration::Exploration(net::Net& net, ExploreOptions options, reduction::NetFacts facts, Budget& budget)
    : net_(net),
      options_(options),
      generator_(std::make_unique<NetGenerator>(net, options, facts)),
      search_(*generator_, net.initial(), "exploring", budget),
      next_tuning_(options.confluence_test == ConfluenceTest::kAdaptive ? tuning::kSmallExplorationRows : 2) {}

std::uint64_t Exploration::edge_cost(const reduction::NetFacts& with) const {
  return options_.causes ? tuning::kCostOfEdgeWithCauses
         : with.proves   ? tuning::kCostOfEdgeWithDynamicTest
                         : tuning::kCostOfPlainEdge;
}

bool Exploration::is_thin() const {
  return search_.state_count() - rows() <= tuning::kMostOpenStatesOfThinSpace && rows() <= net_.move_count();
}

void Exploration::step(std::size_t most_rows, Budget& budget) {
  if (rows() >= next_tuning_) tune(budget);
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

void Exploration::tune(Budget& budget) {
  next_tuning_ = 2 * rows();
  // With causes or the dynamic test, little of the time goes on packing states, so a better layout would not pay.
  if (options_.causes || facts().proves || net_.source().moves_in_steps()) return;
  const std::optional<BitNet>& compiled = generator_->bit_net();
  if (!is_repacked_ && (!compiled || compiled_moves_ != net_.move_count())) {
    generator_->use(generator_->compile(budget));
    compiled_moves_ = net_.move_count();
  }
  if (compiled && serves_most(*compiled)) return;
  generator_->use(std::nullopt);
  repack(budget);
}

bool Exploration::serves_most(const BitNet& compiled) const {
  Successors edges;
  std::size_t served = 0;
  for (std::size_t i = 0; i < tuning::kBitNetSampleStates; ++i) {
    edges.clear();
    served += compiled.expand(search_.state(id_at<StateId>(late_sample(i, search_.state_count()))), edges) ? 1 : 0;
  }
  return 2 * served >= tuning::kBitNetSampleStates;
}

void Exploration::repack(Budget& budget) {
  Sample sample;
  std::vector<net::Value> values;
  std::size_t tokens = 0;
  while (sample.size() < std::min(tuning::kMostSampleStates, 2 * search_.state_count()) &&
         tokens < tuning::kMostSampleTokens) {
    const StateView state = search_.state(id_at<StateId>(late_sample(sample.size(), search_.state_count())));
    layout().unpack(state, sample.emplace_back(), values);
    tokens += sample.back().size();
  }
  // A new layout must save enough to pay for itself, which it cannot if this one has been fitted and has few tails.
  const std::size_t now = packed_cost(layout(), sample);
  const auto is_much_less = [&](std::size_t cost) { return 5 * cost < 4 * now; };
  if (is_repacked_ && !is_much_less(layout().head_words() * sample.size())) return;
  // The last layout had no fields for the places that were found later. Find more of them now, or they would outdate
  // the new layout too.
  if (is_repacked_) reduction::expand_net(net_, search_.state_count() / tuning::kStatesPerStateOfExpansion, budget);
  net::Layout fitted = layout_for(net_, sample, budget);
  if (!is_much_less(packed_cost(fitted, sample)) && options_.confluence_test == ConfluenceTest::kAdaptive) return;
  std::vector<Translator> translators(worker_count());
  search_.recode([&](StateView state, State& result) { translators[worker_index()](layout(), fitted, state, result); },
                 budget);
  generator_->set_layout(std::move(fitted));
  is_repacked_ = true;
}

double Exploration::relative_cost(reduction::NetFacts facts, std::uint64_t effort, Budget& budget,
                                  const StateSample* given) const {
  NetGenerator other(net_, options_, facts);
  if (given != nullptr ? !options_.causes : is_repacked_) other.set_layout(given != nullptr ? given->layout : layout());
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

std::vector<net::FiredEvent> Exploration::events_of(StateId state, Edge edge, Budget& budget) const {
  const auto key =
      options_.causes && edge.label != kTerminate ? search_.key(edge.label) : std::span<const std::uint32_t>{};
  return generator_->events_of(search_.state(state), edge.label, key, search_.state(edge.target), budget);
}

std::optional<Pump> Exploration::pump(Edges edges, Budget& budget) const {
  return find_pump(
      net_, layout(), search_, edges, [&](StateId state, Edge edge) { return events_of(state, edge, budget); }, budget);
}

}  // namespace causeq
