#include "causeq/cluster/shared_tables.hpp"

namespace causeq::cluster {

void KeyTable::agree(Team& team, std::vector<std::uint32_t> mine) {
  for (std::span<const std::uint32_t> rest : team.all_gather(std::move(mine))) {
    while (!rest.empty()) keys_.intern(take_counted(rest));
  }
}

void SetTable::write_members(SetId set, Rank to, std::vector<std::uint32_t>& words) {
  if (told_[to].size() <= index(set)) told_[to].resize(2 * size());
  told_[to].set(index(set));
  words.push_back(static_cast<std::uint32_t>(2 * sets_[set].size()));
  for (const std::uint64_t member : sets_[set])
    words.insert(words.end(), {static_cast<std::uint32_t>(member >> 32), static_cast<std::uint32_t>(member)});
}

SetId SetTable::read_members(std::uint32_t theirs, Rank from, std::span<const std::uint32_t>& rest) {
  const std::span<const std::uint32_t> halves = take_counted(rest);
  members_.clear();
  for (std::size_t i = 0; i < halves.size(); i += 2) members_.push_back(std::uint64_t{halves[i]} << 32 | halves[i + 1]);
  if (heard_[from].size() <= theirs) heard_[from].resize(std::size_t{theirs} + 1, kNo<SetId>);
  return heard_[from][theirs] = sets_.intern(members_);
}

}  // namespace causeq::cluster
