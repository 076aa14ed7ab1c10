// The names of the ways to a verdict, and what is recorded of each that was tried.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "causeq/base/both.hpp"
#include "causeq/base/budget.hpp"
#include "causeq/base/errors.hpp"
#include "causeq/net/description.hpp"

namespace causeq {

/// docs/methods.md describes each.
enum class Method : std::uint8_t {
  kExact,           ///< the exact engine. A verdict names the stage that gave it instead
  kLabelOrder,      ///< the state graphs are related, and the labels of a run tell its causes
  kOneOrder,        ///< both sides walked together along one order of their concurrent events
  kSameStructure,   ///< the nets are the same, but for what no relation sees
  kUsedStructure,   ///< the same, but for what never happens
  kGathering,       ///< any other, with the receives of equal messages made one event
  kSubsystems,      ///< any other, with subsystems compared on their own or minimised
  kSymmetry,        ///< states that differ only by a permutation of ids count as one
  kStateEquation,   ///< the tokens of a Petri net allow no dead marking
  kSlices,          ///< each conjunct of a formula on the threads that can influence it
  kAllRuns,         ///< a formula without fairness, on a graph with full reduction
  kTraces,          ///< a run of one side that the other lacks, among the states explored so far
  kRandomRuns,      ///< a long random run that the other side lacks, or that violates a property
  kSmallInstances,  ///< a difference or a violation that needs only a few threads
  kProbe,           ///< a difference within the first few events
  // The stages of the exact engine.
  kStateGraphs,    ///< partition refinement of the state graphs
  kSequential,     ///< that, and no two visible events are concurrent
  kStepGraphs,     ///< partition refinement of the step graphs
  kHistoryGraphs,  ///< partition refinement of the history graphs
  kPomsetGraphs,   ///< the same, with an edge for each pomset that matters
  kHpImpliesHhp,   ///< hp holds, and the systems have a shape in which undoing shows nothing more
  kUndoingGame,    ///< the game on configurations
  kAntichains,     ///< the runs of one side, each with the states that the other can then be in
  kSimulationGame,
  kFairCycles,  ///< a search for a complete run that makes a formula false
  kSearch,      ///< through the states of one system, for a violation of a property
};

/// As users read and write it, such as `history-graphs`.
[[nodiscard]] std::string_view name(Method method);

/// The method that `--method` chooses by this name. A stage stands for `kExact`. Throws InputError with a suggestion.
[[nodiscard]] Method method_named(std::string_view text);

/// Why a method gave up. As for an error, the words are written where that happens.
struct Obstruction {
  std::string reason;
  std::string advice;                 ///< what to change in the model or the command; may be empty
  std::optional<Hand> hand;           ///< the side that it lies in
  Origin origin;                      ///< where in that side; its line is 0 if it has no one place
  std::optional<LimitReached> limit;  ///< if it is a limit on one graph
};

/// What one method has done for one check.
struct Attempt {
  enum class Result : std::uint8_t { kProved, kRefuted, kGaveUp, kUnfinished, kRejected };

  Method method;
  Work work = 0;
  Result result = Result::kUnfinished;
  std::optional<Obstruction> obstruction;  ///< if it gave up, or its proof was rejected
};

}  // namespace causeq
