#include "blockage.hpp"

#include <fmt/core.h>

#include "causeq/report/explanation.hpp"
#include "causeq/report/wording.hpp"

namespace causeq {
namespace {

std::string who(const Origin& origin) { return name_and_line(origin, "A process"); }

/// `Shop waits for Order`. An address is named only if it is not the thread's own.
std::string waits(const Snapshot::Thread& thread) {
  std::vector<std::string> messages;
  for (const Mail& mail : thread.awaits) {
    const bool is_own = mail.address == thread.origin.actor;
    messages.push_back(is_own ? mail.message : fmt::format("{} at {}", mail.message, mail.address));
  }
  return fmt::format("{} waits for {}", who(thread.origin), list_of(messages, "or"));
}

std::string_view mailbox(const Snapshot::Thread& thread) {
  return thread.awaits.front().address == thread.origin.actor ? "its mailbox" : "that mailbox";
}

std::string contents(const Blockage& blockage) {
  std::vector<std::string> items;
  items.reserve(blockage.mail.size());
  for (const auto& [mail, count, behind, is_wanted] : blockage.mail) {
    items.push_back(count == 1 ? mail.message : fmt::format("{} copies of {}", count, mail.message));
  }
  return list_of(items, "and");
}

std::string false_guard(const Snapshot::Thread& thread, const Snapshot& state) {
  const std::vector<std::string>& actions = thread.held;
  std::vector<std::string> values;
  values.reserve(state.values.size());
  for (const Binding& binding : state.values) values.push_back(binding.name + " = " + binding.value);
  return fmt::format("{} waits at a guard{}{}, which is false while {}", who(thread.origin),
                     actions.empty() ? "" : " before ", list_of(actions, "or"), list_of(values, "and"));
}

std::vector<std::string> sentences_of(const Blocked& blocked, const Snapshot& state) {
  std::vector<std::string> sentences;
  for (const Blockages* list : {&blocked.near_misses, &blocked.rest}) {
    for (const Blockage& blockage : list->listed) sentences.push_back(sentence(blockage, state));
    if (list->count > list->listed.size()) {
      sentences.back() = fmt::format("... and {} more", list->count - list->listed.size() + 1);
    }
  }
  return sentences;
}

}  // namespace

std::string sentence(const Recreation& again) {
  return fmt::format("{} creates {} a second time, which starts nothing; `new({})` would start it again",
                     name_and_line(again.by, "a process"), again.actor, again.actor);
}

std::string sentence(const Blockage& blockage, const Snapshot& state) {
  using enum Blockage::Kind;
  const Snapshot::Thread& thread = blockage.thread;
  switch (blockage.kind) {
    case kLookAlike:
      return fmt::format("{}; {} holds {}", waits(thread), mailbox(thread), blockage.mail.front().mail.message);
    case kHeldUp:
      return fmt::format("{}; {} is there, but behind {} in the queue", waits(thread),
                         blockage.mail.front().mail.message, blockage.mail.front().behind->message);
    case kStray:
      return fmt::format("{}; one lies in the mailbox of {}", waits(thread), blockage.mail.front().mail.address);
    case kIgnoredMail: return fmt::format("{}; {} holds only {}", waits(thread), mailbox(thread), contents(blockage));
    case kNoPartner:
      return fmt::format("{} is ready for {}, but is blocked or finds no partner", who(thread.origin),
                         list_of(thread.offers, "or"));
    case kFalseGuard: return false_guard(thread, state);
    case kUnreadMail:
      return fmt::format("The mailbox of {} holds {}, which nobody is ready to receive",
                         blockage.mail.front().mail.address, contents(blockage));
    case kIdle: break;
  }
  return waits(thread);
}

std::vector<std::string> stuck_sentences(const Witness& witness, Hand hand) {
  if (!witness.stuck || hand == witness.difference.able) return {};
  return sentences_of(witness.blocked, witness.traces[hand].end);
}

std::vector<std::string> stuck_sentences(const Violation& violation) {
  return sentences_of(violation.blocked, violation.trace.end);
}

}  // namespace causeq
