#include "causeq/run/simulator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "causeq/base/containers.hpp"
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

/// A report shows the state of an actor if a property looks at it.
std::vector<std::string> without_actor_states(std::vector<std::string> lines) {
  std::erase_if(lines, [](const std::string& line) {
    const std::size_t equals = line.find(" = ");
    return equals != std::string::npos && line.find('.') < equals;
  });
  return lines;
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
  choices_.push_back(choice);
  look_ahead();
}

void Simulator::undo(std::size_t count) {
  run_.resize(run_.size() - count);
  choices_.resize(run_.size());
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

bool Simulator::is_like(const EventDescription& event, const EventDescription& recorded, Likeness likeness) {
  const auto is_made = [&](const Binding& change) { return std::ranges::count(event.changes, change) != 0; };
  return event.label == recorded.label && event.action == recorded.action &&
         (likeness < Likeness::kLines || who_acts(event) == who_acts(recorded)) &&
         (likeness < Likeness::kChanges || std::ranges::all_of(recorded.changes, is_made));
}

bool Simulator::take_recorded() {
  if (!likeness_) throw InputError("`next` goes with --replay");
  if (choices_.size() > script_.size() || !std::equal(choices_.begin(), choices_.end(), script_.begin()))
    throw InputError(Diagnostic{.message = "this is no longer the run of the report",
                                .notes = {"`undo` or `reset` leads back to it"}});
  if (choices_.size() == script_.size()) plan_another_round();
  if (choices_.size() == script_.size()) return false;
  take(script_[choices_.size()]);
  return true;
}

/// What an actor keeps and never reads need not be the same in each round, so the changes may differ.
void Simulator::plan_another_round() {
  const auto matches = [&](std::size_t i, const EventDescription& event) {
    return is_like(event, loop_[i].event, std::min(likeness_.value(), Likeness::kLines));
  };
  const auto is_here = [&](const State& state) { return state == path_.back().state; };
  const Match match = find_run(system_, path_.back().state, {loop_.size(), matches, false, is_here}, budget_);
  if (match.length == loop_.size()) append(script_, match.choices);
}

void Simulator::replay(const RecordedRun& recorded) {
  const auto matches = [&](std::size_t i, const EventDescription& event) {
    return is_like(event, recorded.events[i].event, likeness_.value());
  };
  const auto ends_well = [&, end = without_actor_states(recorded.end)](const State& state) {
    if (expects_fault_) return fault_in(system_, state, budget_).has_value();
    return without_actor_states(describe(system_.describe(state, budget_))) == end;
  };
  Match match;
  for (const Likeness likeness : {Likeness::kChanges, Likeness::kLines, Likeness::kAction}) {
    likeness_ = likeness;
    match = find_run(system_, path_[0].state, {recorded.events.size(), matches, false, ends_well}, budget_);
    if (match.length == recorded.events.size()) break;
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
  script_ = choices_;
  loop_.assign(recorded.events.end() - static_cast<std::ptrdiff_t>(recorded.loop_length), recorded.events.end());
}

}  // namespace causeq
