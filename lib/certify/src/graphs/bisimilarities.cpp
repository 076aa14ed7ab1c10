// Bisimilarities, by the cheapest graphs that are enough.
#include <set>

#include "../seal.hpp"
#include "causeq/certify/rules.hpp"
#include "games.hpp"
#include "label_order.hpp"

namespace causeq::certify {
namespace {

/// `weak-hhp` is finer than `weak-hp` even without concurrency, so its proofs start from `branching-hp`.
Abstraction to_prove(Relation relation) {
  return relation == Relation{Abstraction::kWeak, Base::kHhp} ? Abstraction::kBranching : relation.abstraction;
}

// Theorem. Let a quotient have no silent edge but loops, and no state with two edges of the same action and causes. Let
// its labels tell the pomset of a run. Then hp bisimilar starts are hhp bisimilar.
//
// Proof. The pomset of a run settles its block. So every isomorphism between two configurations relates them, and
// undoing leaves an isomorphism.
bool is_deterministic(const Pair& pair, Meter& meter) {
  for (std::size_t i = 0; i < pair.graph.state_count(); ++i) {
    std::set<std::pair<LabelId, Sight::Ranks>> events;
    for (const Edge edge : pair.graph.row(id_at<StateId>(i))) {
      meter.step();
      const Sight::Ranks causes = pair.alphabet.has_ranks() ? pair.alphabet[edge.label].causes : 0;
      const bool is_alone = pair.alphabet.is_silent(edge.label)
                                ? edge == Edge{kTau, id_at<StateId>(i)}
                                : events.emplace(pair.alphabet.action(edge.label), causes).second;
      if (!is_alone) return false;
    }
  }
  return true;
}

// Theorem. Let no two visible events be concurrent, and let each silent event that is concurrent with a visible one
// stay within its block. Then branching bisimilar starts are hhp bisimilar.
//
// Proof. Only the last visible event can be undone. That leads to the states just before it and its answer, which are
// related, and then on by such silent events.
bool has_inert_concurrency(Pair& pair, Hand hand) {
  return !pair.may_be_concurrent(hand, Pair::Edges::kSilentAndVisible);
}

/// Whether `hand` has two concurrent events whose step `counts` accepts.
bool has_step(const Claim& claim, Hand hand, Tau tau, Route route, FunctionRef<bool(LabelId, Labels&)> counts,
              Meter& meter) {
  Alphabet alphabet(tau);
  const CausalGraph causal =
      causal_graph(*claim.systems[hand], outlook_of(tau, Keeps::kHistories, net::Tracking::kCauses),
                   Route{std::move(route.reducer)}, hand, alphabet, meter);
  Graph steps;
  add_steps(
      causal, [&](LabelId action) { return !alphabet.is_silent(action); }, 2, alphabet.actions, steps, meter);
  return std::ranges::any_of(steps.edges, [&](Edge edge) {
    return alphabet.actions.is_step(edge.label) && counts(edge.label, alphabet.actions);
  });
}

/// The theorem above, where labels alone cannot tell a choice from concurrency.
bool is_sequential(const Claim& claim, Pair& pair, Advisor& advisor, Meter& meter) {
  const auto any = [](LabelId, Labels&) { return true; };
  const auto is_visible = [](LabelId step, Labels& actions) { return actions.without_tau(step) != kTau; };
  // The sides are hp bisimilar, so one is asked.
  if (has_step(claim, Hand::kRight, pair.alphabet.tau(),
               advisor.route(Hand::kRight, Keeps::kHistories, net::Tracking::kCauses), any, meter))
    return false;
  return std::ranges::all_of(kHands, [&](Hand hand) {
    return has_inert_concurrency(pair, hand) || !has_step(claim, hand, Tau::kVisible, {}, is_visible, meter);
  });
}

}  // namespace

Verdict by_identity(const Claim& claim) {
  const bool fits = claim.question != Question::kProperty && claim.systems.left == claim.systems.right;
  return fits ? Verdict(Seal::on(claim)) : std::nullopt;
}

// Theorem. Without concurrent visible events every run is a chain, so all bases up to hp agree with `interleaving`.
Verdict by_state_graphs(const Claim& claim, Advisor& advisor, Meter& meter) {
  if (claim.question == Question::kProperty || (claim.bisimilarity().base > Base::kInterleaving && !claim.has_causes()))
    return std::nullopt;
  return without_faults([&]() -> Verdict {
    const Relation relation = claim.bisimilarity();
    Pair pair(claim, advisor, meter);
    pair.add_states(Keeps::kOrder);
    const auto is_concurrent = [&](Hand hand) { return pair.may_be_concurrent(hand, Pair::Edges::kVisible); };
    const auto is_inert = [&](Hand hand) { return has_inert_concurrency(pair, hand); };
    // Concurrency is looked for before a saturation blurs it.
    pair.take_quotient(Pair::plain(relation.abstraction));
    if (relation.base > Base::kInterleaving && std::ranges::any_of(kHands, is_concurrent)) return std::nullopt;
    if (relation.base == Base::kHhp && !std::ranges::all_of(kHands, is_inert)) return std::nullopt;
    require(pair.are_bisimilar(to_prove(relation)), "the state graphs are not bisimilar");
    return Seal::on(claim);
  });
}

Verdict by_label_order(const Claim& claim, Advisor& advisor, Meter& meter) {
  if (!claim.has_causes() || claim.systems.left->moves_in_steps() || claim.systems.right->moves_in_steps())
    return std::nullopt;
  return without_faults([&]() -> Verdict {
    const Relation relation = claim.bisimilarity();
    Pair pair(claim, advisor, meter);
    if (!add_states_with_label_order(claim, pair, meter)) return std::nullopt;
    pair.take_quotient(Pair::plain(relation.abstraction));
    if (relation.base == Base::kHhp && !is_deterministic(pair, meter)) return std::nullopt;
    require(pair.are_bisimilar(to_prove(relation)), "the state graphs are not bisimilar");
    return Seal::on(claim);
  });
}

Verdict by_step_graphs(const Claim& claim, Advisor& advisor, Meter& meter) {
  if (!claim.has_causes() || claim.bisimilarity().base > Base::kStep) return std::nullopt;
  return without_faults([&]() -> Verdict {
    const Abstraction abstraction = claim.bisimilarity().abstraction;
    Pair pair(claim, advisor, meter);
    pair.add_steps();
    pair.take_quotient(Pair::plain(abstraction));
    require(pair.are_bisimilar(abstraction), "the step graphs are not bisimilar");
    return Seal::on(claim);
  });
}

Verdict by_history_graphs(const Claim& claim, Advisor& advisor, Meter& meter) {
  if (!claim.has_causes()) return std::nullopt;
  return without_faults([&]() -> Verdict {
    const Relation relation = claim.bisimilarity();
    Pair pair(claim, advisor, meter);
    pair.add_histories();
    pair.take_quotient(Pair::plain(relation.abstraction));
    if (relation.base <= Base::kPomset && !pair.starts_agree(relation.abstraction)) {
      require_same_pomsets(pair, relation.abstraction, advisor, meter);
      return Seal::on(claim);
    }
    require(pair.are_bisimilar(to_prove(relation)), "the history graphs are not bisimilar");
    if (relation.base == Base::kHhp && !is_deterministic(pair, meter) && !is_sequential(claim, pair, advisor, meter))
      return std::nullopt;
    return Seal::on(claim);
  });
}

// Theorem. Let the divbranching quotient of a system have no silent edge. Take away silent events, but leave one to
// each marking that has any. Then what remains is rooted divbranching bisimilar to the system. If no two visible events
// are concurrent, that is so for all bases up to hp.
//
// Proof. Silent events lead to a marking that has none, within the same block. That has every edge of the block.
bool is_indifferent_to_silent_choices(System& system, Relation relation, Advisor& advisor, Meter& meter) {
  if (relation.abstraction == Abstraction::kStrong || relation.base == Base::kHhp || system.moves_in_steps())
    return false;
  return without_faults([&] {
    const Claim claim{Question::kEquivalence, {&system, &system}, Relation{Abstraction::kDivbranching, relation.base}};
    Pair pair(claim, advisor, meter);
    pair.add_states(Keeps::kOrder);
    pair.take_quotient(Abstraction::kDivbranching);
    return std::ranges::count(pair.graph.edges, kTau, &Edge::label) == 0 &&
           (relation.base == Base::kInterleaving ||
            (system.has_causes() && !pair.may_be_concurrent(Hand::kLeft, Pair::Edges::kVisible)));
  });
}

}  // namespace causeq::certify
