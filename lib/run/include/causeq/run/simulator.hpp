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

  /// Whether the recorded run was found with the lines and the changes that it has.
  [[nodiscard]] bool is_just_as_recorded() const { return likeness_ == Likeness::kChanges; }
  /// Takes the next event of the recorded run, which goes round its loop if it has one. Returns false at its end.
  /// Throws InputError if there is no such run, or other events have been taken.
  bool take_recorded();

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

  /// How much of a recorded event another must have. The model may have been edited since, and its lines moved.
  enum class Likeness : std::uint8_t { kAction, kLines, kChanges };

  [[nodiscard]] static bool is_like(const EventDescription& event, const EventDescription& recorded, Likeness likeness);
  void look_ahead();
  void replay(const RecordedRun& recorded);
  void plan_another_round();

  System& system_;
  Budget& budget_;
  std::vector<Position> path_;  ///< one longer than the run
  std::vector<Trace::Entry> run_;
  std::vector<Event> events_;
  std::vector<Trace::Entry> enabled_;
  std::vector<std::size_t> choices_;  ///< of the run
  std::vector<std::size_t> script_;   ///< those of the recorded run, with the rounds of its loop so far
  std::vector<Trace::Entry> loop_;
  std::optional<Likeness> likeness_;  ///< with which that was found
  bool expects_fault_;
  std::optional<Diagnostic> fault_;
};

}  // namespace causeq
