// Running terms of the causal semantics, and their normal form.
//
// A running term has a *thread* at each leaf: an event, a choice, a selection, a `|`, `delta` or `eps`, each perhaps
// under a pending guard. A finished thread is an `eps` that keeps its causes for whatever waits for it. In normal form
//
// - merges are flat and sorted, and have at most one finished thread;
// - finished threads stand outside relabellings and `|||`, and nested relabellings are one;
// - what `new` started stands outside sequences and `interrupt`, as soon as the operators around it have nothing else
// left;
// - the first operand of a sequence is no sequence, and is not finished;
// - what may interrupt has not started, and counts as one thread after those that it would interrupt.
//
// That keeps a system with finitely many behaviours from having infinitely many terms.
#pragma once

#include "../terms/program.hpp"

namespace causeq::aptc {

using net::Lineage;

struct Running {
  TermRef term = kEps;
  boost::container::small_vector<Lineage, 1> threads;  ///< from left to right
};

class Normaliser {
 public:
  Normaliser(Program& program, net::Lineages& lineages, Budget& budget)
      : program_(program), terms_(program.terms), lineages_(lineages), budget_(budget), pacer_(budget) {}

  /// Starts a term that has not run yet. Each of its first threads gets `guard`, and descends from `lineage`.
  Running start(TermRef term, GuardId guard, const Lineage& lineage);
  /// A term in normal form, with slot i in thread i.
  [[nodiscard]] Running resume(TermRef term) const;

  Running then(Running first, TermRef rest);
  /// `kind` is kMerge or kParallel.
  Running merge(Kind kind, std::vector<Running> parts);
  Running relabel(RelabellingId relabelling, Running inner);
  /// `interrupt(body, handler)`. `entry` is the finished thread that `handler` starts from.
  Running interruptible(Running body, TermRef handler, const Running& entry);
  /// The `entry` of a running `interrupt`.
  [[nodiscard]] Running entry_of(const Running& interrupt) const;
  /// Drops all of `running` but the threads that `new` started, and puts beside those one finished thread that carries
  /// the causes of the dropped ones.
  Running abandon(const Running& running);
  /// `new`, without the finished thread that follows it.
  Running spawn(const Running& inner);
  /// The same behaviour where nothing waits for its end, or `eps` if there is none.
  Running detach(const Running& running);

  /// Takes the changes of state that wait for nothing off the threads of `running`, and adds those of each thread to
  /// `changes`. A thread that has ended is no longer at the start of anything.
  Running settle(Running running, std::vector<std::vector<MarkId>>& changes);

  /// The operands that are running: all of a merge or `|||`, else the first.
  [[nodiscard]] std::vector<Running> parts(const Running& running) const;
  /// What `new` started, and the rest.
  std::pair<std::vector<Running>, Running> split_spawned(Running running);

  Lineage branch(const Lineage& lineage, std::size_t i) { return lineages_.branch(lineages_.parent(lineage), i); }
  /// Starts each of `operands` as a branch of `lineage`.
  std::vector<Running> start_all(std::span<const TermRef> operands, GuardId guard, const Lineage& lineage);
  [[nodiscard]] GuardId guard_of(TermRef thread) const;
  [[nodiscard]] TermRef unguarded(TermRef thread) const;
  /// Counts one level of recursion in a rule, for as long as the result lives.
  [[nodiscard]] Nesting nest() {
    pace();
    return Nesting(depth_);
  }
  [[nodiscard]] Budget& budget() const { return budget_; }
  void pace(std::size_t steps = 1) const { pacer_.step(steps); }

 private:
  Running start_head(TermRef head, GuardId guard, const Lineage& lineage);
  GuardId without_start(GuardId guard);
  [[nodiscard]] std::vector<Running> branches(Running running) const;
  Running assemble(Kind kind, std::vector<Running> parts);
  Running wrap_new(Running inner);
  Running keep_apart(std::vector<Running> sides);
  bool take_finished(Running& running, std::vector<Running>& finished);

  Program& program_;
  Terms& terms_;
  net::Lineages& lineages_;
  Budget& budget_;
  mutable Pacer pacer_;
  unsigned depth_ = 0;
};

}  // namespace causeq::aptc
