#include "signature_rounds.hpp"

#include "fingerprints.hpp"

namespace causeq::cluster {
namespace {

/// Tells the ghosts of the states that have moved, and notes the predecessors of both.
struct MovedWave : PlainValues<Block> {
  void update(const std::vector<StateId>&) const {}
  [[nodiscard]] bool wakes(StateId source, StateId) const {
    note(source);
    return false;
  }

  FunctionRef<void(StateId)> note;
};

/// The least number of edges that are not inert on a way to the first states.
struct DistanceWave : PlainValues<std::uint64_t> {
  void update(std::vector<StateId>& states) const {
    std::erase_if(states, [&](StateId state) {
      std::uint64_t& distance = values[index(state)];
      const std::uint64_t before = distance;
      for (const Edge edge : slice.row(state)) {
        const bool is_inert = is_silent && edge.label == kTau && blocks[edge.target] == blocks[state];
        distance = std::min(distance, values[index(edge.target)] + (is_inert ? 0 : 1));
      }
      return distance == before && before != 0;
    });
  }
  [[nodiscard]] bool wakes(StateId source, StateId slot) const { return values[index(slot)] < values[index(source)]; }

  const Slice& slice;
  const Blocks& blocks;
  bool is_silent;
};

class SignatureRounds {
 public:
  SignatureRounds(Team& team, const Slice& slice, Blocks& blocks, Abstraction abstraction, const Schedule& schedule)
      : team_(team),
        slice_(slice),
        blocks_(blocks),
        abstraction_(abstraction),
        is_silent_(abstraction != Abstraction::kStrong),
        schedule_(schedule),
        signer_(team, slice, blocks, abstraction, schedule.hash_mask),
        next_distances_(schedule.rounds_before_distances) {}

  std::optional<ClassRows> run() && {
    for (full_round(Depth::kOne);;) {
      const bool is_small = moved_count_ * schedule_.share_for_full_round < slice_.state_count();
      if (moved_count_ != 0 && is_small && needs_predecessors()) {
        small_round();
        continue;
      }
      if (moved_count_ != 0) slice_.publish(team_, blocks_.of_slot);
      if (block_count_ == slice_.state_count() && !has_loops_to_drop()) return std::nullopt;
      // After a large split the check either fails almost at once, or saves the round that would split nothing.
      if (moved_count_ == 0 || !is_small) {
        if (std::optional<ClassRows> rows = check()) return rows;
        if (moved_count_ == 0) signer_.reseed();
      }
      full_round(is_small ? Depth::kOne : Depth::kFurther);
    }
  }

 private:
  enum class Depth : std::uint8_t { kOne, kFurther };

  [[nodiscard]] std::vector<StateId> crowded_states() const {
    return states_where(slice_, [&](StateId state) { return !blocks_.is_alone(state); });
  }

  /// Whether to list the predecessors now; asked after each round in which few states have moved. It pays at once if
  /// there have been many rounds, so that more are likely, and most states still share a block, so that a full round
  /// stays expensive.
  bool needs_predecessors() {
    const bool will_pay = further_rounds_ >= tuning::kManyFingerprintRounds && 2 * block_count_ < slice_.state_count();
    return links_ || will_pay || ++waited_rounds_ > schedule_.rounds_before_predecessors;
  }

  [[nodiscard]] bool has_loops_to_drop() const {
    if (keeps_silent_loops(abstraction_)) return false;
    const auto has_loop = [&](StateId state) {
      return std::ranges::binary_search(silent_edges(slice_.row(state)), Edge{kTau, state});
    };
    return team_.tally({states_where(slice_, has_loop).size()}).sum() != 0;
  }

  std::optional<ClassRows> check() {
    if (moved_count_ == 0) links_.reset();
    ClassRows rows(slice_, blocks_, abstraction_, team_.budget());
    return rows.gather(team_, signer_) ? std::optional(std::move(rows)) : std::nullopt;
  }

  void small_round() {
    if (!links_) links_.emplace(all_backlinks(team_, slice_));
    if (++small_rounds_ <= next_distances_) return dirty_round();
    next_distances_ = 2 * next_distances_ + 1;
    split_by_distance();
    slice_.publish(team_, blocks_.of_slot);
    full_round(Depth::kOne);
  }

  /// Splits the blocks of `states` by `keys`; all blocks if `states` is null.
  void split(const std::vector<StateId>* states, const Buffer<std::uint64_t>& keys) {
    moved_ = states != nullptr ? blocks_.split(*states, keys) : blocks_.split_all(keys);
    const Tally tally = team_.tally({moved_.size(), blocks_.own_count()});
    moved_count_ = tally.sum();
    block_count_ = tally.sum(1);
    team_.budget().report({"refining", block_count_});
  }

