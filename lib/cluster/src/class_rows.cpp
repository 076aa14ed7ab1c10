#include "class_rows.hpp"

#include "causeq/base/hash.hpp"

namespace causeq::cluster {
namespace {

constexpr std::size_t kStatesPerCheck = 4096;

/// Lists each block of some states with its signature, though not again if it remembers having done so. Returns false
/// if it sees two signatures in one block.
bool list_signatures(const Blocks& blocks, const Signer& signer, std::size_t begin, std::size_t end,
                     std::vector<std::uint64_t>& listed) {
  constexpr std::size_t kRemembered = 1024;
  std::vector<std::size_t> starts(kRemembered, SIZE_MAX);
  Signer::Scratch scratch;
  for (std::size_t i = begin; i < end; ++i) {
    const auto block = static_cast<std::uint64_t>(blocks[id_at<StateId>(i)]);
    const SetTable::Set signature = signer.signature(id_at<StateId>(i), scratch);
    std::size_t& start = starts[mix(0, block) % kRemembered];
    if (start != SIZE_MAX && listed[start] == block) {
      SetTable::Set rest = std::span(listed).subspan(start + 1);
      if (!std::ranges::equal(take_counted(rest), signature)) return false;
    } else {
      start = listed.size();
      listed.push_back(block);
      put_counted(listed, signature);
    }
  }
  return true;
}

}  // namespace

void ClassRows::set(StateId block, SetTable::Set row, Budget& budget) {
  if (index(block) == size()) starts_.push_back(kUnset, budget);
  starts_[index(block)] = words_.size();
  words_.push_back(row.size(), budget);
  for (const std::uint64_t move : row) words_.push_back(move, budget);
}

std::optional<ClassRows> ClassRows::of(Team& team, const Slice& slice, const Blocks& blocks, const Signer& signer) {
  ClassRows rows;
  rows.starts_ = filled(blocks.own_count(), kUnset, team.budget());
  std::atomic<bool> is_stable = true;
  Mail<std::uint64_t> listed(2 * worker_count());
  Mail<std::uint64_t> out = team.mail<std::uint64_t>();
  Mail<std::uint64_t> in;
  std::size_t first = 0;
  for (bool goes_on = true; goes_on;) {
    const std::size_t count = std::min(listed.size() * kStatesPerCheck, slice.own_count() - first);
    parallel_for(count, kStatesPerCheck, [&](std::size_t begin, std::size_t end) {
      if (!list_signatures(blocks, signer, first + begin, first + end, listed[begin / kStatesPerCheck]))
        is_stable = false;
    });
    first += count;
    for (std::vector<std::uint64_t>& some : listed) {
      for (SetTable::Set rest = some; !rest.empty();) {
        const Address home = blocks.address(Block{take_one(rest)});
        out[home.rank].push_back(index(home.state));
        put_counted(out[home.rank], take_counted(rest));
      }
      some.clear();
    }
    goes_on = team.exchange(out, in, {slice.own_count() - first}).sum() != 0;
    for (SetTable::Set rest : in) {
      while (!rest.empty()) {
        const auto block = id_at<StateId>(take_one(rest));
        const SetTable::Set row = take_counted(rest);
        if (rows.starts_[index(block)] == kUnset) {
          rows.set(block, row, team.budget());
        } else if (!std::ranges::equal(rows[block], row)) {
          is_stable = false;
        }
      }
    }
  }
  if (team.tally({is_stable ? 0U : 1U}).sum() != 0) return std::nullopt;
  assert(std::ranges::count(rows.starts_, kUnset) == 0 && "no block is empty");
  return rows;
}

}  // namespace causeq::cluster
