#include "coarse.hpp"

#include "causeq/graph/buckets.hpp"
#include "parts.hpp"
#include "sweeps.hpp"

namespace causeq::cluster {
namespace {

constexpr std::size_t kBitsForExits = 63 - kBitsForBlock;

Block wide(CoarseBlock block) { return Block{static_cast<std::uint64_t>(block)}; }
std::size_t number(auto block) { return static_cast<std::size_t>(block); }

/// In the first turn of a block, its exits share the bits of a mask. If it has more exits than bits and does not split,
/// further turns give each exit a bit of its own.
std::size_t turns_for(std::size_t exits) { return exits <= kBitsForExits ? 1 : 2 + (exits - 1) / kBitsForExits; }

std::uint64_t bit_for(std::size_t exit, std::size_t turn) {
  return turn == 0 || exit / kBitsForExits == turn - 1 ? std::uint64_t{1} << (kBitsForBlock + exit % kBitsForExits) : 0;
}

class CoarseRounds {
 public:
  CoarseRounds(Team& team, const Slice& slice, bool observes_divergence, const Schedule& schedule)
      : team_(team),
        slice_(slice),
        converges_(observes_divergence ? kConverges : 0),
        schedule_(schedule),
        most_exits_(std::min(tuning::kMostExits,
                             schedule.spare_exits + slice.edge_count() / team.size() / tuning::kEdgesPerExit)),
        result_{.of_slot = filled(slice.slot_count(), CoarseBlock{0}, team.budget()),
                .sizes = {slice.state_count()},
                .rows = {{}}},
        masks_(slice.slot_count(), team.budget()) {}

  CoarsePartition run() && {
    for (unsigned round = 0; round < schedule_.most_coarse_rounds && std::ranges::min(turns_) < kPassedOn; ++round) {
      const std::optional<Parts> exits = list_exits();
      if (!exits) break;
      const std::vector<std::uint64_t> fullest = mark_exits(*exits);
      if (!sweep(team_, slice_, fullest, masks_, schedule_.most_sweeps)) break;
      const std::optional<Parts> parts = count_parts();
      if (!parts || result_.sizes.size() + parts->size() > kBlockOfMask) break;
      split(*parts);
      team_.budget().report({"refining", result_.sizes.size()});
    }
    result_.is_stable = std::ranges::min(turns_) == kSettled;
    return std::move(result_);
  }

 private:
  /// The turn of a block that is stable with respect to the present partition.
  static constexpr std::uint32_t kSettled = UINT32_MAX;
  /// That of one which has not split, but has too many exits to show that.
  static constexpr std::uint32_t kPassedOn = kSettled - 1;

  [[nodiscard]] bool is_open(std::size_t state) const { return turns_[number(result_.of_slot[state])] < kPassedOn; }

  void for_each_exit(std::size_t state, const auto& visit) const {
    const CoarseBlock* const blocks = result_.of_slot.data();
    const CoarseBlock own = blocks[state];
    for (const Edge& edge : slice_.row(id_at<StateId>(state))) {
      __builtin_prefetch(blocks + index(slice_.later(edge).target));
      const CoarseBlock target = blocks[index(edge.target)];
      if (edge.label != kTau || target != own) visit(wide(own), Moves::of(edge.label, wide(target)));
    }
  }

  /// The census of what `add(state, parts)` adds for each own state. Nothing if that is too much.
  std::optional<Parts> gather(const auto& add) {
    std::vector<Parts> mine;
    while (mine.size() < worker_count()) mine.emplace_back(team_.budget());
    parallel_for(slice_.own_count(), kGrain, [&](std::size_t begin, std::size_t end) {
      team_.budget().poll();
      Parts& parts = mine[worker_index()];
      for (std::size_t state = begin; state < end && parts.size() <= most_exits_; ++state) add(state, parts);
    });
    return census(team_, mine, most_exits_);
  }

  /// Of the blocks that are open. It leaves a mask other than 0 on just the states that have one.
  std::optional<Parts> list_exits() {
    return gather([&](std::size_t state, Parts& exits) {
      masks_[state] = 0;
      if (!is_open(state)) return;
      for_each_exit(state, [&](Block block, std::uint64_t move) {
        exits.add({block, move, 0});
        masks_[state] = 1;
      });
    });
  }

