#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace causeq::tuning {

// lib/plan: the shares of the methods. Amounts are in `Work`, of which a second has about 40 million.

/// A system that the exact engine finishes within some 2 ms gets no other proof, and one that it finishes within some
/// 25 ms no other search. Its witnesses are the shortest, and its counts of states are exact.
inline constexpr std::uint64_t kDelayOfProofs = 1 << 16;
inline constexpr std::uint64_t kDelayOfSearches = 1 << 20;
/// `label-order`, `gathering` and `parts` give up at once where they do not apply, and nearly always beat the exact
/// engine where they do. In hundredths of its work.
inline constexpr std::uint64_t kShareOfProof = 400;
/// A walk that is no longer linear seldom ends first, unless the system is wide.
inline constexpr std::uint64_t kShareOfWalk = 5;
inline constexpr std::uint64_t kCreditOfWalk = 1 << 19;
/// In hundredths of all work. A search then finds a bug within 25 times what it would take alone, and four of them
/// delay a proof by a fifth.
inline constexpr std::uint64_t kShareOfSearch = 4;
inline constexpr std::uint64_t kCreditOfSearch = 1 << 20;
/// Random runs and small instances find most of what is found early.
inline constexpr std::uint64_t kCreditOfFirstSearches = 1 << 21;
/// A search earns its credit at a half of the work of the exact engine, or an eighth of all work.
inline constexpr std::uint64_t kExactWorkPerCredit = 2;
inline constexpr std::uint64_t kWorkPerCredit = 8;
/// A property has only two other searches, and random runs find most deadlocks.
inline constexpr std::uint64_t kShareOfRunsForProperty = 12;
inline constexpr std::uint64_t kCreditOfRunsForProperty = 1 << 23;
/// The exact engine counts as at most this many times the work that it has done.
inline constexpr std::uint64_t kMostForesight = 64;
/// In a net with so many threads and visible moves, the exact engine waits for so much work for each move.
inline constexpr std::size_t kThreadsOfBroadNet = 64;
inline constexpr std::size_t kVisibleMovesOfBroadNet = 16;
inline constexpr std::uint64_t kWorkPerMoveOfBroadNet = 256;
/// What an endless method may do in any case before a check is undecided.
inline constexpr std::uint64_t kLeastPatience = 1 << 18;
inline constexpr std::uint64_t kWorkPerTurn = 16;
/// From some five seconds on, the report says why the other methods did not help.
inline constexpr std::uint64_t kWorkOfSlowCheck = 200'000'000;
/// Checks of a file take turns of some 0.4 s. Most end within their first, so they run in order and free their memory.
inline constexpr std::uint64_t kWorkOfTurnOfCheck = 1 << 24;

// lib/methods: the exact engine.

/// A method pauses this often while its work doubles, so that no other waits long for its share.
inline constexpr std::uint64_t kPiecesPerDoubling = 16;
inline constexpr std::uint64_t kEdgesOfFirstPiece = 1 << 10;
/// What must start again, or look at the whole graph so far, does so in rounds that grow by this factor. All earlier
/// rounds then cost a third of the last.
inline constexpr std::uint64_t kRoundGrowth = 4;
inline constexpr std::uint64_t kStatesOfFirstRound = 4096;
inline constexpr std::uint64_t kEdgesOfFirstRound = 1 << 17;
/// So much of a property's system is explored without reduction, for exact counts and a shortest run.
inline constexpr std::uint64_t kEdgesWithoutReduction = 1 << 15;
/// Steps of two events are tried on graphs of up to so many edges, and saturated up to so many classes. Beyond that
/// they cost about what the base itself does.
inline constexpr std::uint64_t kMostEdgesForPairs = 1 << 18;
inline constexpr std::size_t kMostClassesForPairs = 1000;
inline constexpr std::uint64_t kPositionsOfFirstPomsetSearch = 1 << 16;
/// With cycles the game with undoing has no end, so it stops at so many answers or events.
inline constexpr std::size_t kAnswersOfUndoingGame = 100'000;
inline constexpr std::size_t kDeepestUndoingGame = 64;
inline constexpr std::size_t kAnswersBetweenPauses = 10'000;
/// The effort of a game for a preorder: some edges in any case, and so many times those of the implementation. Two
/// passes settle most games against a specification that is nearly deterministic, for less than minimising costs.
inline constexpr std::int64_t kEdgesOfAnyPlay = 1 << 16;
inline constexpr std::int64_t kPlaysBetweenRounds = 2;
inline constexpr std::int64_t kPlaysBeforeMinimising = 2;
inline constexpr std::int64_t kPlaysOfUnfinishedGraph = 8;
inline constexpr std::int64_t kPlaysOfWholeGraph = 256;
/// While the states of a preorder's sides are not all known, those with causes get this fraction of each round, and
/// their steps or histories so many nodes for each state.
inline constexpr std::uint64_t kStatesPerStateWithCauses = 16;
inline constexpr std::uint64_t kNodesPerUnfinishedState = 16;

