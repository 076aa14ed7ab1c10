// The sentences about a property that fails.
#include <fmt/core.h>

#include "causeq/report/explanation.hpp"
#include "causeq/report/wording.hpp"

namespace causeq {
namespace {

constexpr std::size_t kMostPlacesNamed = 12;

std::vector<std::string> equations(std::span<const Binding> bindings) {
  std::vector<std::string> texts;
  texts.reserve(bindings.size());
  for (const auto& [name, value] : bindings) texts.push_back(fmt::format("{} = {}", name, value));
  return texts;
}

/// The phrase for the run before entry `end`, without the events that violate the property.
std::string opening_of(const Violation& violation, std::size_t end) {
  std::vector<std::string> visible;
  std::size_t hidden = 0;
  for (std::uint32_t i = 0; i < end; ++i) {
    const Trace::Entry& entry = violation.trace.entries[i];
    if (entry.is_join || std::ranges::count(violation.culprits, i) != 0) continue;
    entry.event.is_hidden() ? void(++hidden) : visible.push_back(entry.event.label);
  }
  const bool ends_hidden = end > 0 && violation.culprits.empty() && violation.trace.entries[end - 1].event.is_hidden();
  if (visible.empty() && hidden != 0) return "After " + counted(hidden, "hidden event");
  return opening(visible) + (ends_hidden ? " and some hidden events" : "");
}

std::string culprit(const Violation& violation, std::size_t i) {
  if (violation.culprits.empty()) return violation.run.back();
  const EventDescription& event = violation.trace.entries[violation.culprits[i]].event;
  return who_acts(event).empty() ? event.label : fmt::format("{} ({})", event.label, who_acts(event));
}

std::string any_of(const std::vector<EventPattern>& set) {
  std::vector<std::string> names;
  names.reserve(set.size());
  for (const auto& [name, arguments] : set)
    names.push_back(arguments.empty() ? name : fmt::format("{}({})", name, joined(arguments)));
  return names.empty() ? "event of the empty set" : list_of(names, "or");
}

/// Instances of one process may have no more than its name, and are then told apart by where they wait.
std::string waiter(const WaitFor& waits, std::uint32_t thread) {
  Origin origin = waits.threads[thread].origin;
  const bool is_one_of_many = !origin.actor.ends_with(')') && origin.address != origin.actor && !origin.address.empty();
  if (is_one_of_many)
    origin.actor = fmt::format("{} at {}", origin.actor.empty() ? "a process" : origin.actor, origin.address);
  return name_and_line(origin, "a process");
}

std::string circle_sentence(const WaitFor& waits) {
  constexpr std::size_t kLongestCircle = 6;
  if (waits.circle.empty()) return "";
  std::string text = " In a circle, " + waiter(waits, waits.circle.front());
  for (std::size_t i = 1; i < std::min(waits.circle.size(), kLongestCircle); ++i) {
    text += (i == 1 ? " waits for " : ", which waits for ") + waiter(waits, waits.circle[i]);
  }
  if (waits.circle.size() <= kLongestCircle) return text + ", which waits for the first.";
  return fmt::format("{}, and so on through {} more.", text, waits.circle.size() - kLongestCircle);
}

/// `: x = 1 and y = 2`, if the expression reads anything.
std::string readings_of(const Violation& violation) {
  return violation.readings.empty() ? "" : ": " + list_of(equations(violation.readings), "and");
}

std::string goal_is_lost(const Property& property, const Violation& violation) {
  if (violation.terminates) {
    return property.has_condition() ? "the system can terminate while the expression is false."
           : property.kind == Property::Kind::kReaches
               ? fmt::format("the system can terminate with no {}.", any_of(property.events))
               : fmt::format("the system has terminated, so no {} can happen any more.", any_of(property.events));
  }
  const std::string lost = property.has_condition() ? "the expression cannot become true"
                                                    : fmt::format("no {} can happen", any_of(property.events));
  return fmt::format("{} any more{}.", lost, violation.stuck ? ": the system is stuck" : "");
}

std::string loop_phrase(const Violation& violation) {
  constexpr std::size_t kLongestLoop = 8;
  std::vector<std::string> events;
  for (const Trace::Entry& entry : std::span(violation.trace.entries).subspan(violation.loop.value())) {
    if (!entry.is_join) events.push_back(what_happens(entry.event));
  }
  return events.size() <= kLongestLoop ? joined(events, " . ") : "a loop of " + counted(events.size(), "event");
}

std::string starved_sentence(const Starved& starved) {
  const std::string who = who_acts(starved.event);
  const std::string text =
      fmt::format("{}{} is {}enabled{}, but {}never happens", what_happens(starved.event),
                  who.empty() ? "" : " (" + who + ")", starved.is_always_enabled ? "always " : "",
                  starved.is_always_enabled ? "" : " again and again", starved.is_optional ? "is optional and " : "");
  if (starved.assumption.empty()) return text + "; to assume that it does, give it a name that is not hidden.";
  return fmt::format("{}; `assuming {}` rules this run out.", text, starved.assumption);
}

std::string formula_is_false(const Violation& violation) {
  using enum Outlasting::End;
  const Outlasting& outlasting = violation.outlasting.value();
  const std::string is_false =
      "the formula is false" + (outlasting.bindings.empty() ? "" : " for " + outlasting.bindings);
  const std::string values = readings_of(violation);
  std::string text;
  switch (outlasting.end) {
    case kOpen: return fmt::format("{}, whatever follows{}.", is_false, values);
    case kTerminates: text = fmt::format("the system has terminated, and {}{}.", is_false, values); break;
    case kRests:
      text = fmt::format("{}, and {}{}.", violation.stuck ? "nothing can happen" : "the system may rest for ever",
                         is_false, values);
      break;
    case kLoops:
      text = fmt::format("the system can repeat {} for ever, and then {}.", loop_phrase(violation), is_false);
      break;
  }
  for (const Starved& starved : outlasting.starved) text += "\n" + starved_sentence(starved);
  if (outlasting.starved.empty() && outlasting.end == kLoops)
    text +=
        "\nEach visible action and each message that the loop enables also occurs in it, so no fairness rules it out.";
  return text;
}

std::string what_goes_wrong(const Property& property, const Violation& violation) {
  using enum Property::Kind;
  switch (property.kind) {
    case kDeadlockFree: return "nothing can happen, and the system has not terminated.";
    case kDivergenceFree:
      return fmt::format("the system can stay silent for ever. {}{}", loop_sentence(violation.trace, *violation.loop),
                         violation.loop_grows ? " Each round leaves more behind." : "");
    case kErrorFree:
      return fmt::format("an event fails at {}:{}: {}.", violation.fault->file, violation.fault->line,
                         violation.fault->message);
    case kNever: return culprit(violation, 0) + " can happen.";
    case kReaches:
    case kAlwaysPossible: return goal_is_lost(property, violation);
    case kAlways: return fmt::format("the expression is false{}.", readings_of(violation));
    case kEnds:
      return fmt::format("nothing can happen, the system has not terminated, and the expression is false{}.",
                         readings_of(violation));
    case kIndependent:
      return fmt::format("{} is a cause of {}.", culprit(violation, 0),
                         violation.terminates ? "termination" : culprit(violation, 1));
    case kTemporal: return formula_is_false(violation);
    case kExclusive:
      if (violation.culprits[0] == violation.culprits[1])
        return fmt::format("the step {} holds two such events.", culprit(violation, 0));
      return fmt::format("{} and {} race: neither causes the other.", culprit(violation, 0), culprit(violation, 1));
    case kCauses: break;
  }
  return fmt::format("{} can happen with no {} among its causes.", culprit(violation, 0), any_of(property.causes));
}

/// On a line of its own; empty for a model.
std::string last_state_sentence(const Violation& violation) {
  if (violation.state) return fmt::format("\nThe run ends in state {}.", *violation.state);
  if (!violation.marking) return "";
  const std::span<const Binding> places = *violation.marking;
  if (places.empty()) return "\nThe run ends in the empty marking.";
  const std::size_t named = std::min(places.size(), kMostPlacesNamed);
  return fmt::format("\nThe run ends in the marking {}{}.", joined(equations(places.first(named))),
                     named == places.size() ? "" : ", and " + counted(places.size() - named, "more place"));
}

}  // namespace

std::vector<std::string> long_marking(const Violation& violation) {
  if (!violation.marking || violation.marking->size() <= kMostPlacesNamed) return {};
  return equations(*violation.marking);
}

std::string explanation(const Property& property, const Violation& violation) {
  // The cause need not be the last event but one.
  const std::string opening = property.kind == Property::Kind::kIndependent
                                  ? "In this run"
                                  : opening_of(violation, violation.loop.value_or(violation.trace.entries.size()));
  std::string text =
      fmt::format("{}, {}{}", opening, what_goes_wrong(property, violation), circle_sentence(violation.waits));
  if (violation.recreation) text += " " + sentence(*violation.recreation) + ".";
  return text + last_state_sentence(violation);
}

std::vector<std::string> waiting_sentences(const WaitFor& waits) {
  std::vector<std::string> sentences;
  for (std::uint32_t i = 0; i < waits.threads.size() && sentences.size() < Blockages::kMostListed; ++i) {
    std::vector<std::string> suppliers;
    for (const std::uint32_t supplier : waits.threads[i].suppliers) suppliers.push_back(waiter(waits, supplier));
    if (!suppliers.empty())
      sentences.push_back(fmt::format("{} waits for {}", waiter(waits, i), list_of(suppliers, "or")));
  }
  return sentences;
}

}  // namespace causeq
