// Conflict-driven learning, as in a SAT solver, whose literals are bounds on the tokens of places. It keeps each lemma
// with its reason, so what it has learnt is a refutation once the bounds conflict without any decision.
#pragma once

#include "causeq/certify/refutation.hpp"

namespace causeq {

class BoundSolver {
 public:
  using Bound = certify::Bound;

  static constexpr std::int64_t kUnbounded = INT64_MAX;

  BoundSolver(std::size_t places, certify::Meter& meter) : meter_(meter), places_(places) {}

  /// Before any decision, a lemma may be anything. After one, all its bounds must hold. No two are on one side of a
  /// place.
  void add(certify::Lemma lemma);
  /// It is neither known to hold nor not to.
  void decide(Bound bound);
  /// Draws all consequences, and learns from each conflict. It may take decisions back.
  void propagate();

  [[nodiscard]] bool is_refuted() const { return is_refuted_; }
  [[nodiscard]] const certify::Refutation& lemmas() const { return lemmas_; }

  [[nodiscard]] std::int64_t least(net::PlaceId place) const { return tokens_of({place, 0, true}, 0); }
  [[nodiscard]] std::int64_t most(net::PlaceId place) const;
  [[nodiscard]] bool holds(Bound bound) const {
    return bound.is_lower ? least(bound.place) >= bound.tokens : most(bound.place) < bound.tokens;
  }
  /// How much it has had to do with recent conflicts.
  [[nodiscard]] double activity(net::PlaceId place) const { return places_[place].activity; }
  /// The places whose bounds have changed since the last call, each at least once.
  [[nodiscard]] std::vector<net::PlaceId> take_changes() { return std::exchange(changes_, {}); }

 private:
  using LemmaId = certify::LemmaId;
  enum class StepId : std::uint32_t {};

  /// A bound that has come to hold.
  struct Step {
    Bound bound;
    StepId previous;  ///< on the same side of its place
    LemmaId reason;   ///< none for a decision
    std::size_t level;
  };
  struct Side {
    StepId last = kNo<StepId>;
    /// Each lemma watches its first two bounds. Unless the opposite of one holds, neither does.
    std::vector<LemmaId> watchers;
  };
  struct Place {
    std::array<Side, 2> sides;
    double activity = 0;
  };

  [[nodiscard]] Side& side_of(Bound bound) { return places_[bound.place].sides[bound.is_lower ? 1 : 0]; }
  [[nodiscard]] std::int64_t tokens_of(Bound side, std::int64_t otherwise) const {
    const StepId last = places_[side.place].sides[side.is_lower ? 1 : 0].last;
    return last == kNo<StepId> ? otherwise : trail_[last].bound.tokens;
  }
  /// The first step from which `bound` has held. None if it has without any decision.
  [[nodiscard]] StepId step_of(Bound bound);

  void enter(Bound bound, LemmaId reason);
  void undo_to(std::size_t level);
  void wake_watchers(Bound bound);
  void learn_from(LemmaId conflict);
  void bump(net::PlaceId place);

  certify::Meter& meter_;
  certify::Refutation lemmas_;
  IdVector<net::PlaceId, Place> places_;
  IdVector<StepId, Step> trail_;
  std::size_t propagated_ = 0;
  std::size_t level_ = 0;
  LemmaId conflict_ = kNo<LemmaId>;
  bool is_refuted_ = false;
  double increment_ = 1;
  std::vector<net::PlaceId> changes_;
};

}  // namespace causeq
