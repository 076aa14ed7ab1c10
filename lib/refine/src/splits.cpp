#include "causeq/refine/splits.hpp"

#include "causeq/graph/buckets.hpp"

namespace causeq {

Splits Splits::none(std::size_t states, Budget& budget) {
  return {filled(states, BlockId{0}, budget), Buffer<Birth>(1, {}, budget)};
}

Splits Splits::copy(Budget& budget) const {
  Splits result{{blocks.size(), budget}, {births.size(), budget}, top};
  std::ranges::copy(blocks, result.blocks.begin());
  std::ranges::copy(births, result.births.begin());
  return result;
}

BlockId Splits::block(StateId state, std::uint32_t level) const {
  assert(level <= top);
  BlockId found = block(state);
  while (births[index(found)].level > level) found = births[index(found)].parent;
  return found;
}

std::uint32_t Splits::parted(StateId one, StateId two) const {
  std::uint32_t level = kNever;
  for (BlockId older = block(one), younger = block(two); older != younger;) {
    if (older > younger) std::swap(older, younger);
    level = births[index(younger)].level;
    younger = births[index(younger)].parent;
  }
  return level;
}

Splitter::Splitter(Splits& splits, Budget& budget)
    : splits_(splits),
      budget_(budget),
      order_(splits.blocks.size(), budget),
      places_(splits.blocks.size(), budget),
      ranges_(splits.births.size(), {}, budget) {
  for (const BlockId block : splits.blocks) ++ranges_[index(block)].end;
  std::uint32_t begin = 0;
  for (Range& range : ranges_) begin += std::exchange(range, {begin, begin}).end;
  EdgePacer pacer(budget);
  for (std::size_t state = 0; state < order_.size(); ++state) {
    pacer.step();
    places_[state] = ranges_[index(splits.blocks[state])].end++;
    order_[places_[state]] = id_at<StateId>(state);
  }
}

void Splitter::split(std::span<Keyed> leaving, OnPart on_part) {
  EdgePacer pacer(budget_);
  std::ranges::sort(leaving, [&](const Keyed& one, const Keyed& two) {
    pacer.step();
    return std::tie(one.block, one.key) < std::tie(two.block, two.key);
  });
  for (auto first = leaving.begin(); first != leaving.end();) {
    const auto last = std::find_if(first, leaving.end(), [&](const Keyed& next) { return next.block != first->block; });
    pacer.step(last - first);
    split_block({first, last}, on_part);
    first = last;
  }
}

void Splitter::split_block(std::span<const Keyed> leaving, OnPart on_part) {
  const BlockId home = leaving.front().block;
  parts_.assign(1, {ranges_[index(home)]});
  for (const auto [key, block, state] : leaving) {
    assert(splits_.block(state) == block && places_[index(state)] < parts_.front().range.end);
    const std::uint32_t place = --parts_.front().range.end;
    places_[index(order_[place])] = places_[index(state)];
    std::swap(order_[place], order_[std::exchange(places_[index(state)], place)]);
    if (parts_.back().key != key) parts_.push_back({{place, place + 1}, key});
    parts_.back().range.begin = place;
  }
  const Part& largest = *std::ranges::max_element(parts_, {}, [](const Part& part) { return part.range.size(); });
  ranges_[index(home)] = largest.range;
  for (const Part& part : parts_) {
    if (part.range.size() == 0) continue;
    const BlockId block = &part == &largest ? home : id_at<BlockId>(ranges_.size());
    if (block != home) {
      ranges_.push_back(part.range, budget_);
      splits_.births.push_back({home, splits_.top}, budget_);
      for (const StateId state : members(block)) splits_.blocks[index(state)] = block;
      append(moved_, members(block));
    }
    on_part(block, part.key);
  }
}

}  // namespace causeq
