// Almost every line looks like `(12,"a",34)`. Such a line is taken from both ends, eight bytes at a time, and what
// lies between the commas is looked up as it stands. Any other line, and each label the first time, goes to the full
// grammar, which thus decides alone what is accepted.
#include "aut_slice.hpp"

#include <bit>
#include <cstring>
#include <limits>

#include "causeq/base/text.hpp"

namespace causeq {
namespace {

constexpr std::uint64_t kEachByte = 0x0101010101010101;
constexpr std::size_t kShortestLine = std::string_view("(0,a,0)\n").size();

std::uint64_t load(const char* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return std::endian::native == std::endian::little ? word : __builtin_bswap64(word);
}

bool is_digit(char character) { return character >= '0' && character <= '9'; }

/// Eight characters, each less '0'.
std::uint64_t load_digits(const char* bytes) { return load(bytes) ^ '0' * kEachByte; }

/// The top bit of each byte that is above 9.
std::uint64_t non_digits(std::uint64_t digits) {
  return (((digits & 0x7F * kEachByte) + (0x80 - 10) * kEachByte) | digits) & 0x80 * kEachByte;
}

/// The value of eight digits by three multiplications, as Lemire's fast_float does it.
std::uint64_t value_of(std::uint64_t digits) {
  digits = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FF;
  digits = (digits * 100 + (digits >> 16)) & 0x0000FFFF0000FFFF;
  return (digits * 10000 + (digits >> 32)) & 0xFFFFFFFF;
}

struct Digits {
  std::uint64_t value = UINT64_MAX;  ///< which no state has
  std::size_t length = 0;
};

/// Up to nine digits that start at `first`.
Digits number_from(const char* first) {
  const std::uint64_t digits = load_digits(first);
  const std::size_t length = std::countr_zero(non_digits(digits)) / 8;
  if (length == 0) return {};
  const std::uint64_t value = value_of(digits << (64 - 8 * length));
  if (length == 8 && is_digit(first[8])) return {value * 10 + (first[8] - '0'), 9};
  return {value, length};
}

/// Up to nine digits that end before `end`.
Digits number_before(const char* end) {
  const std::uint64_t digits = load_digits(end - 8);
  const std::size_t length = std::countl_zero(non_digits(digits)) / 8;
  if (length == 0) return {};
  const std::uint64_t value = value_of(digits & UINT64_MAX << (64 - 8 * length));
  if (length == 8 && is_digit(end[-9])) return {value + (end[-9] - '0') * std::uint64_t{100'000'000}, 9};
  return {value, length};
}

struct UsualLine {
  std::uint32_t source;
  std::uint32_t target;
  std::string_view label;  ///< empty if the line is not of the usual form
};

inline UsualLine split_usual(const char* first, const char* end, std::uint64_t state_limit) {
  const char* const close = end - (end[-1] == '\r' ? 2 : 1);
  if (*first != '(' || *close != ')') return {};
  const Digits source = number_from(first + 1);
  const Digits target = number_before(close);
  const char* const left = first + 1 + source.length;
  const char* right = close - target.length - 1;
  if (*right == ' ') --right;
  if (std::max(source.value, target.value) >= state_limit || *left != ',' || *right != ',' || left >= right) return {};
  return {static_cast<std::uint32_t>(source.value), static_cast<std::uint32_t>(target.value), {left + 1, right}};
}

}  // namespace

template <class Number>
void AutSlice<Number>::clear() {
  facts_ = {};
  // A file with millions of labels should not have them all in every slice.
  constexpr std::size_t kMostLabels = std::size_t{1} << 16;
  if (raw_labels_.size() <= kMostLabels) return;
  raw_labels_.clear();
  meanings_.clear();
  cache_.fill({});
}

template <class Number>
inline auto AutSlice<Number>::find_label(std::string_view raw) -> LocalLabel {
  const std::size_t length = raw.size();
  const std::size_t excess = 64 - 8 * std::min<std::size_t>(length, 8);
  const std::uint64_t head = load(raw.data()) << excess;
  const std::uint64_t tail = load(raw.data() + length - 8) >> excess;
  Remembered& entry = cache_[mix(head, tail * 0x9e3779b97f4a7c15) >> (64 - kCacheBits)];
  const bool same_ends = entry.head == head && entry.tail == tail && entry.length == length;
  if (same_ends && (length <= 16 || std::memcmp(raw_labels_[entry.label].data(), raw.data(), length) == 0)) {
    return entry.label;
  }
  const LocalLabel label = raw_labels_.find(raw);
  if (label != kNo<LocalLabel>) entry = {head, tail, static_cast<std::uint32_t>(length), label};
  return label;
}

template <class Number>
auto AutSlice<Number>::add_label(std::string_view line, std::string_view raw, std::string written) -> LocalLabel {
  const auto [label, added] = raw_labels_.insert(raw.empty() ? written : raw);
  if (added) facts_.new_labels.push_back({std::move(written), facts_.lines, utf8_prefix(line) == line.size()});
  return label;
}

template <class Number>
void AutSlice<Number>::parse(std::string_view lines, std::uint64_t state_limit, Budget& budget) {
  clear();
  try {
    parse_lines(lines, state_limit, budget);
  } catch (const InputError& error) {
    facts_.error = error.diagnostics().front();
  }
}

template <class Number>
void AutSlice<Number>::parse_lines(std::string_view lines, std::uint64_t state_limit, Budget& budget) {
  constexpr Number kSupported = std::numeric_limits<Number>::max();
  transitions_.resize(std::max(transitions_.size(), lines.size() / kShortestLine), budget);
  Pacer pacer(budget);
  Transition* out = transitions_.data();
  const char* const last = lines.data() + lines.size();
  for (const char* first = lines.data(); first != last; ++facts_.lines) {
    const auto* const end = static_cast<const char*>(std::memchr(first, '\n', last - first));
    const UsualLine usual = split_usual(first, end, state_limit);
    const LocalLabel label = usual.label.empty() ? kNo<LocalLabel> : find_label(usual.label);
    if (label != kNo<LocalLabel>) {
      *out++ = {usual.source, label, usual.target};
    } else if (std::optional<AutTransition> parsed = parse_aut_transition({first, end}, state_limit, kSupported)) {
      pacer.step();
      *out++ = {static_cast<Number>(parsed->source), add_label({first, end}, usual.label, std::move(parsed->label)),
                static_cast<Number>(parsed->target)};
    }
    first = end + 1;
  }
  facts_.transitions = out - transitions_.data();
}

template class AutSlice<std::uint32_t>;
template class AutSlice<std::uint64_t>;

}  // namespace causeq
