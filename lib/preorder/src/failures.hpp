// What CSP's models ask of a state of the attacker, beyond its runs.
#pragma once

#include "causeq/preorder/games.hpp"
#include "subsets.hpp"

namespace causeq {

class Failures {
 public:
  Failures(const Graph& attacker, Specification defender, Observation observation, Budget& budget);

  /// Whether the defender can diverge there, and divergence allows anything.
  [[nodiscard]] bool is_chaos(SubsetId subset, const Subsets& subsets) { return facts(subset, subsets).diverges; }

  /// What `state` may do that no state of `subset` may, as an attack tree that still lacks its run.
  [[nodiscard]] std::optional<AttackTree> attack_tree(StateId state, SubsetId subset, const Subsets& subsets);

 private:
  /// The actions of a stable state. It can refuse all others.
  using Acceptance = std::vector<LabelId>;

  struct Facts {
    bool diverges = false;
    std::vector<Acceptance> least;  ///< of the stable states, those that hold no other
  };

  const Facts& facts(SubsetId subset, const Subsets& subsets);

  const Graph& attacker_;
  Specification defender_;
  Budget& budget_;
  /// Which states lie on a silent cycle; empty unless divergence counts. A state that can reach one is found with it,
  /// since both the search and the subsets are closed under silent moves.
  std::vector<bool> attacker_cycles_;
  std::vector<bool> defender_cycles_;
  IdVector<SubsetId, std::optional<Facts>> facts_;
};

}  // namespace causeq
