// Two nets that differ only in what no relation sees are equivalent, however many states they have.
//
// The proof checker makes a skeleton of each. Here the places of each that can stand in for each other are folded into
// one, and what is left is matched place by place. If that fails, implicit places are dropped, and it is tried again.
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

Task<Outcome> compare_skeletons(Query query) {
  certify::Meter meter(query.budget);
  const Work start = query.budget.spent();
  certify::BySameStructure rule(query.claim(), meter);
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
  co_return Outcome::proved(Method::kSameStructure, rule.conclude(classes, premises), {});
}

}  // namespace

Task<Outcome> methods::same_structure(Query query) {
  const auto moves = for_both([&](Hand hand) { return query.system(hand).net().move_count(); });
  if (std::max(moves.left, moves.right) > tuning::kMostRatioOfLikeNets * std::min(moves.left, moves.right))
    co_yield Pause{.foreseen = tuning::kWorkBeforeUnlikeNetsPerMove * query.move_count()};
  // No pause may follow this, in which a net could grow again.
  std::optional<Outcome> outcome = co_await require_whole_nets(query);
  if (outcome) co_return std::move(*outcome);
  try {
    outcome = co_await compare_skeletons(query);
  } catch (const certify::Unfit& unfit) {
    Obstruction obstruction{unfit.what(), "", unfit.hand};
    if (unfit.move != nullptr && !unfit.move->is_offer())
      obstruction.origin = origin_of_move(query.system(unfit.hand).net(), {{unfit.move, nullptr}});
    co_return Outcome::gave_up(std::move(obstruction));
  }
  co_return std::move(*outcome);
}

}  // namespace causeq
