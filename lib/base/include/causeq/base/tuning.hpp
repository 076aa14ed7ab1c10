// Every number that decides how much effort goes where, each with its reason. None of them changes a verdict from yes
// to no; they change what it costs, and which method gives it. Limits of formats and sizes of buffers are not here.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace causeq::tuning {

// ---- Prices: how many units of `Work` each kind of step is counted as. They are fitted to the time that each method
// takes alone on the workloads of benchmarks/plan.py, where a unit mostly takes from half to twice its nominal time.

/// A step of a proof of confluence or of persistence.
inline constexpr std::uint64_t kWorkPerProofStep = 2;
/// An edge from the token game, one whose event is fired in place for proofs, and one with its flow of causes.
inline constexpr std::uint64_t kWorkPerTokenGameEdge = 5;
inline constexpr std::uint64_t kWorkPerEdgeWithProofs = 16;
inline constexpr std::uint64_t kWorkPerCausalEdge = 16;
/// The token game looks at so many marked places and their moves for one unit.
inline constexpr std::uint64_t kMovesListedPerWork = 2;
inline constexpr std::uint64_t kWorkPerStepEdge = 4;
inline constexpr std::uint64_t kWorkPerHistoryEdge = 12;
/// An arc or a slot of a net that is built from a model, and a move that is entered in the tables of dependencies.
inline constexpr std::uint64_t kWorkPerNetItem = 48;
inline constexpr std::uint64_t kWorkPerTabledMove = 12;
/// An edge that a formula asks for, beyond the words of its target and its flow.
inline constexpr std::uint64_t kWorkPerEdgeOnDemand = 32;
/// An edge of a graph that is refined, and one that a game looks at.
inline constexpr std::uint64_t kWorkPerRefinedEdge = 3;
inline constexpr std::uint64_t kWorkPerPlayedEdge = 1;
/// An answer in the game with undoing, a position of the search for pomsets, and an edge of a walk along one order.
inline constexpr std::uint64_t kWorkPerUndoingAnswer = 64;
inline constexpr std::uint64_t kWorkPerPomsetPosition = 128;
inline constexpr std::uint64_t kWorkPerWalkEdge = 512;
/// An event of a random run, beyond one unit for each move that it wakes; and an event that is traced with its causes.
inline constexpr std::uint64_t kWorkPerRandomEvent = 4;
inline constexpr std::uint64_t kWorkPerTracedEvent = 64;
/// An event that the proof checker fires.
inline constexpr std::uint64_t kWorkPerCheckedEdge = 8;

// ---- The shares of the methods (lib/plan). Amounts are in `Work`, of which a second has about 40 million.

/// A system that the exact engine finishes within some 2 ms gets no other proof, and one that it finishes within some
/// 25 ms no other search. Its witnesses are the shortest, and its counts of states are exact.
inline constexpr std::uint64_t kDelayOfProofs = 1 << 16;
inline constexpr std::uint64_t kDelayOfSearches = 1 << 20;
/// `label-order` and `same-structure` give up at once where they do not apply, and nearly always beat the
/// exact engine where they do. In hundredths of its work.
inline constexpr std::uint64_t kShareOfProof = 400;
/// The systems that `gathering` and `subsystems` make may be hardly smaller than the sides, and their proof is checked
/// whatever that costs.
inline constexpr std::uint64_t kShareOfRewriting = 25;
/// Where reduction gains nothing, the search of all runs repeats the work of the exact engine.
inline constexpr std::uint64_t kShareOfAllRuns = 20;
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
/// Most proofs by the state equation take far less than the credit, and few of the others end at all.
inline constexpr std::uint64_t kShareOfEquation = 10;
inline constexpr std::uint64_t kCreditOfEquation = 1 << 25;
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
/// Unless all must be certified, a verdict from whole graphs is checked for some 0.5 s, or this fraction of its work.
inline constexpr std::uint64_t kWorkOfCertifying = 20'000'000;
inline constexpr std::uint64_t kWorkPerWorkOfCertifying = 4;
/// It is not begun if so much for each edge is more than that. An edge of a reduced graph is a run.
inline constexpr std::uint64_t kWorkToCertifyEdge = 12;
inline constexpr std::uint64_t kWorkToCertifyReducedEdge = 48;
/// Checks of a file take turns of some 0.4 s. Most end within their first, so they run in order and free their memory.
inline constexpr std::uint64_t kWorkOfTurnOfCheck = 1 << 24;

