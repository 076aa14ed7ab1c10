// Wrong walks, parts, gathers, classes of places and subsystems.
#include "causeq/certify/premises.hpp"
#include "causeq/reduction/gathers.hpp"
#include "causeq/reduction/parts.hpp"
#include "causeq/reduction/subsystems.hpp"
#include "causeq/refine/refine.hpp"
#include "damage.hpp"
#include "structure/folding.hpp"
#include "structure/matching.hpp"
#include "wide/whole_nets.hpp"

namespace causeq::test {
namespace {

using certify::Walk;
using Attempted = std::optional<certify::Verdict>;

Relation some_relation(Dice& dice) { return {dice.one_of(kAbstractions), kBases[1 + dice.below(3)]}; }

bool are_whole(Both<Side*> sides, Budget& budget) {
  return sides.left->dependencies(budget) != nullptr && sides.right->dependencies(budget) != nullptr;
}

/// Hands the evidence of a walk to `check`, if that succeeds.
bool walk(Both<Side*> sides, Abstraction abstraction, Budget& budget,
          FunctionRef<void(const Walk&, Both<certify::Siphons*>)> check) {
  if (!are_whole(sides, budget)) return false;
  OneOrderWalk walk(sides, abstraction, budget);
  if (walk.run(OneOrderWalk::Patience::kWhileLinear).finish()) return false;
  walk.present(check);
  return true;
}

void damage(Walk& walk, Dice& dice) {
  const Hand hand = dice.one_of(kHands);
  Walk::Position& position = walk.positions.at(dice.below(walk.positions.size()));
  if (position.sets.empty()) {
    position.is_anchor = false;
    return;
  }
  std::vector<Walk::Edge>& set = dice.one_of(position.sets);
  Walk::Edge& edge = dice.one_of(set);
  switch (dice.below(9)) {
    case 0: return dice.drop_one(position.sets);
    case 1: return dice.drop_one(set);
    case 2: return dice.drop_one(edge.inert[hand]);
    case 3: return dice.drop_one(walk.names[hand]);
    case 4: return edge.inert[hand].push_back(dice.one_of(walk.names[hand]).transition);
    case 5: return std::swap(edge.events[hand], dice.one_of(set).events[hand]);
    case 6: return std::swap(dice.one_of(walk.names[hand]).name, dice.one_of(walk.names[hand]).name);
    case 7: edge.target = id_at<certify::PositionId>(dice.below(walk.positions.size() + 1)); return;
    default: edge.events[hand] = {dice.one_of(walk.names[hand]).transition, {}};
  }
}

/// The walk is made for `branching-`, so the claim may well be false.
TEST(DamagedShortcuts, AWalkProvesNothingFalse) {
  Damages damages;
  const std::uint32_t seeds = std::max(400U, seed_count(4000));
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    Dice dice(seed, 1);
    damages.check(model_to_damage(seed).text, Question::kEquivalence, some_relation(dice),
                  [&](Pair& pair, const certify::Claim& claim, certify::Meter& meter) {
                    Attempted verdict;
                    walk({&pair.side(Hand::kLeft), &pair.side(Hand::kRight)}, Abstraction::kBranching, meter.budget(),
                         [&](Walk evidence, Both<certify::Siphons*> siphons) {
                           if (dice.below(4) != 0) damage(evidence, dice);
                           verdict = by_one_order(claim, evidence, siphons, meter);
                         });
                    return verdict;
                  });
  }
  damages.print();
  EXPECT_GT(damages.accepted, seeds / 50);
  EXPECT_GT(damages.rejected_true, seeds / 20);
  EXPECT_GT(damages.rejected_false, seeds / 200);
}

certify::Verdict proof_of(const certify::Claim& premise, Budget& budget) {
  Both<Side> sides{Side(*premise.systems.left), Side(*premise.systems.right)};
  return decide(premise.question, {&sides.left, &sides.right}, premise.criterion, {.witness = false, .certify = true},
                budget)
      .certificate;
}

void damage(certify::Part& part, const net::Net& net, Dice& dice) {
  switch (dice.below(6)) {
    case 0: return dice.drop_one(part.places);
    case 1: return dice.drop_one(part.exits);
    case 2: return dice.drop_one(part.branches);
    case 3: return part.branches.push_back(part.branches.back() + 1);
    case 4: return part.exits.push_back(dice.one_of(part.places));
    default: part.places.push_back(id_at<net::PlaceId>(dice.below(net.place_count())));
  }
}

TEST(DamagedShortcuts, PartsProveNothingFalse) {
  Damages damages;
  const std::uint32_t seeds = std::max(400U, seed_count(4000));
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    Dice dice(seed, 1);
    damages.check(model_to_damage(seed).text, Question::kEquivalence, some_relation(dice),
                  [&](Pair& pair, const certify::Claim& claim, certify::Meter& meter) -> Attempted {
                    Budget& budget = meter.budget();
                    if (!are_whole({&pair.side(Hand::kLeft), &pair.side(Hand::kRight)}, budget)) return std::nullopt;
                    auto parts = for_both([&](Hand hand) {
                      const auto found = reduction::find_parts(*pair.side(hand).dependencies(budget), budget);
                      return std::vector<certify::Part>(found.begin(), found.end());
                    });
                    if (parts.left.empty() || parts.left.size() != parts.right.size()) return std::nullopt;
                    const Hand hand = dice.one_of(kHands);
                    if (dice.below(4) != 0) damage(dice.one_of(parts[hand]), claim.systems[hand]->net(), dice);
                    certify::ByParts rule(claim, parts, meter);
                    Both<Side> outer{Side(rule.surroundings(Hand::kLeft)), Side(rule.surroundings(Hand::kRight))};
                    const auto accept = [&](const Walk& evidence, Both<certify::Siphons*> siphons) {
                      rule.accept_surroundings(evidence, siphons);
                    };
                    walk({&outer.left, &outer.right}, claim.bisimilarity().abstraction, budget, accept);
                    // What could not be proved is passed over, which the rule must notice.
                    for (std::size_t i = 0; i < parts.left.size(); ++i) {
                      if (const certify::Verdict proof = proof_of(rule.next_premise(), budget)) rule.accept(*proof);
                    }
                    return rule.conclude();
                  });
  }
  damages.print();
  EXPECT_GT(damages.accepted, seeds / 200);
  EXPECT_GT(damages.rejected_true, seeds / 50);
  EXPECT_GT(damages.rejected_false, seeds / 50);
}

