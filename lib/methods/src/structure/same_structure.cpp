// Two nets that differ only in what no relation sees are equivalent, however many states they have.
//
// The proof checker makes a skeleton of each. Here the places of each that can stand in for each other are folded into
// one, and what is left is matched place by place. If that fails, implicit places are dropped, and it is tried again.
//
// `used-structure` does the same with only the events and the values that really occur. That takes the states of the
// sides, but not their histories.
#include <fmt/core.h>

#include "../wide/whole_nets.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/methods/methods.hpp"
#include "folding.hpp"
#include "implicit_places.hpp"
#include "matching.hpp"

namespace causeq {
namespace {

Origin origin_of_move(const net::Net& net, const net::Firing& firing) {
  const std::vector<Origin> origins = net.source().describe(net, firing).origins;
  return origins.empty() ? Origin{} : origins.front();
}

Outcome gave_up_at(const Query& query, const Mismatch& mismatch) {
  Obstruction obstruction{"the sides do not start or end alike", "", mismatch.hand};
  if (mismatch.event.both[0] != nullptr) {
    const net::Net& net = query.system(mismatch.hand).net();
    obstruction.reason = fmt::format("the net around `{}` has another shape than on the other side",
                                     net.source().describe(net, mismatch.event).action);
    obstruction.origin = origin_of_move(net, mismatch.event);
  }
  return Outcome::gave_up(std::move(obstruction));
}

/// Returns whether there were any.
bool drop_implicit_places(const Query& query, certify::BySameStructure& rule) {
  bool has_dropped = false;
  for (const Hand hand : kHands) {
    const auto places = find_implicit_places(rule.skeleton(hand), query.claim().bisimilarity().base, query.budget);
    if (!places.empty()) rule.drop(hand, places);
    has_dropped = has_dropped || !places.empty();
  }
  return has_dropped;
}

Task<Outcome> match_skeletons(Query query, Both<const certify::Usage*> usages) {
  certify::Meter meter(query.budget);
  const Work start = query.budget.spent();
  certify::BySameStructure rule(query.claim(), meter, usages);
  // The rest takes about as long again, and any other method would take longer.
  co_yield Pause{.earned = tuning::kWorkOfMatchingPerWorkOfSkeletons * (query.budget.spent() - start)};
  Both<Folding> foldings;
  std::variant<Isomorphism, Mismatch> matched;
  for (std::size_t round = 1;; ++round) {
    for (const Hand hand : kHands) foldings[hand] = co_await fold(rule.skeleton(hand), query.budget);
    const Both<const certify::Skeleton*> folded{&foldings.left.folded, &foldings.right.folded};
    matched = co_await match(folded, query.budget);
    if (rule.skeleton(Hand::kLeft).may_terminate != rule.skeleton(Hand::kRight).may_terminate &&
        std::holds_alternative<Isomorphism>(matched))
      matched = Mismatch{Hand::kLeft};
    const auto* const mismatch = std::get_if<Mismatch>(&matched);
    if (mismatch == nullptr) break;
    if (round == tuning::kRoundsOfImplicitPlaces || !drop_implicit_places(query, rule))
      co_return gave_up_at(query, *mismatch);
  }

  Both<certify::BySameStructure::Classes> classes;
  Both<std::optional<certify::Certificate>> premises;
  DecideOptions options = query.options.for_premise();
  options.witness = false;
  for (const Hand hand : kHands) {
    classes[hand] = foldings[hand].unfolded(std::get<Isomorphism>(matched)[hand]);
    const std::optional<certify::Claim> premise = rule.premise(hand);
    if (!premise) continue;
    const Both<Side*> side{query.sides[hand], query.sides[hand]};
    const Decision decision = co_await query.ask(premise->question, side, premise->criterion, options, query.budget);
    premises[hand] = decision.certificate;
    if (!premises[hand]) {
      co_return Outcome::gave_up(Obstruction{"the structure is the same, but a run may lead to a fault of the model",
                                             "guard what could leave its range", hand});
    }
  }
  if (usages.left == nullptr) co_return Outcome::proved(Method::kSameStructure, rule.conclude(classes, premises), {});
  co_return Outcome::proved(Method::kUsedStructure, rule.conclude(classes, premises),
                            {std::max(usages.left->state_count(), usages.right->state_count()), 0});
}

Task<Outcome> compare_skeletons(Query query, Both<const certify::Usage*> usages) {
  try {
    co_return co_await match_skeletons(query, usages);
  } catch (const certify::Unfit& unfit) {
    Obstruction obstruction{unfit.what(), "", unfit.hand};
    if (unfit.move != nullptr && !unfit.move->is_offer())
      obstruction.origin = origin_of_move(query.system(unfit.hand).net(), {{unfit.move, nullptr}});
    co_return Outcome::gave_up(std::move(obstruction));
  }
}

}  // namespace

Task<Outcome> methods::same_structure(Query query) {
  const auto moves = for_both([&](Hand hand) { return query.system(hand).net().move_count(); });
  if (std::max(moves.left, moves.right) > tuning::kMostRatioOfLikeNets * std::min(moves.left, moves.right))
    co_yield Pause{.foreseen = tuning::kWorkBeforeUnlikeNetsPerMove * query.move_count()};
  // No pause may follow this, in which a net could grow again.
  std::optional<Outcome> refusal = co_await require_whole_nets(query);
  if (refusal) co_return std::move(*refusal);
  const Both<const certify::Usage*> none{};
  co_return co_await compare_skeletons(query, none);
}

Task<Outcome> methods::used_structure(Query query) {
  if (std::optional<Outcome> refusal = refuse_all_but_plain_nets(query)) co_return std::move(*refusal);
  certify::Meter meter(query.budget);
  Both<certify::Usage> usages{{query.system(Hand::kLeft), meter}, {query.system(Hand::kRight), meter}};
  for (const Hand hand : kHands) {
    while (!usages[hand].is_complete()) {
      try {
        usages[hand].visit_states(tuning::kStatesOfUsagePiece);
      } catch (const InputError& fault) {
        co_return Outcome::gave_up(fault);
      }
      co_yield Pause{};
    }
  }
  const Both<const certify::Usage*> both{&usages.left, &usages.right};
  co_return co_await compare_skeletons(query, both);
}

}  // namespace causeq