// ---- The exact engine (lib/methods)

/// A method pauses this often while its work doubles, so that no other waits long for its share.
inline constexpr std::uint64_t kPiecesPerDoubling = 16;
inline constexpr std::uint64_t kEdgesOfFirstPiece = 1 << 10;
/// What must start again, or look at the whole graph so far, does so in rounds that grow by this factor. All earlier
/// rounds then cost a third of the last.
inline constexpr std::uint64_t kRoundGrowth = 4;
inline constexpr std::size_t kStatesPerScanTask = 1 << 12;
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

// ---- The walk along one order (lib/methods)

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

// ---- The same structure (lib/certify, lib/methods)

/// A *step* is an arc or a value that is written into a skeleton, or read from it.
inline constexpr std::uint64_t kWorkPerSkeletonStep = 3;
inline constexpr std::uint64_t kWorkPerColouredArc = 2;
/// A skeleton is made without a pause, so it may take some 50 ms, and beyond that a time in proportion to the net.
inline constexpr std::uint64_t kStepsOfAnySkeleton = 1 << 19;
inline constexpr std::uint64_t kStepsOfSkeletonPerItem = 128;
/// A fault is an exception.
inline constexpr std::uint64_t kStepsOfSkeletonPerFault = 64;
/// Of the variables of one event together.
inline constexpr std::uint64_t kMostValuationsOfSkeleton = 1 << 14;
/// Each level of nested joins may need a round of contraction. Real models need two or three.
inline constexpr std::size_t kRoundsOfSkeleton = 8;
/// To find what is used of a net, so many states are visited between two pauses, at so much for an edge beyond its
/// words.
inline constexpr std::size_t kStatesOfUsagePiece = 64;
inline constexpr std::uint64_t kWorkPerEdgeOfUsage = 6;
/// Dropping implicit places may let more be contracted, and that may make more implicit.
inline constexpr std::size_t kRoundsOfImplicitPlaces = 4;
/// The searches for invariants in one net may look at so many arcs. One gives up after so many wrong choices, and goes
/// by the distance of so many places.
inline constexpr std::size_t kStepsOfAnyInvariants = 1 << 14;
inline constexpr std::size_t kStepsOfInvariantsPerArc = 32;
inline constexpr std::size_t kDeadEndsOfInvariant = 16;
inline constexpr std::size_t kPlacesNearInvariant = 32;
/// So much, with the skeletons themselves, does not count against the share of the method.
inline constexpr std::uint64_t kWorkOfMatchingPerWorkOfSkeletons = 4;
/// Nets whose numbers of moves differ by more are mostly a system and its specification, and are seldom alike. They
/// wait until the exact engine has done some twenty times what their skeletons cost.
inline constexpr std::size_t kMostRatioOfLikeNets = 2;
inline constexpr std::uint64_t kWorkBeforeUnlikeNetsPerMove = 10'000;
/// Between two pauses.
inline constexpr std::uint64_t kWorkOfColouringPiece = 1 << 16;

// ---- Subsystems (lib/reduction, lib/methods)

