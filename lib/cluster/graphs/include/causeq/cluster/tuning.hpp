// The numbers that decide how the ranks divide their effort. They change speed and traffic, never a result. Sizes of
// buffers and distances of prefetches stay beside their loops.
#pragma once

#include <cstddef>
#include <cstdint>

namespace causeq::cluster::tuning {

// When the ranks take over from the root rank.

/// The default of `--spread-from`, in transitions. One process explores that many in less time than MPI takes to start.
inline constexpr std::uint64_t kSpreadFrom = 250'000;
/// Each rank may do this many times the work of the root rank's own exploration. A question that an unfinished graph
/// can settle is delayed by the same factor, so the lead is short if the caller has asked for only a part of the graph.
inline constexpr std::uint64_t kLongLead = 32;
inline constexpr std::uint64_t kShortLead = 8;
/// The root rank counts as having done at least this much work, so that even the first turn is worth its messages.
inline constexpr std::uint64_t kLeastWorkPerTurn = 1 << 12;
/// A state that enables n concurrent events has 2^n steps. So a step graph is spread if its state graph is this many
/// times smaller than the threshold.
inline constexpr std::uint64_t kStepsPerEdge = 8;

// Exploring.

/// The work of each rank before the way to reduce is first reconsidered: as much as the trial exploration has done.
inline constexpr std::uint64_t kWorkBeforeReview = 1 << 17;
/// The states on which it is reconsidered. Every rank gets a copy of them.
inline constexpr std::size_t kReviewSample = 1024;
/// What one thread generates between two rounds. More would save rounds, but take larger buffers.
inline constexpr std::size_t kWordsPerThread = 64'000;
inline constexpr std::size_t kMostStatesPerThread = 8192;
/// A batch has several chunks for each thread, so that the threads can even out their loads.
inline constexpr std::size_t kChunksPerThread = 4;
/// A search for a path takes this many levels one by one, which keeps short paths shortest. After that, each rank runs
/// ahead on its own states, which saves a round for each edge.
inline constexpr std::uint64_t kExactLevels = 256;

// Long, thin graphs.

/// A level with up to this many states costs less to expand on every rank than its rounds do.
inline constexpr std::uint64_t kThinLevel = 256;
/// Every search starts with thin levels, so the ranks look ahead only after this many in a row.
inline constexpr std::uint64_t kThinLevels = 64;
/// Bounds on one look-ahead, which every rank repeats and stores.
inline constexpr std::size_t kFewestStatesAhead = 16;
inline constexpr std::size_t kMostStatesAhead = 1 << 14;
inline constexpr std::size_t kMostWordsAhead = 1 << 20;
/// Neighbours are moved to one rank if the depth of a graph is more than this, plus one for each `kEdgesPerLevel`
/// edges. Below that, the rounds for its levels cost less than moving it.
inline constexpr std::uint64_t kSpareDepth = 1024;
inline constexpr std::uint64_t kEdgesPerLevel = 64;
/// The groups of a chain grow by about half in a turn, so they end with several hundred states.
inline constexpr unsigned kMatingTurns = 16;
/// A group goes to one rank, so larger ones would upset the balance.
inline constexpr std::uint32_t kLargestGroup = 4096;

// Partition refinement. `Schedule` has the numbers that tests vary.

/// A block whose exits need more passes than this is left to the rounds with signatures, which then cost no more.
inline constexpr std::size_t kMostPassesPerBlock = 8;
/// Every rank hears of every exit in every coarse round. That should be a small part of its work, so there may be one
/// exit for this many of its edges, and no more than `kMostExits`.
inline constexpr std::uint64_t kEdgesPerExit = 16;
inline constexpr std::uint64_t kMostExits = 1 << 17;
/// After this many rounds of fingerprints, many more rounds are likely, so lists of predecessors will pay.
inline constexpr std::uint64_t kManyFingerprintRounds = 12;

/// When partition refinement uses which kind of round; docs/cluster.md describes them.
struct Schedule {
  /// Rounds of fingerprints go on while one moves more than one state in this many.
  std::uint64_t share_for_further_round = 64;
  /// A round is small if it moves fewer than one state in this many. After small rounds, only the states are signed
  /// whose signatures may have changed.
  std::uint64_t share_for_full_round = 16;
  /// That needs lists of predecessors, which do not pay if few rounds remain. So it waits for this many small rounds.
  unsigned rounds_before_predecessors = 3;
  /// After this many further small rounds the graph is likely to be a chain, and blocks are split by their distance to
  /// the states that moved. This is repeated at each doubling of the rounds.
  std::uint64_t rounds_before_distances = 32;
  /// The bits of a signature's hash that count. Tests use few, to provoke collisions.
  std::uint64_t hash_mask = UINT64_MAX;

  /// A coarse round reads the whole graph however little it splits, so a deep graph gets only this many.
  unsigned most_coarse_rounds = 32;
  /// A coarse round is given up if it takes more rounds of messages than this many sweeps over the graph do.
  unsigned most_sweeps = 64;
  /// The exits that are allowed beyond `kEdgesPerExit`, so that small graphs get coarse rounds too.
  std::uint64_t spare_exits = 1024;
};

}  // namespace causeq::cluster::tuning
