#include "causeq/run/simulator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "causeq/base/function_ref.hpp"
#include "causeq/report/wording.hpp"

namespace causeq {
namespace {

/// A run to look for.
struct Pattern {
  std::size_t length = 0;
  FunctionRef<bool(std::size_t, const EventDescription&)> matches;  ///< whether an event can stand at a position
  bool skips_silent = false;                                        ///< whether silent events may come in between
  FunctionRef<bool(const State&)> ends_well;
};

struct Match {
  std::size_t length = 0;            ///< how much of the pattern the system can do
  std::vector<std::size_t> choices;  ///< if all: the position of each event among those enabled
};

/// Breadth first over pairs of a state and a position. If no whole match ends well, gives the first whole match.
Match find_run(System& system, const State& start, const Pattern& pattern, Budget& budget) {
  using Place = std::pair<std::size_t, State>;
  struct Node {
    const Place* place;
    std::size_t parent;
    std::size_t choice;
  };
  std::set<Place> seen{{0, start}};
  std::vector<Node> nodes{{&*seen.begin(), 0, 0}};
  std::size_t best = 0;
  for (std::size_t next = 0; next < nodes.size(); ++next) {
    budget.poll();
    budget.admit_states(nodes.size());
    const auto& [position, state] = *nodes[next].place;
    if (position > nodes[best].place->first) best = next;
    if (position == pattern.length) {
      if (!pattern.ends_well(state)) continue;
      best = next;
      break;
    }
    std::vector<Event> events = system.events(state, budget);
    for (std::size_t i = 0; i < events.size(); ++i) {
      const bool advances = pattern.matches(position, events[i].description);
      if (!advances && !(pattern.skips_silent && events[i].label == kTau)) continue;
      const auto [place, fresh] = seen.emplace(position + (advances ? 1 : 0), std::move(events[i].target));
      if (fresh) nodes.push_back({&*place, next, i});
    }
  }
  Match match{nodes[best].place->first};
  for (std::size_t node = best; node != 0; node = nodes[node].parent) match.choices.push_back(nodes[node].choice);
  std::reverse(match.choices.begin(), match.choices.end());
  return match;
}

}  // namespace

Simulator::Past& Simulator::Past::operator|=(const Past& other) {
  events.insert(boost::container::ordered_unique_range, other.events.begin(), other.events.end());
  return *this;
}

Simulator::Simulator(System& system, Budget& budget, const RecordedRun* recorded)
    : system_(system), budget_(budget), expects_fault_(recorded != nullptr && recorded->ends_in_fault) {
  path_.push_back({system.initial()});
  look_ahead();
  if (recorded != nullptr) replay(*recorded);
}

void Simulator::look_ahead() {
  fault_ = expects_fault_ ? fault_in(system_, path_.back().state, budget_) : std::nullopt;
  events_ = fault_ ? std::vector<Event>{} : system_.events(path_.back().state, budget_);
  enabled_.clear();
  for (const Event& event : events_) {
    budget_.poll();
    const Past causes = event.flow.causes(path_.back().slots);
    enabled_.push_back({event.description, direct_causes(run_, {causes.events.begin(), causes.events.end()})});
  }
}

void Simulator::take(std::size_t choice) {
  const Past itself{{static_cast<std::uint32_t>(run_.size())}};
  path_.push_back({events_[choice].target, events_[choice].flow.carry(path_.back().slots, itself)});
  run_.push_back(enabled_[choice]);
  look_ahead();
}

void Simulator::undo(std::size_t count) {
  run_.resize(run_.size() - count);
  path_.resize(run_.size() + 1);
  look_ahead();
}

void Simulator::follow(std::span<const std::string> labels) {
  const auto matches = [&](std::size_t i, const EventDescription& event) {
    return event.label == labels[i] || event.action == labels[i];
  };
  const auto anywhere = [](const State&) { return true; };
  const Match match = find_run(system_, path_.back().state, {labels.size(), matches, true, anywhere}, budget_);
  if (match.length < labels.size()) {
    throw InputError(fmt::format("`{}` cannot happen {}", labels[match.length],
                                 match.length == 0 ? "next" : "after " + joined(labels.first(match.length))));
  }
  for (const std::size_t choice : match.choices) take(choice);
}

void Simulator::replay(const RecordedRun& recorded) {
  bool exact = true;
  const auto matches = [&](std::size_t i, const EventDescription& event) {
    const EventDescription& wanted = recorded.events[i].event;
    return event.label == wanted.label && event.action == wanted.action &&
           (!exact || who_acts(event) == who_acts(wanted));
  };
  const auto ends_well = [&](const State& state) {
    if (expects_fault_) return fault_in(system_, state, budget_).has_value();
    return describe(system_.describe(state, budget_)) == recorded.end;
  };
  const Pattern pattern{recorded.events.size(), matches, false, ends_well};
  Match match = find_run(system_, path_[0].state, pattern, budget_);
  if (match.length < pattern.length) {
    exact = false;  // the model may have been edited since, and its lines moved
    match = find_run(system_, path_[0].state, pattern, budget_);
  }
  if (match.length < recorded.events.size()) {
    throw InputError(Diagnostic{
        .message = fmt::format("this system cannot do event {} of the run, `{}`", match.length + 1,
                               what_happens(recorded.events[match.length].event)),
        .notes = {"the model and the options -D, --hide, --open and --semantics must be those of the report"}});
  }
  undo(run_.size());
  for (std::size_t choice : match.choices) {
    // Equal messages lead to one state, and differ only in their causes.
    const Trace::Entry& wanted = recorded.events[run_.size()];
    for (std::size_t i = 0; i < events_.size(); ++i) {
      if (events_[i].target == events_[choice].target && matches(run_.size(), enabled_[i].event) &&
          enabled_[i].causes == wanted.causes) {
        choice = i;
      }
    }
    take(choice);
  }
}

}  // namespace causeq