/// A request and its answer, each through a channel, and two more. A longer cycle is taken for a ring of subsystems.
inline constexpr std::size_t kLongestCycleOfSubsystem = 6;
/// So that a hub is not searched once for each of its neighbours.
inline constexpr std::size_t kProcessesNearSubsystem = 32;
/// An opened subsystem takes any mail at any time, and so may well be endless. This many states take some 0.1 s.
inline constexpr std::uint64_t kStatesOfSubsystem = 1 << 15;
inline constexpr std::uint64_t kFirstStatesOfSubsystem = 1 << 10;
/// Once so many more have been too large than have been replaced, the others are most likely the same.
inline constexpr std::size_t kSubsystemsTooLarge = 2;
/// The search for cuts stops trying forks after this many passes over the net, or it would be quadratic.
inline constexpr std::size_t kPassesToFindSubsystems = 24;
/// For a place or a move in one such pass, and for opening a subsystem beyond its net.
inline constexpr std::uint64_t kWorkPerCutItem = 4;
inline constexpr std::uint64_t kWorkPerSubsystem = 400;
/// It has a copy of all the variables of its side.
inline constexpr std::uint64_t kWorkPerVariableOfSubsystem = 3;
/// An offer may be a port too, and a move counts once for each slot.
inline constexpr std::size_t kArcsExpandedPerMoveOfSubsystem = 16;
/// Two subsystems are compared if they have so many hundredths of their actions and ports in common. One that many
/// have leads only to the first few.
inline constexpr std::size_t kLeastLikenessOfCounterparts = 60;
inline constexpr std::size_t kCounterpartsPerWord = 8;
/// A pair is far smaller than the sides, so its work gets the share of a proof.
inline constexpr std::uint64_t kWorkOfPairsPerWorkCounted = kShareOfProof / kShareOfRewriting;
/// Of questions within questions, and of attempts on a net that grows with each.
inline constexpr std::size_t kDeepestSubsystem = 6;
inline constexpr std::size_t kRoundsOfSubsystems = 12;
/// Each of those attempts has so many times the expansion of the last, and the graphs of so many more states.
inline constexpr std::size_t kGrowthOfSubsystemRounds = 8;
/// A witness says which subsystems differ if there are so few, and if that takes no more than some 0.2 s or the
/// verdict.
inline constexpr std::size_t kMostSubsystemsNamed = 3;
inline constexpr std::uint64_t kWorkOfLocating = 8'000'000;

// ---- Formulas about runs (lib/explore, lib/temporal, lib/methods)

/// An edge of a graph that is searched together with an automaton, and an event of a fair run beyond the listing of its
/// rivals.
inline constexpr std::uint64_t kWorkPerProductEdge = 1;
inline constexpr std::uint64_t kWorkPerFairEvent = 16;
/// An edge that the proof checker searches for each conjunct.
inline constexpr std::uint64_t kWorkToCertifyProductEdge = 8;
/// A search for fair cycles starts anew in each round. With this factor, the earlier rounds together seldom cost
/// half of what the last does.
inline constexpr std::uint64_t kRoundGrowthOfFormulas = 8;
/// A thread with a long row of unseen moves takes them in several edges, since it looks back at each move for a loop.
inline constexpr std::size_t kMostMovesSkippedByThread = 64;
/// An automaton is given up once it has so many ways to go on at one moment, since they are compared in pairs.
inline constexpr std::size_t kMostStepsOfAutomaton = 4096;
/// A fair run may have so many rounds before it comes back to a state. Each later try has more, up to the second
/// figure, and the method gives up after the third.
inline constexpr std::size_t kRoundsOfFirstFairRun = 16;
inline constexpr std::size_t kRoundsOfFairRun = 1024;
inline constexpr std::size_t kFairRuns = 4096;
/// A run of a slice is tried with so many schedules for the other threads.
inline constexpr std::uint64_t kExtensionsOfSliceRun = 4;
/// A failure names so many events that are starved.
inline constexpr std::size_t kMostStarvedEventsNamed = 3;
/// To tell what a run does to the states of actors, it is found again among so many states. That is not tried if its
/// length times the breadth of the system is above the second figure.
inline constexpr std::uint64_t kStatesToRetellRun = 2'000;
inline constexpr std::size_t kEventsToRetellRun = 10'000;

// ---- The state equation (lib/methods)

/// Terms of a row of the simplex method, or bounds of a lemma, that are looked at.
inline constexpr std::size_t kTermsPerWork = 4;
inline constexpr std::uint64_t kWorkPerLemma = 8;
inline constexpr std::uint64_t kWorkOfEquationPiece = 1 << 16;
/// Each conflict counts so much more than the one before, as in MiniSat.
inline constexpr double kGrowthOfActivity = 1.05;

