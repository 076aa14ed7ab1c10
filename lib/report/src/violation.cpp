// The sentences about a property that fails.
#include <fmt/core.h>

#include "causeq/report/explanation.hpp"
#include "causeq/report/wording.hpp"

namespace causeq {
namespace {

constexpr std::size_t kMostPlacesNamed = 12;

std::vector<std::string> equations(std::span<const Snapshot::Binding> bindings) {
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
      if (violation.terminates) return fmt::format("the system can terminate with no {}.", any_of(property.events));
      return fmt::format("no {} can happen any more{}.", any_of(property.events),
                         violation.stuck ? ": the system is stuck" : "");
    case kAlways: {
      const std::vector<std::string> values = equations(violation.readings);
      return values.empty() ? "the expression is false."
                            : fmt::format("the expression is false: {}.", list_of(values, "and"));
    }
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
  const std::span<const Snapshot::Binding> places = *violation.marking;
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
  std::string text =
      fmt::format("{}, {}{}", opening_of(violation, violation.loop.value_or(violation.trace.entries.size())),
                  what_goes_wrong(property, violation), circle_sentence(violation.waits));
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
