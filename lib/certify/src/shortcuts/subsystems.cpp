// ../subsystems has the words. Without a breach, a side is the product of its opened subsystems and its surroundings
// that takes the ports together: an event has the causes that either gives it, and all terminate at once.
//
// Theorem. Let an opened subsystem be bisimilar to a state machine: under hp, or under `interleaving` if no more is
// asked. Then the side is bisimilar to itself with the machine in place of the subsystem.
//
// Proof. The defender copies the events of the rest, and answers those of the subsystem by its strategy for the
// machine. Only ports change or wait for what is outside, and they are matched one for one. Causes cross the border
// only at the start and at ports, and the strategy keeps the order among those and the visible events. The end is
// inert.
//
// Theorem. Let the opened subsystems of each pair be bisimilar, and let the surroundings be so under hp, or hhp if that
// is asked. Then so are the sides. The pair needs hp too, unless each of its events is a cause of all its ports. If it
// is independent of the rest, it and the rest need only what is asked, which may be a preorder.
//
// Proof. The defender plays the pairs and the surroundings by their own strategies, which answer a port by the same
// port, and takes each end as soon as it can. A stand-in can always end, so the surroundings show when it starts, and
// by which causes. The root condition reaches into the pairs that start at once.
#include <fmt/core.h>

#include "../graphs/properties.hpp"
#include "../seal.hpp"
#include "../skeletons/draft.hpp"
#include "../subsystems/division.hpp"

namespace causeq::certify {
namespace {

/// No label that the sides have so far starts with it.
std::string marker_for(const Claim& claim) {
  std::string marker = "port ";
  const auto is_in_use = [&](Hand hand) {
    const Labels& labels = claim.systems[hand]->labels();
    for (std::size_t i = 0; i < labels.size(); ++i) {
      if (labels.text(id_at<LabelId>(i)).starts_with(marker)) return true;
    }
    return false;
  };
  while (std::ranges::any_of(kHands, is_in_use)) marker.insert(0, "sub");
  return marker;
}

/// A bisimilarity that keeps the answer to `claim`.
Relation keeping(const Claim& claim) {
  const auto* const property = std::get_if<Property>(&claim.criterion);
  if (property == nullptr) return claim.bisimilarity();
  using enum Property::Kind;
  const bool sees_divergence = property->kind == kDeadlockFree || property->kind == kDivergenceFree;
  return {sees_divergence ? Abstraction::kDivbranching : Abstraction::kBranching,
          property->kind == kExclusive ? Base::kHp : Base::kInterleaving};
}

Abstraction not_weak(Abstraction abstraction) {
  return abstraction == Abstraction::kWeak ? Abstraction::kBranching : abstraction;
}

Base with_histories(Base base) { return base == Base::kInterleaving ? base : std::max(base, Base::kHp); }

std::span<const Hand> hands_in(BySubsystems::Use use) {
  return use == BySubsystems::Use::kPair ? std::span(kHands)
                                         : std::span(kHands).subspan(static_cast<std::size_t>(use), 1);
}

}  // namespace

struct BySubsystems::State {
  struct OfSide {
    std::optional<Division> division;
    std::unique_ptr<Cutout> cutout;  ///< the one that is open
    std::unique_ptr<System> opened;
    std::optional<std::vector<std::uint64_t>> shape;
    std::unique_ptr<System> surroundings;
  };

  OfSide& open_on(Hand hand) {
    require(sides[hand].opened != nullptr, "no subsystem is open");
    return sides[hand];
  }

  [[nodiscard]] bool is_pair_independent() {
    return std::ranges::all_of(kHands, [&](Hand hand) { return open_on(hand).cutout->is_independent(); });
  }

  /// The left side has one wherever the right has.
  [[nodiscard]] bool has_stand_ins_for_pairs() const {
    return std::ranges::any_of(sides.left.division.value().cutouts(),
                               [](const std::unique_ptr<Cutout>& cutout) { return !cutout->moves.empty(); });
  }