// ---- Remembered guards and assignments (lib/data, lib/net)

/// For each thread, and each net or condition. A larger forest would not stay in the caches.
inline constexpr std::size_t kMostBytesOfDecisionForest = 1 << 23;
/// A node for a variable with more values keeps its children in a hash table.
inline constexpr std::uint64_t kMostValuesOfDecisionArray = 32;
/// Guards that read different variables share a tree if those have so few values together.
inline constexpr std::uint64_t kMostValuationsOfBundle = 1 << 16;
inline constexpr std::size_t kRememberedCalls = 1 << 10;
inline constexpr std::uint64_t kMostStepsOfRememberedCall = 500;
/// A fitted layout lists the values of a set, list or map that has so few, and takes only the bits that they need.
inline constexpr std::uint64_t kMostValuesOfCodebook = 1 << 12;

// ---- Symmetry (lib/certify, lib/reduction, lib/methods)

/// Finding the representative of a state, and a round of colour refinement.
inline constexpr std::uint64_t kWorkPerRepresentative = 4;
inline constexpr std::uint64_t kWorkPerPermutedId = 2;
inline constexpr std::uint64_t kLinksRefinedPerWork = 8;
/// A block costs a refinement for each id, and a cell that is none costs one.
inline constexpr std::size_t kMostIdsOfBlock = 256;
inline constexpr std::size_t kMostCellsTried = 32;
/// Fewer save no more time than it takes to apply them.
inline constexpr double kLeastPermutations = 6;
/// Until a symmetry has been of use, work beyond the credit counts so many times more.
inline constexpr std::uint64_t kCreditOfSymmetry = 1 << 18;
inline constexpr std::uint64_t kSlowdownWithoutSymmetry = 100;
inline constexpr std::uint64_t kRepresentativesWithoutReduction = 1000;
/// A game goes over all its positions again after each pause, so its pieces grow.
inline constexpr std::uint64_t kWorkOfFirstSymmetricGame = 1 << 18;
/// If the likeliest answers lose, the defender gets so many times more.
inline constexpr std::size_t kGrowthOfAnswersInGames = 16;
/// The rows that a game keeps for later positions.
inline constexpr std::size_t kMostWordsOfJointRows = 1 << 24;

// ---- The searches that only refute (lib/methods)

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

// ---- Guessing and surveying witnesses (lib/methods)

/// A guess is evaluated on so many states, and more for each part of the formula.
inline constexpr std::size_t kStatesOfGuess = 2048;
inline constexpr std::size_t kStatesPerPartOfGuess = 16;
/// It cannot pause, and one state of a wide system may be dear. So it may take some 0.2 s, and so many passes over the
/// net, each with some more work.
inline constexpr std::uint64_t kWorkOfGuess = 8'000'000;
inline constexpr std::uint64_t kPassesOfGuess = 1024;
inline constexpr std::uint64_t kPassesPerPartOfGuess = 16;
inline constexpr std::uint64_t kWorkPerPartOfGuess = 256;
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

// ---- Graphs (lib/graph)

/// The states or edges in one task of a parallel loop. A much smaller task is not worth handing to another thread.
inline constexpr std::size_t kGrain = 1 << 14;
/// The rows that one task builds. A few tasks for each thread are held twice, so much larger ones cost memory.
inline constexpr std::size_t kRowsPerTask = 4096;
/// A row up to this length is sorted by counting the smaller edges, which has no branches but is quadratic.
inline constexpr std::size_t kLongestRowSortedByCounting = 24;

// ---- Breadth-first search (lib/search)

/// The tasks in one batch of a search. Fewer leave threads idle, and more keep more successors in memory at once.
inline constexpr std::size_t kSearchTasksPerBatch = 64;
/// A task takes as many states as have about this many words of successors, which should stay in a core's own cache.
inline constexpr std::size_t kWordsPerSearchTask = 6000;
/// The most states in one task, so that a short queue of small states is still shared among the threads.
inline constexpr std::size_t kStatesPerSearchTask = 512;
/// The slots of the state table that one task clears or rehashes. A slot is cheap, so a task needs many.
inline constexpr std::size_t kTableSlotsPerTask = 1 << 18;
/// In `Search::work`, this many words of target states, or of keys, count as one more edge. Otherwise a system with
/// long states would get far more time for the same work.
inline constexpr std::size_t kStateWordsPerEdgeOfWork = 16;
inline constexpr std::size_t kKeyWordsPerEdgeOfWork = 4;

