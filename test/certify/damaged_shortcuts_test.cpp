// Wrong walks, gathers, classes of places, implicit places and subsystems.
#include "causeq/certify/premises.hpp"
#include "causeq/reduction/gathers.hpp"
#include "causeq/reduction/subsystems.hpp"
#include "causeq/refine/refine.hpp"
#include "damage.hpp"
#include "structure/folding.hpp"
#include "structure/implicit_places.hpp"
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
  if (walk.run().finish()) return false;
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

void damage(certify::ImplicitPlace& implicit, std::size_t places, Dice& dice) {
  const auto some_place = id_at<net::PlaceId>(dice.below(places));
  switch (dice.below(5)) {
    case 0: return dice.drop_one(implicit.shadow);
    case 1: return dice.drop_one(implicit.bound);
    case 2: return implicit.shadow.push_back(some_place);
    case 3: implicit.bound = {implicit.place}; return;
    default: implicit.place = some_place;
  }
}

/// They are found for `interleaving`, which needs no bound, or else for the relation itself.
TEST(DamagedShortcuts, ImplicitPlacesProveNothingFalse) {
  Damages damages;
  const std::uint32_t seeds = std::max(1000U, seed_count(4000));
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    Dice dice(seed, 1);
    damages.check(random_nets(seed), some_relation(dice),
                  [&](Pair&, const certify::Claim& claim, certify::Meter& meter) -> Attempted {
                    certify::BySameStructure rule(claim, meter);
                    const Base base = dice.below(3) == 0 ? Base::kInterleaving : claim.bisimilarity().base;
                    auto places = for_both(
                        [&](Hand hand) { return find_implicit_places(rule.skeleton(hand), base, meter.budget()); });
                    if (places.right.empty()) return std::nullopt;
                    if (dice.below(2) == 0)
                      damage(dice.one_of(places.right), rule.skeleton(Hand::kRight).places.size(), dice);
                    for (const Hand hand : kHands) rule.drop(hand, places[hand]);
                    return rule.conclude(some_classes(rule, meter.budget()), {});
                  });
  }
  damages.print();
  EXPECT_GT(damages.accepted, seeds / 200);
  EXPECT_GT(damages.rejected_true, seeds / 200);
  EXPECT_GT(damages.rejected_false, seeds / 200);
}

void damage(certify::Subsystem& subsystem, const net::Net& net, Dice& dice) {
  const auto some_place = id_at<net::PlaceId>(dice.below(net.place_count()));
  switch (dice.below(12)) {
    case 0: return dice.drop_one(subsystem.entries);
    case 1: return dice.drop_one(subsystem.exits);
    case 2: return dice.drop_one(subsystem.interface.places);
    case 3: return dice.drop_one(subsystem.interface.sides);
    case 4: subsystem.interface = {}; return;
    case 5: return subsystem.entries.push_back({some_place});
    case 6: return subsystem.exits.push_back(some_place);
    case 7: return subsystem.forks.push_back(some_place);
    case 8: return subsystem.interface.places.push_back(some_place);
    case 9: return subsystem.interface.variables.push_back(id_at<net::VariableId>(dice.below(2)));
    default: subsystem.starts_at_once = !subsystem.starts_at_once;
  }
}

/// With the machine of the right kind, or one that is too coarse.
void minimise_carelessly(certify::BySubsystems& rule, Hand hand, const certify::Subsystem& subsystem, Dice& dice,
                         Budget& budget) {
  System& system = rule.open(hand, subsystem);
  if (rule.follow_precedent(static_cast<certify::BySubsystems::Use>(hand))) return;
  const Relation relation = rule.relation_for_machine(hand);
  const Abstraction abstraction = dice.below(4) == 0 ? Abstraction::kWeak : relation.abstraction;
  std::optional<System> machine;
  {
    Side opened(system);
    const GraphView graph = opened.graph({.tau = Tau::kSilent}, budget);
    machine.emplace(LabelledGraph{minimise(graph.graph, abstraction, budget), graph.labels});
  }
  const certify::Verdict proof = proof_of({Question::kEquivalence, {&system, &machine.value()}, relation}, budget);
  if (proof) rule.replace(hand, machine.value(), *proof);
}

void pair_carelessly(certify::BySubsystems& rule, const Both<certify::Subsystem>& pair, Budget& budget) {
  for (const Hand hand : kHands) static_cast<void>(rule.open(hand, pair[hand]));
  if (rule.follow_precedent(certify::BySubsystems::Use::kPair)) return;
  if (const certify::Verdict proof = proof_of(rule.pair_premise(), budget)) rule.replace_pair(*proof);
}

/// Subsystems are taken as they come, whether or not they overlap.
TEST(DamagedShortcuts, SubsystemsProveNothingFalse) {
  Damages damages;
  const std::uint32_t seeds = std::max(400U, seed_count(3000));
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    Dice dice(seed, 1);
    const auto attempt = [&](Pair&, const certify::Claim& claim, certify::Meter& meter) -> Attempted {
      Budget& budget = meter.budget();
      const auto found = for_both(
          [&](Hand hand) { return reduction::find_subsystems(claim.systems[hand]->net(), budget).subsystems; });
      certify::Precedents precedents;
      certify::BySubsystems rule(claim, precedents, meter);
      for (std::size_t i = 1; i < std::min(found.left.size(), found.right.size()); ++i) {
        Both<certify::Subsystem> pair{found.left[i], found.right[i]};
        const Hand hand = dice.one_of(kHands);
        if (dice.below(3) == 0) damage(pair[hand], claim.systems[hand]->net(), dice);
        try {
          if (dice.below(2) == 0) {
            pair_carelessly(rule, pair, budget);
          } else {
            minimise_carelessly(rule, hand, pair[hand], dice, budget);
          }
        } catch (const certify::Unfit&) {
          continue;
        }
      }
      const certify::Verdict proof = proof_of(rule.premise(), budget);
      return proof ? certify::Verdict(rule.conclude(*proof)) : std::nullopt;
    };
    damages.check((seed % 2 == 0 ? random_stages(seed) : model_to_damage(seed / 2)).text, Question::kEquivalence,
                  some_relation(dice), attempt);
  }
  damages.print();
  EXPECT_GT(damages.accepted, seeds / 10);
  EXPECT_GT(damages.rejected_true, seeds / 100);
  EXPECT_GT(damages.rejected_false, seeds / 100);
}

}  // namespace
}  // namespace causeq::test
