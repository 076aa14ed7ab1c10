#include "causeq/base/budget.hpp"

#include <fmt/core.h>

#include <chrono>

#include "causeq/base/errors.hpp"
#include "causeq/base/machine.hpp"

namespace causeq {
namespace {

constexpr double kMemoryCheckInterval = 0.005;
/// Reading the resident size takes microseconds, so smaller claims are left to the periodic check.
constexpr std::size_t kLargeClaim = std::size_t{1} << 20;

double now() { return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count(); }

}  // namespace

Budget::Budget(Limits limits)
    : limits_(std::move(limits)),
      max_memory_(limits_.max_memory.value_or(this_machine().memory_for_each(1))),
      started_(limits_.started.value_or(now())),
      next_memory_check_(started_ + kMemoryCheckInterval) {}

Budget::Budget(const Budget& whole, std::uint64_t max_states, std::uint64_t max_words_of_choices)
    : limits_{.max_states = std::min(max_states, whole.limits_.max_states.value_or(max_states)),
              .timeout = whole.limits_.timeout,
              .max_words_of_choices = std::min(max_words_of_choices, whole.limits_.max_words_of_choices),
              .interrupt = whole.limits_.interrupt,
              .on_poll = whole.limits_.on_poll},
      max_memory_(whole.max_memory_),
      started_(whole.started_),
      next_memory_check_(whole.next_memory_check_.load()),
      spent_(whole.spent_) {}

void Budget::poll() {
  if (limits_.on_poll) limits_.on_poll();
  if (limits_.interrupt != nullptr && limits_.interrupt->load(std::memory_order_relaxed)) {
    throw LimitReached(Limit::kInterrupt, "interrupted");
  }
  const double time = now();
  if (limits_.timeout && time - started_ > *limits_.timeout) {
    throw LimitReached(Limit::kTime, fmt::format("reached the time limit of {} s (--timeout)", *limits_.timeout));
  }
  if (time >= next_memory_check_.load(std::memory_order_relaxed)) {
    next_memory_check_.store(time + kMemoryCheckInterval, std::memory_order_relaxed);
    check_memory(0);
  }
}

void Budget::claim(std::size_t bytes) {
  if (bytes >= kLargeClaim) check_memory(bytes);
}

void Budget::check_memory(std::size_t extra) const {
  if (extra > max_memory_ || resident_memory() > max_memory_ - extra) {
    throw LimitReached(Limit::kMemory,
                       fmt::format("reached the memory limit of {} MiB (--max-memory)", max_memory_ >> 20));
  }
}

void Budget::admit_states(std::uint64_t states) const {
  if (limits_.max_states && states > *limits_.max_states) {
    throw LimitReached(Limit::kStates,
                       fmt::format("reached the limit of {} states (--max-states)", *limits_.max_states));
  }
}

void Budget::report(const Progress& progress) {
  poll();
  if (limits_.on_progress) limits_.on_progress(progress);
}

Limits grace_after(const Budget& budget) {
  const Limits& limits = budget.limits();
  const std::optional<double> seconds = limits.timeout ? std::optional(0.08 + *limits.timeout * 1.01) : std::nullopt;
  return {.max_memory = budget.max_memory() + budget.max_memory() / 32,
          .timeout = seconds,
          .started = budget.started_,
          .interrupt = limits.interrupt,
          .on_poll = limits.on_poll};
}

}  // namespace causeq