// ---- Partition refinement (lib/refine)

/// A smaller graph is split by the worklist alone, whose fixed costs are lower than those of parallel rounds.
inline constexpr std::size_t kLeastStatesForRounds = 8192;
/// When more than one state in this many changes its block, most states are dirty, so the next round takes them all.
inline constexpr std::size_t kFullRoundDivisor = 4;
/// This many more full rounds run before the predecessors are built, which costs about as much; many graphs are done by
/// then.
inline constexpr unsigned kRoundsBeforePredecessors = 2;
/// When fewer than one state in this many changes its block, the worklist takes over, since a round costs O(n).
inline constexpr std::size_t kWorklistDivisor = 512;
/// When one state in this many becomes dirty, rounds take over again, since the worklist has only one thread.
inline constexpr std::size_t kBackToRoundsDivisor = 16;
/// While rounds are recorded for a witness, the worklist is put off by this many for each edge that an average state
/// has beyond one. With fewer, the witness has to compute more levels itself.
inline constexpr std::size_t kExtraRecordedRounds = 8;
/// The states, or groups of states, in one task of a round. With much larger tasks the threads are far apart, and more
/// often find that a silent successor has no signature yet.
inline constexpr std::size_t kItemsPerRoundTask = 4096;
/// A round makes at most this many passes over the states, and stops early once a pass signs fewer than one in
/// `kLeastPassProgressDivisor`. Its last pass searches depth first, which always finishes but misses the cache.
inline constexpr std::uint8_t kMostSignaturePasses = 24;
inline constexpr std::size_t kLeastPassProgressDivisor = 128;
/// A longer signature is searched by bisection, or each small state that is compared with it would pay for its length.
inline constexpr std::size_t kLongestScannedSignature = 16;
/// The worklist allows each split at least twice 2 to this power steps, so that small ones are not given up and
/// retried.
inline constexpr unsigned kLeastSplitCostLog2 = 6;
/// Under a silent relation, two graphs with this many edges are minimised before they are compared, which saves copying
/// them whole. For smaller ones the extra passes are not worth it.
inline constexpr std::size_t kEdgesToMinimiseFirst = std::size_t{1} << 16;
/// The weak moves are listed if there are no more than this, plus `kWeakMovesPerStateOrEdge` times the size of the
/// graph. Their number can be quadratic, so the bound keeps memory linear.
inline constexpr std::uint64_t kWeakMovesAlwaysListed = 1 << 18;
inline constexpr std::uint64_t kWeakMovesPerStateOrEdge = 8;
/// A graph of up to this many states is saturated as one task. A larger one has few rows in a task, since a row of weak
/// moves may be as long as the graph is large.
inline constexpr std::size_t kStatesSaturatedByOneThread = 256;
inline constexpr std::size_t kSaturatedRowsPerTask = 32;
/// Most graphs need fewer levels of weak splits. One that needs more may be a chain that loses a few states at each
/// level, so it is then split by the length of its longest runs. Later levels are of no use to a witness.
inline constexpr std::uint32_t kWeakLevelsBeforeDepthSplit = 64;

// ---- Nets (lib/net)

/// A new net builds this many arcs before it chooses how to pack its states. More would delay every small question, and
/// places that are found later get no bit field in the first layout.
inline constexpr std::size_t kArcsExpandedAtStart = 4'000;
/// In the first layout each place gets a bit field if all fit in this many bits. Otherwise only the first
/// `kBitsOfSparseFirstLayout` are given out, since every state pays for every field, marked or not.
inline constexpr unsigned kMostBitsOfFirstLayout = 1024;
inline constexpr unsigned kBitsOfSparseFirstLayout = 128;
/// A marking with more changed places is packed anew, since each change in place may shift the whole tail of the state.
inline constexpr std::size_t kMostChangesStoredInPlace = 64;
/// `System::does_nothing` gives up on more threads than this, since the pairs of their offers might be too many to
/// list.
inline constexpr std::ptrdiff_t kMostThreadsToTestForIdleStart = 1024;

