#include "causeq/data/store.hpp"

#include <tbb/concurrent_unordered_map.h>
#include <tbb/concurrent_vector.h>

#include <algorithm>
#include <cassert>
#include <mutex>

#include "causeq/base/hash.hpp"

namespace causeq::data {
namespace {

using Items = std::span<const Value>;

struct SameItems {
  bool operator()(Items a, Items b) const { return std::ranges::equal(a, b); }
};

std::size_t first_typed_item(const Type& type) { return type.sort == Sort::kVariant ? 1 : 0; }

}  // namespace

struct Store::Tables {
  tbb::concurrent_vector<std::vector<Value>> items;
  std::mutex mutex;  ///< for adding a value
  tbb::concurrent_unordered_map<Items, Value, SequenceHash, SameItems> numbers;
  bool is_frozen = false;
};

Store::Store() : tables_(std::make_unique<Tables>()) {}
Store::~Store() = default;

Value Store::make(Items items) {
  if (const auto known = tables_->numbers.find(items); known != tables_->numbers.end()) return known->second;
  if (tables_->is_frozen) throw StoreIsFrozen();
  const std::scoped_lock writing(tables_->mutex);
  if (const auto known = tables_->numbers.find(items); known != tables_->numbers.end()) return known->second;
  const std::size_t number = tables_->items.size();
  if (number >= UINT32_MAX) refuse_id_overflow();
  const Items kept = *tables_->items.emplace_back(items.begin(), items.end());
  return tables_->numbers.emplace(kept, static_cast<Value>(number)).first->second;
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