  void full_round(Depth depth) {
    std::vector<StateId> crowded = crowded_states();
    signer_.sign(crowded, nullptr);
    if (depth == Depth::kFurther && !signer_.may_have_inert_edges()) {
      further_rounds_ += deepen(team_, slice_, blocks_, crowded, keeps_silent_loops(abstraction_),
                                slice_.state_count() / schedule_.share_for_further_round, signer_.hashes());
    }
    crowded = std::vector<StateId>();
    split(nullptr, signer_.hashes());
  }

  /// Signs only the *dirty* states: those that reach a new block by inert edges and one more edge, and under a silent
  /// abstraction those in a new block. Related states are both dirty or both clean, so the clean states of a block can
  /// be split from the dirty ones without being signed.
  void dirty_round() {
    if (is_dirty_.empty()) is_dirty_ = filled<std::uint8_t>(slice_.slot_count(), 0, team_.budget());
    std::vector<StateId> dirty;
    const auto note = [&](StateId state) {
      if (!blocks_.is_alone(state) && std::exchange(is_dirty_[index(state)], 1) == 0) dirty.push_back(state);
    };
    if (is_silent_) std::ranges::for_each(moved_, note);
    links_->flood(team_, moved_, MovedWave{{blocks_.of_slot}, note});
    std::vector<StateId> marked;
    if (Backlinks* const inert = signer_.inert_links()) {
      const auto is_inert = [&](StateId source, StateId slot) { return blocks_[source] == blocks_[slot]; };
      inert->flood(team_, std::exchange(dirty, {}), Marking{is_dirty_, marked, is_inert});
      std::ranges::copy_if(marked, back_inserter(dirty), [&](StateId slot) { return slice_.is_own(slot); });
    }
    signer_.sign(dirty, &is_dirty_);
    split(&dirty, signer_.hashes());
    for (const StateId slot : marked.empty() ? dirty : marked) is_dirty_[index(slot)] = 0;
  }

  /// Along a chain, a round parts one state from the rest. Related states are equally far from any union of blocks, so
  /// the distance to those that moved last takes the whole chain apart at once.
  void split_by_distance() {
    slice_.publish(team_, blocks_.of_slot);
    Buffer<std::uint64_t> distances = filled(slice_.slot_count(), UINT64_MAX - 1, team_.budget());
    for (const StateId state : moved_) distances[index(state)] = 0;
    links_->flood(team_, moved_, DistanceWave{{distances}, slice_, blocks_, is_silent_});
    split(nullptr, distances);
  }

  Team& team_;
  const Slice& slice_;
  Blocks& blocks_;
  Abstraction abstraction_;
  bool is_silent_;
  const Schedule& schedule_;
  Signer signer_;

  std::vector<StateId> moved_;
  std::uint64_t moved_count_ = 0;  ///< on all ranks
  std::uint64_t block_count_ = 0;
  std::uint64_t further_rounds_ = 0;
  std::uint64_t waited_rounds_ = 0;
  std::uint64_t small_rounds_ = 0;
  std::uint64_t next_distances_;
  std::optional<Backlinks> links_;
  Buffer<std::uint8_t> is_dirty_;
};

void copy_rows(const Team& team, const CoarsePartition& stable, const Blocks& blocks, ClassRows& rows) {
  for (std::size_t block = team.rank(); block < stable.rows.size(); block += team.size()) {
    std::vector<std::uint64_t> row = stable.rows[block];
    for (std::uint64_t& move : row)
      move = Moves::of(Moves::label(move), blocks.dealt(static_cast<std::uint64_t>(Moves::block(move))));
    rows.set(blocks.address(blocks.dealt(block)).state, row, team.budget());
  }
}

}  // namespace

std::optional<ClassRows> stabilise(Team& team, const Slice& slice, Blocks& blocks, Abstraction abstraction,
                                   const Schedule& schedule) {
  assert(abstraction != Abstraction::kWeak);
  bool has_silent_edges = false;
  for (std::size_t i = 0; i < slice.own_count(); ++i) {
    const std::span<const Edge> row = slice.row(id_at<StateId>(i));
    if (row.empty()) continue;
    if (index(row.back().label) >= Moves::kMostLabels) refuse_id_overflow();
    has_silent_edges |= row.front().label == kTau;
  }
  team.count_transitions(slice.graph().edge_count());
  if (abstraction != Abstraction::kStrong && team.tally({has_silent_edges ? 1U : 0U}).sum() != 0) {
    const CoarsePartition coarse = coarse_partition(team, slice, observes_divergence(abstraction), schedule);
    blocks.start_from(coarse);
    if (coarse.is_stable) {
      ClassRows rows(slice, blocks, abstraction, team.budget());
      copy_rows(team, coarse, blocks, rows);
      return rows;
    }
  }
  return SignatureRounds(team, slice, blocks, abstraction, schedule).run();
}

}  // namespace causeq::cluster
