// Evidence that a Petri net has no dead marking: a refutation, as a SAT solver gives, with linear inequalities for its
// theory. No state is visited.
#pragma once

#include <variant>

#include "causeq/certify/rules.hpp"

namespace causeq::certify {

/// That a place has at least so many tokens, or else fewer.
struct Bound {
  net::PlaceId place;
  std::int64_t tokens;
  bool is_lower;

  [[nodiscard]] Bound opposite() const { return {place, tokens, !is_lower}; }
};

enum class LemmaId : std::uint32_t {};

/// That no reachable dead marking is within all the `bounds`.
struct Lemma {
  /// They enable this move.
  using Enabling = net::MoveId;

  /// A weighted sum of tokens that no move lowers, but that the bounds keep below its initial value.
  struct Inequality {
    struct Weight {
      net::PlaceId place;
      std::int64_t weight;
    };
    /// Each move that takes from it also puts into it, so it is never empty. Its weight is negative.
    struct Trap {
      std::vector<net::PlaceId> places;
      std::int64_t weight;
    };

    std::vector<Weight> weights;
    std::vector<Trap> traps;
  };

  /// Earlier lemmas. All bounds but one of each then hold, so the opposite of that does. Of the last, all hold.
  using Chain = std::vector<LemmaId>;

  std::vector<Bound> bounds;
  std::variant<Enabling, Inequality, Chain> reason;
};

/// A lemma with one bound gives the opposite to all later ones. The last has none.
using Refutation = IdVector<LemmaId, Lemma>;

/// Whether `net` is fully expanded, and each of its moves does nothing but take tokens and put them.
[[nodiscard]] bool has_state_equation(const net::Net& net);

[[nodiscard]] Verdict by_state_equation(const Claim& claim, const Refutation& refutation, Meter& meter);

}  // namespace causeq::certify