// ---- Reduction (lib/reduction). A *proof step* is one move, fork or join that a proof of confluence looks at.

/// `expand_net` may build this many arcs for each thread, and `kArcsExpandedPerState` for each explored state. Proofs
/// need the whole net, but that may be endless, or far larger than its reachable part.
inline constexpr std::size_t kArcsExpandedPerThread = 500;
inline constexpr std::size_t kArcsExpandedPerState = 32;
/// Caps on those two allowances, which bound the memory of the net.
inline constexpr std::size_t kMostThreadsForExpansion = 1'000'000;
inline constexpr std::size_t kMostArcsExpandedForStates = 4'000'000;
/// With this many threads only the dynamic confluence test is used. Without it a single state may have n edges to
/// states of n words each.
inline constexpr std::size_t kThreadsThatNeedDynamicTest = 2048;
/// A thread that makes one move more often than this in a confluent run is taken to be in a silent cycle. A lower limit
/// stores more states, and a higher one goes round each cycle more often.
inline constexpr std::size_t kMostRepeatsInConfluentRun = 8;
/// A run that is too long goes on to a move whose number is a multiple of this, so that different runs tend to stop in
/// the same states.
inline constexpr std::uint32_t kStopMoveSpacing = 251;
/// Firing one event of a confluent run counts as this many proof steps.
inline constexpr std::uint64_t kProofStepsPerEvent = 3;
/// A send to a queue of this length waits while other events can be taken, since each content of a queue is stored
/// whole.
inline constexpr std::size_t kQueueLengthThatDelaysSends = 16;
/// A place with more branches, takers or suppliers than this is a hub. Searches for what is near an event stop there,
/// or they would reach every thread.
inline constexpr std::size_t kHubDegree = 8;
/// With this many threads, a proof first tries the places just downstream of its event. With fewer, a wrong first try
/// is cheap.
inline constexpr std::size_t kThreadsThatNeedProofHints = 48;
/// It follows at most this many such places, since that is paid for in each proof.
inline constexpr std::size_t kMostProofHints = 128;
/// A transaction that puts more tokens than this is not analysed: it may be a silent cycle, and its cost is quadratic.
inline constexpr std::size_t kMostTokensPerTransaction = 256;
/// In the analysis of mail, building a transaction and testing whether two commute count as this many proof steps.
inline constexpr std::uint64_t kProofStepsPerTransaction = 16;
inline constexpr std::uint64_t kProofStepsPerDiamond = 8;
/// A place with more gathers than this is left alone, since each pair of them has to be kept from meeting.
inline constexpr std::size_t kMostGathersPerPlace = 16;

// ---- Exploration (lib/explore). Its *cost* is counted in proof steps.

