#include "causeq/report/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "causeq/base/containers.hpp"
#include "causeq/base/text.hpp"

namespace causeq {
namespace {

std::string grouped(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, ",");
  return digits;
}

std::string place_of(const Origin& origin) {
  if (origin.line == 0) return origin.actor;
  return fmt::format("{}{}{}", origin.actor, origin.actor.empty() ? "" : ", ", line_of(origin));
}

std::string describe(const Snapshot::Thread& thread) {
  std::vector<std::string> awaited;
  awaited.reserve(thread.awaits.size());
  for (const Mail& mail : thread.awaits) {
    awaited.push_back(mail.address == thread.origin.actor ? mail.message : mail.message + " at " + mail.address);
  }
  std::vector<std::string> parts;
  if (!awaited.empty()) parts.push_back("waits for " + joined(awaited, " or "));
  if (!thread.offers.empty()) parts.push_back("offers " + joined(thread.offers, " or "));
  if (thread.guarded)
    parts.push_back(fmt::format("is held back {}by a guard",
                                thread.held.empty() ? "" : "from " + joined(thread.held, " or ") + " "));
  if (parts.empty()) parts.emplace_back("can do nothing");
  const std::string place = place_of(thread.origin);
  return fmt::format("{}: {}", place.empty() ? "a thread" : place, joined(parts, " and "));
}

}  // namespace

std::string printable(std::string_view text) {
  const std::string valid = to_utf8(std::string(text));
  std::string shown;
  for (std::string_view rest = valid; !rest.empty();) {
    const auto [code, size] = first_character(rest);
    const bool control = code < 0x20 || (code >= 0x7f && code < 0xa0) || code == 0xfffe || code == 0xffff;
    shown += code == '\t' ? " " : control ? "\uFFFD" : rest.substr(0, size);
    rest.remove_prefix(size);
  }
  return shown;
}

std::string_view first_characters(std::string_view text, std::size_t count) {
  std::size_t end = 0;
  for (; count > 0 && end < text.size(); --count) end += first_character(text.substr(end)).size;
  return text.substr(0, end);
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", grouped(count), noun, count == 1 ? "" : "s");
}

std::string joined(std::span<const std::string> parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) text.append(&part == parts.data() ? "" : separator).append(part);
  return text;
}

std::string list_of(const std::vector<std::string>& items, std::string_view conjunction) {
  constexpr std::size_t kLongestList = 6;
  if (items.size() < 2) return items.empty() ? "" : items[0];
  const bool cut = items.size() > kLongestList;
  const std::span<const std::string> shown = std::span(items).first(cut ? kLongestList - 1 : items.size() - 1);
  return fmt::format("{} {} {}", joined(shown), conjunction,
                     cut ? fmt::format("{} others", items.size() - shown.size()) : items.back());
}

std::string opening(std::span<const std::string> run) {
  constexpr std::size_t kLongestRun = 10;
  if (run.empty()) return "At the start";
  if (run.size() == 1) return "After " + run[0];
  if (run.size() <= kLongestRun) return "After the run " + joined(run, " . ");
  return fmt::format("After a run of {} moves that ends in {}", run.size(), joined(run.last(3), " . "));
}

std::string statement(const Claim& claim) {
  const std::string_view sign = claim.expected ? sign_of(claim.question, is_negative(*claim.expected)) : "and";
  if (claim.question == Question::kProperty)
    return fmt::format("{} {} {}{}{}", claim.sides.left.term, sign, names(claim.relations),
                       claim.assuming.empty() ? "" : " assuming ", claim.assuming);
  const auto spelt = [&](const Subject& side) {
    const bool is_ambiguous = side.semantics && claim.sides.left.file != claim.sides.right.file;
    return is_ambiguous && side.term != side.file ? side.file + ":" + side.term : side.term;
  };
  return fmt::format("{} {} {}", spelt(claim.sides.left), sign, spelt(claim.sides.right));
}

std::string setting(const Claim& claim) {
  const auto left = claim.sides.left.semantics;
  const auto right = claim.sides.right.semantics;
  std::string text(claim.semantics());
  if (left && right && left != right) text = fmt::format("{} against {}", name(*left), name(*right));
  return claim.open ? text + ", open" : text;
}

