// What a witness shows, as facts. lib/report makes sentences of them.
#pragma once

#include <string>
#include <vector>

#include "causeq/base/both.hpp"
#include "causeq/graph/labels.hpp"
#include "causeq/logic/formula.hpp"

namespace causeq {

/// After a run, one side can make a move and the other cannot.
struct Difference {
  struct Event {
    std::string action;
    /// Positions in the run; in a pomset, among the events of the move.
    std::vector<std::size_t> caused_by;
    std::vector<std::size_t> concurrent_with;
  };

  /// What the side that fails does instead.
  enum class Failure : std::uint8_t {
    kUnspecified,
    kOtherCauses,   ///< the same actions, in another causal order
    kOtherActions,  ///< only `alternatives`, and termination if `can_terminate`
    kStuck,
    kAtItsEnd,  ///< it can do nothing, and has nothing that waits
    kOnlySilent,
    kLeavesItsClass,  ///< it can stay silent for ever only by changing what it can do next
  };

  /// What a reader may not expect the relation to care about.
  enum class Remark : std::uint8_t { kNone, kRootCondition, kCountsSilentEvents, kMomentOfChoice };

  Hand able = Hand::kLeft;
  /// Whether the other side can come to rest where it refuses all of `events`, and the able one cannot.
  bool is_refusal = false;
  bool always_able = false;  ///< however it does the run
  bool never_able = true;    ///< the other side, however it does the run

  logic::Shape shape = logic::Shape::kEvent;
  std::vector<Event> events;  ///< of the move
  std::size_t undone = 0;     ///< for an undoing: the position in the run
  bool is_termination = false;
  bool is_silent = false;
  bool in_one_step = false;  ///< whether the able side moves in steps

  Failure failure = Failure::kUnspecified;
  std::vector<std::string> alternatives;
  bool can_terminate = false;
  bool can_get_stuck = false;  ///< instead of doing one of those
  Remark remark = Remark::kNone;

  /// Sets `alternatives` and `can_terminate`.
  void set_alternatives(std::vector<LabelId> actions, const Labels& labels);
};

}  // namespace causeq
