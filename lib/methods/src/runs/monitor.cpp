#include "monitor.hpp"

#include <unordered_map>

#include "causeq/base/tuning.hpp"
#include "causeq/explore/tracer.hpp"

namespace causeq {

WatchedRun::WatchedRun(Runner& runner, Monitor& monitor, Runner::Schedule schedule)
    : runner_(runner), monitor_(monitor) {
  runner.restart(std::move(schedule));
  monitor.restart();
}

void WatchedRun::take(const std::optional<net::Firing>& event) {
  assert(is_open());
  // A fault is no event, and must not be taken for one by the monitor.
  if (const Diagnostic* const fault = event ? event->both[0]->fault() : nullptr;
      fault != nullptr && !monitor_.looks_for_faults())
    throw InputError(*fault);
  status_ = monitor_.look(runner_, event, events_);
  if (!is_open()) return;
  if (!event) {
    status_ = Monitor::Status::kHopeless;
    return;
  }
  try {
    runner_.fire(*event);
    events_.push_back(*event);
  } catch (const InputError& error) {
    if (!monitor_.looks_for_faults() || error.diagnostics().front().is_beyond_limits) throw;
    status_ = Monitor::Status::kFound;
    events_.push_back(*event);
  }
}

void WatchedRun::follow(std::span<const net::Firing> events) {
  runner_.budget().spend(events.size());
  for (auto event = events.begin(); event != events.end() && is_open(); ++event) {
    if (runner_.enables(*event)) take(*event);
  }
}

void WatchedRun::go_on(std::size_t length) {
  while (is_open() && events_.size() < length) take(runner_.next());
}

std::optional<Run> WatchedRun::end() && {
  if (is_open()) take(std::nullopt);
  return status_ == Monitor::Status::kFound ? std::optional(std::move(events_)) : std::nullopt;
}

namespace {

/// Tries shorter runs, and keeps each in which the monitor still finds something.
class Shortener {
 public:
  Shortener(Runner& runner, Monitor& monitor, Run run)
      : runner_(runner),
        monitor_(monitor),
        run_(std::move(run)),
        deadline_(runner.budget().spent() + tuning::kWorkOfShortening) {}

  /// The monitor has last watched the result.
  std::optional<Run> shorten() && {
    while (erase_loops() && has_time()) continue;
    if (!keep_causes_of_last(1)) keep_causes_of_last(2);
    drop_pieces();
    return replay(run_);
  }

 private:
  [[nodiscard]] bool has_time() const { return runner_.budget().spent() < deadline_; }

  std::optional<Run> replay(const Run& events) {
    WatchedRun attempt(runner_, monitor_, [](const net::Move&, Runner::Key) { return 0; });
    attempt.follow(events);
    return std::move(attempt).end();
  }

  /// Another order of the events may meet a fault, or an overflow, that the run itself does not.
  bool keep_if_shorter(FunctionRef<std::optional<Run>()> attempt) try {
    std::optional<Run> found = attempt();
    if (!found || found->size() >= run_.size()) return false;
    run_ = std::move(*found);
    return true;
  } catch (const InputError&) {
    return false;
  } catch (const LimitReached& limit) {
    if (!limit.is_local()) throw;
    return false;
  }

  /// A thread that leaves each local state in the way that it last did goes round none of its loops.
  bool erase_loops() {
    if (run_.empty()) return false;
    std::unordered_map<const net::Move*, Runner::Key> events_after;
    for (std::size_t i = 0; i < run_.size(); ++i) {
      for (const net::Move* move : run_[i].moves()) events_after[move] = run_.size() - i;
    }
    return keep_if_shorter([&] {
      WatchedRun attempt(runner_, monitor_,
                         [events_after, never = run_.size() + 1](const net::Move& move, Runner::Key) {
                           const auto found = events_after.find(&move);
                           return found == events_after.end() ? never : found->second;
                         });
      attempt.go_on(run_.size() - 1);
      return std::move(attempt).end();
    });
  }

  bool keep_causes_of_last(std::size_t count) {
    if (run_.size() <= count || run_.size() > tuning::kLongestRunTracedToShorten ||
        run_.back().both[0]->fault() != nullptr)
      return false;
    const std::span<const net::Firing> last = std::span(run_).last(count);
    const reduction::Observer is_last = [&](const net::Net&, const net::Move& move) {
      return std::ranges::any_of(last, [&](const net::Firing& event) { return event.both[0] == &move; });
    };
    return keep_if_shorter([&] {
      Run causes;
      for (const PathEvent& event : observed_and_causes(runner_.system(), path_of(run_), is_last, runner_.budget()))
        causes.push_back(event.fired.firing);
      return replay(causes);
    });
  }

  /// Zeller's delta debugging. What an event that is dropped has enabled goes with it.
  void drop_pieces() {
    for (std::size_t piece = run_.size() / 2; piece > 0; piece /= 2) {
      for (std::size_t start = 0; start + piece <= run_.size() && has_time();) {
        Run rest(run_.begin(), run_.begin() + static_cast<std::ptrdiff_t>(start));
        append(rest, std::span(run_).subspan(start + piece));
        if (!keep_if_shorter([&] { return replay(rest); })) start += piece;
      }
    }
  }

  Runner& runner_;
  Monitor& monitor_;
  Run run_;
  Work deadline_;
};

}  // namespace

std::optional<Outcome> shorten_and_confirm(Runner& runner, Monitor& monitor, Run run, Method method) {
  const std::optional<Run> shortest = Shortener(runner, monitor, std::move(run)).shorten();
  return shortest ? monitor.confirm(*shortest, method) : std::nullopt;
}

}  // namespace causeq
