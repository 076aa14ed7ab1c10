// The rules that reduce a claim to others about smaller systems. They check their conditions when they are made, build
// those systems themselves, and want a certificate for each premise. All their members may throw Rejected.
#pragma once

#include "causeq/certify/claim.hpp"
#include "causeq/certify/evidence.hpp"
#include "causeq/certify/skeleton.hpp"
#include "causeq/graph/graph.hpp"

namespace causeq::certify {

class Draft;

/// The receives of a gather may be made one event.
class ByGathering {
 public:
  ByGathering(Claim claim, const Both<std::vector<GatheredPlace>>& places, Meter& meter);

  /// That the sides are related with those events. Its systems have a fault wherever a gather is disturbed.
  [[nodiscard]] Claim premise() const;
  [[nodiscard]] Certificate conclude(const Certificate& premise) const;

 private:
  Claim claim_;
  Both<std::unique_ptr<System>> gathered_;
};

/// What has been certified of subsystems, so that equal ones need no proof of their own.
class Precedents {
 public:
  /// Subsystems, or pairs, that differ only in the names of their actions and variables are one case.
  enum class CaseId : std::uint32_t {};
  /// The edges of each state, with the labels of an opened subsystem.
  using Machine = IdVector<StateId, std::vector<Edge>>;

 private:
  friend class BySubsystems;

  Kinds kinds_;
  Interner<CaseId, std::uint64_t> cases_;
  std::unordered_map<CaseId, std::shared_ptr<const Machine>> proved_;  ///< null for a pair
};

/// A subsystem may be replaced by a state machine that behaves as it does towards any surroundings, and two that behave
/// alike may be left out of both sides. Most members throw Unfit. A system that they make has a fault wherever
/// something crosses a border that should not.
class BySubsystems {
 public:
  /// What the subsystems that are open are to be compared with.
  enum class Use : std::uint8_t { kLeftMachine, kRightMachine, kPair };

  BySubsystems(Claim claim, Precedents& precedents, Meter& meter);
  ~BySubsystems();

  /// `subsystem` as a system of its own, in which each event that has to do with the rest is visible and never has to
  /// wait. It lasts until the next call for this side.
  [[nodiscard]] System& open(Hand hand, const Subsystem& subsystem);

  /// Nothing unless their nets are fully expanded, and simple enough.
  [[nodiscard]] std::optional<Precedents::CaseId> case_of(Use use);
  /// Replaces them, if their case has been proved.
  [[nodiscard]] bool follow_precedent(Use use);

  /// What a machine must keep of the subsystem that is open.
  [[nodiscard]] Relation relation_for_machine(Hand hand) const;
  /// Puts `machine`, a stored graph, in its place. `premise` must relate the two.
  void replace(Hand hand, System& machine, const Certificate& premise);

  /// That the subsystems which are open on both sides behave alike.
  [[nodiscard]] Claim pair_premise() const;
  void replace_pair(const Certificate& premise);

  /// The claim for what is left of the sides. No subsystem can be opened after this.
  [[nodiscard]] Claim premise();
  [[nodiscard]] Certificate conclude(const Certificate& premise);

 private:
  struct State;

  void cut_out(Use use, const std::shared_ptr<const Precedents::Machine>& machine);

  Claim claim_;
  Precedents& precedents_;
  Meter& meter_;
  std::unique_ptr<State> state_;
};

/// Nets whose places can stand in for each other are equivalent, if neither has a fault.
class BySameStructure {
 public:
  enum class ClassId : std::uint32_t {};
  using Classes = IdVector<net::PlaceId, ClassId>;

  /// With `usages`, which must outlive this, the skeletons have only what is used. Throws Unfit.
  BySameStructure(Claim claim, Meter& meter, Both<const Usage*> usages = {});
  ~BySameStructure();

  [[nodiscard]] const Skeleton& skeleton(Hand hand) const;
  /// Takes them out one after the other, and simplifies what is left. Throws Unfit.
  void drop(Hand hand, std::span<const ImplicitPlace> places);
  /// That the side is free of errors, unless its skeleton shows that.
  [[nodiscard]] std::optional<Claim> premise(Hand hand) const;
  /// `classes` are those of the places of the skeletons, and are numbered densely.
  [[nodiscard]] Certificate conclude(const Both<Classes>& classes,
                                     const Both<std::optional<Certificate>>& premises) const;

 private:
  Claim claim_;
  Meter& meter_;
  Kinds kinds_;
  Both<std::unique_ptr<Draft>> drafts_;
};

}  // namespace causeq::certify
