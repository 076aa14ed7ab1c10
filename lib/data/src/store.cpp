#include "causeq/data/store.hpp"

#include <tbb/concurrent_vector.h>

#include <algorithm>
#include <atomic>
#include <cassert>
#include <deque>
#include <memory_resource>
#include <mutex>

#include "causeq/base/hash.hpp"

namespace causeq::data {
namespace {

using Items = std::span<const Value>;

std::size_t first_typed_item(const Type& type) { return type.sort == Sort::kVariant ? 1 : 0; }

}  // namespace

/// Finding a value takes no lock. A thread may still be reading an index that has been replaced, so all are kept.
struct Store::Tables {
  /// An open-addressed table. An entry has the top of a hash, and below that one more than the number of the value.
  using Index = std::vector<std::atomic<std::uint64_t>>;
  static constexpr std::uint64_t kNumberBits = UINT32_MAX;

  /// The entry of the value, or else the empty one where it belongs.
  template <class Matches>
  static std::pair<std::atomic<std::uint64_t>*, std::uint64_t> find(Index& table, std::uint64_t hash,
                                                                    const Matches& matches) {
    for (std::size_t at = hash >> 32;; ++at) {
      std::atomic<std::uint64_t>& slot = table[at & (table.size() - 1)];
      const std::uint64_t entry = slot.load(std::memory_order_acquire);
      if (entry == 0 || ((entry ^ hash) <= kNumberBits && matches((entry & kNumberBits) - 1))) return {&slot, entry};
    }
  }

  void make_room() {
    const Index& full = indices.back();
    if (2 * items.size() < full.size()) return;
    Index& larger = indices.emplace_back(2 * full.size());
    for (const std::atomic<std::uint64_t>& slot : full) {
      if (const std::uint64_t entry = slot.load(std::memory_order_relaxed); entry != 0)
        find(larger, entry, [](std::size_t) { return false; }).first->store(entry, std::memory_order_relaxed);
    }
    index.store(&larger, std::memory_order_release);
  }

  tbb::concurrent_vector<Items> items;
  std::deque<Index> indices;
  std::atomic<Index*> index{&indices.emplace_back(16)};
  std::mutex mutex;  ///< for adding a value
  std::pmr::monotonic_buffer_resource memory;
  bool is_frozen = false;
};

Store::Store() : tables_(std::make_unique<Tables>()) {}
Store::~Store() = default;

Value Store::make(Items items) {
  Tables& tables = *tables_;
  const std::uint64_t hash = SequenceHash{}(items);
  const auto find = [&] {
    return Tables::find(*tables.index.load(std::memory_order_acquire), hash,
                        [&](std::size_t number) { return std::ranges::equal(tables.items[number], items); });
  };
  const auto number_in = [](std::uint64_t entry) { return static_cast<Value>(entry & Tables::kNumberBits) - 1; };
  if (const std::uint64_t entry = find().second; entry != 0) return number_in(entry);

  const std::scoped_lock writing(tables.mutex);
  tables.make_room();
  const auto [slot, entry] = find();
  if (entry != 0) return number_in(entry);
  if (tables.is_frozen) throw StoreIsFrozen();
  if (tables.items.size() + 1 >= UINT32_MAX) refuse_id_overflow();
  Value* const kept = std::pmr::polymorphic_allocator<Value>(&tables.memory).allocate(items.size());
  std::ranges::copy(items, kept);
  tables.items.emplace_back(kept, items.size());
  slot->store((hash & ~Tables::kNumberBits) | tables.items.size(), std::memory_order_release);
  return static_cast<Value>(tables.items.size()) - 1;
}

void Store::set_frozen(bool is_frozen) { tables_->is_frozen = is_frozen; }

Items Store::items(Value value) const { return tables_->items[static_cast<std::size_t>(value)]; }

const Type& type_of_item(const Type& type, Items items, std::size_t i) {
  if (type.sort != Sort::kVariant) return type.element();
  return type.structure->alternatives[static_cast<std::size_t>(items.front())].fields[i - 1].type;
}

std::strong_ordering Store::compare(const Type& type, Value a, Value b) const {
  if (!type.is_structured() || a == b) return a <=> b;
  const Items left = items(a);
  const Items right = items(b);
  if (type.sort == Sort::kSet) {
    const auto [here, there] = std::mismatch(left.rbegin(), left.rend(), right.rbegin(), right.rend());
    if (here == left.rend() || there == right.rend()) return left.size() <=> right.size();
    return compare(type.element(), *here, *there);
  }
  if (type.sort == Sort::kVariant && left.front() != right.front()) return left.front() <=> right.front();
  if (left.size() != right.size()) return left.size() <=> right.size();
  const auto i = static_cast<std::size_t>(std::ranges::mismatch(left, right).in1 - left.begin());
  return compare(type_of_item(type, left, i), left[i], right[i]);
}

Value Store::nth(const Type& type, std::uint64_t n) {
  assert(n < type.size());
  if (!type.is_structured()) return type.low + static_cast<Value>(n);
  std::vector<Value> result;
  if (type.sort == Sort::kSet) {
    for (std::uint64_t bit = 0; n != 0; ++bit, n /= 2) {
      if (n % 2 != 0) result.push_back(nth(type.element(), bit));
    }
    return make(result);
  }
  if (type.sort == Sort::kVariant) {
    auto alternative = type.structure->alternatives.begin();
    for (; n >= size_of(*alternative); ++alternative) n -= size_of(*alternative);
    result.assign(1 + alternative->fields.size(), alternative - type.structure->alternatives.begin());
  } else if (type.sort == Sort::kList) {
    for (std::uint64_t lists = 1; n >= lists; lists = times(lists, type.element().size())) {
      n -= lists;
      result.push_back(0);
    }
  } else {
    result.resize(type.key().size());
  }
  // The rest of `n` is a number in a mixed radix, with one digit for each item.
  for (std::size_t i = result.size(); i-- > first_typed_item(type);) {
    const Type& item = type_of_item(type, result, i);
    result[i] = nth(item, n % item.size());
    n /= item.size();
  }
  return make(result);
}

std::uint64_t Store::rank(const Type& type, Value value) const {
  assert(type.size() < kCountless && contains(type, value));
  if (!type.is_structured()) return static_cast<std::uint64_t>(value - type.low);
  const Items all = items(value);
  std::uint64_t n = 0;
  if (type.sort == Sort::kSet) {
    for (const Value item : all) n |= std::uint64_t{1} << rank(type.element(), item);
    return n;
  }
  for (std::size_t i = first_typed_item(type); i < all.size(); ++i) {
    const Type& item = type_of_item(type, all, i);
    n = n * item.size() + rank(item, all[i]);
  }
  if (type.sort == Sort::kVariant) {
    for (const Alternative& earlier : std::span(type.structure->alternatives).first(all.front())) n += size_of(earlier);
  } else if (type.sort == Sort::kList && !all.empty()) {
    n += list_type(type.element(), all.size() - 1).size();
  }
  return n;
}

std::optional<Store::Misfit> Store::misfit(const Type& type, Value value) const {
  if (!type.is_structured()) {
    return type.low <= value && value <= type.high ? std::nullopt : std::optional(Misfit{&type, value});
  }
  // The fields of an alternative are checked as it is made.
  if (type.sort == Sort::kVariant) return std::nullopt;
  const Items all = items(value);
  if (type.sort == Sort::kList && all.size() > type.structure->longest) return Misfit{&type, value};
  for (const Value item : all) {
    if (const std::optional<Misfit> found = misfit(type.element(), item)) return found;
  }
  return std::nullopt;
}

}  // namespace causeq::data
