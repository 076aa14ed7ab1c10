#include "own_states.hpp"

#include "causeq/base/parallel.hpp"

namespace causeq::cluster {
namespace {

constexpr std::size_t kStatesPerLookUp = 1024;

}  // namespace

void add_state(StateStore& store, StateView state, Budget& budget) {
  const std::size_t word = store.word_count();
  store.extend(1, state.size(), store.size() == 0 || state.size() == store.stride(), budget);
  store.write(store.size() - 1, word, state);
}

std::size_t OwnStates::window() { return kStatesPerLookUp * (worker_count() == 1 ? 1 : 8 * worker_count()); }

/// Threads look the states up, and one enters those that are new while their slots are still in the cache.
void OwnStates::intern(std::span<const StateView> states, std::vector<StateId>& numbers, Budget& budget) {
  table_.reserve(store_.size() + states.size(), budget);
  tags_.resize(states.size());
  numbers.resize(numbers.size() + states.size());
  const std::span<StateId> found = std::span(numbers).last(states.size());
  parallel_for(states.size(), kStatesPerLookUp, [&](std::size_t begin, std::size_t end) {
    look_up(
        table_, store_, std::span(tags_).subspan(begin, end - begin), [&](std::size_t i) { return states[begin + i]; },
        [&](std::size_t i) -> StateId& { return found[begin + i]; });
  });
  for (std::size_t i = 0; i < states.size(); ++i) {
    if (found[i] != kNo<StateId>) continue;
    const auto next = static_cast<std::uint32_t>(store_.size());
    const std::uint32_t number =
        table_.find_or_enter(tags_[i], next, [&](std::uint32_t other) { return same_state(store_[other], states[i]); });
    if (number == next) add_state(store_, states[i], budget);
    found[i] = id_at<StateId>(number);
  }
}

StateStore OwnStates::take_store() && {
  table_ = {};
  return std::move(store_);
}

}  // namespace causeq::cluster
