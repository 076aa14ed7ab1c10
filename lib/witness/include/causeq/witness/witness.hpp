// From a formula that should tell two systems apart to a witness that is known to.
#pragma once

#include <functional>

#include "causeq/logic/world.hpp"
#include "causeq/witness/causal_chain.hpp"
#include "causeq/witness/difference.hpp"
#include "causeq/witness/stuck.hpp"

namespace causeq {

/// What is known of the preorders in one direction. Those in neither list have not been settled.
struct Refinements {
  std::vector<Preorder> finest;  ///< those that hold, and follow from no other that is known to
  std::vector<Preorder> failing;

  [[nodiscard]] bool holds(Preorder preorder) const {
    return std::ranges::any_of(finest, [&](Preorder finer) { return implies(finer, preorder); });
  }
};

/// Where two systems differ, if they are cut into subsystems.
struct Location {
  std::size_t alike = 0;                             ///< pairs that behave alike in any surroundings
  std::vector<Both<std::vector<Origin>>> differing;  ///< the processes of each pair that does not
};

/// Why two systems differ, or why one does not refine the other.
struct Witness {
  /// In the logic of docs/witnesses.md. It has been evaluated on both sides, and holds only on `holds_on`.
  std::string formula;
  Hand holds_on = Hand::kLeft;
  /// The labels of a run that ends where the formula shows the difference; `tau` only where the relation sees it.
  std::vector<std::string> run;
  Difference difference;
  /// That run with all its events, on each side as far as the side can follow it. It may be an outline, unless there is
  /// a loop or a chain in it.
  Both<Trace> traces;
  /// If the able side stays silent for ever: the entries of its trace from this one on are a loop.
  std::optional<std::size_t> loop;

  /// If the sides order the same events differently: what links two of them on one side only.
  std::optional<CausalChain> chain;
  /// What holds up the side that fails. Only its near misses are of interest unless it is `stuck`.
  Blocked blocked;
  bool stuck = false;
  std::optional<Recreation> recreation;  ///< on that side

  /// For an equivalence: under which preorders each side still refines the other.
  Both<Refinements> refinements;
  std::optional<Location> location;
};

/// Two systems, as a witness sees them.
struct Examination {
  Relation relation;
  Both<bool> moves_in_steps;
  /// Whether evaluating a formula takes long enough to do both sides at once, and no more often than necessary.
  bool is_large = false;
  /// What `formula` is evaluated on.
  std::function<std::unique_ptr<logic::World>(Hand, const logic::Formulas&, logic::FormulaId formula)> world;

  [[nodiscard]] bool whole_steps() const { return moves_in_steps.left && moves_in_steps.right; }
};

/// Prunes `formula`, which is meant to be true of the left side only, prints it, reads it back, evaluates that on both
/// sides, and finds the runs that show it.
/// Throws InternalError unless it separates them within the fragment of the relation.
[[nodiscard]] Witness check_and_explain(const Examination& sides, logic::Formulas& formulas, logic::FormulaId formula,
                                        Budget& budget);

/// The witness that `formula` makes, if it is within the fragment of the relation and is known to be true of just one
/// side. This is how a guess becomes a verdict.
[[nodiscard]] std::optional<Witness> try_witness(const Examination& sides, const std::string& formula, Budget& budget);

}  // namespace causeq
