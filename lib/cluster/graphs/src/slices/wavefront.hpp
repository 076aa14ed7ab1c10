// What some states of a spread graph reach, round by round.
#pragma once

#include "causeq/cluster/slice.hpp"
#include "causeq/graph/buckets.hpp"

namespace causeq::cluster {

class Wavefront {
 public:
  Wavefront(Team& team, const Slice& slice)
      : team_(team),
        slice_(slice),
        is_reached_(filled<std::uint8_t>(slice.slot_count(), 0, team.budget())),
        out_(team.mail<std::uint32_t>()) {}

  void reach(StateId slot) {
    if (std::exchange(is_reached_[index(slot)], 1) != 0) return;
    if (slice_.is_own(slot)) return open_.push_back(slot);
    const Slice::Link holder = slice_.holder_of(slot);
    out_[holder.rank].push_back(holder.position);
    ++sent_;
  }

  /// One round, before which a rank follows its own states for a while. Returns whether any rank has more to do.
  bool advance(const auto& follows) {
    std::vector<StateId> current;
    for (std::size_t done = 0; !open_.empty() && done < kGrain; done += current.size()) {
      current = std::exchange(open_, {});
      for (std::size_t i = 0; i < current.size(); ++i) {
        if (i + 16 < current.size()) slice_.prefetch_rows(current[i + 8], current[i + 16]);
        const StateId state = current[i];
        for (const Edge edge : slice_.row(state)) {
          if (follows(state, edge)) reach(edge.target);
        }
      }
    }
    if (team_.exchange(out_, in_, {open_.size() + std::exchange(sent_, 0)}).sum() == 0) return false;
    for (Rank from = 0; from < team_.size(); ++from) {
      for (const std::uint32_t position : in_[from]) reach(slice_.state_seen_by({from, position}));
    }
    return true;
  }

  [[nodiscard]] bool has_reached(StateId state) const { return is_reached_[index(state)] != 0; }

 private:
  Team& team_;
  const Slice& slice_;
  Buffer<std::uint8_t> is_reached_;
  std::vector<StateId> open_;
  Mail<std::uint32_t> out_;
  Mail<std::uint32_t> in_;
  std::uint64_t sent_ = 0;
};

}  // namespace causeq::cluster
