// Signatures across ranks (Blom and Orzan):
//
//   sig(s) = { (a, block(t)) | s reaches s' by inert edges, s' -a-> t, and that edge is not inert }
//
// A state is signed once all its inert successors are, so in a graph without silent cycles each is signed once. The
// states that are never ready are just those that can go on for ever within their block. They get their signatures as a
// least fixed point, and the move (tau, own block) if divergence is observed. So no cycle has to be found.
#pragma once

#include "blocks.hpp"
#include "causeq/base/relation.hpp"
#include "causeq/cluster/flood.hpp"
#include "causeq/cluster/shared_tables.hpp"

namespace causeq::cluster {

class Signer {
 public:
  /// For one thread.
  struct Scratch {
    std::vector<std::uint64_t> moves;
    std::vector<SetId> inherited;
  };

  Signer(Team& team, const Slice& slice, const Blocks& blocks, Abstraction abstraction);

  /// Signs `states`. They are all that are not alone, unless `is_dirty` marks them and their ghosts; an inert edge to
  /// any other state then counts as one more move. Another `seed` gives other hashes.
  void sign(const std::vector<StateId>& states, const Buffer<std::uint8_t>* is_dirty, std::uint64_t seed);

  /// Of the signatures, for each own state that was signed.
  [[nodiscard]] Buffer<std::uint64_t>& hashes() { return hashes_; }

  /// After all were signed, or at any time if no edge is inert. Valid until `scratch` is used again.
  [[nodiscard]] SetTable::Set signature(StateId state, Scratch& scratch) const;

  /// Covers the inert edges. Null once there are none.
  [[nodiscard]] Backlinks* inert_links() { return links_ ? &*links_ : nullptr; }

 private:
  struct Wave;

  [[nodiscard]] bool is_inert(StateId source, Edge edge) const {
    return edge.label == kTau && edge.target != source && blocks_[edge.target] == blocks_[source];
  }
  [[nodiscard]] bool is_signed(StateId slot) const { return is_dirty_ == nullptr || (*is_dirty_)[index(slot)] != 0; }
  [[nodiscard]] std::uint64_t hash_of(SetTable::Set moves) const;

  std::uint64_t count_inert_edges(const std::vector<StateId>& states);
  /// The known set that is the signature, or else `kNo`, with its members in `scratch.moves`.
  SetId collect(StateId state, Scratch& scratch) const;
  void update(std::vector<StateId>& states, bool keeps_unchanged);

  Team& team_;
  const Slice& slice_;
  const Blocks& blocks_;
  bool is_silent_;
  bool observes_divergence_;
  bool may_have_inert_edges_;
  const Buffer<std::uint8_t>* is_dirty_ = nullptr;
  std::uint64_t seed_ = 0;

  Buffer<std::uint64_t> hashes_;
  std::optional<Backlinks> links_;
  std::uint64_t linked_edges_ = 0;  ///< of all ranks
  Buffer<std::uint32_t> waiting_;   ///< for how many inert successors
  Buffer<SetId> set_of_;            ///< of each slot that an inert edge leads to
  SetTable sets_;
  std::vector<std::uint64_t> set_hashes_;
};

}  // namespace causeq::cluster
