// The graph of a net, or of a slice of it, with the events on its edges and what fairness asks of those.
//
// Theorem (skipping). Let a move be all that its thread can do, need nothing else, be due, be in no set of the formula
// or of an assumption, change nothing that a condition reads, and lead to no fork or join. Let each edge be an event
// followed by such moves. Then each complete run of the net has a path with the same moments, up to repetition, whose
// markings are those of the run after some skipped moves that it has yet to make.
//
// Proof. Such a move disables nothing, so the path can take each event of the run, unless it has skipped that already.
// The run makes each skipped move in the end, since its thread would otherwise stand still with a due event.
#pragma once

#include <map>

#include "causeq/certify/claim.hpp"
#include "causeq/certify/evidence.hpp"
#include "causeq/certify/representer.hpp"
#include "causeq/net/threads.hpp"

namespace causeq::certify {

/// The sets and the assumptions of a formula, as they apply to the labels and moves of one net.
class Demands {
 public:
  Demands(const net::Net& net, const Property& property) : net_(net), property_(property) {}

  /// For each set of the formula.
  [[nodiscard]] const std::vector<bool>& is_in_set(LabelId action) { return of(action).is_in_set; }
  [[nodiscard]] bool is_due(LabelId action) { return of(action).is_due; }
  /// The numbers of the assumptions that an event serves. Those of `delivery` come last. `move` may be null.
  [[nodiscard]] std::vector<std::size_t> served_by(LabelId action, const net::Move* move);
  [[nodiscard]] bool is_strong(std::size_t assumption) const {
    const auto& stated = property_.fairness.assumptions;
    return assumption >= stated.size() || stated[assumption].is_strong;
  }

 private:
  struct OfLabel {
    std::vector<bool> is_in_set;
    bool is_due;
    std::vector<std::size_t> assumptions;
  };
  const OfLabel& of(LabelId action);

  const net::Net& net_;
  const Property& property_;
  std::map<LabelId, OfLabel> labels_;
  std::map<net::Letter, std::size_t> letters_;
};

struct RunGraph {
  struct Event {
    LabelId action;
    std::optional<net::Firing> firing;  ///< none for termination, and in a stored graph
    std::vector<const net::Move*> skipped;
    Permutation permutation;  ///< from its target to the representative of that; empty without a symmetry
    bool is_due;
    std::vector<std::size_t> assumptions;  ///< that it serves, and that have no event outside the slice
    net::Threads threads;
  };

  /// Throws Rejected unless the slice of `evidence` is one, and has all that the conjuncts see. Throws InputError.
  ///
  /// Theorem (symmetry; Emerson and Sistla). With a `representer`, and then without a slice or skipping, each run has a
  /// path with the same moments. Its threads and assumptions are those that the permutations lead along that path.
  RunGraph(System& explored, const Property& property, const FairRuns& evidence, Demands& demands, Meter& meter,
           Representer* representer = nullptr);
  /// The reduced graph of the system, in which no event has a thread or serves an assumption.
  ///
  /// Theorem (all runs). Let the reduction see the sets, the optional events and all that changes a condition. It keeps
  /// divbranching bisimilarity. So each run of the net that is endless, terminates or rests has a path with the same
  /// moments, up to repetition, that does the same. A state without a due event has no unseen one.
  RunGraph(System& explored, const Criterion& formula, std::unique_ptr<Reducer> reducer, Demands& demands,
           Meter& meter);

  /// What a thread or an assumption is called after `event`.
  [[nodiscard]] net::Thread renamed(const Event& event, net::Thread thread) const;
  [[nodiscard]] std::size_t renamed(const Event& event, std::size_t assumption) const;
  /// It is the same for all that an assumption may be called.
  [[nodiscard]] std::uint64_t orbit_of(std::size_t assumption) const;

  System& system;
  const Symmetry* symmetry = nullptr;
  bool skips = false;
  Graph graph;  ///< the target of a termination means nothing
  IdVector<LabelId, Event> events;
  Interner<StateId, Word> states;  ///< none for a stored graph
};

}  // namespace causeq::certify
