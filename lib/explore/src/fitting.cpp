#include "fitting.hpp"

#include "causeq/base/parallel.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/reduction/dependencies.hpp"
#include "packing.hpp"

namespace causeq {
namespace {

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

std::size_t late_sample(std::size_t i, std::size_t count) {
  constexpr std::uint32_t kGoldenRatio = 0x9e3779b9;
  const std::uint64_t even = static_cast<std::uint32_t>(i * kGoldenRatio);
  return count - 1 - ((even * even >> 32) * count >> 32);
}

void Fitting::review(Budget& budget) {
  const std::size_t rows = search_.graph().state_count();
  if (rows < std::max(2 * reviewed_rows_, is_eager_ ? 2 : tuning::kSmallExplorationRows)) return;
  reviewed_rows_ = rows;
  const std::optional<BitNet>& compiled = generator_.bit_net();
  if (!has_repacked_ && (!compiled || compiled_moves_ != net_.move_count())) {
    generator_.use(generator_.compile(budget));
    compiled_moves_ = net_.move_count();
  }
  if (compiled && serves_most(*compiled)) return;
  generator_.use(std::nullopt);
  repack(budget);
}

bool Fitting::serves_most(const BitNet& compiled) const {
  Successors edges;
  std::size_t served = 0;
  for (std::size_t i = 0; i < tuning::kBitNetSampleStates; ++i) {
    edges.clear();
    served += compiled.expand(search_.state(id_at<StateId>(late_sample(i, search_.state_count()))), edges) ? 1 : 0;
  }
  return 2 * served >= tuning::kBitNetSampleStates;
}

void Fitting::repack(Budget& budget) {
  Sample sample;
  std::vector<net::Value> values;
  std::size_t tokens = 0;
  while (sample.size() < std::min(tuning::kMostSampleStates, 2 * search_.state_count()) &&
         tokens < tuning::kMostSampleTokens) {
    const StateView state = search_.state(id_at<StateId>(late_sample(sample.size(), search_.state_count())));
    generator_.layout().unpack(state, sample.emplace_back(), values);
    tokens += sample.back().size();
  }
  // A new layout must save enough to pay for itself, which it cannot if this one has been fitted and has few tails.
  const std::size_t now = packed_cost(generator_.layout(), sample);
  const auto is_much_less = [&](std::size_t cost) { return 5 * cost < 4 * now; };
  if (has_repacked_ && !is_much_less(generator_.layout().head_words() * sample.size())) return;
  // The last layout had no fields for the places that were found later. Find more of them now, or they would outdate
  // the new layout too.
  if (has_repacked_) reduction::expand_net(net_, search_.state_count() / tuning::kStatesPerStateOfExpansion, budget);
  net::Layout fitted = layout_for(net_, sample, budget);
  if (!is_much_less(packed_cost(fitted, sample)) && !is_eager_) return;
  std::vector<Translator> translators(worker_count());
  search_.recode(
      [&](StateView state, State& result) { translators[worker_index()](generator_.layout(), fitted, state, result); },
      budget);
  generator_.set_layout(std::move(fitted));
  has_repacked_ = true;
}

}  // namespace causeq
