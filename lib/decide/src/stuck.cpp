// Why a state cannot go on: who waits for what, and which mail lies undelivered.
#include <fmt/core.h>

#include <map>
#include <set>

#include "causeq/base/spelling.hpp"
#include "explanation.hpp"

namespace causeq {
namespace {

constexpr std::size_t kMostLines = 12;

/// `Mapped` for `Mapped(3)`.
std::string_view without_arguments(std::string_view message) { return message.substr(0, message.find('(')); }

std::string who(const Origin& origin) {
  const std::string name = origin.actor.empty() ? "A process" : origin.actor;
  return origin.line == 0 ? name : fmt::format("{} (line {})", name, origin.line);
}

class Reporter {
 public:
  explicit Reporter(const Snapshot& snapshot) : snapshot_(snapshot) {
    for (const Snapshot::Pending& pending : snapshot.mail) {
      unclaimed_[pending.mail.address].emplace(pending.mail.message, pending.count);
    }
    for (const Snapshot::Thread& thread : snapshot.threads) {
      for (const Mail& mail : thread.awaits) {
        if (is_pending(mail)) claimed_.emplace(mail.address, mail.message);
      }
    }
    for (const auto& [address, message] : claimed_) unclaimed_[address].erase(message);
    for (const auto& [address, messages] : unclaimed_) {
      for (const auto& [message, count] : messages) first_holder_.emplace(message, address);
    }
  }

  /// The likelier culprits come first: a wrong message in the right mailbox, the right message in a wrong mailbox,
  /// other mail that is not taken, and last those who are merely idle.
  StuckReport report() && {
    std::vector<const Snapshot::Thread*> waiters;
    for (const Snapshot::Thread& thread : snapshot_.threads) {
      const bool is_served = std::ranges::any_of(thread.awaits, [&](const Mail& mail) { return is_pending(mail); });
      if (!thread.awaits.empty() && !thread.guarded && !is_served) waiters.push_back(&thread);
    }
    std::erase_if(waiters, [&](const Snapshot::Thread* thread) { return describe_look_alike(*thread); });
    std::erase_if(waiters, [&](const Snapshot::Thread* thread) { return describe_stray(*thread); });
    std::erase_if(waiters, [&](const Snapshot::Thread* thread) { return describe_ignored_mail(*thread); });
    for (const Snapshot::Thread& thread : snapshot_.threads) {
      if (!thread.offers.empty() || thread.guarded) describe_offers(thread);
    }
    for (const auto& [address, messages] : unclaimed_) {
      const auto is_news = [&, &box = address](const auto& entry) { return !named_.contains({box, entry.first}); };
      if (shown_.contains(address) || std::ranges::none_of(messages, is_news)) continue;
      report_.rest.push_back(
          fmt::format("The mailbox of {} holds {}, which nobody is ready to receive", address, contents(address)));
    }
    for (const Snapshot::Thread* thread : waiters) report_.rest.push_back(waits_for(thread->origin, thread->awaits));
    cut(report_.near_misses);
    cut(report_.rest);
    return std::move(report_);
  }

 private:
  static void cut(std::vector<std::string>& lines) {
    if (lines.size() <= kMostLines) return;
    lines[kMostLines - 1] = fmt::format("... and {} more", lines.size() - kMostLines + 1);
    lines.resize(kMostLines);
  }

  [[nodiscard]] bool is_pending(const Mail& mail) const {
    const auto box = unclaimed_.find(mail.address);
    return claimed_.contains({mail.address, mail.message}) ||
           (box != unclaimed_.end() && box->second.contains(mail.message));
  }

  /// The messages in a mailbox that nobody waits for. Each mailbox is spelt out once, however many wait at it.
  const std::string& contents(const std::string& address) {
    const auto [entry, added] = contents_.try_emplace(address);
    if (!added) return entry->second;
    std::vector<std::string> items;
    for (const auto& [message, count] : unclaimed_[address]) {
      items.push_back(count == 1 ? message : fmt::format("{} copies of {}", count, message));
    }
    return entry->second = list_of(items, "and");
  }

