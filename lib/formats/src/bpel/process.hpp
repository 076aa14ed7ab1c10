// A WS-BPEL process without its data.
#pragma once

#include <string>
#include <vector>

#include "condition.hpp"

namespace causeq::bpel {

/// An activity has a greater id than the one around it, and those inside it follow it without a gap.
enum class ActivityId : std::uint32_t {};

/// Where an element starts.
struct Place {
  std::uint32_t offset = 0;
  std::uint32_t line = 0;
};

/// A message to or from a partner.
struct Interaction {
  std::string partner_link;
  std::string label;
};

struct Activity {
  enum class Kind : std::uint8_t {
    kStep,  ///< a basic activity that has its interactions in order, or else is one silent event
    kExit,
    kSequence,  ///< also `process`, `scope` and `empty`
    kFlow,
    kChoice,  ///< `if` or `pick`, whose children are branches
    kBranch,  ///< a step that decides the choice, and then its child, if it has one
    kWhile,
    kRepeatUntil,
    kForEach,
    kParallelForEach,
  };

  Kind kind = Kind::kStep;
  Place place;
  std::string tag;
  std::string name;
  std::string remark;  ///< the text of its condition
  ActivityId parent = kNo<ActivityId>;
  ActivityId end{};  ///< the first id after those inside it
  std::vector<ActivityId> children;
  std::vector<Interaction> interactions;
  Truth condition = Truth::kUnknown;  ///< whether a branch is taken, or a loop goes round again
  std::uint32_t rounds = 0;           ///< of a `forEach`
  std::vector<LinkId> incoming;
  std::vector<LinkId> outgoing;
  Condition join;
  bool suppresses_join_failure = false;

  /// The outermost flow with links that is or holds it, up to the nearest loop around it. Links cross no loop, so each
  /// run of that flow gives each link inside it a status once.
  ActivityId link_scope = kNo<ActivityId>;
  bool is_entered = false;  ///< whether a link leads from outside to an activity inside it

  [[nodiscard]] bool is_loop() const { return kind >= Kind::kWhile; }
  /// Whether the process can go on without it.
  [[nodiscard]] bool may_be_skipped() const {
    return kind == Kind::kBranch || (suppresses_join_failure && join.truth() != Truth::kTrue);
  }
};

struct Link {
  std::string name;
  Place place;
  ActivityId flow = kNo<ActivityId>;
  ActivityId source = kNo<ActivityId>;
  ActivityId target = kNo<ActivityId>;
  Truth transition = Truth::kTrue;  ///< its status if the source completes
  Truth status = Truth::kUnknown;   ///< its status whenever the target gets as far as its join condition
};

struct Process {
  static constexpr ActivityId kRoot{0};

  IdVector<ActivityId, Activity> activities;
  IdVector<LinkId, Link> links;

  [[nodiscard]] bool is_inside(ActivityId inner, ActivityId outer) const {
    return outer < inner && inner < activities[outer].end;
  }
};

}  // namespace causeq::bpel
