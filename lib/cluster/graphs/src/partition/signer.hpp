// Signatures across ranks (Blom and Orzan), in the inductive form of Martens and Laveaux. That of a state has the moves
// of its row that are not inert, and the *name* of the signature of each inert successor. So none is longer than a row.
// A state that adds nothing to a successor's signature takes that instead. It is signed once all its inert successors
// are; if some never get ready, there is a silent cycle.
//
// A name is a hash, since ranks have no common numbers. For a collision never to part related states, which successor
// they may follow must not depend on names. So a signature also has a *height*, one above all that it names, and only
// the one highest signature among the successors can be taken.
#pragma once

#include "blocks.hpp"
#include "causeq/base/relation.hpp"
#include "causeq/cluster/flood.hpp"
#include "causeq/cluster/shared_tables.hpp"

namespace causeq::cluster {

/// All ranks throw this alike. A loop does not count.
struct SilentCycle {};

class Signer {
 public:
  /// For one thread.
  struct Scratch {
    /// Makes `moves` the set of what has been written to `room`.
    void close(const std::uint64_t* end);

    std::vector<std::uint64_t> room;
    SetTable::Set moves;
    std::vector<SetId> inherited;
  };

  /// Of a hash, only the bits in `hash_mask` count.
  Signer(Team& team, const Slice& slice, const Blocks& blocks, Abstraction abstraction, std::uint64_t hash_mask);

  /// Signs `states`. They are all that are not alone, unless `is_dirty` marks them and their ghosts; an inert edge to
  /// any other state then counts as one more move. Throws SilentCycle, if at all then the first time.
  void sign(const std::vector<StateId>& states, const Buffer<std::uint8_t>* is_dirty);

  /// From now on it uses other hashes.
  void reseed();

  /// Of the signatures, for each own state that was signed.
  [[nodiscard]] Buffer<std::uint64_t>& hashes() { return hashes_; }

  [[nodiscard]] bool is_inert(StateId source, Edge edge) const {
    return edge.label == kTau && may_have_inert_edges_ && edge.target != source &&
           blocks_[edge.target] == blocks_[source];
  }
  /// The same on all ranks, and once false it stays so. A loop does not count.
  [[nodiscard]] bool may_have_inert_edges() const { return may_have_inert_edges_; }

  /// The moves of the state's own row. Valid until `scratch` is used again.
  [[nodiscard]] SetTable::Set own_moves(StateId state, Scratch& scratch) const;

  /// Covers the inert edges, until all states are signed again. Null once there are none.
  [[nodiscard]] Backlinks* inert_links();

 private:
  struct Wave;

  [[nodiscard]] bool is_signed(StateId slot) const { return is_dirty_ == nullptr || (*is_dirty_)[index(slot)] != 0; }
  [[nodiscard]] std::uint64_t hash_of(SetTable::Set moves) const;

  std::uint64_t count_inert_edges(const std::vector<StateId>& states);
  void sign_in_waves(const std::vector<StateId>& states);
  /// Writes the moves of the row to `scratch.room`, in no order, and returns their end. Calls `inherit` with each inert
  /// successor that is signed.
  std::uint64_t* read_row(StateId state, Scratch& scratch, const auto& inherit) const;
  /// The known set that is the signature, or else `kNo`, with its members in `scratch.moves`.
  SetId collect(StateId state, Scratch& scratch) const;
  void update(std::span<const StateId> states);
  void hash_new_sets();

  Team& team_;
  const Slice& slice_;
  const Blocks& blocks_;
  bool is_silent_;
  bool observes_divergence_;
  bool may_have_inert_edges_;
  const Buffer<std::uint8_t>* is_dirty_ = nullptr;
  std::uint64_t seed_ = 1;
  std::uint64_t hash_mask_;

  Buffer<std::uint64_t> hashes_;
  std::optional<Backlinks> links_;
  Buffer<std::uint32_t> waiting_;  ///< for how many inert successors
  Buffer<SetId> set_of_;           ///< of each slot that an inert edge leads to
  SetTable sets_;
  std::vector<std::uint64_t> set_hashes_;
};

}  // namespace causeq::cluster
