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

bool is_silent(const System& system, const Trace::Entry& entry) {
  const std::vector<LabelId> actions = system.labels().actions(system.labels().find(entry.event.label));
  return std::ranges::count(actions, kTau) == std::ssize(actions);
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
    violation_.run = visible_labels(system_, trace().entries);
    violation_.terminates = found_.terminates;
    if (found_.terminates) violation_.run.emplace_back(system_.labels().text(kTerminate));
    note_last_state(system_, end_, violation_, budget_);
    return std::move(violation_);
  }

 private:
  [[nodiscard]] const Trace& trace() const { return violation_.trace; }

  [[nodiscard]] std::size_t actions_in(const std::vector<EventPattern>& set, const Trace::Entry& entry) const {
    return entry.is_join ? 0 : count_in(set, system_.labels(), system_.labels().find(entry.event.label));
  }

  [[nodiscard]] Entries entries_in(const std::vector<EventPattern>& set) const {
    Entries entries;
    for (std::uint32_t i = 0; i < trace().entries.size(); ++i) {
      entries.insert(entries.end(), actions_in(set, trace().entries[i]), i);
    }
    return entries;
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
      case kAlwaysPossible:
        violation_.stuck = is_stuck();
        return (property_.kind == kAlwaysPossible || entries_in(property_.events).empty()) &&
               (!property_.has_condition() || breaks_invariant()) && found_.is_doomed(budget_);
      case kAlways: return breaks_invariant();
      case kEnds: return (violation_.stuck = is_stuck()) && breaks_invariant();
      case kIndependent: return ends_in_a_caused_event();
      case kTemporal: return false;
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
           std::all_of(first, entries.end(), [&](const Trace::Entry& entry) { return is_silent(system_, entry); });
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

  bool ends_in_a_caused_event() {
    const Entries causes = entries_in(property_.causes);
    if (found_.terminates) {
      violation_.culprits.assign(causes.begin(), causes.begin() + (causes.empty() ? 0 : 1));
      return trace().end.terminated && !causes.empty() && count_in(property_.events, system_.labels(), kTerminate) != 0;
    }
    const Entries events = entries_in(property_.events);
    if (events.empty()) return false;
    const std::vector<bool> is_cause = causes_of(trace(), events.back());
    const auto cause =
        std::ranges::find_if(causes, [&](std::uint32_t each) { return each < is_cause.size() && is_cause[each]; });
    if (cause != causes.end()) violation_.culprits = {*cause, events.back()};
    return cause != causes.end();
  }

  bool breaks_invariant() {
    if (system_.stored_graph() != nullptr) return found_.last_value == false;
    InvariantReader reader(system_, property_.invariant, &budget_);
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

/// For `reaches`, the states on the way must not be goals either.
bool is_doomed(const StateSpace& space, const Property& property, std::span<const Edge> path, Budget& budget) {
  const Graph& graph = space.graph();
  InvariantReader reader(space.system(), property.invariant, &budget);
  const auto is_goal = [&](StateId state) { return property.has_condition() && reader.value_in(space, state) == true; };
  const bool has_ended = !path.empty() && path.back().label == kTerminate;
  if (property.kind == Property::Kind::kReaches &&
      (is_goal(kInitial) || std::ranges::any_of(path.first(path.size() - (has_ended ? 1 : 0)), is_goal, &Edge::target)))
    return false;
  if (has_ended) return count_in(property.events, space.labels(), kTerminate) == 0;
  const LabelSet is_in_set = labels_in(property.events, space.labels());
  std::vector<StateId> ahead{path.empty() ? kInitial : path.back().target};
  return StateMarks().close_by(ahead, [&](StateId state, const auto& add) {
    if (index(state) % 1024 == 0) budget.poll();
    if (!graph.has_row(state) || is_goal(state)) return false;
    for (const Edge edge : graph.row(state)) {
      if (is_in_set[edge.label]) return false;
      if (edge.label != kTerminate) add(edge.target);
    }
    return true;
  });
}

/// Whether only the events that the property sees, and their causes, make the violation.
bool is_about_observed_events(Property::Kind kind) {
  using enum Property::Kind;
  return kind == kNever || kind == kAlways || kind == kExclusive || kind == kCauses || kind == kIndependent;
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
  ViolatingPath violating{.system = space.system(),
                          .property = property,
                          .replay = replay,
                          .is_doomed = [&space, &property, path = found.path](
                                           Budget& budget) { return is_doomed(space, property, path, budget); },
                          .terminates = !found.path.empty() && found.path.back().label == kTerminate,
                          .is_dead_end = space.graph().has_row(last) && space.graph().row(last).empty(),
                          .stem = found.stem,
                          .loop_grows = state_after(found.stem) != last};
  if (property.has_condition() && space.system().stored_graph() != nullptr) {
    const StateId end = state_after(found.path.size() - (violating.terminates ? 1 : 0));
    violating.last_value = InvariantReader(space.system(), property.invariant).value_in(space, end);
  }
  if (space.reduced())
    violating.replay_observed = [&space, path = found.path](Budget& budget) {
      return space.replay_observed(path, budget);
    };
  return violating;
}

std::vector<std::string> visible_labels(const System& system, std::span<const Trace::Entry> entries) {
  std::vector<std::string> labels;
  for (const Trace::Entry& entry : entries) {
    if (!is_silent(system, entry)) labels.push_back(entry.event.label);
  }
  return labels;
}

void note_last_state(System& system, StateView end, Violation& violation, Budget& budget) {
  if (violation.stuck) {
    violation.blocked = find_blockages(violation.trace, budget);
    violation.waits = wait_for(system, end, budget);
    violation.recreation = find_recreation(violation.trace);
  }
  if (!violation.culprits.empty() || violation.terminates) return;
  violation.state = violation.trace.end.number_in_file;
  if (!system.net().source().place_names().empty()) violation.marking = violation.trace.end.values;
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
