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

std::string who(const Origin& origin, std::string_view otherwise) {
  return origin.actor.empty() ? std::string(otherwise) : origin.actor;
}

std::string where(const Origin& origin) { return origin.line == 0 ? "" : fmt::format(" (line {})", origin.line); }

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

  StuckReport report() && {
    // Those with mail that they do not take are the likelier culprits, so they go before those who are merely idle.
    std::vector<std::string> idle;
    for (const Snapshot::Thread& thread : snapshot_.threads) {
      if (!thread.awaits.empty() && !thread.guarded) describe_wait(thread, idle);
      if (!thread.offers.empty() || thread.guarded) describe_offers(thread);
    }
    for (const auto& [address, messages] : unclaimed_) {
      if (messages.empty() || mentioned_.contains(address)) continue;
      report_.rest.push_back(
          fmt::format("The mailbox of {} holds {}, which nobody is ready to receive", address, contents(address)));
    }
    std::ranges::move(idle, std::back_inserter(report_.rest));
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

  void describe_wait(const Snapshot::Thread& thread, std::vector<std::string>& idle) {
    if (std::ranges::any_of(thread.awaits, [&](const Mail& mail) { return is_pending(mail); })) return;
    const std::string address = thread.awaits.front().address;
    const std::string waiter = who(thread.origin, "A process");
    const auto wanted = [&](const Mail& mail) {
      return mail.address == waiter ? mail.message : mail.message + " at " + mail.address;
    };
    const auto mailbox = [&](const std::string& owner) { return owner == waiter ? "its mailbox" : "that mailbox"; };
    for (const Mail& mail : thread.awaits) {
      if (const std::optional<std::string> similar = look_alike(mail)) {
        return report_.near_misses.push_back(fmt::format("{} waits for {}; {} holds {}{}", waiter, wanted(mail),
                                                         mailbox(mail.address), *similar, where(thread.origin)));
      }
    }
    for (const Mail& mail : thread.awaits) {
      if (const auto holder = first_holder_.find(mail.message); holder != first_holder_.end()) {
        return report_.near_misses.push_back(fmt::format("{} waits for {}; one lies in the mailbox of {}{}", waiter,
                                                         wanted(mail), holder->second, where(thread.origin)));
      }
    }
    std::vector<std::string> messages;
    std::ranges::transform(thread.awaits, std::back_inserter(messages), wanted);
    const std::string waits = fmt::format("{} waits for {}", waiter, list_of(messages, "or"));
    if (contents(address).empty()) return idle.push_back(waits + where(thread.origin));
    mentioned_.insert(address);
    report_.rest.push_back(
        fmt::format("{}; {} holds only {}{}", waits, mailbox(address), contents(address), where(thread.origin)));
  }

  void describe_offers(const Snapshot::Thread& thread) {
    std::vector<std::string> actions = thread.offers;
    if (thread.guarded) {
      for (const Mail& mail : thread.awaits) actions.push_back(mail.address + "?" + mail.message);
    }
    const std::string waiter = who(thread.origin, "A process");
    if (!thread.guarded) {
      return report_.rest.push_back(fmt::format("{} is ready for {}, but finds no partner or is blocked{}", waiter,
                                                list_of(actions, "or"), where(thread.origin)));
    }
    if (values_.empty()) {
      std::vector<std::string> values;
      for (const Snapshot::Binding& binding : snapshot_.values) values.push_back(binding.name + " = " + binding.value);
      values_ = list_of(values, "and");
    }
    report_.rest.push_back(fmt::format("{} waits at a guard{}{}, which is false while {}{}", waiter,
                                       actions.empty() ? "" : " before ", list_of(actions, "or"), values_,
                                       where(thread.origin)));
  }

  const Snapshot& snapshot_;
  std::map<std::string, std::map<std::string, std::uint64_t>> unclaimed_;  ///< by address, then by message
  std::set<std::pair<std::string, std::string>> claimed_;                  ///< pending, and awaited by somebody
  std::map<std::string, std::string> first_holder_;                        ///< of each unclaimed message
  std::map<std::string, std::string> contents_;
  std::set<std::string> mentioned_;
  std::string values_;
  StuckReport report_;
};

}  // namespace

StuckReport report_stuck(const Snapshot& snapshot) { return Reporter(snapshot).report(); }

}  // namespace causeq
