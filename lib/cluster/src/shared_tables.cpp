#include "causeq/cluster/shared_tables.hpp"

namespace causeq::cluster {

void KeyTable::agree(Team& team, std::vector<std::uint32_t> mine) {
  for (std::span<const std::uint32_t> rest : team.all_gather(std::move(mine))) {
    while (!rest.empty()) keys_.intern(take_counted(rest));
  }
}

void SetTable::write(SetId set, Rank to, std::vector<std::uint32_t>& words) {
  words.push_back(index(set));
  if (told_[to].size() <= index(set)) told_[to].resize(2 * size());
  if (told_[to].test_set(index(set))) return;
  words.push_back(static_cast<std::uint32_t>(2 * sets_[set].size()));
  for (const std::uint64_t member : sets_[set])
    words.insert(words.end(), {static_cast<std::uint32_t>(member >> 32), static_cast<std::uint32_t>(member)});
}

SetId SetTable::read(Rank from, std::span<const std::uint32_t>& rest) {
  const auto [entry, is_new] = heard_[from].try_emplace(take_one(rest));
  if (is_new) {
    const std::span<const std::uint32_t> halves = take_counted(rest);
    members_.clear();
    for (std::size_t i = 0; i < halves.size(); i += 2)
      members_.push_back(std::uint64_t{halves[i]} << 32 | halves[i + 1]);
    entry->second = sets_.intern(members_);
  }
  return entry->second;
}

}  // namespace causeq::cluster
