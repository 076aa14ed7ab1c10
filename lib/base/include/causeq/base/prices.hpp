#pragma once

#include <cstdint>

namespace causeq::tuning {

// Prices: how many units of `Work` each kind of step is counted as. They were fitted so that a unit takes about the
// same time in every method, which `bench.py plan` measures. A step of a proof of confluence costs one.

/// An edge from the token game, one whose event is fired in place for proofs, and one with its flow of causes.
inline constexpr std::uint64_t kWorkPerTokenGameEdge = 3;
inline constexpr std::uint64_t kWorkPerEdgeWithProofs = 8;
inline constexpr std::uint64_t kWorkPerCausalEdge = 12;
/// The token game looks at so many marked places and their moves for one unit.
inline constexpr std::uint64_t kMovesListedPerWork = 4;
inline constexpr std::uint64_t kWorkPerStepEdge = 4;
inline constexpr std::uint64_t kWorkPerHistoryEdge = 12;
/// An arc or a slot of a net that is built from a model, and a move that is entered in the tables of dependencies.
inline constexpr std::uint64_t kWorkPerNetItem = 32;
inline constexpr std::uint64_t kWorkPerTabledMove = 12;
/// An edge that a formula asks for, beyond the words of its target and its flow.
inline constexpr std::uint64_t kWorkPerEdgeOnDemand = 32;
/// An edge of a graph that is refined, and one that a game looks at.
inline constexpr std::uint64_t kWorkPerRefinedEdge = 2;
inline constexpr std::uint64_t kWorkPerPlayedEdge = 1;
/// An answer in the game with undoing, a position of the search for pomsets, and an edge of a walk along one order.
inline constexpr std::uint64_t kWorkPerUndoingAnswer = 64;
inline constexpr std::uint64_t kWorkPerPomsetPosition = 128;
inline constexpr std::uint64_t kWorkPerWalkEdge = 512;
/// An event of a random run, beyond one unit for each move that it wakes; and an event that is traced with its causes.
inline constexpr std::uint64_t kWorkPerRandomEvent = 4;
inline constexpr std::uint64_t kWorkPerTracedEvent = 64;

}  // namespace causeq::tuning
