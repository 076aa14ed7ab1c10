// The set of states that a search has seen.
#pragma once

#include <atomic>
#include <cassert>

#include "causeq/base/hash.hpp"
#include "causeq/search/search.hpp"

namespace causeq {

[[nodiscard]] inline bool same_state(StateView a, StateView b) {
  if (a.size() != b.size()) return false;
  Word difference = 0;
  for (std::size_t i = 0; i < a.size(); ++i) difference |= a[i] ^ b[i];
  return difference == 0;
}

/// States by number. While all have the same length, no table of offsets is kept.
class StateStore {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t word_count() const { return words_.size(); }

  [[nodiscard]] StateView operator[](std::size_t id) const {
    assert(id < size_);
    if (starts_.empty()) return {words_.data() + id * stride_, stride_};
    return {words_.data() + starts_[id], words_.data() + starts_[id + 1]};
  }

  void prefetch(std::size_t id) const {
    const std::uint64_t* const first = starts_.empty() ? words_.data() + id * stride_ : starts_.data() + id;
    __builtin_prefetch(first);
    __builtin_prefetch(first + (starts_.empty() && stride_ != 0 ? stride_ - 1 : 1));
  }

  [[nodiscard]] std::size_t stride() const { return stride_; }

  /// Makes room for `states` more states with `words` words in all. `uniform`: each is as long as the first state.
  void extend(std::size_t states, std::size_t words, bool uniform, Budget& budget);

  /// Fills the room of state `id`, which starts at word `start`.
  void write(std::size_t id, std::size_t start, StateView state) {
    assert(id < size_ && start + state.size() <= words_.size() && (!starts_.empty() || state.size() == stride_));
    for (std::size_t i = 0; i < state.size(); ++i) words_[start + i] = state[i];
    if (!starts_.empty()) starts_[id + 1] = start + state.size();
  }

 private:
  Buffer<Word> words_;
  Buffer<std::uint64_t> starts_;
  std::size_t stride_ = 0;
  std::size_t size_ = 0;
};

/// The same states in another form.
[[nodiscard]] StateStore recoded(const StateStore& states, Search::Recoder recoder, Budget& budget);

/// An open-addressed table from states to numbers, which holds only a tag and the number. A tag is the top of the
/// state's hash and also gives the home slot, so the table grows without looking at any state.
class StateTable {
 public:
  using Tag = std::uint32_t;
  static constexpr std::uint32_t kAbsent = UINT32_MAX;

  [[nodiscard]] static Tag tag_of(StateView state) { return static_cast<Tag>(SequenceHash{}(state) >> 32); }

  /// Makes room for `entries` entries in all.
  void reserve(std::size_t entries, Budget& budget);

  /// Forgets the entries whose number is `count` or more.
  void truncate(std::size_t count, Budget& budget) { rebuild(shift_, count, budget); }

  /// Replaces the entries by those of `states`, which must fit. After LimitReached it must be called again.
  void refill(const StateStore& states, Budget& budget);

  void prefetch(Tag tag) const { __builtin_prefetch(&slots_[home(tag)]); }

  /// The first number that has `tag` and that `matches`, or `kAbsent`. Not while any thread writes.
  template <class Matches>
  [[nodiscard]] std::uint32_t find(Tag tag, const Matches& matches) const {
    for (std::size_t at = home(tag);; at = next(at)) {
      const std::uint64_t slot = slots_[at];
      if (slot == kEmpty) return kAbsent;
      if (slot >> 32 == tag && matches(number_in(slot))) return number_in(slot);
    }
  }

  /// Lock-free. Enters `number`, and returns its slot. Of the numbers that match each other, the least stays.
  template <class Matches>
  std::size_t claim(Tag tag, std::uint32_t number, const Matches& matches) {
    for (std::size_t at = home(tag);; at = next(at)) {
      const std::atomic_ref<std::uint64_t> cell(slots_[at]);
      std::uint64_t slot = cell.load(std::memory_order_acquire);
      while (slot == kEmpty || (slot >> 32 == tag && matches(number_in(slot)))) {
        if (number_in(slot) < number || cell.compare_exchange_weak(slot, entry(tag, number))) return at;
      }
    }
  }

  /// The first number that has `tag` and that `matches`, or else `number`, which is then entered. For one thread.
  template <class Matches>
  std::uint32_t find_or_enter(Tag tag, std::uint32_t number, const Matches& matches) {
    for (std::size_t at = home(tag);; at = next(at)) {
      if (slots_[at] == kEmpty) return number_in(slots_[at] = entry(tag, number));
      if (slots_[at] >> 32 == tag && matches(number_at(at))) return number_at(at);
    }
  }

  [[nodiscard]] std::uint32_t number_at(std::size_t slot) const { return number_in(slots_[slot]); }
  void renumber(std::size_t slot, Tag tag, std::uint32_t number) { slots_[slot] = entry(tag, number); }

 private:
  static constexpr std::uint64_t kEmpty = UINT64_MAX;

  static std::uint64_t entry(Tag tag, std::uint32_t number) { return std::uint64_t{tag} << 32 | number; }
  static std::uint32_t number_in(std::uint64_t slot) { return static_cast<std::uint32_t>(slot); }
  [[nodiscard]] std::size_t home(Tag tag) const { return std::uint64_t{tag} >> shift_; }
  [[nodiscard]] std::size_t next(std::size_t at) const { return (at + 1) & (slots_.size() - 1); }

  void clear();
  void rebuild(unsigned shift, std::size_t count, Budget& budget);

  Buffer<std::uint64_t> slots_;
  unsigned shift_ = 28;  ///< the table has 2^(32 - shift) slots
};

/// For each i below the size of `tags`, sets the tag of `state_at(i)`, and `number_at(i)` to its number or to `kNo`.
/// A lookup misses the cache twice, in the table and in the store. Three staggered loops overlap those misses.
template <class StateAt, class NumberAt>
void look_up(const StateTable& table, const StateStore& store, std::span<StateTable::Tag> tags, const StateAt& state_at,
             const NumberAt& number_at) {
  constexpr std::size_t kAhead = 16;
  for (std::size_t i = 0; i < tags.size(); ++i) tags[i] = StateTable::tag_of(state_at(i));
  for (std::size_t i = 0; i < tags.size(); ++i) {
    if (i + kAhead < tags.size()) table.prefetch(tags[i + kAhead]);
    const std::uint32_t likely = table.find(tags[i], [](std::uint32_t) { return true; });
    if (likely != StateTable::kAbsent) store.prefetch(likely);
    number_at(i) = id_at<StateId>(likely);
  }
  for (std::size_t i = 0; i < tags.size(); ++i) {
    const auto is_it = [&](std::uint32_t id) { return same_state(store[id], state_at(i)); };
    StateId& number = number_at(i);
    if (number != kNo<StateId> && !is_it(index(number))) number = id_at<StateId>(table.find(tags[i], is_it));
  }
}

}  // namespace causeq
