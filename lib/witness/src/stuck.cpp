#include "causeq/witness/stuck.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "causeq/base/spelling.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq {
namespace {

using Pending = Snapshot::Pending;
using Thread = Snapshot::Thread;

/// For each pending message whose send was caused by that of another which is pending too: the earliest such other.
std::map<const Pending*, const Pending*> sent_after_unread_mail(const Trace& trace, Pacer& pacer) {
  std::map<std::pair<std::string_view, std::string_view>, const Pending*> unsent;
  for (const Pending& pending : trace.end.mail) {
    pacer.step();
    if (!pending.is_wanted) unsent[{pending.mail.address, pending.mail.message}] = &pending;
  }
  // Of equal messages, the last that was sent is taken for the one that is left.
  std::vector<const Pending*> sends(unsent.empty() ? 0 : trace.entries.size());
  for (std::size_t i = sends.size(); i-- > 0;) {
    pacer.step();
    const Mail* const sent = trace.entries[i].event.sent.get();
    if (sent == nullptr) continue;
    if (const auto node = unsent.extract({sent->address, sent->message})) sends[i] = node.mapped();
  }
  std::map<const Pending*, const Pending*> earlier;
  for (std::size_t i = 0; i < sends.size(); ++i) {
    pacer.step();
    const auto cause =
        std::ranges::find_if(trace.entries[i].causes, [&](std::uint32_t each) { return sends[each] != nullptr; });
    if (cause == trace.entries[i].causes.end()) continue;
    if (sends[i] != nullptr) earlier[sends[i]] = sends[*cause];
    sends[i] = sends[*cause];
  }
  return earlier;
}

class BlockageFinder {
  using Kind = Blockage::Kind;

 public:
  BlockageFinder(const Trace& trace, Budget& budget)
      : pacer_(budget), snapshot_(trace.end), earlier_(sent_after_unread_mail(trace, pacer_)) {
    const Snapshot& snapshot = trace.end;
    for (const Pending& pending : snapshot.mail) {
      pacer_.step();
      (pending.is_wanted ? wanted_ : unclaimed_)[pending.mail.address].emplace(pending.mail.message, &pending);
      if (!pending.behind) available_.emplace(pending.mail.address, pending.mail.message);
    }
    std::set<std::pair<std::string, std::string>> claimed;
    for (const Thread& thread : snapshot.threads) {
      for (const Mail& mail : thread.awaits) {
        if (is_pending(mail)) claimed.emplace(mail.address, mail.message);
      }
    }
    for (const auto& [address, message] : claimed) unclaimed_[address].erase(message);
    for (const auto& [address, messages] : unclaimed_) {
      pacer_.step(messages.size());
      first_holder_.insert(messages.begin(), messages.end());
    }
  }

  /// A wrong message in the right mailbox, the right message in a wrong mailbox, other mail that is not taken, and last
  /// those who are merely idle.
  Blocked find() && {
    std::vector<const Thread*> waiters;
    for (const Thread& thread : snapshot_.threads) {
      const bool is_served = std::ranges::any_of(thread.awaits, [&](const Mail& mail) { return is_pending(mail); });
      if (!thread.awaits.empty() && !thread.guarded && !is_served) waiters.push_back(&thread);
    }
    std::erase_if(waiters, [&](const Thread* thread) { return add_look_alike(*thread); });
    std::erase_if(waiters, [&](const Thread* thread) { return add_stray(*thread); });
    std::erase_if(waiters, [&](const Thread* thread) { return add_ignored_mail(*thread); });
    for (const Thread& thread : snapshot_.threads) {
      if (thread.guarded || !thread.offers.empty()) add(thread.guarded ? Kind::kFalseGuard : Kind::kNoPartner, thread);
    }
    for (const auto& [address, messages] : unclaimed_) {
      const auto is_unreported = [&](const auto& entry) { return !named_.contains(entry.second); };
      if (!shown_.contains(address) && std::ranges::any_of(messages, is_unreported))
        add(Kind::kUnreadMail, {}, messages);
    }
    for (const Thread* thread : waiters) add(Kind::kIdle, *thread);
    return std::move(found_);
  }

 private:
  /// By the text of the message.
  using Mailbox = std::map<std::string, const Pending*>;

  void add(Kind kind, const Thread& thread, const Mailbox& mailbox = {}) {
    pacer_.step();
    Blockages& list = kind <= Kind::kStray ? found_.near_misses : found_.rest;
    if (++list.count > Blockages::kMostListed) return;
    list.listed.push_back({kind, thread});
    for (const auto& [message, pending] : mailbox) {
      pacer_.step();
      list.listed.back().mail.push_back(*pending);
    }
  }

