#include "causeq/cluster/flood.hpp"

namespace causeq::cluster {

void Backlinks::add_readers(Team& team) {
  std::uint32_t* const cursors = starts_.data() + 1;
  Mail<std::uint32_t> asked;
  {
    Mail<std::uint32_t> wanted = team.mail<std::uint32_t>();
    for (Rank holder = 0; holder < team.size(); ++holder) {
      const std::size_t first = index(slice_.ghost_of({holder, 0}));
      for (std::uint32_t position = 0; holder != team.rank() && position < slice_.ghost_count(holder); ++position) {
        if (cursors[first + position] != 0) wanted[holder].push_back(position);
      }
    }
    team.exchange(wanted, asked);
  }
  std::size_t next_reader = slice_.own_count();
  for (Rank reader = 0; reader < team.size(); ++reader) {
    first_readers_.push_back(std::exchange(next_reader, next_reader + slice_.exports(reader).size()));
    for (const std::uint32_t position : asked[reader]) ++cursors[index(slice_.state_seen_by({reader, position}))];
  }
  if (next_reader + slice_.graph().edge_count() >= UINT32_MAX) refuse_id_overflow();

  // The cursor of a slot runs from the start of its links to their end, where it is the start of the next slot's.
  std::uint32_t total = 0;
  for (std::size_t slot = 0; slot < slice_.slot_count(); ++slot) total += std::exchange(cursors[slot], total);
  links_.resize(total, team.budget());
  for (Rank reader = 0; reader < team.size(); ++reader) {
    for (const std::uint32_t position : std::exchange(asked[reader], {}))
      links_[cursors[index(slice_.state_seen_by({reader, position}))]++] =
          id_at<StateId>(first_readers_[reader] + position);
  }
}

Backlinks all_backlinks(Team& team, const Slice& slice) {
  return {team, slice, [](StateId, Edge) { return true; }};
}

}  // namespace causeq::cluster