/// What an edge costs to make and to use. The dynamic test fires each event in place, and a graph with causes is the
/// start of a much larger one.
inline constexpr std::uint64_t kCostOfPlainEdge = 8;
inline constexpr std::uint64_t kCostOfEdgeWithDynamicTest = 16;
inline constexpr std::uint64_t kCostOfEdgeWithCauses = 128;
/// Up to this cost and this many rows an exploration keeps its confluence test and its layout, since a review would
/// cost more than it could save. After that they are reviewed at each doubling.
inline constexpr std::uint64_t kSmallExplorationCost = 1 << 18;
inline constexpr std::size_t kSmallExplorationRows = 1024;
/// An exploration with fewer rows tells nothing about the cost of a row.
inline constexpr std::size_t kLeastRowsToSample = 8;
/// The exploration that seems dearer gets one part in this many of the total cost, in case the sample was wrong. That
/// part is wasted whenever the sample was right.
inline constexpr std::uint64_t kStandbyDivisor = 128;
/// A sample gets one part in this many of the total cost. It runs on one thread, so a large share would hold up the
/// rest.
inline constexpr std::uint64_t kSampleDivisor = 256;
/// Each of those two gets this much on top, so that it learns something while the total is still small.
inline constexpr std::uint64_t kLeastStandbyOrSampleCost = 1 << 16;
/// The analysis of mail gets `kLeastMailAnalysisCost` and one part in this many of the total cost. It is done once and
/// can spare most states, but may find nothing.
inline constexpr std::uint64_t kMailAnalysisDivisor = 8;
inline constexpr std::uint64_t kLeastMailAnalysisCost = 1 << 21;
/// At a review, this much cost counts as one explored state for `expand_net`, so that expansion stays a small share.
inline constexpr std::uint64_t kCostPerStateOfExpansion = 1 << 14;
/// A confluent run that was cut for its length counts as this many states there. Runs are cut only because the net is
/// incomplete, so expansion may then take most of the time.
inline constexpr std::uint64_t kStatesOfExpansionPerLongRun = 8;
/// The static test stops taking a move once it has cut a silent cycle there for one row in this many. Going round such
/// a cycle costs much and saves little.
inline constexpr std::size_t kRowsPerCycleCut = 64;
/// An exploration that has cost no more than this starts again as soon as more is known about the net, without a
/// sample.
inline constexpr std::uint64_t kCheapRestartCost = 4 * kSmallExplorationCost;
/// The factor by which the total cost grows before the two tests are compared again. It is larger, up to the second
/// figure, the worse the dynamic test did. A late sample wastes work, and an early one holds up the other threads.
inline constexpr unsigned kUsualGrowthBetweenSamples = 3;
inline constexpr unsigned kMostGrowthBetweenSamples = 7;
/// From this total cost on, a close result is sampled again sooner than usual. Below it a late sample wastes little.
inline constexpr std::uint64_t kCostForFrequentSamples = 8 * kSmallExplorationCost;
/// A sample, for the choice of a test or of a layout, has at most this many states, since one thread reads it.
inline constexpr std::size_t kMostSampleStates = 1024;
/// A sample for the choice of a test has this many states even if their proofs pass its share; fewer would mislead.
inline constexpr std::size_t kLeastSampleStates = 16;
/// A sample for a layout ends at this many tokens, since the states of a wide system are long.
inline constexpr std::size_t kMostSampleTokens = 1 << 16;
/// Before states are repacked a second time, this many count as one for `expand_net`. Places that were found later
/// would soon outdate the new layout too.
inline constexpr std::size_t kStatesPerStateOfExpansion = 64;
/// In the choice of a layout, a word in the tail of a state counts as this many in its head, since it is slower to
/// change.
inline constexpr std::size_t kCostOfTailWord = 3;
/// A net with more events is not compiled to a `BitNet`, which tests every event in every state.
inline constexpr std::size_t kMostBitNetEvents = 512;
/// A `BitNet` is tried on this many states, and kept if it can expand half of them.
inline constexpr std::size_t kBitNetSampleStates = 128;
/// A state space with more unexpanded states than this does not lie along a few runs; see `StateSpace::is_thin`.
inline constexpr std::size_t kMostOpenStatesOfThinSpace = 16;
/// In a net that is not fully expanded, a confluent run may meet new places for ever. It is cut after this many events,
/// plus the second figure for each thread.
inline constexpr std::size_t kEventsPerRunInPartialNet = 1024;
inline constexpr std::size_t kEventsPerThreadInPartialNet = 128;
/// Without `--max-states`, a system that is known to be infinite is given up after this many edges, in the sense of
/// `Search::work`. Until then a difference or a violation may still turn up.
inline constexpr std::uint64_t kEdgesBeforeRefusingInfinite = 1 << 20;
/// The search for a run that shows a system to be infinite looks at this many states, reads this many tokens and
/// replays this many edges. It is repeated as a finite system grows, so it must stay cheap.
inline constexpr std::size_t kMostPumpStates = 1 << 18;
inline constexpr std::size_t kMostPumpTokens = 1 << 23;
inline constexpr std::size_t kMostPumpReplays = 1 << 10;
/// A census looks at this many states, or this many words of states, since it may run after a limit has been reached.
inline constexpr std::size_t kMostCensusStates = 20'000;
inline constexpr std::size_t kMostCensusWords = 1 << 19;
/// Once time is up it looks at this many times fewer, since every check that was running then takes one.
inline constexpr std::size_t kHurryOfCensus = 10;