  /// A port that only one of them has can never happen.
  void label_pair() {
    const std::string& marker = sides.left.division->marker;
    const auto next_label = [&] { return fmt::format("{}{};", marker, labels_made++); };
    const std::string end = next_label();
    for (const Hand hand : kHands) {
      Cutout& cutout = *sides[hand].cutout;
      Port& port = cutout.moves.emplace_back(end, Port{}).second;
      for (const PlaceId exit : cutout.exits) port.outputs.push_back({exit});
    }
    Both<std::unordered_set<Resource>> offered;
    for (const auto& [name, left] : sides.left.cutout->ports) {
      if (left.move == nullptr || !sides.right.cutout->ports.contains(name)) continue;
      const std::string label = next_label();
      for (const Hand hand : kHands) {
        Cutout& cutout = *sides[hand].cutout;
        const Move& move = *cutout.moves.emplace_back(label, cutout.ports.at(name)).second.move;
        const Resource side = resource(move.channel, move.side);
        if (move.is_offer() && (!cutout.owned.contains(side) || !offered[hand].insert(side).second))
          throw Unfit("others offer what it does");
      }
    }
  }

  Both<OfSide> sides;
  std::size_t labels_made = 0;
};

BySubsystems::BySubsystems(Claim claim, Precedents& precedents, Meter& meter)
    : claim_(std::move(claim)), precedents_(precedents), meter_(meter), state_(std::make_unique<State>()) {
  const auto* const property = std::get_if<Property>(&claim_.criterion);
  if (property != nullptr && (property->has_condition() || !property->is_plain()))
    throw Unfit("this property looks into the subsystems");
  const std::string marker = marker_for(claim_);
  for (const Hand hand : hands_of(claim_.question)) {
    System& system = *claim_.systems[hand];
    require_plain_net(system);
    state_->sides[hand].division.emplace(system.net(), marker, meter_);
  }
}

BySubsystems::~BySubsystems() = default;

System& BySubsystems::open(Hand hand, const Subsystem& subsystem) {
  State::OfSide& side = state_->sides[hand];
  require(side.division && !side.surroundings, "no subsystem can be opened there");
  side.opened.reset();
  side.shape.reset();
  side.cutout = side.division->propose(subsystem);
  const IsSilent is_unseen = claim_.question == Question::kProperty ? unseen_by(claim_.criterion, *claim_.systems[hand])
                                                                    : IsSilent([](const Move&) { return false; });
  std::unique_ptr<System> system = opened(*side.division, *side.cutout, is_unseen, meter_.budget());
  side.division->check_start(*side.cutout);
  side.opened = std::move(system);
  return *side.opened;
}

Relation BySubsystems::relation_for_machine(Hand hand) const {
  const Relation asked = keeping(claim_);
  if (asked.base == Base::kHhp || asked.abstraction == Abstraction::kStrong)
    throw Unfit("the relation can tell a subsystem from its state machine");
  const Abstraction abstraction = not_weak(asked.abstraction);
  return {state_->open_on(hand).cutout->starts_at_once ? abstraction : unrooted(abstraction),
          with_histories(asked.base)};
}

Claim BySubsystems::pair_premise() const {
  const Both<System*> systems = for_both([&](Hand hand) { return state_->open_on(hand).opened.get(); });
  if (state_->is_pair_independent()) return {claim_.question, systems, claim_.criterion};
  Relation relation = claim_.bisimilarity();
  bool starts_at_once = false;
  for (const Hand hand : kHands) {
    const Cutout& cutout = *state_->sides[hand].cutout;
    starts_at_once = starts_at_once || cutout.starts_at_once;
    if (!cutout.interface.empty() && relation.base == Base::kHhp) throw Unfit("under hhp, a pair may share nothing");
    if (!cutout.interface.empty() || (!cutout.exits.empty() && systems[hand]->net().spawns))
      relation.base = with_histories(relation.base);
  }
  if (!starts_at_once) relation.abstraction = unrooted(relation.abstraction);
  return {Question::kEquivalence, systems, relation};
}

std::optional<Precedents::CaseId> BySubsystems::case_of(Use use) {
  const Claim claim = use == Use::kPair
                          ? pair_premise()
                          : Claim{Question::kEquivalence, {}, relation_for_machine(hands_in(use).front())};
  const std::string criterion = name(claim.criterion);
  std::vector<std::uint64_t> key{hands_in(use).size(), static_cast<std::uint64_t>(claim.question), criterion.size()};
  append(key, criterion);
  for (const Hand hand : hands_in(use)) {
    State::OfSide& side = state_->open_on(hand);
    if (!side.shape) {
      side.shape.emplace();
      try {
        if (side.opened->net().is_fully_expanded())
          side.shape = shape_of(*side.opened, keeping(claim_).base, precedents_.kinds_, meter_);
      } catch (const Unfit&) {
        return std::nullopt;
      }
    }
    if (side.shape->empty()) return std::nullopt;
    key.insert(key.end(), {side.opened->labels().size(), side.shape->size()});
    append(key, *side.shape);
  }
  if (use == Use::kPair) {
    const Labels& left = claim.systems.left->labels();
    for (std::size_t i = 0; i < left.size(); ++i)
      key.push_back(index(claim.systems.right->labels().find(left.text(id_at<LabelId>(i)))));
  }
  return precedents_.cases_.intern(key);
}

bool BySubsystems::follow_precedent(Use use) {
  const std::optional<Precedents::CaseId> found = case_of(use);
  if (!found || !precedents_.proved_.contains(*found)) return false;
  cut_out(use, precedents_.proved_.at(*found));
  return true;
}

void BySubsystems::replace(Hand hand, System& machine, const Certificate& premise) {
  System& system = *state_->open_on(hand).opened;
  require(premise.covers({Question::kEquivalence, {&system, &machine}, relation_for_machine(hand)}),
          "a certificate is for another premise");
  require(machine.stored_graph() != nullptr && !machine.labels().has_steps(), "a machine is no graph of single events");
  const Graph& graph = *machine.stored_graph();
  Precedents::Machine rows(graph.state_count());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const Edge edge : graph.row(id_at<StateId>(i))) {
      meter_.step();
      const LabelId label = system.labels().find(machine.labels().text(edge.label));
      require(label != kNo<LabelId>, "a machine has an action that its subsystem lacks");
      rows.at(i).push_back({label, edge.target});
    }
  }
  cut_out(hand == Hand::kLeft ? Use::kLeftMachine : Use::kRightMachine,
          std::make_shared<const Precedents::Machine>(std::move(rows)));
}