// lib/methods: the walk along one order.

/// A walk that succeeds mostly uses each transition a few times, and that does not count against its share.
inline constexpr std::uint64_t kWalkEdgesPerTransition = 8;
inline constexpr std::uint64_t kWorkOfFirstWalk = 1 << 16;
/// The nets are expanded as `expand_net` would for so many states, doubling up to where that has its own cap.
inline constexpr std::size_t kStatesWorthOfFirstExpansion = 256;
inline constexpr std::size_t kStatesWorthOfLastExpansion = 1 << 17;
/// Where it is stuck, so many actions nearby stay free, for so many events. They get some 0.1 s, and more
/// in a large net.
inline constexpr std::array<std::size_t, 2> kActionsAtObstacle{2, 8};
inline constexpr std::uint32_t kEventsAtObstacle = 8;
inline constexpr std::uint64_t kWorkOfInstanceAtObstacle = 1 << 22;
inline constexpr std::uint64_t kWorkPerMoveAtObstacle = 2048;

// lib/methods: the searches that only refute.

/// Beyond so many events, or some 5 s, a probe from the start is no cheaper than the system.
inline constexpr std::uint32_t kDeepestProbe = 64;
inline constexpr std::uint64_t kWorkOfProbe = 1 << 27;
/// Small instances have from 2 to this many actions or twice as many places, and so much work times the square of that.
inline constexpr std::size_t kMostActionsOfInstance = 32;
inline constexpr std::uint64_t kWorkOfSmallInstance = 1 << 16;
inline constexpr std::size_t kInstancesOfEachSize = 4;
/// What it takes to copy the local states of a thread into an instance.
inline constexpr std::uint64_t kWorkPerThreadOfInstance = 512;
/// The run that chooses an instance has at most so many events for each action, and leaves a silent loop after so many
/// rounds.
inline constexpr std::size_t kEventsPerActionOfInstance = 256;
inline constexpr std::size_t kUsesOfSilentMove = 4;
/// Where the threads of an instance are stuck, the others get so many events to show a deadlock.
inline constexpr std::size_t kEventsAfterStuckInstance = 1 << 10;
/// A run is kept in memory, at 16 bytes an event. The method gives up after about this many of the longest.
inline constexpr std::size_t kShortestRandomRun = 64;
inline constexpr std::size_t kLongestRandomRun = 1 << 20;
inline constexpr std::size_t kRandomRunsOfLongest = 16;
inline constexpr std::uint64_t kWorkBetweenPausesOfRun = 1 << 15;
/// In a run with random speeds, they are so many powers of two. With far more, such a run is one with priorities.
inline constexpr std::uint64_t kSpeedsOfThreads = 12;
/// The side that follows a run may take so many silent events before an answer, and one more for each of its moves.
inline constexpr std::size_t kSilentEventsBeforeAnswer = 1024;
/// Shortening stops after some 0.1 s. It traces causes, which costs the most, only in runs up to this length.
inline constexpr std::uint64_t kWorkOfShortening = 1 << 22;
inline constexpr std::size_t kLongestRunTracedToShorten = 1 << 16;

// lib/methods: witnesses.

/// A guess is evaluated on so many states, and more for each part of the formula.
inline constexpr std::size_t kStatesOfGuess = 2048;
inline constexpr std::size_t kStatesPerPartOfGuess = 16;
/// A guess is dropped where one state has more words of edges than this that differ only in their choice of tokens.
inline constexpr std::uint64_t kWordsOfChoicesInGuess = 1 << 18;
/// A random run is tried on the other side many times over, so that gets fewer.
inline constexpr std::size_t kStatesOfDefenderOfRun = 128;
/// From so many states on, the two sides are evaluated at once, and the formula is not pruned.
inline constexpr std::size_t kStatesOfLargeWitness = 200'000;
/// A run is the plainest witness, so one is looked for with this effort. With more silent events it no longer is.
inline constexpr std::int64_t kPlaysForPlainRun = 4;
inline constexpr std::ptrdiff_t kMostSilentEventsOfPlainRun = 1000;
/// Beyond these sizes, saying which preorders still hold would cost a good part of the verdict.
inline constexpr std::size_t kMostStatesSurveyed = 1 << 16;
inline constexpr std::size_t kMostStatesSurveyedWithCauses = 1 << 10;
inline constexpr std::size_t kMostNodesSurveyed = 1 << 14;
inline constexpr std::int64_t kPlaysOfSurvey = 16;

}  // namespace causeq::tuning
