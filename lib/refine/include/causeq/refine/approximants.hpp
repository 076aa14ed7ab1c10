// The approximants of bisimilarity: the partitions by formulas of depth 0, 1, 2, ... (Hennessy and Milner).
//
// A witness of least depth needs each level on record (after Cleaveland, and Martens and Groote). The engine records
// its rounds for as long as each gives one level, and then splits in whatever order is cheapest. This goes on from
// there, one level at a time, and looks only at the predecessors of states that changed block. No verdict depends on
// it.
#pragma once

#include <vector>

#include "causeq/base/relation.hpp"
#include "causeq/graph/closure.hpp"
#include "causeq/graph/components.hpp"
#include "causeq/refine/splits.hpp"

namespace causeq {

/// The label that stands for a silent loop where divergence is observed.
inline constexpr auto kDivergence = static_cast<LabelId>(UINT32_MAX - 1);

/// Level 0 has one block. Two states share a block at level k + 1 if they do at level k, and, by silent edges within
/// it and then one more edge, they can reach the same blocks of level k with the same labels.
class Approximants {
 public:
  /// Under a branching abstraction `graph` has no silent cycles but loops. Under the weak one it is saturated.
  /// `kept` are its first levels, if any are known.
  Approximants(const Graph& graph, Abstraction abstraction, const std::optional<Splits>& kept, Budget& budget);
  Approximants(const Approximants&) = delete;
  Approximants& operator=(const Approximants&) = delete;

  /// Thrown by `refine`, after which the approximants are of no use.
  struct TooLarge {};
  /// A branching signature holds those of its silent successors, so that all together can be quadratic in size. This
  /// bounds their entries.
  void limit_signatures(std::uint64_t entries) { entries_left_ = entries; }

  /// Goes on to the next level, unless that would be the same.
  bool refine();

  [[nodiscard]] BlockId block(StateId state, std::uint32_t level) const { return splits_.block(state, level); }
  /// The first level at which two states are in different blocks, or `Splits::kNever` if there is none so far.
  [[nodiscard]] std::uint32_t parted(StateId one, StateId two) const { return splits_.parted(one, two); }
  [[nodiscard]] std::uint32_t top() const { return splits_.top; }

  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] Budget& budget() const { return budget_; }
  /// Whether a silent edge within a block is inert.
  [[nodiscard]] bool branching() const { return branching_; }

  /// Where `state` gets to by silent edges within its block of `level`.
  [[nodiscard]] std::vector<StateId> region(StateId state, std::uint32_t level);

  /// Whether the signature of `state` at the top level may differ from the one that it had at the level before.
  [[nodiscard]] bool is_unsettled(StateId state) const { return is_dirty_[index(state)]; }

  /// Whether an edge from `source` is a silent loop that the abstraction observes as such.
  [[nodiscard]] bool is_divergence(StateId source, Edge edge) const {
    return divergence_ && edge == Edge{kTau, source};
  }

 private:
  enum class SetId : std::uint32_t {};
  /// Where silent edges pass signatures on, the id of one; otherwise its hash. A collision could spoil a witness, which
  /// its check would then refuse, but never a verdict.
  using Signature = std::uint64_t;

  void prepare();
  Signature sign(StateId state, std::vector<std::uint64_t>& moves);
  void sign_dirty();
  void mark_dirty(const std::vector<StateId>& moved);

  const Graph& graph_;
  bool branching_;
  bool divergence_;
  Budget& budget_;
  SilentClosure closure_;
  Splits splits_;
  // What `refine` works with. It is set up on the first call, since many witnesses need none.
  std::optional<Splitter> splitter_;
  Graph backward_;
  Components heights_;                       ///< each state is its own component, and comes after its silent successors
  IdVector<BlockId, Signature> signatures_;  ///< of the states that are not dirty
  IdVector<StateId, SetId> set_of_;
  Interner<SetId, std::uint64_t> sets_;
  std::uint64_t entries_left_ = UINT64_MAX;
  std::vector<StateId> dirty_;
  std::vector<bool> is_dirty_;
  std::vector<Splitter::Keyed> changed_;
};

}  // namespace causeq
