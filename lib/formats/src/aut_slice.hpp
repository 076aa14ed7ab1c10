#pragma once

#include <array>
#include <vector>

#include "aut_syntax.hpp"

namespace causeq {

/// The transitions in one stretch of an `.aut` file, parsed by one thread. A slice is used again and again, and
/// remembers the labels that it has met, under numbers of its own.
class alignas(64) AutSlice {
 public:
  enum class LocalLabel : std::uint32_t {};

  struct Transition {
    StateId source;
    LocalLabel label;
    StateId target;
  };

  struct NewLabel {
    std::string written;
    std::uint64_t line;  ///< within the slice, from 0
    bool is_utf8;        ///< whether that line is
  };

  void clear();

  /// `lines` come from a LineSource. Throws InputError without a place; `line_count()` is then that of the good lines.
  void parse(std::string_view lines, std::uint64_t state_limit, Budget& budget);

  [[nodiscard]] std::uint64_t line_count() const { return line_count_; }
  [[nodiscard]] std::span<const Transition> transitions() const { return {transitions_.data(), transition_count_}; }

  /// The labels that were met for the first time, in order. The caller gives `resolve` the meaning of each in turn.
  [[nodiscard]] std::span<const NewLabel> new_labels() const { return new_labels_; }
  void resolve(LabelId meaning) { meanings_.push_back(meaning); }
  [[nodiscard]] LabelId meaning(LocalLabel label) const { return meanings_[label]; }

 private:
  /// A label by its length and its first and last eight bytes, which is all of it for most labels.
  struct Remembered {
    std::uint64_t head = 0;
    std::uint64_t tail = 0;
    std::uint32_t length = 0;
    LocalLabel label = kNo<LocalLabel>;
  };

  [[nodiscard]] LocalLabel find_label(std::string_view raw);
  [[nodiscard]] LocalLabel add_label(std::string_view line, std::string_view raw, std::string written);

  static constexpr unsigned kCacheBits = 9;

  Buffer<Transition> transitions_;
  std::size_t transition_count_ = 0;
  std::uint64_t line_count_ = 0;
  Interner<LocalLabel, char> raw_labels_;
  IdVector<LocalLabel, LabelId> meanings_;
  std::vector<NewLabel> new_labels_;
  std::array<Remembered, 1 << kCacheBits> cache_{};
};

}  // namespace causeq