void BySubsystems::replace_pair(const Certificate& premise) {
  require(premise.covers(pair_premise()), "a certificate is for another premise");
  cut_out(Use::kPair, nullptr);
}

void BySubsystems::cut_out(Use use, const std::shared_ptr<const Precedents::Machine>& machine) {
  if (const std::optional<Precedents::CaseId> found = case_of(use)) precedents_.proved_.emplace(*found, machine);
  const bool needs_stand_ins = use == Use::kPair && !state_->is_pair_independent();
  for (const Hand hand : hands_in(use)) {
    State::OfSide& side = state_->sides[hand];
    side.cutout->machine = machine;
    if (machine) side.cutout->labels = side.opened->labels();
    side.opened.reset();
    side.division->check_start(*side.cutout);
  }
  if (needs_stand_ins) state_->label_pair();
  for (const Hand hand : hands_in(use)) state_->sides[hand].division->cut_out(std::move(state_->sides[hand].cutout));
}

Claim BySubsystems::premise() {
  Both<System*> systems{};
  for (const Hand hand : hands_of(claim_.question)) {
    State::OfSide& side = state_->sides[hand];
    side.opened.reset();
    if (!side.surroundings) side.surroundings = surroundings(*side.division, meter_.budget());
    systems[hand] = systems.right = side.surroundings.get();
  }
  if (!state_->has_stand_ins_for_pairs()) return {claim_.question, systems, claim_.criterion};
  const Relation asked = claim_.bisimilarity();
  return {Question::kEquivalence, systems, Relation{not_weak(asked.abstraction), std::max(asked.base, Base::kHp)}};
}

Certificate BySubsystems::conclude(const Certificate& premise) {
  require(premise.covers(this->premise()), "a certificate is for another premise");
  for (const Hand hand : hands_of(claim_.question)) state_->sides[hand].division->recheck_forks();
  // A stand-in has to end first, so the root condition on the surroundings does not see this.
  const auto terminates = [&](Hand hand) {
    return claim_.systems[hand]->terminates(claim_.systems[hand]->initial(), meter_.budget());
  };
  if (state_->has_stand_ins_for_pairs() && is_rooted(claim_.bisimilarity().abstraction) &&
      terminates(Hand::kLeft) != terminates(Hand::kRight))
    throw Unfit("only one side can terminate at once");
  return Seal::on(claim_);
}

}  // namespace causeq::certify
