#include "parts.hpp"

namespace causeq::cluster {

void Parts::grow() {
  constexpr std::size_t kAhead = 16;
  budget_.poll();
  slots_ = Buffer<std::uint32_t>(std::max<std::size_t>(16, 4 * slots_.size()), kFree, budget_);
  for (std::uint32_t i = 0; i < parts_.size(); ++i) {
    if (i + kAhead < parts_.size()) __builtin_prefetch(&slots_[home(parts_[i + kAhead])]);
    std::size_t at = home(parts_[i]);
    while (slots_[at] != kFree) at = (at + 1) & (slots_.size() - 1);
    slots_[at] = i;
  }
}

/// Each part is added up on the rank that its hash names, so no rank gets it from all the others only to drop it.
std::optional<Parts> census(Team& team, std::span<const Parts> mine, std::size_t most) {
  const auto sum_of = [&](const Mail<Part>& mail) {
    Parts sum(team.budget());
    for (const std::vector<Part>& some : mail) {
      for (const Part& part : some) sum.add(part);
    }
    return sum;
  };
  Mail<Part> out = team.mail<Part>();
  for (const Parts& parts : mine) {
    for (const Part& part : parts.all()) out[team.owner(part.hash())].push_back(part);
  }
  Mail<Part> in;
  team.exchange(out, in);
  const Parts owned = sum_of(in);
  if (team.tally({owned.size()}).sum() > most) return std::nullopt;
  std::vector<Part> sorted(owned.all().begin(), owned.all().end());
  std::ranges::sort(sorted, {}, [](const Part& part) { return std::pair(part.block, part.key); });
  return sum_of(team.all_gather(std::move(sorted)));
}

}  // namespace causeq::cluster
