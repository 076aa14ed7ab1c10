// The rules that reduce a claim to others about smaller systems. They check their conditions when they are made, build
// those systems themselves, and want a certificate for each premise. All their members may throw Rejected.
#pragma once

#include "causeq/certify/claim.hpp"
#include "causeq/certify/evidence.hpp"
#include "causeq/certify/skeleton.hpp"

namespace causeq::certify {

/// Equivalent parts in the same surroundings make equivalent wholes. The parts of the sides are paired by position.
class ByParts {
 public:
  /// The label of the event that stands for a pair of parts starts with this, and no other label does.
  static constexpr char kPlaceholder = '\0';

  ByParts(Claim claim, Both<std::vector<Part>> parts, Meter& meter);

  /// The side with one event in place of each part.
  [[nodiscard]] System& surroundings(Hand hand) { return *surroundings_[hand]; }
  /// This comes first.
  void accept_surroundings(const Walk& walk, Both<Siphons*> siphons);

  /// That the next pair is related. Its systems last until the next call.
  [[nodiscard]] Claim next_premise();
  void accept(const Certificate& certificate);

  /// Nothing if the net has got a new copy of a region in the meantime, which might share something with a part.
  [[nodiscard]] std::optional<Certificate> conclude() const;

 private:
  [[nodiscard]] std::size_t place_count() const;

  Claim claim_;
  Both<std::vector<Part>> parts_;
  Meter& meter_;
  std::size_t places_checked_;
  Both<std::unique_ptr<System>> surroundings_;
  std::optional<std::vector<bool>> starts_at_once_;  ///< for each pair, once the surroundings have been accepted
  Both<std::optional<System>> pair_;
  std::optional<Claim> premise_;
  std::size_t accepted_ = 0;
};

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

/// A subsystem may be replaced by a state machine that behaves as it does towards any surroundings.
class BySubsystems {
 public:
  /// Throws Unfit.
  BySubsystems(Claim claim, Meter& meter);
  ~BySubsystems();

  /// What a machine must keep.
  [[nodiscard]] Relation relation() const;

  /// These places as a system of their own, in which each event that has to do with the rest is visible and never has
  /// to wait. It lasts until the next call. Throws Unfit.
  [[nodiscard]] System& open(Hand hand, std::vector<net::PlaceId> places);
  /// Puts `machine`, a stored graph, in place of the last subsystem that was opened. `premise` must relate the two.
  void replace(System& machine, const Certificate& premise);

  /// The claim for the sides with their machines. No subsystem can be opened after this.
  [[nodiscard]] Claim premise();
  [[nodiscard]] Certificate conclude(const Certificate& premise);

 private:
  class Division;

  Claim claim_;
  Meter& meter_;
  Both<std::unique_ptr<Division>> divisions_;
  Division* last_ = nullptr;
  Both<std::unique_ptr<System>> replaced_;
};

/// Nets whose places can stand in for each other are equivalent, if neither has a fault.
class BySameStructure {
 public:
  enum class ClassId : std::uint32_t {};
  using Classes = IdVector<net::PlaceId, ClassId>;

  /// Throws Unfit.
  BySameStructure(Claim claim, Meter& meter);

  [[nodiscard]] const Skeleton& skeleton(Hand hand) const { return skeletons_[hand]; }
  /// That the side is free of errors, unless its skeleton shows that.
  [[nodiscard]] std::optional<Claim> premise(Hand hand) const;
  /// `classes` are those of the places of the skeletons, and are numbered densely.
  [[nodiscard]] Certificate conclude(const Both<Classes>& classes,
                                     const Both<std::optional<Certificate>>& premises) const;

 private:
  Claim claim_;
  Meter& meter_;
  Both<Skeleton> skeletons_;
};

}  // namespace causeq::certify
