#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include "causeq/base/errors.hpp"

namespace causeq {

/// The one unit in which effort is counted: about 25 ns of one core, or the cheapest way to make an edge of a graph.
/// Unlike time, it is the same on every run and for any number of threads.
using Work = std::uint64_t;

/// Half-done work, for a progress line.
struct Progress {
  std::string_view phase;
  std::uint64_t states = 0;
  std::uint64_t transitions = 0;
};

struct Limits {
  std::optional<std::uint64_t> max_states;  ///< for each graph that is built
  std::optional<std::uint64_t> max_memory;  ///< resident bytes of the process; a safe share of the machine if unset
  std::optional<double> timeout;            ///< seconds from the making of the budget
  /// An event that takes k of n tokens has an edge for each choice of them, if causes count. This bounds the words of
  /// all such further edges of one state. Only the methods that guess set it.
  std::uint64_t max_words_of_choices = UINT64_MAX;
  std::optional<double> started;  ///< on the steady clock, if `timeout` counts from an earlier moment than that
  const std::atomic<bool>* interrupt = nullptr;  ///< work stops soon after this becomes true
  std::function<void(const Progress&)> on_progress;
  std::function<void()> on_poll;  ///< called first in every poll, by the thread that polls
};

/// What a piece of work may spend. Every check throws LimitReached, and may be called from any thread.
class Budget {
 public:
  explicit Budget(Limits limits = {});
  /// For an attempt within the work of `whole`, which must outlive it. It ends when that does, counts its work there,
  /// reports no progress, and may build only graphs of up to `max_states` states.
  Budget(const Budget& whole, std::uint64_t max_states, std::uint64_t max_words_of_choices = UINT64_MAX);

  /// Counts work that has been done. No amount of it is a limit.
  void spend(Work work) { spent_->fetch_add(work, std::memory_order_relaxed); }
  [[nodiscard]] Work spent() const { return spent_->load(std::memory_order_relaxed); }

  /// Checks time, interruption and, every few milliseconds, memory. Costs about as much as a cache miss.
  void poll();

  /// Checks that `bytes` more fit. Call it before a large allocation, and touch that memory before the next call.
  void claim(std::size_t bytes);

  /// Checks that a graph may have this many states.
  void admit_states(std::uint64_t states) const;

  /// Polls, and passes `progress` on. Only for the thread that leads the work.
  void report(const Progress& progress);

  [[nodiscard]] const Limits& limits() const { return limits_; }
  [[nodiscard]] std::uint64_t max_memory() const { return max_memory_; }

 private:
  friend Limits grace_after(const Budget& budget);

  void check_memory(std::size_t extra) const;

  Limits limits_;
  std::uint64_t max_memory_;
  double started_;
  std::atomic<double> next_memory_check_;
  std::atomic<Work> own_work_ = 0;
  std::atomic<Work>* spent_ = &own_work_;
};

/// Polls a budget for steps that are too small, or too uneven, to pay for a poll each. For one thread.
template <std::size_t Stride>
class PacerOf {
 public:
  /// Without a budget it does nothing.
  explicit PacerOf(Budget* budget) : budget_(budget) {}
  explicit PacerOf(Budget& budget) : budget_(&budget) {}

  void step(std::size_t count = 1) {
    steps_ += count;
    if (steps_ < Stride) return;
    steps_ = 0;
    if (budget_ != nullptr) budget_->poll();
  }

 private:
  Budget* budget_;
  std::size_t steps_ = 0;
};

/// For steps of up to a few microseconds.
using Pacer = PacerOf<256>;
/// For steps that take about as long as reading an edge.
using EdgePacer = PacerOf<std::size_t{1} << 14>;

/// A little more than `budget` allows, to report on work that has reached its limit. All such graces end together.
[[nodiscard]] Limits grace_after(const Budget& budget);

}  // namespace causeq