  /// A message in the same mailbox that has a similar name, or the same name with other arguments.
  [[nodiscard]] std::optional<std::string> look_alike(const Mail& wanted) {
    constexpr std::size_t kMostCandidates = 64;
    std::vector<std::string> names;
    std::vector<std::string> messages;
    for (const auto& [message, count] : unclaimed_[wanted.address]) {
      if (without_arguments(message) == without_arguments(wanted.message)) return message;
      names.emplace_back(without_arguments(message));
      messages.push_back(message);
      if (names.size() == kMostCandidates) break;
    }
    const std::optional<std::string> name = closest_name(without_arguments(wanted.message), names);
    return name ? std::optional(messages[std::ranges::find(names, *name) - names.begin()]) : std::nullopt;
  }

  /// The start of a sentence about a process that waits for `mail`. Its own address goes without saying.
  static std::string waits_for(const Origin& origin, std::span<const Mail> mail) {
    std::vector<std::string> messages;
    for (const auto& [address, message] : mail) {
      messages.push_back(address == origin.actor ? message : fmt::format("{} at {}", message, address));
    }
    return fmt::format("{} waits for {}", who(origin), list_of(messages, "or"));
  }

  static std::string_view mailbox(const Origin& origin, const Mail& mail) {
    return mail.address == origin.actor ? "its mailbox" : "that mailbox";
  }

  bool describe_look_alike(const Snapshot::Thread& thread) {
    for (const Mail& mail : thread.awaits) {
      const std::optional<std::string> similar = look_alike(mail);
      if (!similar) continue;
      named_.emplace(mail.address, *similar);
      report_.near_misses.push_back(
          fmt::format("{}; {} holds {}", waits_for(thread.origin, {&mail, 1}), mailbox(thread.origin, mail), *similar));
      return true;
    }
    return false;
  }

  /// A message that was taken for another is on its way, and no stray.
  bool describe_stray(const Snapshot::Thread& thread) {
    for (const Mail& mail : thread.awaits) {
      const auto holder = first_holder_.find(mail.message);
      if (holder == first_holder_.end() || !named_.emplace(holder->second, mail.message).second) continue;
      report_.near_misses.push_back(
          fmt::format("{}; one lies in the mailbox of {}", waits_for(thread.origin, {&mail, 1}), holder->second));
      return true;
    }
    return false;
  }

  bool describe_ignored_mail(const Snapshot::Thread& thread) {
    const Mail& first = thread.awaits.front();
    if (contents(first.address).empty()) return false;
    shown_.insert(first.address);
    report_.rest.push_back(fmt::format("{}; {} holds only {}", waits_for(thread.origin, thread.awaits),
                                       mailbox(thread.origin, first), contents(first.address)));
    return true;
  }

  void describe_offers(const Snapshot::Thread& thread) {
    std::vector<std::string> actions = thread.offers;
    if (!thread.guarded) {
      return report_.rest.push_back(fmt::format("{} is ready for {}, but is blocked or finds no partner",
                                                who(thread.origin), list_of(actions, "or")));
    }
    for (const Mail& mail : thread.awaits) actions.push_back(mail.address + "?" + mail.message);
    if (values_.empty()) {
      std::vector<std::string> values;
      for (const Snapshot::Binding& binding : snapshot_.values) values.push_back(binding.name + " = " + binding.value);
      values_ = list_of(values, "and");
    }
    report_.rest.push_back(fmt::format("{} waits at a guard{}{}, which is false while {}", who(thread.origin),
                                       actions.empty() ? "" : " before ", list_of(actions, "or"), values_));
  }

  const Snapshot& snapshot_;
  std::map<std::string, std::map<std::string, std::uint64_t>> unclaimed_;  ///< by address, then by message
  std::set<std::pair<std::string, std::string>> claimed_;                  ///< pending, and awaited by somebody
  std::map<std::string, std::string> first_holder_;                        ///< of each unclaimed message
  std::map<std::string, std::string> contents_;
  std::set<std::pair<std::string, std::string>> named_;  ///< the mail that a near miss has named
  std::set<std::string> shown_;                          ///< the mailboxes whose contents a line has given
  std::string values_;
  StuckReport report_;
};

}  // namespace

StuckReport report_stuck(const Snapshot& snapshot) { return Reporter(snapshot).report(); }

}  // namespace causeq
