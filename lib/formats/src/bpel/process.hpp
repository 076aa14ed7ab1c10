// A WS-BPEL process. Of its data it has only which variables its conditions read, and where those are written.
#pragma once

#include <string>
#include <vector>

#include "causeq/syntax/translation.hpp"
#include "condition.hpp"
#include "xpath.hpp"

namespace causeq::bpel {

/// An activity has a greater id than the one around it, and those inside it follow it without a gap.
enum class ActivityId : std::uint32_t {};
enum class VariableId : std::uint32_t {};
enum class AtomId : std::uint32_t {};
enum class SiteId : std::uint32_t {};
enum class TieId : std::uint32_t {};

/// Where an element starts.
struct Place {
  std::uint32_t offset = 0;
  std::uint32_t line = 0;
};

/// A message to or from a partner.
struct Interaction {
  std::string partner_link;
  std::string label;
  syntax::EventIdentity identity;
};

struct Moment {
  /// In order. All that is inside the activity comes between the last two.
  enum Phase : std::uint8_t {
    kBefore,   ///< it has yet to wait for its links
    kEntered,  ///< its join condition holds
    kWrite,    ///< it writes variables
    kEnd,      ///< it evaluates its transition conditions
  };

  ActivityId activity;
  Phase phase;
};

struct Variable {
  std::string name;         ///< that no other variable of the process has
  std::string declaration;  ///< with its initial value
  ActivityId scope;
  std::vector<ActivityId> writers;
  bool matters = false;  ///< whether a condition may depend on it
};

/// An atom of a `Formula`, with its names resolved.
struct Atom {
  std::string meaning;  ///< as in `syntax::DataAction`
  std::string shown;
  std::vector<VariableId> reads;
  bool is_pure = true;                        ///< as in `Reads`
  ActivityId counted_loop = kNo<ActivityId>;  ///< if it says whether this `forEach` has another round
};

/// A place where an atom is evaluated.
struct Site {
  AtomId atom;
  std::string key;   ///< of the atom in its formula
  ActivityId owner;  ///< a branch, a loop, or the source of a link
  Moment moment;
  TieId tie = kNo<TieId>;
};

/// Sites at which an atom is sure to have the same value.
struct Tie {
  AtomId atom;
  Place place;
  ActivityId last;  ///< of one in `tied_before`: the last child of that sequence with a site
};

/// A condition that depends on data. It has no sites if it is constant, or if conditions are free.
struct Test {
  Formula formula;
  std::vector<SiteId> sites;  ///< one for each atom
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
  bool creates_instance = false;  ///< of a `receive`, or of a `pick` and its `onMessage`s

  Test test;           ///< of a branch or a loop, as it is written
  std::string effect;  ///< the meaning of what it does to the variables that matter, if anything
  VariableId counter = kNo<VariableId>;
  bool numbers_rounds = false;  ///< whether the tests and effects inside it say which round they belong to
  /// The ties that are decided at its `kBefore` and at its `kEntered`. Any other is decided at its first site.
  std::vector<TieId> tied_before;
  std::vector<TieId> tied_first;

  /// The outermost flow with links that is or holds this activity, inside the nearest loop around it. Links cross no
  /// loop, so in each run of that flow each link inside it gets a status exactly once.
  ActivityId link_scope = kNo<ActivityId>;
  bool is_entered = false;  ///< whether a link leads from outside to an activity inside it

  [[nodiscard]] bool is_loop() const { return kind >= Kind::kWhile; }
  /// Whether it is a `forEach` whose number of rounds is decided one at a time.
  [[nodiscard]] bool counts_on_data() const { return kind == Kind::kWhile && counter != kNo<VariableId>; }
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
  Test test;                        ///< its transition condition
};

struct Process {
  static constexpr ActivityId kRoot{0};

  IdVector<ActivityId, Activity> activities;
  IdVector<LinkId, Link> links;
  IdVector<VariableId, Variable> variables;
  IdVector<AtomId, Atom> atoms;
  IdVector<SiteId, Site> sites;
  IdVector<TieId, Tie> ties;
  std::vector<ActivityId> unknown_writers;  ///< those that may write any variable

  [[nodiscard]] bool is_inside(ActivityId inner, ActivityId outer) const {
    return outer < inner && inner < activities[outer].end;
  }
  [[nodiscard]] bool holds(ActivityId outer, ActivityId inner) const {
    return inner == outer || is_inside(inner, outer);
  }

  [[nodiscard]] std::vector<ActivityId> loops_around(ActivityId id) const {
    std::vector<ActivityId> loops;
    while ((id = activities[id].parent) != kNo<ActivityId>) {
      if (activities[id].is_loop()) loops.push_back(id);
    }
    return loops;
  }
};

}  // namespace causeq::bpel
