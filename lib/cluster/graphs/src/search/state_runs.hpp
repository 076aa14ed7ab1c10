// States on their way to one rank. A run of states of one length starts with a word that has their count and length.
#pragma once

#include "causeq/cluster/parcel.hpp"
#include "causeq/search/search.hpp"

namespace causeq::cluster {

class StateRuns {
 public:
  StateRuns() = default;
  StateRuns(StateRuns&&) = default;

  /// Returns how many states came before it. The copy is unrolled if the span has a fixed `Length`.
  template <std::size_t Length>
  std::uint32_t add(std::span<const Word, Length> state) {
    if (state.size() != length_ || static_cast<std::size_t>(end_ - next_) < state.size()) start_run(state.size());
    for (std::size_t i = 0; i < state.size(); ++i) next_[i] = state[i];
    next_ += state.size();
    return count_++;
  }

  void append(StateRuns& more) {
    const std::span<const Word> added = more.words();
    make_room(added.size());
    next_ = std::ranges::copy(added, next_).out;
    count_ += more.count_;
  }

  void clear() {
    end_run();
    next_ = words_.data();
    count_ = 0;
  }

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] std::span<const Word> words() {
    end_run();
    return {words_.data(), next_};
  }

  /// Calls `visit` with the states in `words`, `window` at a time.
  static void read(std::span<const Word> words, std::span<StateView> window, const auto& visit) {
    std::size_t size = 0;
    for (const Word* at = words.data(); at != words.data() + words.size();) {
      const std::size_t length = *at & UINT32_MAX;
      for (std::size_t count = *at++ >> 32; count != 0; --count, at += length) {
        window[size++] = {at, length};
        if (size == window.size()) visit(window.first(std::exchange(size, 0)));
      }
    }
    if (size != 0) visit(window.first(size));
  }

 private:
  static constexpr std::uint32_t kNoRun = UINT32_MAX;

  void end_run() {
    if (length_ != kNoRun) *header_ = Word{count_ - first_of_run_} << 32 | std::exchange(length_, kNoRun);
  }

  void make_room(std::size_t more) {
    const std::size_t size = words().size();
    if (size + more > words_.size()) words_.resize(2 * (size + more));
    next_ = words_.data() + size;
    end_ = words_.data() + words_.size();
  }

  void start_run(std::size_t length) {
    make_room(1 + length);
    header_ = next_++;
    length_ = static_cast<std::uint32_t>(length);
    first_of_run_ = count_;
  }

  // None of these has the type of a word, so writing a state does not make the compiler read them again.
  std::vector<Word> words_;
  Word* next_ = nullptr;
  Word* end_ = nullptr;
  Word* header_ = nullptr;
  std::uint32_t length_ = kNoRun;
  std::uint32_t count_ = 0;
  std::uint32_t first_of_run_ = 0;
};

}  // namespace causeq::cluster
