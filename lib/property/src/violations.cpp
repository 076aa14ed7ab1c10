#include "causeq/property/violations.hpp"

#include <fmt/core.h>

#include "causeq/graph/closure.hpp"
#include "causeq/net/net.hpp"

namespace causeq {
namespace {

using Entries = std::vector<std::uint32_t>;

/// Whether each entry causes entry `last`, directly or not.
std::vector<bool> causes_of(const Trace& trace, std::uint32_t last) {
  std::vector<bool> is_cause(last + std::size_t{1});
  for (std::uint32_t i = last + 1; i-- > 0;) {
    if (i != last && !is_cause[i]) continue;
    for (const std::uint32_t cause : trace.entries[i].causes) is_cause[cause] = true;
  }
  return is_cause;
}

class Inspection {
 public:
  Inspection(const ViolatingPath& violating, Replay replay, Budget& budget)
      : found_(violating),
        system_(violating.system),
        property_(violating.property),
        end_(std::move(replay.end)),
        violation_{.trace = std::move(replay.trace)},
        budget_(budget) {}

  std::optional<Violation> confirm() && {
    if (!is_violation()) return std::nullopt;
    for (const Trace::Entry& entry : trace().entries) {
      if (!is_silent(entry)) violation_.run.push_back(entry.event.label);
    }
    violation_.terminates = found_.terminates;
    if (found_.terminates) violation_.run.emplace_back(system_.labels().text(kTerminate));
    if (violation_.stuck) {
      violation_.blocked = find_blockages(trace(), budget_);
      violation_.waits = wait_for(system_, end_, budget_);
      violation_.recreation = find_recreation(trace());
    }
    if (violation_.culprits.empty() && !violation_.terminates) note_last_state();
    return std::move(violation_);
  }

 private:
  [[nodiscard]] const Trace& trace() const { return violation_.trace; }

  [[nodiscard]] std::size_t actions_in(const std::vector<EventPattern>& set, const Trace::Entry& entry) const {
    return entry.is_join ? 0 : count_in(set, system_.labels(), system_.labels().find(entry.event.label));
  }
  [[nodiscard]] bool is_silent(const Trace::Entry& entry) const {
    const std::vector<LabelId> actions = system_.labels().actions(system_.labels().find(entry.event.label));
    return std::ranges::count(actions, kTau) == std::ssize(actions);
  }

  [[nodiscard]] Entries entries_in(const std::vector<EventPattern>& set) const {
    Entries entries;
    for (std::uint32_t i = 0; i < trace().entries.size(); ++i) {
      entries.insert(entries.end(), actions_in(set, trace().entries[i]), i);
    }
    return entries;
  }

  void note_last_state() {
    violation_.state = trace().end.number_in_file;
    if (!system_.net().source().place_names().empty()) violation_.marking = trace().end.values;
  }

  bool is_violation() {
    using enum Property::Kind;
    switch (property_.kind) {
      case kDeadlockFree: return violation_.stuck = is_stuck();
      case kDivergenceFree: return loops();
      case kErrorFree: return (violation_.fault = fault_in(system_, end_, budget_)).has_value();
      case kNever:
      case kCauses: return ends_in_an_uncaused_event();
      case kReaches:
        violation_.stuck = is_stuck();
        return entries_in(property_.events).empty() && found_.is_doomed(budget_);
      case kAlways: return breaks_invariant();
      case kExclusive: break;
    }
    return races();
  }

  bool is_stuck() {
    if (trace().end.terminated) return false;
    return end_.empty() ? found_.is_dead_end : system_.events(end_, budget_).empty();
  }

  bool loops() {
    const std::vector<Trace::Entry>& entries = trace().entries;
    const auto first = std::ranges::lower_bound(entries, found_.stem, {}, &Trace::Entry::edge);
    violation_.loop = first - entries.begin();
    violation_.loop_grows = found_.loop_grows;
    return first != entries.end() &&
           std::all_of(first, entries.end(), [&](const Trace::Entry& entry) { return is_silent(entry); });
  }