  void add_near_miss(Kind kind, const Thread& thread, const Mail& awaited, const Pending* pending) {
    add(kind, {thread.origin, {awaited}}, {{pending->mail.message, pending}});
  }

  [[nodiscard]] bool is_pending(const Mail& mail) {
    pacer_.step();
    if (available_.contains({mail.address, mail.message})) return true;
    const auto box = wanted_.find(mail.address);
    const auto is_named_so = [&](const auto& entry) { return entry.second->mail.name == mail.name; };
    return mail.is_pattern && box != wanted_.end() && std::ranges::any_of(box->second, is_named_so);
  }

  /// A message in the same mailbox that has a similar name, or the same name with other arguments.
  [[nodiscard]] const Pending* look_alike(const Mail& wanted) {
    pacer_.step(tuning::kMostLookAlikeCandidates);
    if (const auto same = unclaimed_[wanted.address].find(wanted.message); same != unclaimed_[wanted.address].end())
      return same->second;
    std::vector<std::string> names;
    std::vector<const Pending*> candidates;
    for (const auto& [message, pending] : unclaimed_[wanted.address]) {
      if (pending->mail.name == wanted.name) return pending;
      names.push_back(pending->mail.name);
      candidates.push_back(pending);
      if (names.size() == tuning::kMostLookAlikeCandidates) break;
    }
    const std::optional<std::string> name = closest_name(wanted.name, names);
    return name ? candidates[std::ranges::find(names, *name) - names.begin()] : nullptr;
  }

  bool add_look_alike(const Thread& thread) {
    for (const Mail& mail : thread.awaits) {
      const Pending* const similar = look_alike(mail);
      if (similar == nullptr) continue;
      named_.insert(similar);
      add_near_miss(similar->behind && similar->mail.name == mail.name ? Kind::kHeldUp : Kind::kLookAlike, thread, mail,
                    similar);
      return true;
    }
    return false;
  }

  /// A message that was already reported as a look-alike is not also reported as a stray. Nor is one that was sent
  /// after other mail that lies unread, such as the request that would have started its receiver: that is the earlier
  /// fault, and comes first.
  bool add_stray(const Thread& thread) {
    for (const Mail& mail : thread.awaits) {
      pacer_.step();
      const auto holder = first_holder_.find(mail.message);
      if (holder == first_holder_.end() || blame_earlier_mail(holder->second) || !named_.insert(holder->second).second)
        continue;
      add_near_miss(Kind::kStray, thread, mail, holder->second);
      return true;
    }
    return false;
  }

  bool blame_earlier_mail(const Pending* later) {
    const auto earlier = earlier_.find(later);
    if (earlier == earlier_.end() || earlier->second->mail.name == later->mail.name) return false;
    const Pending* const unread = earlier->second;
    if (named_.insert(unread).second) add(Kind::kUnreadMail, {}, {{unread->mail.message, unread}});
    return true;
  }

  bool add_ignored_mail(const Thread& thread) {
    const std::string& address = thread.awaits.front().address;
    if (unclaimed_[address].empty()) return false;
    shown_.insert(address);
    add(Kind::kIgnoredMail, thread, unclaimed_[address]);
    return true;
  }

  Pacer pacer_;
  const Snapshot& snapshot_;
  std::map<const Pending*, const Pending*> earlier_;
  std::map<std::string, Mailbox> wanted_;                    ///< by address
  std::map<std::string, Mailbox> unclaimed_;                 ///< by address
  std::set<std::pair<std::string, std::string>> available_;  ///< pending, and not behind another
  Mailbox first_holder_;            ///< each unclaimed message, in the first mailbox that has it
  std::set<const Pending*> named_;  ///< by a near miss
  std::set<std::string> shown_;     ///< the mailboxes whose contents are listed
  Blocked found_;
};

}  // namespace

std::optional<Recreation> find_recreation(const Trace& trace) {
  std::set<std::string_view> running;
  for (const Thread& thread : trace.end.threads) running.insert(thread.origin.actor);
  for (const Trace::Entry& entry : trace.entries) {
    const std::string& actor = entry.event.created_before;
    if (!actor.empty() && !running.contains(actor)) return Recreation{actor, entry.event.origins.front()};
  }
  return std::nullopt;
}

Blocked find_blockages(const Trace& trace, Budget& budget) { return BlockageFinder(trace, budget).find(); }

}  // namespace causeq
