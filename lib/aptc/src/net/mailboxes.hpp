// The places of messages and queues, and the inboxes that threads listen at.
#pragma once

#include <unordered_map>

#include "../analysis/queue_sharing.hpp"
#include "../terms/program.hpp"

namespace causeq::aptc {

class Mailboxes {
 public:
  /// A message where it is pending.
  struct Letter {
    Action receive;  ///< that takes it
    Value sender;    ///< `kNobody` unless its address is pairwise

    friend auto operator<=>(const Letter&, const Letter&) = default;
  };

  explicit Mailboxes(const Program& program) : program_(program), sharing_(program.model) {}

  /// Gives `net` a variable, with just one value, for each shared end of a queue.
  void declare_queues(net::Net& net, syntax::TermId root, Budget& budget);

  /// The place of the message of a send or a receive that `sender` does.
  net::PlaceId place(net::Net& net, Action action, Value sender);
  net::InboxId inbox(net::Net& net, const MailPattern& pattern);

  /// A pairwise address has one queue for all threads outside any actor. If those run side by side, the model would
  /// lack runs in which they overtake each other, so their sends are refused.
  [[nodiscard]] std::optional<Diagnostic> refusal(const LocatedAction& located) const;

  /// Throws InputError for a receive from a selective queue that reads a variable. Whether another receive is enabled
  /// would then rest on a value that it does not read.
  void refuse_tests_of_variables(const LocatedAction& located, const Effects& effects) const;

  /// Null if it is not the place of a message.
  [[nodiscard]] const Letter* letter(net::PlaceId place) const;
  /// The variable that a use of this end of the queue of `message` writes; `kNo` if it needs none.
  [[nodiscard]] VariableId variable(QueueEnd end, net::PlaceId message) const;

 private:
  /// Which arguments a pattern fixes.
  using Mask = std::vector<bool>;

  /// The messages of one name at one address. For each mask that some pattern has used, each message is in the inbox of
  /// its arguments under that mask.
  struct Pigeonhole {
    std::vector<net::PlaceId> messages;
    std::set<Mask> masks;
  };

  [[nodiscard]] syntax::Discipline discipline(Value address) const;
  [[nodiscard]] bool is_selective(Value address) const;
  net::PlaceId queue(net::Net& net, Value address, Value sender);
  net::InboxId find_or_add(net::Net& net, const MailPattern& pattern);
  void file(net::Net& net, net::PlaceId message);
  void sort_in(net::Net& net, net::PlaceId message, const Mask& mask);

  const Program& program_;
  QueueSharing sharing_;
  std::map<Letter, net::PlaceId> places_;
  std::unordered_map<net::PlaceId, const Letter*> letters_;
  std::map<std::pair<Value, ActionId>, Pigeonhole> pigeonholes_;
  std::map<MailPattern, net::InboxId> inboxes_;
  std::map<std::pair<Value, Value>, net::PlaceId> queues_;              ///< by address and sender
  std::map<std::tuple<QueueEnd, Value, Value>, VariableId> variables_;  ///< likewise
};

}  // namespace causeq::aptc
