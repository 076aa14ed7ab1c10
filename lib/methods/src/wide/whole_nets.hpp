// What the methods have in common that reason about the structure of the nets.
#pragma once

#include "causeq/methods/outcome.hpp"
#include "causeq/walk/walk.hpp"

namespace causeq {

/// Gives up if such methods are not allowed, or the sides have no concurrent events with causes.
[[nodiscard]] std::optional<Outcome> refuse_all_but_plain_nets(const Query& query);
/// Expands both nets until `Query::tables` has them whole. Gives up if that cannot be done, or is not allowed.
Task<std::optional<Outcome>> require_whole_nets(Query query);

/// A walk along one order of two whole nets.
class OneOrderWalk {
 public:
  /// The systems and the budget must outlive it.
  OneOrderWalk(Both<Side*> sides, Abstraction abstraction, Budget& budget);

  /// Gives up, unless it finds that the sides have the same event structure.
  Task<std::optional<Outcome>> run();
  /// In that case: hands `check` the evidence, and returns how much the walk has stored. It is of no more use then.
  Size present(FunctionRef<void(const certify::Walk&, Both<certify::Siphons*>)> check);
  [[nodiscard]] Work work() const { return work_; }
  /// Null unless it is stuck.
  [[nodiscard]] const walk::Obstacle* obstacle() const { return is_stuck_ ? &walk_.obstacle() : nullptr; }

 private:
  [[nodiscard]] Obstruction obstruction() const;

  Both<Side*> sides_;
  Both<std::shared_ptr<const reduction::Dependencies>> tables_;
  walk::Walk walk_;
  Budget& budget_;
  Work work_ = 0;
  bool is_stuck_ = false;
};

}  // namespace causeq