// ---- The walk (lib/walk)

/// A walk gives up on a transition with more ways to choose its tokens, since each is an event to be matched.
inline constexpr std::size_t kMostTokenChoicesInWalk = 4096;
/// To name an event by the actions that it leads to, a walk looks through runs of this many events, with up to
/// `kLookaheadWidthForNames` choices at each. The cost is exponential in the depth.
inline constexpr std::size_t kLookaheadDepthForNames = 3;
inline constexpr std::size_t kLookaheadWidthForNames = 4;
/// A run of inert events is taken for a cycle, which ends the walk, after this many events plus the second figure for
/// each move of the net.
inline constexpr std::size_t kInertEventsPerWalkEdge = 1024;
inline constexpr std::size_t kInertEventsPerMove = 16;

// ---- Steps, histories and pomsets (lib/causal)

/// The test whether labels tell causes is skipped if its tables, which are quadratic, would need more bits for a side.
inline constexpr std::size_t kMostEnablingTableBits = std::size_t{1} << 30;
/// To find concurrent actions, this many pairs of edges are looked at. A missed pair only makes the history graph
/// larger.
inline constexpr std::int64_t kEdgePairsToColourActions = std::int64_t{1} << 22;
/// A round stops after finding this many separating pomsets, since the first few often explain the other failures too.
inline constexpr std::size_t kPomsetsPerRound = 16;

// ---- Preorders (lib/preorder)

/// A lost simulation game is played again, breadth first, for this many edges. That only makes the witness shorter.
inline constexpr std::int64_t kEdgesToFindFastestWin = 1 << 18;

// ---- Witnesses (lib/witness)

/// Up to this many states, a branching difference is also tried as a weak one, whose formula needs no `until`. That has
/// to list the weak moves.
inline constexpr std::size_t kMostStatesToTryWeakWitness = 300;
/// From this many edges on, a witness that is fast to find is preferred to one of least depth.
inline constexpr std::uint64_t kEdgesToPreferFastWitness = 1 << 16;
/// Under `weak-` those edges are the weak moves, of which there is guessed to be one for this many pairs of states.
inline constexpr std::uint64_t kStatePairsPerWeakMove = 64;
/// From this many edges on, a strong difference is first tried as a branching one, whose quotient may be far smaller.
inline constexpr std::uint64_t kEdgesToTryBranchingWitness = 1 << 18;
/// Only a formula of up to this many parts is pruned, with as many tries. Nobody reads a larger one.
inline constexpr std::size_t kMostPartsToPrune = 500;
/// Pruning stops after this much `Evaluation::work`, since each try evaluates the formula anew on both sides.
inline constexpr std::size_t kPruningWork = 200'000;
/// The two sides of a counterexample get a thread each once the defender has more runs than this to follow.
inline constexpr std::size_t kRunsToFollowInParallel = 1000;
/// The formula of a failed causal refinement shares no parts, and so can be exponential. It is given up after this much
/// work, where an attack counts as `kCausalFormulaWorkPerAttack` plus the events before it.
inline constexpr std::size_t kMostCausalFormulaWork = std::size_t{1} << 26;
inline constexpr std::size_t kCausalFormulaWorkPerAttack = 256;
/// A wide step is explained by a chain to one of this many last events, since each costs a search of both traces.
inline constexpr std::size_t kMostEndsOfCausalChain = 8;
/// An awaited message is compared with this many in its mailbox to find a similar name, since many threads may wait.
inline constexpr std::size_t kMostLookAlikeCandidates = 64;
/// The wait-for graph of a deadlock follows this many moves in all, since each thread may reach most of the net.
inline constexpr std::int64_t kMostMovesForWaitGraph = 1 << 22;

}  // namespace causeq::tuning
