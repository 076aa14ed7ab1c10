#pragma once

#include <array>
#include <vector>

#include "aut_syntax.hpp"

namespace causeq {

/// The transitions in one stretch of an `.aut` file, parsed by one thread. A slice is used again and again, and
/// remembers the labels that it has met, under numbers of its own.
template <class Number>
class alignas(64) AutSlice {
 public:
  enum class LocalLabel : std::uint32_t {};

  struct Transition {
    Number source;
    LocalLabel label;
    Number target;
  };

  /// `lines` come from a LineSource. An error is among the facts, and has no place yet.
  void parse(std::string_view lines, std::uint64_t state_limit, Budget& budget);

  [[nodiscard]] const AutPieceFacts& facts() const { return facts_; }
  [[nodiscard]] std::span<const Transition> transitions() const { return {transitions_.data(), facts_.transitions}; }

  /// Takes the meaning of each new label.
  void resolve(std::span<const LabelId> meanings) { append(meanings_, meanings); }
  [[nodiscard]] LabelId meaning(LocalLabel label) const { return meanings_[label]; }

 private:
  /// A label by its length and its first and last eight bytes, which is all of it for most labels.
  struct Remembered {
    std::uint64_t head = 0;
    std::uint64_t tail = 0;
    std::uint32_t length = 0;
    LocalLabel label = kNo<LocalLabel>;
  };

  void clear();
  void parse_lines(std::string_view lines, std::uint64_t state_limit, Budget& budget);
  [[nodiscard]] LocalLabel find_label(std::string_view raw);
  [[nodiscard]] LocalLabel add_label(std::string_view line, std::string_view raw, std::string written);

  static constexpr unsigned kCacheBits = 9;

  Buffer<Transition> transitions_;
  AutPieceFacts facts_;
  Interner<LocalLabel, char> raw_labels_;
  IdVector<LocalLabel, LabelId> meanings_;
  std::array<Remembered, 1 << kCacheBits> cache_{};
};

extern template class AutSlice<std::uint32_t>;
extern template class AutSlice<std::uint64_t>;

}  // namespace causeq