void damage(certify::GatheredPlace& messages, const reduction::Dependencies& tables, Dice& dice) {
  certify::GatheredPlace::Gather& gather = dice.one_of(messages.gathers);
  certify::GatheredPlace::Row& row = dice.one_of(gather);
  switch (dice.below(6)) {
    case 0: return dice.drop_one(row);
    case 1: return dice.drop_one(gather);
    case 2: return row.push_back(&tables.move(id_at<net::MoveId>(dice.below(tables.net().move_count()))));
    case 3: return gather.push_back(certify::GatheredPlace::Row(dice.one_of(dice.one_of(messages.gathers))));
    case 4: return messages.senders.clear();
    default: ++messages.sender_count;
  }
}

TEST(DamagedShortcuts, GathersProveNothingFalse) {
  Damages damages;
  const std::uint32_t seeds = std::max(200U, seed_count(1000));
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    Dice dice(seed, 1);
    damages.check(random_team(seed).text, Question::kEquivalence, some_relation(dice),
                  [&](Pair& pair, const certify::Claim& claim, certify::Meter& meter) -> Attempted {
                    Budget& budget = meter.budget();
                    if (!are_whole({&pair.side(Hand::kLeft), &pair.side(Hand::kRight)}, budget)) return std::nullopt;
                    auto places = for_both([&](Hand hand) {
                      return reduction::find_gathers(*pair.side(hand).dependencies(budget), budget);
                    });
                    if (places.left.empty()) return std::nullopt;
                    if (dice.below(4) != 0)
                      damage(dice.one_of(places.left), *pair.side(Hand::kLeft).dependencies(budget), dice);
                    const certify::ByGathering rule(claim, places, meter);
                    const certify::Verdict proof = proof_of(rule.premise(), budget);
                    return proof ? certify::Verdict(rule.conclude(*proof)) : std::nullopt;
                  });
  }
  damages.print();
  EXPECT_GT(damages.accepted, seeds / 50);
  EXPECT_GT(damages.rejected_true, seeds / 50);
  EXPECT_GT(damages.rejected_false, seeds / 50);
}

/// By matching, or where that fails, by pairing the places of each kind in their order.
Both<certify::BySameStructure::Classes> some_classes(const certify::BySameStructure& rule, Budget& budget) {
  using ClassId = certify::BySameStructure::ClassId;
  const auto foldings = for_both([&](Hand hand) { return fold(rule.skeleton(hand), budget).finish(); });
  const auto matched = match({&foldings.left.folded, &foldings.right.folded}, budget).finish();
  const auto* const isomorphism = std::get_if<Isomorphism>(&matched);
  std::map<std::pair<certify::KindId, std::size_t>, ClassId> by_order;
  return for_both([&](Hand hand) {
    std::map<certify::KindId, std::size_t> seen;
    certify::BySameStructure::Classes of_folded;
    for (const certify::Skeleton::Place& place : foldings[hand].folded.places)
      of_folded.push_back(
          by_order.try_emplace({place.kind, seen[place.kind]++}, id_at<ClassId>(by_order.size())).first->second);
    return foldings[hand].unfolded(isomorphism != nullptr ? (*isomorphism)[hand] : of_folded);
  });
}

