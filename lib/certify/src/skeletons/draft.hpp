// A skeleton while it is being made.
#pragma once

#include "causeq/base/tuning.hpp"
#include "causeq/certify/evidence.hpp"
#include "causeq/certify/skeleton.hpp"

namespace causeq::certify {

class Draft : public Skeleton {
 public:
  /// The first word of the description of a kind.
  enum Sort : std::uint8_t { kPlace, kVariable, kEvent, kFork, kJoin, kEnding, kTable };
  /// The roles of arcs that test.
  enum Test : std::uint8_t { kIsMarked, kIsUnmarked, kQueues, kFirstColumn };

  /// A *shape* has the numbers of labels for their texts, and its faults as entries of its tables.
  enum class Purpose : std::uint8_t { kSkeleton, kShape };

  /// Of a place of the net.
  struct Traits {
    net::Role role;
    std::uint32_t slots;
    bool is_queued;
    bool is_awaited = false;  ///< whether a token there belongs to an instance of a join
    bool is_wired = false;    ///< whether a move of it has a wiring, which speaks of the slots of this input alone

    friend bool operator==(const Traits&, const Traits&) = default;
  };

  Draft(const net::Net& whole, const Usage* used, Purpose aim, Kinds& all_kinds, Meter& meter)
      : net(whole),
        usage(used),
        purpose(aim),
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
    return id_at<net::PlaceId>(traits.size() + index(variable));
  }

  /// For each place, the transitions that have an arc of this type to it.
  [[nodiscard]] IdVector<net::PlaceId, boost::container::small_vector<const Transition*, 2>> by_place(Arc::Type type);
  /// Drops each transition that takes from a place which can never get a token.
  void prune();
  /// Whether the net can terminate while `place` has a token, whatever its endings.
  [[nodiscard]] bool is_like_a_message(net::PlaceId place) const {
    return traits[place].role == net::Role::kMessage || (!may_terminate && traits[place].role <= net::Role::kToken);
  }
  /// Gives a kind to each place that is still of use.
  void classify_places();

  const net::Net& net;
  const Usage* usage;  ///< if set, the draft has only what is used
  Purpose purpose;
  IdVector<net::PlaceId, Traits> traits;
  Kinds& kinds;

 private:
  Meter& meter_;
  std::uint64_t allowance_;
};

[[nodiscard]] inline std::span<const Skeleton::Arc> arcs_of(const Skeleton::Transition& transition,
                                                            Skeleton::Arc::Type type) {
  return with_key(std::span(transition.arcs), type, &Skeleton::Arc::type);
}

/// Throws Unfit unless its tokens alone decide its events, their causes and its termination.
void require_plain_net(const System& system);

/// The net of `system`, as far as `base` can tell. Without its `usage`, it must be whole. Throws Unfit.
[[nodiscard]] std::unique_ptr<Draft> draft_of(System& system, const Usage* usage, Base base, Draft::Purpose purpose,
                                              Kinds& kinds, Meter& meter);

/// Drops what is dead, and contracts forks and inert transitions.
void simplify(Draft& draft, Abstraction abstraction);
void drop_implicit_places(Draft& draft, std::span<const ImplicitPlace> places, Base base);

/// Systems that have the same shape differ at most in the texts of their labels, also in their faults. Throws Unfit.
[[nodiscard]] std::vector<std::uint64_t> shape_of(System& system, Base base, Kinds& kinds, Meter& meter);

}  // namespace causeq::certify
