#include "causeq/cluster/flood.hpp"

namespace causeq::cluster {

void Backlinks::find_readers(Team& team, const Buffer<std::uint8_t>& is_target) {
  Mail<std::uint32_t> wanted = team.mail<std::uint32_t>();
  for (std::size_t slot = slice_.own_count(); slot < slice_.slot_count(); ++slot) {
    if (is_target[slot] == 0) continue;
    const Slice::Link holder = slice_.holder_of(id_at<StateId>(slot));
    wanted[holder.rank].push_back(holder.position);
  }
  Mail<std::uint32_t> asked;
  team.exchange(wanted, asked);
  std::size_t count = 0;
  for (const std::vector<std::uint32_t>& positions : asked) count += positions.size();
  if (slice_.own_count() + count >= UINT32_MAX) refuse_id_overflow();
  readers_.reserve(count);
  for (Rank from = 0; from < team.size(); ++from) {
    for (const std::uint32_t position : asked[from]) readers_.push_back({from, position});
  }
}

Backlinks all_backlinks(Team& team, const Slice& slice) {
  return {team, slice, [](StateId, Edge) { return true; }};
}

}  // namespace causeq::cluster
