// A skeleton while it is being made.
#pragma once

#include "causeq/base/tuning.hpp"
#include "causeq/certify/skeleton.hpp"

namespace causeq::certify {

class Draft : public Skeleton {
 public:
  /// The first word of the description of a kind.
  enum Sort : std::uint8_t { kPlace, kVariable, kEvent, kFork, kJoin, kEnding, kTable };
  /// The roles of arcs that test.
  enum Test : std::uint8_t { kIsMarked, kIsUnmarked, kQueues, kFirstColumn };

  Draft(const net::Net& whole, Kinds& all_kinds, Meter& meter)
      : net(whole),
        kinds(all_kinds),
        meter_(meter),
        allowance_(tuning::kStepsOfAnySkeleton +
                   tuning::kStepsOfSkeletonPerItem * (whole.place_count() + whole.move_count())) {}

  /// Throws Unfit once the skeleton has taken far more steps than the net is large.
  void step(std::uint64_t steps = 1) {
    if (steps > allowance_) throw Unfit("it has too many communications, values or silent paths to write them all out");
    allowance_ -= steps;
    meter_.step(steps * tuning::kWorkPerSkeletonStep);
  }
  /// For work that is linear in what has been counted.
  void pass(std::uint64_t steps = 1) { meter_.step(steps * tuning::kWorkPerSkeletonStep); }

  KindId kind(std::initializer_list<std::uint64_t> description) { return kinds.descriptions.intern(description); }
  [[nodiscard]] net::PlaceId place_of(net::VariableId variable) const {
    return id_at<net::PlaceId>(net.place_count() + index(variable));
  }

  /// For each place, the transitions that have an arc of this type to it.
  [[nodiscard]] IdVector<net::PlaceId, boost::container::small_vector<const Transition*, 2>> by_place(Arc::Type type);
  /// Drops each transition that takes from a place which can never get a token.
  void prune();

  const net::Net& net;
  Kinds& kinds;

 private:
  Meter& meter_;
  std::uint64_t allowance_;
};

[[nodiscard]] inline std::span<const Skeleton::Arc> arcs_of(const Skeleton::Transition& transition,
                                                            Skeleton::Arc::Type type) {
  return with_key(std::span(transition.arcs), type, &Skeleton::Arc::type);
}

/// Drops what is dead, and contracts forks and inert transitions.
void simplify(Draft& draft, Abstraction abstraction);

}  // namespace causeq::certify
