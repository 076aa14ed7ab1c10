// Each preorder by its definition, on quotients: bisimilar states are in all the same preorders.
#include "../seal.hpp"
#include "causeq/certify/rules.hpp"
#include "games.hpp"

namespace causeq::certify {
namespace {

/// A position is an attacker and a defender. The defender moves silently only just before an answer.
class SimulationGame final : public Game {
 public:
  SimulationGame(const Pair& pair, Hand attacker, Meter& meter) : pair_(pair), defenders_(pair, meter) {
    intern({pair.start[attacker]}, defenders_.at(pair.start[other(attacker)]));
  }

  std::vector<Challenge> challenges(PositionId position) override {
    require(index(position) < positions_.size(), "a strategy has a position that is none");
    const Defenders::Attacker attacker{id_at<StateId>(positions_[position][0]), positions_[position][1]};
    const Defenders::Set defender{id_at<DefenderId>(positions_[position][2])};
    if (!pair_.alphabet.has_ranks() && defenders_.state_of(defender[0]) == attacker.state) return {};
    const Defenders::Set ready = defenders_.closure(defender);
    std::vector<Challenge> result;
    for (const Edge edge : pair_.graph.row(attacker.state)) {
      Challenge& challenge = result.emplace_back();
      const bool stays = pair_.alphabet.is_silent(edge.label);
      for (const DefenderId answer : defenders_.answers(stays ? defender : ready, attacker, edge.label))
        challenge.push_back({intern(defenders_.after(attacker, edge), answer)});
    }
    return result;
  }

 private:
  PositionId intern(Defenders::Attacker attacker, DefenderId defender) {
    return positions_.intern(std::array<std::uint64_t, 3>{index(attacker.state), attacker.ranks, index(defender)});
  }

  const Pair& pair_;
  Defenders defenders_;
  Interner<PositionId, std::uint64_t> positions_;
};

void require_included(const Pair& pair, Preorder preorder, Hand attacker, Meter& meter) {
  const Graph& graph = pair.graph;
  const bool sees_divergence = preorder.observation == Observation::kFailuresDivergences;
  const auto diverges = sees_divergence ? on_silent_cycles(graph, pair.alphabet, meter) : IdVector<StateId, bool>();
  const bool subsumes = preorder.observation == Observation::kSubsumption;
  Defenders defenders(pair, meter, subsumes ? Defenders::Causes::kAtMost : Defenders::Causes::kSame);
  defenders.follow_all_runs(
      pair.start[attacker], pair.start[other(attacker)], [&](StateId state, const Defenders::Set& set) {
        const auto any = [&](FunctionRef<bool(StateId)> test) {
          return std::ranges::any_of(set, [&](DefenderId defender) { return test(defenders.state_of(defender)); });
        };
        require(!set.empty(), "a run has no answer");
        if (!pair.alphabet.has_ranks() && any([&](StateId defender) { return defender == state; })) return false;
        if (sees_divergence && any([&](StateId defender) -> bool { return diverges[defender]; })) return false;
        require(!sees_divergence || !diverges[state], "a divergence has no answer");
        const auto refuses_as_much = [&](StateId defender) {
          meter.step(graph.row(defender).size());
          return std::ranges::all_of(graph.row(defender),
                                     [&](Edge edge) { return !graph.edges_with(state, edge.label).empty(); });
        };
        require(!preorder.observes_refusals() || !silent_edges(graph.row(state)).empty() || any(refuses_as_much),
                "a refusal has no answer");
        return true;
      });
}

}  // namespace

// Theorem. Without concurrent visible events each step is one event, and each run a chain. So the plain preorder then
// implies the causal one. For steps it is enough that the attacker has none.
Verdict by_games(const Claim& claim, Base base, Advisor& advisor, Meter& meter) {
  const auto* const preorder = std::get_if<Preorder>(&claim.criterion);
  if (preorder == nullptr) return std::nullopt;
  const Base own = claim.bisimilarity().base;
  // A side that moves in steps is answered by the steps of a causal one, whatever else is asked.
  const bool is_mixed = claim.systems.left->moves_in_steps() != claim.systems.right->moves_in_steps();
  const bool fits = base == Base::kInterleaving || base == own || (base == Base::kStep && base > own && is_mixed);
  if (!fits || (own > Base::kInterleaving && !claim.has_causes()) ||
      (base != Base::kInterleaving && preorder->observes_refusals()))
    return std::nullopt;
  return without_faults([&]() -> Verdict {
    Pair pair(claim, advisor, meter, Pair::Extent::kAsAdvised);
    if (base == Base::kInterleaving) pair.add_states(Keeps::kOrder);
    if (base == Base::kStep) pair.add_steps();
    if (base > Base::kStep) pair.add_histories();
    pair.take_quotient(claim.bisimilarity().abstraction);
    const auto attackers = std::span(kHands).first(claim.question == Question::kEquivalence ? 2 : 1);
    const auto is_concurrent = [&](Hand hand) { return pair.may_be_concurrent(hand, Pair::Edges::kVisible); };
    if (base < own &&
        std::ranges::any_of(own == Base::kStep ? attackers : std::span<const Hand>(kHands), is_concurrent))
      return std::nullopt;
    for (const Hand attacker : attackers) {
      if (preorder->is_simulation()) {
        SimulationGame game(pair, attacker, meter);
        require_won(game, advisor, meter);
      } else {
        require_included(pair, *preorder, attacker, meter);
      }
    }
    return Seal::on(claim);
  });
}

Verdict by_both_refinements(const Claim& claim, const Both<Certificate>& refinements) {
  const auto refines = [&](Hand hand) {
    return refinements[hand].covers(
        {Question::kRefinement, {claim.systems[hand], claim.systems[other(hand)]}, claim.criterion});
  };
  const bool fits = claim.question == Question::kEquivalence && std::holds_alternative<Preorder>(claim.criterion);
  return fits && std::ranges::all_of(kHands, refines) ? Verdict(Seal::on(claim)) : std::nullopt;
}

}  // namespace causeq::certify
