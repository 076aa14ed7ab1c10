// The rules of the proof checker. It knows nets and their firing rule, and none of the methods.
//
// A rule gives a certificate, or nothing if it does not fit the claim or the systems. It throws Rejected if the
// evidence is wrong, and may throw LimitReached and `Meter::Spent`. Systems that are certified to be bisimilar have no
// fault, unless they are one system.
#pragma once

#include "causeq/certify/claim.hpp"
#include "causeq/certify/evidence.hpp"

namespace causeq::certify {

using Verdict = std::optional<Certificate>;

// ---- Bisimilarities, and the preorders that they imply

/// Both sides are one system.
[[nodiscard]] Verdict by_identity(const Claim& claim);
/// The state graphs are bisimilar. For a finer base, nothing visible is concurrent.
[[nodiscard]] Verdict by_state_graphs(const Claim& claim, Advisor& advisor, Meter& meter);
/// The state graphs are bisimilar, and the labels of a run tell its causes.
[[nodiscard]] Verdict by_label_order(const Claim& claim, Advisor& advisor, Meter& meter);
[[nodiscard]] Verdict by_step_graphs(const Claim& claim, Advisor& advisor, Meter& meter);
/// The history graphs are bisimilar, or have the same pomsets. For hhp, undoing shows nothing more.
[[nodiscard]] Verdict by_history_graphs(const Claim& claim, Advisor& advisor, Meter& meter);
/// The game with undoing, for systems without endless runs.
[[nodiscard]] Verdict by_configurations(const Claim& claim, Advisor& advisor, Meter& meter);
[[nodiscard]] Verdict by_one_order(const Claim& claim, const Walk& walk, Both<Siphons*> siphons, Meter& meter);

// ---- Preorders and properties

/// On the graphs of `base`. If that is coarser than the preorder's own, nothing visible is concurrent.
[[nodiscard]] Verdict by_games(const Claim& claim, Base base, Advisor& advisor, Meter& meter);
/// An equivalence under a preorder, from its two refinements.
[[nodiscard]] Verdict by_both_refinements(const Claim& claim, const Both<Certificate>& refinements);
[[nodiscard]] Verdict by_search(const Claim& claim, Advisor& advisor, Meter& meter);
/// For a formula. Each of its conjuncts is in one of `graphs`, and so is each move of the net.
[[nodiscard]] Verdict by_fair_runs(const Claim& claim, std::span<const FairRuns> graphs, Meter& meter);
/// The same on a reduced graph, in which even the unfair runs satisfy it.
[[nodiscard]] Verdict by_all_runs(const Claim& claim, std::unique_ptr<Reducer> reducer, Meter& meter);
/// The same with a symmetry for each of its conjuncts. It finds its own proof, and gives nothing if there is none. It
/// throws InputError at a fault.
[[nodiscard]] Verdict by_symmetric_runs(const Claim& claim, std::span<const std::unique_ptr<Representer>> representers,
                                        Meter& meter);

// ---- Conditions on data

/// Whether `system` stays the same under `relation` if it loses silent events, but never the last one of a marking.
[[nodiscard]] bool is_indifferent_to_silent_choices(System& system, Relation relation, Advisor& advisor, Meter& meter);

// ---- A "no" that rests on reduction

/// The edges of one marking that a verdict or the value of a formula rests on.
struct Excerpt {
  struct Edge {
    LabelId action;
    Flow flow;
    State target;
  };

  State state;  ///< like the targets, in the layout of the net
  std::vector<Edge> edges;
  /// If set, only termination and the events that this accepts were asked for.
  std::function<bool(const net::Firing&)> is_asked_for;
  /// If set, only the silent events that bear on these actions were.
  std::optional<std::vector<LabelId>> focus;
};

/// Throws Rejected unless each excerpt that `next` gives has the edges that `reducer` then gives runs for, and these
/// show all that `criterion` can see. With a `representer`, the edges lead to its representatives.
void check_reduction(System& system, const Criterion& criterion, net::Tracking tracking, Reducer& reducer,
                     FunctionRef<bool(Excerpt&)> next, Meter& meter, Representer* representer = nullptr);

}  // namespace causeq::certify