  /// Gives each state the bits of its own exits, and returns those of each block.
  std::vector<std::uint64_t> mark_exits(const Parts& exits) {
    std::vector<std::uint64_t> fullest(turns_.size());
    for (std::size_t block = 0; block < turns_.size(); ++block) {
      fullest[block] = block;
      if (turns_[block] >= kPassedOn) continue;
      result_.rows[block].clear();
      fullest[block] |= converges_;
    }
    std::vector<std::uint64_t> bits;
    for (const Part& exit : exits.all()) {
      std::vector<std::uint64_t>& row = result_.rows[number(exit.block)];
      bits.push_back(bit_for(row.size(), turns_[number(exit.block)]));
      fullest[number(exit.block)] |= bits.back();
      row.push_back(exit.key);
    }
    for_each_index(slice_.slot_count(), team_.budget(), [&](std::size_t slot) {
      std::uint64_t mask = number(result_.of_slot[slot]);
      if (slot < slice_.own_count() && masks_[slot] != 0)
        for_each_exit(slot, [&](Block block, std::uint64_t move) { mask |= bits[exits.position(block, move)]; });
      masks_[slot] = mask;
    });
    return fullest;
  }

  std::optional<Parts> count_parts() {
    return gather([&](std::size_t state, Parts& parts) {
      if (is_open(state)) parts.add({wide(result_.of_slot[state]), masks_[state], 1});
    });
  }

  /// The first part of a block keeps its number.
  void split(const Parts& parts) {
    const std::size_t old_count = turns_.size();
    std::vector<std::uint32_t> part_counts(old_count);
    std::vector<CoarseBlock> fates;
    for (const Part& part : parts.all()) {
      const std::size_t block = part_counts[number(part.block)]++ == 0 ? number(part.block) : result_.sizes.size();
      result_.sizes.resize(std::max(result_.sizes.size(), block + 1));
      result_.sizes[block] = part.size;
      fates.push_back(static_cast<CoarseBlock>(block));
    }
    if (result_.sizes.size() != old_count) {
      for_each_index(slice_.own_count(), team_.budget(), [&](std::size_t state) {
        CoarseBlock& block = result_.of_slot[state];
        if (part_counts[number(block)] > 1) block = fates[parts.position(wide(block), masks_[state])];
      });
      slice_.publish(team_, result_.of_slot);
    }
    for (const Part& part : parts.all()) {
      if (part_counts[number(part.block)] == 1) end_turn(part);
    }
    reopen([&](Block block) { return part_counts[number(block)] > 1; });
  }

  /// For a block that has stayed `whole`.
  void end_turn(const Part& whole) {
    std::vector<std::uint64_t>& row = result_.rows[number(whole.block)];
    std::uint32_t& turn = turns_[number(whole.block)];
    turn = turns_for(row.size()) > tuning::kMostPassesPerBlock ? kPassedOn : turn + 1;
    if (turn != turns_for(row.size())) return;
    turn = kSettled;
    if ((whole.key & converges_) != converges_) row.push_back(Moves::of(kTau, whole.block));
    std::ranges::sort(row);
  }

  /// A block starts again if it has split, or has an exit to one that has.
  void reopen(FunctionRef<bool(Block)> has_split) {
    for (std::size_t block = 0; block < turns_.size(); ++block) {
      if (has_split(Block{block}) || std::ranges::any_of(result_.rows[block], has_split, Moves::block))
        turns_[block] = 0;
    }
    turns_.resize(result_.sizes.size(), 0);
    result_.rows.resize(result_.sizes.size());
  }

  Team& team_;
  const Slice& slice_;
  std::uint64_t converges_;  ///< that bit, if divergence is observed
  const Schedule& schedule_;
  std::size_t most_exits_;
  CoarsePartition result_;
  std::vector<std::uint32_t> turns_{0};  ///< of each block
  Buffer<std::uint64_t> masks_;          ///< of each slot
};

}  // namespace

CoarsePartition coarse_partition(Team& team, const Slice& slice, bool observes_divergence, const Schedule& schedule) {
  return CoarseRounds(team, slice, observes_divergence, schedule).run();
}

}  // namespace causeq::cluster
