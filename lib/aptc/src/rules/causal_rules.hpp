// The operational rules of the causal semantics, on running terms.
#pragma once

#include "running.hpp"

namespace causeq::aptc {

/// An event that a running term is ready for, if the variables, the mailboxes and the set of created actors agree.
struct Transition {
  LocatedAction located;
  Effects effects;
  bool starts_actor = false;  ///< whether it is the first `create` of its actor, rather than a later one
  Lineage doers;              ///< the threads that take part
  Running rest;
  bool is_by_spawned = false;  ///< whether `new` started all of those threads
  bool decides = false;        ///< whether it drops an alternative
};

/// What a running term may do next.
struct Prospects {
  /// All but the receives that wait for a message to be there: those of a selection, and those at a pairwise address.
  std::vector<Transition> transitions;
  std::vector<MailPattern> awaited;  ///< by those receives
  std::vector<GuardId> guards;       ///< that its threads stand at, whether or not they lead to a transition
};

class CausalRules {
 public:
  CausalRules(Program& program, Normaliser& normaliser, Valuation& valuation, Budget& budget)
      : program_(program), terms_(program.terms), normaliser_(normaliser), valuation_(valuation), budget_(budget) {}

  Prospects prospects(const Running& running);
  /// The transitions that do `receive`, among those that `Prospects` lists as awaited, and the faults on the way to
  /// them.
  std::vector<Transition> receptions(const Running& running, const Action& receive);

  /// The guards under which the term, with all that it has spawned, can terminate without an event.
  std::vector<GuardId> terminations(const Running& running);

 private:
  /// Which pairs of threads from different operands move as one.
  struct Pairing {
    bool communicates;
    bool meets_shadows;
  };

  std::vector<Transition> transitions(const Running& running);
  std::vector<Transition> of_thread(const Running& thread);
  std::vector<Transition> of_event(const Running& thread);
  std::vector<Transition> of_selection(const Running& thread);
  std::vector<Transition> of_interrupt(const Running& running);
  /// The first events of `next`, after `ending`.
  std::vector<Transition> after(Running ending, TermRef next);
  /// How the body of an `interrupt` ends when its handler starts.
  Running interrupted(const Running& interrupt);
  std::vector<Transition> of_comm_merge(const Running& thread);
  std::vector<Transition> of_sequence(const Running& running);
  std::vector<Transition> of_relabelling(const Running& running);
  /// The moves of each operand alone, from number `first_alone` on, and the joint moves of pairs of operands.
  std::vector<Transition> side_by_side(const std::vector<Running>& operands, std::size_t first_alone, Pairing pairing,
                                       Kind kind);
  std::optional<LocatedAction> fuse(const LocatedAction& a, const LocatedAction& b, Pairing pairing) const;

  /// The ways in which `running` lets what follows it start without an event: a finished thread, beside what it
  /// spawned.
  std::vector<Running> endings(const Running& running);
  std::vector<Running> endings_side_by_side(const Running& running);
  std::vector<Running> started_alternatives(const Running& choice);

  Program& program_;
  Terms& terms_;
  Normaliser& normaliser_;
  Valuation& valuation_;
  Budget& budget_;
  Prospects found_;
  std::optional<Action> wanted_;  ///< by `receptions`
  unsigned selections_ = 0;       ///< that the present thread has come out of
};

}  // namespace causeq::aptc
