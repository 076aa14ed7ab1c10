#include <algorithm>

#include "causeq/base/tuning.hpp"
#include "causeq/graph/buckets.hpp"
#include "causeq/preorder/games.hpp"
#include "failures.hpp"
#include "subsets.hpp"

namespace causeq {
namespace {

/// Goes through the pairs in *layers*, by the number of visible moves that lead to them.
class AntichainSearch {
 public:
  AntichainSearch(Attacker attacker, Defender& defender, Failures* failures, Budget& budget)
      : attacker_(attacker),
        defender_(defender),
        failures_(failures),
        budget_(budget),
        subsets_(defender, attacker_.effort, budget),
        antichains_(filled(attacker.graph.state_count(), kNone, budget)) {}

  GameResult run() && {
    const std::int64_t allowed = attacker_.effort;
    GameResult result = play();
    budget_.spend(static_cast<Work>(allowed - attacker_.effort) * tuning::kWorkPerPlayedEdge);
    return result;
  }

 private:
  GameResult play() {
    visit({attacker_.start, subsets_.start(), kNone, kTau});
    while (layer_ < pairs_.size() && attacker_.effort > 0) {
      std::optional<AttackTree> attack_tree = close_layer();
      if (!attack_tree) attack_tree = make_next_layer();
      if (attack_tree) return {true, std::move(attack_tree)};
    }
    return {is_exact_ && attacker_.effort > 0};
  }

  static constexpr std::uint32_t kNone = UINT32_MAX;

  struct Pair {
    StateId state;
    SubsetId subset;  ///< `kNo` once a subset of it has come in the same layer
    std::uint32_t parent;
    LabelId move;
    std::uint32_t next = kNone;  ///< in the antichain of its state
  };

  std::optional<AttackTree> close_layer() {
    for (std::uint32_t i = layer_; i < pairs_.size() && attacker_.effort > 0; ++i) {
      const Pair from = pair_at(i);
      if (from.subset == kNo<SubsetId>) continue;
      if (failures_ != nullptr) {
        if (std::optional<AttackTree> attack_tree = failures_->attack_tree(from.state, from.subset, subsets_)) {
          return with_run(std::move(*attack_tree), from);
        }
      }
      for (const Edge edge : attacker_.graph.row(from.state)) {
        if (defender_.is_silent(edge.label))
          visit({edge.target, subsets_.after(from.subset, edge.label), i, edge.label});
      }
    }
    return std::nullopt;
  }

  std::optional<AttackTree> make_next_layer() {
    ++layer_count_;
    const std::uint32_t first = std::exchange(layer_, static_cast<std::uint32_t>(pairs_.size()));
    for (std::uint32_t i = first; i < layer_ && attacker_.effort > 0; ++i) {
      const Pair from = pair_at(i);
      if (from.subset == kNo<SubsetId>) continue;
      for (const Edge edge : attacker_.graph.row(from.state)) {
        if (defender_.is_silent(edge.label)) continue;
        const Pair next{edge.target, subsets_.after(from.subset, edge.label), i, edge.label};
        if (next.subset == Subsets::kEmpty) return with_run({}, next);
        visit(next);
      }
    }
    return std::nullopt;
  }

  Pair pair_at(std::uint32_t i) {
    if (i % 256 == 0) budget_.report({"searching runs", pairs_.size()});
    prefetch_after(i);
    return pairs_[i];
  }

  /// A pair misses the cache for its state's offset, for its row, and for the antichain of each target.
  [[gnu::always_inline]] void prefetch_after(std::size_t i) const {
    constexpr std::size_t kAhead = 4;
    if (i + 3 * kAhead >= pairs_.size()) return;
    const Graph& graph = attacker_.graph;
    __builtin_prefetch(&graph.offsets[index(pairs_[i + 3 * kAhead].state)]);
    __builtin_prefetch(graph.row(pairs_[i + 2 * kAhead].state).data());
    for (const Edge edge : graph.row(pairs_[i + kAhead].state)) {
      if (graph.has_row(edge.target)) __builtin_prefetch(&antichains_[index(edge.target)]);
    }
  }

  void visit(Pair pair) {
    --attacker_.effort;
    if (pair.subset != kNo<SubsetId> && failures_ != nullptr && failures_->is_chaos(pair.subset, subsets_)) return;
    if (pair.subset == kNo<SubsetId> || !attacker_.graph.has_row(pair.state)) {
      is_exact_ = false;
      return;
    }
    std::uint32_t& antichain = antichains_[index(pair.state)];
    for (std::uint32_t i = antichain; i != kNone; i = pairs_[i].next) {
      if (subsets_.is_subset(pairs_[i].subset, pair.subset)) return;
    }
    if (can_mirror(pair)) return;
    for (std::uint32_t* link = &antichain; *link != kNone;) {
      Pair& other = pairs_[*link];
      if (!subsets_.is_subset(pair.subset, other.subset)) {
        link = &other.next;
        continue;
      }
      if (*link >= layer_) other.subset = kNo<SubsetId>;
      *link = other.next;
    }
    pair.next = std::exchange(antichain, index(checked_id<StateId>(pairs_.size())));
    pairs_.push_back(pair, budget_);
  }

  [[nodiscard]] bool can_mirror(const Pair& pair) {
    if (!defender_.shares_graph()) return false;
    attacker_.effort -= std::ssize(subsets_[pair.subset]);
    return std::ranges::any_of(subsets_[pair.subset],
                               [&](StateId state) { return defender_.mirrors(state, pair.state); });
  }

  [[nodiscard]] AttackTree with_run(AttackTree attack_tree, Pair last) const {
    attack_tree.attacks.reserve(layer_count_);
    for (; last.parent != kNone; last = pairs_[last.parent]) {
      if (last.move == kTau && defender_.is_silent(kTau)) continue;
      const auto later = static_cast<std::uint32_t>(attack_tree.attacks.size());
      attack_tree.attacks.push_back({last.move});
      if (later != 0) attack_tree.attacks.back().next.push_back(later - 1);
    }
    return attack_tree;
  }

  Attacker attacker_;
  Defender& defender_;
  Failures* failures_;
  Budget& budget_;
  Subsets subsets_;
  Buffer<Pair> pairs_;
  Buffer<std::uint32_t> antichains_;  ///< for each state of the attacker, the first of its pairs with a least subset
  std::uint32_t layer_ = 0;           ///< where the layer that is being filled starts
  std::size_t layer_count_ = 0;
  bool is_exact_ = true;
};

}  // namespace

GameResult include_runs(Attacker attacker, Defender& defender, Budget& budget) {
  return AntichainSearch(attacker, defender, nullptr, budget).run();
}

GameResult include_failures(Attacker attacker, Specification specification, Observation observation, Budget& budget) {
  GraphDefender defender(attacker.graph, specification, Tau::kSilent);
  Failures failures(attacker.graph, specification, observation, budget);
  return AntichainSearch(attacker, defender, &failures, budget).run();
}

}  // namespace causeq