TEST(DamagedShortcuts, ClassesOfPlacesProveNothingFalse) {
  Damages damages;
  const std::uint32_t seeds = std::max(400U, seed_count(4000));
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    Dice dice(seed, 1);
    damages.check(model_to_damage(seed).text, Question::kEquivalence, some_relation(dice),
                  [&](Pair& pair, const certify::Claim& claim, certify::Meter& meter) -> Attempted {
                    if (!are_whole({&pair.side(Hand::kLeft), &pair.side(Hand::kRight)}, meter.budget()))
                      return std::nullopt;
                    const certify::BySameStructure rule(claim, meter);
                    auto classes = some_classes(rule, meter.budget());
                    const auto one = dice.one_of(classes.left);
                    const auto two = dice.one_of(classes.right);
                    const std::size_t way = dice.below(4);
                    if (way == 0) dice.one_of(classes.left) = two;
                    for (const Hand hand : kHands) {
                      if (way == 1) std::ranges::replace(classes[hand], one, two);
                    }
                    return rule.conclude(classes, for_both([&](Hand hand) {
                                           const auto premise = rule.premise(hand);
                                           return premise && way != 2 ? proof_of(*premise, meter.budget())
                                                                      : std::nullopt;
                                         }));
                  });
  }
  damages.print();
  EXPECT_GT(damages.accepted, seeds / 20);
  EXPECT_GT(damages.rejected_true, seeds / 50);
  EXPECT_GT(damages.rejected_false, seeds / 20);
}

/// Any set of places, with the machine of the right kind or one that is too coarse.
void replace_carelessly(certify::BySubsystems& rule, Hand hand, std::vector<net::PlaceId> places,
                        Abstraction abstraction, Budget& budget) try {
  Side opened(rule.open(hand, std::move(places)));
  const GraphView graph = opened.graph({.tau = Tau::kSilent}, budget);
  System machine(LabelledGraph{minimise(graph.graph, abstraction, budget), graph.labels});
  const certify::Verdict proof =
      proof_of({Question::kEquivalence, {&opened.system(), &machine}, rule.relation()}, budget);
  opened.forget();
  if (proof) rule.replace(machine, *proof);
} catch (const certify::Unfit&) {
  return;
}

TEST(DamagedShortcuts, SubsystemsProveNothingFalse) {
  Damages damages;
  const std::uint32_t seeds = std::max(200U, seed_count(1500));
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    Dice dice(seed, 1);
    damages.check(
        (seed % 2 == 0 ? random_stages(seed) : model_to_damage(seed / 2)).text, Question::kEquivalence,
        some_relation(dice), [&](Pair& pair, const certify::Claim& claim, certify::Meter& meter) -> Attempted {
          Budget& budget = meter.budget();
          if (!are_whole({&pair.side(Hand::kLeft), &pair.side(Hand::kRight)}, budget)) return std::nullopt;
          auto found = for_both(
              [&](Hand hand) { return reduction::find_subsystems(*pair.side(hand).dependencies(budget), budget); });
          const auto counts = for_both([&](Hand hand) { return claim.systems[hand]->net().place_count(); });
          certify::BySubsystems rule(claim, meter);
          for (const Hand hand : kHands) {
            for (reduction::Subsystem& subsystem : found[hand]) {
              std::vector<net::PlaceId> places = subsystem.processes.empty() || dice.below(2) == 0
                                                     ? subsystem.places
                                                     : dice.one_of(subsystem.processes).places;
              if (dice.below(3) == 0) dice.drop_one(places);
              if (dice.below(8) == 0) places.push_back(id_at<net::PlaceId>(dice.below(counts[hand])));
              replace_carelessly(rule, hand, places,
                                 dice.below(4) == 0 ? Abstraction::kWeak : rule.relation().abstraction, budget);
            }
          }
          const certify::Verdict proof = proof_of(rule.premise(), budget);
          return proof ? certify::Verdict(rule.conclude(*proof)) : std::nullopt;
        });
  }
  damages.print();
  EXPECT_GT(damages.accepted, seeds / 10);
}

}  // namespace
}  // namespace causeq::test
