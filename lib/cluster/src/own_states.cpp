#include "own_states.hpp"

#include "causeq/base/parallel.hpp"

namespace causeq::cluster {

void add_state(StateStore& store, StateView state, Budget& budget) {
  const std::size_t word = store.word_count();
  store.extend(1, state.size(), store.size() == 0 || state.size() == store.stride(), budget);
  store.write(store.size() - 1, word, state);
}

/// Threads look up a window of states, and one enters those that are new while their slots are still in the cache.
void OwnStates::intern(std::span<const StateView> states, std::span<StateId> numbers, Budget& budget) {
  constexpr std::size_t kStatesPerTask = 1024;
  const std::size_t window = worker_count() == 1 ? kStatesPerTask : 8 * kStatesPerTask * worker_count();
  tags_.resize(window);
  for (std::size_t first = 0; first < states.size(); first += window) {
    const std::size_t count = std::min(window, states.size() - first);
    table_.reserve(store_.size() + count, budget);
    parallel_for(count, kStatesPerTask, [&](std::size_t begin, std::size_t end) {
      look_up(states.subspan(first + begin, end - begin), std::span(tags_).subspan(begin),
              numbers.subspan(first + begin));
    });
    for (std::size_t i = 0; i < count; ++i) {
      if (numbers[first + i] != kNo<StateId>) continue;
      const StateView state = states[first + i];
      const auto next = static_cast<std::uint32_t>(store_.size());
      const std::uint32_t number =
          table_.find_or_enter(tags_[i], next, [&](std::uint32_t other) { return same_state(store_[other], state); });
      if (number == next) add_state(store_, state, budget);
      numbers[first + i] = id_at<StateId>(number);
    }
  }
}

/// Finds most of the known states, and no others. Staggered loops overlap the misses in the table and in the store.
void OwnStates::look_up(std::span<const StateView> states, std::span<StateTable::Tag> tags,
                        std::span<StateId> numbers) const {
  constexpr std::size_t kAhead = 16;
  for (std::size_t i = 0; i < states.size(); ++i) tags[i] = StateTable::tag_of(states[i]);
  for (std::size_t i = 0; i < states.size(); ++i) {
    if (i + kAhead < states.size()) table_.prefetch(tags[i + kAhead]);
    const std::uint32_t likely = table_.find(tags[i], [](std::uint32_t) { return true; });
    if (likely != StateTable::kAbsent) store_.prefetch(likely);
    numbers[i] = id_at<StateId>(likely);
  }
  for (std::size_t i = 0; i < states.size(); ++i) {
    if (numbers[i] != kNo<StateId> && !same_state(store_[index(numbers[i])], states[i])) numbers[i] = kNo<StateId>;
  }
}

StateStore OwnStates::take_store() && {
  table_ = {};
  return std::move(store_);
}

}  // namespace causeq::cluster
