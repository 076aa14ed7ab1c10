#include "causeq/search/state_table.hpp"

#include <array>

#include "causeq/base/parallel.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq {
namespace {

std::size_t slot_count(unsigned shift) { return std::size_t{1} << (32 - shift); }

}  // namespace

void StateStore::extend(std::size_t states, std::size_t words, bool uniform, Budget& budget) {
  if (size_ == 0) stride_ = words;
  if (!uniform && starts_.empty()) {
    Buffer<std::uint64_t> starts(size_ + 1, budget);
    for (std::size_t id = 0; id <= size_; ++id) starts[id] = id * stride_;
    starts_ = std::move(starts);
  }
  if (!starts_.empty()) starts_.resize(size_ + states + 1, budget);
  words_.resize(words_.size() + words, budget);
  size_ += states;
}

StateStore recoded(const StateStore& states, Search::Recoder recoder, Budget& budget) {
  StateStore result;
  State initial;
  recoder(states[0], initial);
  result.extend(1, initial.size(), true, budget);
  result.write(0, 0, initial);

  std::vector<Successors> made(tuning::kSearchTasksPerBatch);
  while (result.size() < states.size()) {
    const std::size_t first = result.size();
    const std::size_t count =
        std::min(tuning::kSearchTasksPerBatch * tuning::kStatesPerSearchTask, states.size() - first);
    for (Successors& part : made) part.clear();
    parallel_for(count, tuning::kStatesPerSearchTask, [&](std::size_t begin, std::size_t end) {
      budget.poll();
      Successors& part = made[begin / tuning::kStatesPerSearchTask];
      State state;
      for (std::size_t i = begin; i < end; ++i) {
        recoder(states[first + i], state);
        part.add(kTau, state);
      }
    });
    for (const Successors& part : made) {
      bool uniform = true;
      for (std::size_t i = 0; i < part.size(); ++i) uniform &= part.target(i).size() == result.stride();
      std::size_t id = result.size();
      std::size_t word = result.word_count();
      result.extend(part.size(), part.words().size(), uniform, budget);
      for (std::size_t i = 0; i < part.size(); ++i)
        result.write(id++, std::exchange(word, word + part.target(i).size()), part.target(i));
    }
  }
  return result;
}

void StateTable::reserve(std::size_t entries, Budget& budget) {
  unsigned shift = shift_;
  while (entries > slot_count(shift) / 8 * 5) {
    if (shift == 0) refuse_id_overflow();
    --shift;
  }
  if (shift != shift_ || slots_.empty()) rebuild(shift, kAbsent, budget);
}

void StateTable::clear() {
  parallel_for(slots_.size(), tuning::kTableSlotsPerTask, [&](std::size_t begin, std::size_t end) {
    std::fill(slots_.begin() + begin, slots_.begin() + end, kEmpty);
  });
}

void StateTable::refill(const StateStore& states, Budget& budget) {
  clear();
  parallel_for(states.size(), tuning::kStatesPerSearchTask, [&](std::size_t begin, std::size_t end) {
    budget.poll();
    std::array<Tag, tuning::kStatesPerSearchTask> tags{};
    for (std::size_t id = begin; id < end; ++id) prefetch(tags[id - begin] = tag_of(states[id]));
    for (std::size_t id = begin; id < end; ++id)
      claim(tags[id - begin], static_cast<std::uint32_t>(id), [](std::uint32_t) { return false; });
  });
}

void StateTable::rebuild(unsigned shift, std::size_t count, Budget& budget) {
  StateTable fresh;
  fresh.shift_ = shift;
  fresh.slots_.resize(slot_count(shift), budget);
  fresh.clear();
  parallel_for(slots_.size(), tuning::kTableSlotsPerTask, [&](std::size_t begin, std::size_t end) {
    budget.poll();
    for (std::size_t at = begin; at < end; ++at) {
      if (number_at(at) >= count) continue;
      fresh.claim(static_cast<Tag>(slots_[at] >> 32), number_at(at), [](std::uint32_t) { return false; });
    }
  });
  *this = std::move(fresh);
}

}  // namespace causeq
