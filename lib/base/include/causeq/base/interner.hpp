#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "causeq/base/hash.hpp"
#include "causeq/base/ids.hpp"

namespace causeq {

/// Numbers distinct sequences of integers or ids in the order of their arrival. For one writer at a time.
template <Id Key, class Element>
class Interner {
 public:
  using Sequence = std::span<const Element>;

  /// The id of `sequence`, and whether it is new. `sequence` must not point into this table.
  std::pair<Key, bool> insert(Sequence sequence) {
    if (2 * size() >= slots_.size()) grow();
    const std::uint32_t hash = hash_of(sequence);
    Slot& slot = slots_[position(sequence, hash)];
    if (slot.id != kNo<Key>) return {slot.id, false};
    slot = {hash, checked_id<Key>(size())};
    elements_.insert(elements_.end(), sequence.begin(), sequence.end());
    ends_.push_back(elements_.size());
    return {slot.id, true};
  }

  Key intern(Sequence sequence) { return insert(sequence).first; }

  /// The id of `sequence`, or `kNo`.
  [[nodiscard]] Key find(Sequence sequence) const {
    return slots_.empty() ? kNo<Key> : slots_[position(sequence, hash_of(sequence))].id;
  }

  /// Valid until the next insertion.
  [[nodiscard]] Sequence operator[](Key id) const {
    const std::size_t begin = index(id) == 0 ? 0 : ends_[index(id) - 1];
    return {elements_.data() + begin, ends_[index(id)] - begin};
  }

  [[nodiscard]] std::size_t size() const { return ends_.size(); }

  /// How much more memory it takes for a moment, if `elements` more make it move.
  [[nodiscard]] std::size_t bytes_to_move(std::size_t elements) const {
    return elements_.size() + elements > elements_.capacity() ? elements_.size() * sizeof(Element) : 0;
  }

  /// Forgets everything, at a cost that does not depend on how much there was.
  void clear() {
    slots_.assign(std::min<std::size_t>(16, slots_.size()), Slot{});
    elements_.clear();
    ends_.clear();
  }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    Key id = kNo<Key>;
  };

  static std::uint32_t hash_of(Sequence sequence) { return static_cast<std::uint32_t>(SequenceHash{}(sequence)); }

  [[nodiscard]] std::size_t position(Sequence sequence, std::uint32_t hash) const {
    const std::size_t mask = slots_.size() - 1;
    for (std::size_t at = hash & mask;; at = (at + 1) & mask) {
      const Slot& slot = slots_[at];
      if (slot.id == kNo<Key> || (slot.hash == hash && std::ranges::equal((*this)[slot.id], sequence))) return at;
    }
  }

  void grow() {
    std::vector<Slot> larger(std::max<std::size_t>(16, 2 * slots_.size()));
    const std::size_t mask = larger.size() - 1;
    for (const Slot& slot : slots_) {
      if (slot.id == kNo<Key>) continue;
      std::size_t at = slot.hash & mask;
      while (larger[at].id != kNo<Key>) at = (at + 1) & mask;
      larger[at] = slot;
    }
    slots_ = std::move(larger);
  }

  std::vector<Slot> slots_;
  std::vector<Element> elements_;
  std::vector<std::size_t> ends_;
};

}  // namespace causeq
