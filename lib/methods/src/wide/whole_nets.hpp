// What the methods have in common that reason about the structure of the nets.
#pragma once

#include "causeq/methods/outcome.hpp"
#include "causeq/walk/walk.hpp"

namespace causeq {

/// Expands both nets until `Query::tables` has them whole. Gives up if that cannot be done, or is not allowed.
Task<std::optional<Outcome>> require_whole_nets(Query query);

/// A walk along one order of two whole nets.
class OneOrderWalk {
 public:
  /// A walk that succeeds uses each transition a few times, unless threads compete or stay behind as causes.
  enum class Patience : std::uint8_t { kWhileLinear, kEndless };

  /// The systems and the budget must outlive it.
  OneOrderWalk(Both<Side*> sides, Abstraction abstraction, Budget& budget);

  /// Proves the sides related under every base, or gives up.
  Task<Outcome> run(Patience patience);
  [[nodiscard]] Work work() const { return work_; }
  /// Null unless it is stuck.
  [[nodiscard]] const walk::Obstacle* obstacle() const { return is_stuck_ ? &walk_.obstacle() : nullptr; }

 private:
  [[nodiscard]] Obstruction obstruction() const;

  Both<std::shared_ptr<const reduction::Dependencies>> tables_;
  walk::Walk walk_;
  Budget& budget_;
  Work work_ = 0;
  bool is_stuck_ = false;
};

}  // namespace causeq
