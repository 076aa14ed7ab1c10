// The attacker's moves in the bisimulation game, read from the approximants.
#pragma once

#include <optional>

#include "causeq/base/both.hpp"
#include "causeq/refine/approximants.hpp"

namespace causeq {

/// A move of one state that another cannot answer.
struct Split {
  Hand hand;
  StateId source;       ///< the attacker gets here by silent edges that stay in its block
  Edge edge;            ///< into a block that no answer ends in
  std::uint32_t level;  ///< at which those blocks are taken
  bool at_root;         ///< whether the answer must come at once, as the root condition asks
};

/// The move that parts two states that are apart, at the first level that does, and has the fewest answers. Among
/// equals it is one of `preferred`, since a formula reads best when the same side keeps attacking.
[[nodiscard]] Split split_of(Approximants& levels, Both<StateId> states, Hand preferred);

/// Refines `levels` until a move parts the two starts, if one ever does.
[[nodiscard]] std::optional<Split> first_split(Approximants& levels, Both<StateId> starts, Abstraction abstraction);

}  // namespace causeq