  /// `never` is `causes` with an empty first set. Termination comes after all else.
  bool ends_in_an_uncaused_event() {
    const Entries causes = entries_in(property_.causes);
    if (found_.terminates)
      return trace().end.terminated && causes.empty() && count_in(property_.events, system_.labels(), kTerminate) != 0;
    const Entries events = entries_in(property_.events);
    if (events.empty()) return false;
    violation_.culprits = {events.back()};
    const std::vector<bool> is_cause = causes_of(trace(), events.back());
    return std::ranges::none_of(causes,
                                [&](std::uint32_t cause) { return cause < is_cause.size() && is_cause[cause]; });
  }

  bool breaks_invariant() {
    InvariantReader reader(system_, property_.invariant);
    const bool holds = reader.holds(system_.net().layout(), end_);
    violation_.readings = reader.readings();
    return !holds;
  }

  /// Two actions of one step are one entry, twice.
  bool races() {
    const Entries events = entries_in(property_.events);
    if (events.size() < 2) return false;
    violation_.culprits.assign(events.end() - 2, events.end());
    return !causes_of(trace(), events.back())[violation_.culprits.front()];
  }

  const ViolatingPath& found_;
  System& system_;
  const Property& property_;
  State end_;
  Violation violation_;
  Budget& budget_;
};

bool is_doomed(const StateSpace& space, const Property& property, StateId start, Budget& budget) {
  const Graph& graph = space.graph();
  std::vector<StateId> ahead{start};
  std::vector<LabelId> labels;
  const bool is_known = StateMarks().close_by(ahead, [&](StateId state, const auto& add) {
    if (index(state) % 1024 == 0) budget.poll();
    if (!graph.has_row(state)) return false;
    for (const Edge edge : graph.row(state)) {
      add(edge.target);
      const auto place = std::ranges::lower_bound(labels, edge.label);
      if (place == labels.end() || *place != edge.label) labels.insert(place, edge.label);
    }
    return true;
  });
  return is_known && std::ranges::none_of(
                         labels, [&](LabelId label) { return count_in(property.events, space.labels(), label) != 0; });
}

/// Whether only the events that the property sees, and their causes, make the violation.
bool is_about_observed_events(Property::Kind kind) {
  using enum Property::Kind;
  return kind == kNever || kind == kAlways || kind == kExclusive || kind == kCauses;
}

}  // namespace

ViolatingPath violating_path(const StateSpace& space, const Property& property, const Lasso& found) {
  const auto state_after = [&](std::size_t edges) { return edges == 0 ? kInitial : found.path[edges - 1].target; };
  const StateId last = state_after(found.path.size());
  const auto replay = [&space, path = found.path, last](Budget& budget) {
    Replay replayed = space.replay(path, budget);
    replayed.trace.end.number_in_file = space.graph().number_in_file(last);
    return replayed;
  };
  ViolatingPath violating{
      .system = space.system(),
      .property = property,
      .replay = replay,
      .is_doomed = [&space, &property, last](Budget& budget) { return is_doomed(space, property, last, budget); },
      .terminates = !found.path.empty() && found.path.back().label == kTerminate,
      .is_dead_end = space.graph().has_row(last) && space.graph().row(last).empty(),
      .stem = found.stem,
      .loop_grows = state_after(found.stem) != last};
  if (space.reduced())
    violating.replay_observed = [&space, path = found.path](Budget& budget) {
      return space.replay_observed(path, budget);
    };
  return violating;
}

Violation check_and_explain(const ViolatingPath& violating, Budget& budget) {
  const Property& property = violating.property;
  const auto confirm = [&](Replay replay) { return Inspection(violating, std::move(replay), budget).confirm(); };
  std::optional<Violation> violation;
  // Reduction takes along all that is in conflict with nothing, most of which has no part in the violation.
  if (violating.replay_observed && is_about_observed_events(property.kind)) {
    if (std::optional<Replay> trimmed = violating.replay_observed(budget)) violation = confirm(std::move(*trimmed));
  }
  if (!violation) violation = confirm(violating.replay(budget));
  if (!violation) throw InternalError(fmt::format("the run that was found does not violate {}", property.text));
  return std::move(*violation);
}

}  // namespace causeq
