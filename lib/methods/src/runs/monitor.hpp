// What a run is searched for, and how one that shows it is made short.
#pragma once

#include "causeq/methods/outcome.hpp"
#include "runner.hpp"

namespace causeq {

/// Watches one run at a time. Whatever it finds is only a guess, until `confirm` has checked it by other means.
class Monitor {
 public:
  enum class Status : std::uint8_t { kOpen, kFound, kHopeless };
  enum class Urgency : std::uint8_t { kFirst, kUsual, kLast };

  virtual ~Monitor() = default;

  /// How a schedule should treat `move`, to find something sooner.
  [[nodiscard]] virtual Urgency urgency(const net::Move&) { return Urgency::kUsual; }
  /// Whether a run that ends in a fault of the model is what it looks for.
  [[nodiscard]] virtual bool looks_for_faults() const { return false; }

  virtual void restart() = 0;
  /// Called in each state of `run`, with the event that is to follow unless the run ends here. If it finds what it
  /// looks for, it adds to `run` the further events that show it.
  [[nodiscard]] virtual Status look(Runner& runner, const std::optional<net::Firing>& next, Run& run) = 0;

  /// A refutation by `method`, from the last run that it has watched, in which it has found something.
  [[nodiscard]] virtual std::optional<Outcome> confirm(const Run& run, Method method) = 0;
};

/// For the property of `query`.
[[nodiscard]] std::unique_ptr<Monitor> property_monitor(const Query& query);
/// For a run of the side `attacker` that the other side cannot do.
[[nodiscard]] std::unique_ptr<Monitor> trace_monitor(const Query& query, Hand attacker);

/// A runner under the eyes of a monitor.
class WatchedRun {
 public:
  /// Both must outlive this.
  WatchedRun(Runner& runner, Monitor& monitor, Runner::Schedule schedule);

  /// Takes `event`, which is enabled, or ends the run if there is none. Throws InputError for a fault of the model,
  /// unless the monitor looks for that.
  void take(const std::optional<net::Firing>& event);
  /// Takes those of `events` that are enabled in their turn.
  void follow(std::span<const net::Firing> events);
  /// Takes what the schedule puts first, until the run has `length` events.
  void go_on(std::size_t length);

  [[nodiscard]] bool is_open() const { return status_ == Monitor::Status::kOpen; }
  [[nodiscard]] const Run& events() const { return events_; }
  /// Ends the run, and returns it if the monitor has found something.
  [[nodiscard]] std::optional<Run> end() &&;

 private:
  Runner& runner_;
  Monitor& monitor_;
  Run events_;
  Monitor::Status status_ = Monitor::Status::kOpen;
};

/// Shortens `run`, in which `monitor` has found something, and has that confirmed. The work is bounded.
[[nodiscard]] std::optional<Outcome> shorten_and_confirm(Runner& runner, Monitor& monitor, Run run, Method method);

}  // namespace causeq
