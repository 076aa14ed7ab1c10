#pragma once

#include <boost/container/flat_set.hpp>
#include <span>
#include <string>
#include <vector>

#include "causeq/report/json.hpp"

namespace causeq {

/// Walks through a system one event at a time, and knows the causes of each.
class Simulator {
 public:
  /// `system` and `budget` must outlive the simulator.
  /// It starts after the very events of `recorded`, if that is given. Throws InputError if the system cannot do them.
  Simulator(System& system, Budget& budget, const RecordedRun* recorded = nullptr);

  /// The events so far.
  [[nodiscard]] std::span<const Trace::Entry> run() const { return run_; }
  /// The events that can happen next. Their causes are entries of the run.
  [[nodiscard]] std::span<const Trace::Entry> enabled() const { return enabled_; }
  [[nodiscard]] Snapshot snapshot() const {
    return fault_ ? Snapshot{} : system_.describe(path_.back().state, budget_);
  }
  /// The error in this state, if a replayed run was meant to end in one. Nothing is then enabled.
  [[nodiscard]] const std::optional<Diagnostic>& fault() const { return fault_; }

  /// Takes `enabled()[choice]`.
  void take(std::size_t choice);

  /// Takes back the last `count` events, of which there must be that many.
  void undo(std::size_t count);

  /// Takes a shortest run from here that shows these labels, with silent events wherever they are needed.
  /// Throws InputError, and stays where it is, if there is none.
  void follow(std::span<const std::string> labels);

 private:
  /// The latest events that a slot carries.
  struct Past {
    boost::container::flat_set<std::uint32_t> events;
    Past& operator|=(const Past& other);
  };
  struct Position {
    State state;
    std::vector<Past> slots;
  };

  void look_ahead();
  void replay(const RecordedRun& recorded);

  System& system_;
  Budget& budget_;
  std::vector<Position> path_;  ///< one longer than the run
  std::vector<Trace::Entry> run_;
  std::vector<Event> events_;
  std::vector<Trace::Entry> enabled_;
  bool expects_fault_;
  std::optional<Diagnostic> fault_;
};

}  // namespace causeq