std::string sizes_and_method(const Decision& decision) {
  const auto [left, right] = decision.sizes;
  const auto states = [](const Size& size) { return grouped(size.states) + (size.complete ? "" : "+"); };
  std::vector<std::string> parts;
  if (left.states != 0 || right.states != 0) {
    const std::string second = std::holds_alternative<Property>(decision.relation) ? "" : " and " + states(right);
    const bool is_one = second.empty() && left.states == 1;
    parts.push_back(
        fmt::format("{}{} state{}{}", states(left), second, is_one ? "" : "s", decision.reduced ? ", reduced" : ""));
  }
  if (decision.method) parts.push_back(fmt::format("by {}", name(*decision.method)));
  if (is_positive(decision.verdict)) parts.emplace_back(decision.certificate ? "certified" : "not certified");
  return joined(parts);
}

std::string summary(const Tally& tally) {
  std::vector<std::string> parts;
  if (tally.passed > 0) parts.push_back(grouped(tally.passed) + " passed");
  if (tally.failed > 0) parts.push_back(grouped(tally.failed) + " failed");
  if (tally.undecided > 0) parts.push_back(grouped(tally.undecided) + " undecided");
  if (tally.errors > 0) parts.push_back(counted(tally.errors, "error"));
  return joined(parts);
}

std::string definitions(const Report& report) {
  std::vector<std::string> parts;
  parts.reserve(report.constants.size());
  for (const auto& [name, value] : report.constants) parts.push_back(fmt::format("{}={}", name, value));
  return joined(parts);
}

std::string line_of(const Origin& origin) {
  return origin.file.empty() ? fmt::format("line {}", origin.line) : fmt::format("{}:{}", origin.file, origin.line);
}

std::string name_and_line(const Origin& origin, std::string_view nameless) {
  const std::string name = origin.actor.empty() ? std::string(nameless) : origin.actor;
  return origin.line == 0 ? name : fmt::format("{} ({})", name, line_of(origin));
}

std::string what_happens(const EventDescription& event) {
  if (event.action.empty() || event.action == event.label) return event.label;
  if (event.is_hidden()) return event.action + " (hidden)";
  return fmt::format("{} (written {})", event.label, event.action);
}

std::string who_acts(const EventDescription& event) {
  std::vector<std::string> parts;
  for (const Origin& origin : event.origins) {
    if (std::string place = place_of(origin); !place.empty()) parts.push_back(std::move(place));
  }
  return joined(parts, " with ");
}

std::string what_changes(const EventDescription& event) {
  std::vector<std::string> parts;
  parts.reserve(event.changes.size());
  for (const auto& [name, value] : event.changes) parts.push_back(fmt::format("{} := {}", name, value));
  return joined(parts);
}

std::vector<std::string> describe(const Snapshot& snapshot) {
  std::vector<std::string> lines;
  if (snapshot.terminated) lines.emplace_back("the system has terminated");
  for (const Snapshot::Thread& thread : snapshot.threads) lines.push_back(describe(thread));
  std::map<std::string, std::vector<std::string>> bags;
  for (const auto& [mail, count, behind, is_wanted] : snapshot.mail) {
    bags[mail.address].push_back(count == 1 ? mail.message : fmt::format("{} ({} times)", mail.message, count));
  }
  for (const auto& [address, messages] : bags)
    lines.push_back(fmt::format("mailbox {}: {}", address, joined(messages)));
  for (const auto& [name, value] : snapshot.values) lines.push_back(fmt::format("{} = {}", name, value));
  return lines;
}

std::vector<std::uint32_t> direct_causes(std::span<const Trace::Entry> run, std::vector<std::uint32_t> causes) {
  make_set(causes);
  if (causes.size() < 2) return causes;

  // Causes precede their effects, so the search need not go below the oldest of `causes`.
  const std::uint32_t oldest = causes.front();
  std::vector<bool> indirect(causes.back() - oldest);
  for (std::vector<std::uint32_t> open = causes; !open.empty();) {
    const std::uint32_t event = open.back();
    open.pop_back();
    for (const std::uint32_t cause : run[event].causes) {
      if (cause < oldest || indirect[cause - oldest]) continue;
      indirect[cause - oldest] = true;
      open.push_back(cause);
    }
  }
  indirect.push_back(false);
  std::erase_if(causes, [&](std::uint32_t cause) { return indirect[cause - oldest]; });
  return causes;
}

}  // namespace causeq
