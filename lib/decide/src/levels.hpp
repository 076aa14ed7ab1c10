// Bisimilarity one modal depth at a time, which is what a witness of least depth is read from (after Cleaveland,
// and Martens and Groote). The verdict never depends on this.
#pragma once

#include <optional>
#include <vector>

#include "causeq/decide/decide.hpp"
#include "causeq/graph/partition.hpp"
#include "rows.hpp"

namespace causeq {

/// The label that stands for a silent loop where divergence is observed.
inline constexpr auto kDivergence = static_cast<LabelId>(UINT32_MAX - 1);

/// A move of one state that another cannot answer.
struct Split {
  Hand hand;
  StateId source;       ///< the attacker gets here by silent edges that stay in its block
  Edge edge;            ///< into a block that no answer ends in
  std::uint32_t level;  ///< at which those blocks are taken
};

/// Level 0 has one block. Two states share a block at level k + 1 if they do at level k, and, by silent edges within
/// it and then one more edge, they can reach the same blocks of level k with the same labels.
class Levels {
 public:
  static constexpr std::uint32_t kNever = UINT32_MAX;

  /// Under a branching prefix `graph` has no silent cycles but loops. Under the weak one it is saturated.
  Levels(const Graph& graph, Prefix prefix, Budget& budget);

  /// Goes on to the next level, unless that would be the same.
  bool refine();

  [[nodiscard]] BlockId block(StateId state, std::uint32_t level) const;
  /// The first level at which two states are in different blocks, or `kNever` if there is none so far.
  [[nodiscard]] std::uint32_t parted(StateId one, StateId two) const;
  [[nodiscard]] std::uint32_t top() const { return level_; }

  /// The move that parts `states` at `level + 1` and has the fewest answers, if any does. Among equals it is one of
  /// `favourite`, since a formula reads best when one side keeps the lead. If `at_once`, neither state may move
  /// silently first, as in the root condition.
  [[nodiscard]] std::optional<Split> find_split(Both<StateId> states, std::uint32_t level, Hand favourite,
                                                bool at_once = false);

  /// Where `state` gets to by silent edges within its block of `level`.
  [[nodiscard]] std::vector<StateId> region(StateId state, std::uint32_t level);

  /// Whether the signature of `state` at the top level may differ from the one that it had at the level before.
  [[nodiscard]] bool is_unsettled(StateId state) const { return is_dirty_[index(state)]; }

  /// Whether an edge from `source` is a silent loop that the prefix observes as such.
  [[nodiscard]] bool is_divergence(StateId source, Edge edge) const {
    return divergence_ && edge == Edge{kTau, source};
  }

 private:
  enum class SetId : std::uint32_t {};
  /// Where silent edges pass signatures on, the id of one; otherwise its hash. A collision could spoil a witness, which
  /// its check would then refuse, but never a verdict.
  using Signature = std::uint64_t;

  struct Signed {
    Signature signature;
    BlockId block;
    StateId state;
  };

  /// The largest part of a split keeps its number, so a state has O(log n) blocks in all.
  struct Block {
    BlockId parent;
    std::uint32_t born;
    std::uint32_t begin;  ///< of its states in `order_`
    std::uint32_t end;
    Signature signature;
  };

  void sort_silently();
  Signature sign(StateId state, std::vector<std::uint64_t>& moves);
  std::vector<Signed> sign_dirty();
  void split(std::span<const Signed> changed, std::vector<StateId>& moved);
  void mark_dirty(const std::vector<StateId>& moved);

  const Graph& graph_;
  bool branching_;
  bool divergence_;
  Budget& budget_;
  SilentClosure closure_;
  std::uint32_t level_ = 0;
  IdVector<BlockId, Block> blocks_;
  IdVector<StateId, BlockId> block_of_;
  // What `refine` works with. It is set up on the first call, since many witnesses need none.
  Graph backward_;
  std::vector<StateId> order_;
  IdVector<StateId, std::uint32_t> place_;
  IdVector<StateId, std::uint32_t> height_;  ///< greater than that of any silent successor
  IdVector<StateId, SetId> set_of_;
  Interner<SetId, std::uint64_t> sets_;
  std::vector<StateId> dirty_;
  std::vector<bool> is_dirty_;
};

}  // namespace causeq
