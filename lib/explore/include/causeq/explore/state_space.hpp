// The graph of a system, built in parallel and as far as the caller asks.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "causeq/certify/claim.hpp"
#include "causeq/certify/evidence.hpp"
#include "causeq/net/system.hpp"
#include "causeq/reduction/observer.hpp"

namespace causeq {

namespace net {
class Layout;
}
namespace reduction {
class Representatives;
}

/// How silent events are found to be confluent. `kAdaptive` tries both tests and goes on with the cheaper one; the
/// other values are for testing.
enum class ConfluenceTest : std::uint8_t {
  kAdaptive,
  kStatic,   ///< it uses only what holds in every state
  kDynamic,  ///< it also tries a proof for each other silent event
};

struct ExploreOptions {
  /// Keep each event's flow. The labels of the graph then stand for effects; see `StateSpace::effect`.
  bool causes = false;
  /// Let an edge be an event followed by silent events that are in conflict with nothing. This preserves
  /// rooted-divbranching-interleaving, and with `causes` rooted-divbranching-hp, and so all that these imply.
  /// Each enabled event of a stored state still starts an edge, except that such silent events may share one.
  bool reduce = false;
  /// Skip only what would be skipped with `causes`, though no flows are kept.
  bool reduce_as_with_causes = false;
  /// With `reduce`: preserve only what would be left if all that this does not see were hidden. It must outlive the
  /// space.
  const reduction::Observer* observer = nullptr;
  ConfluenceTest confluence_test = ConfluenceTest::kAdaptive;
  /// Store only these. The graph then shows no more than their blueprint keeps. They must outlive the space.
  const reduction::Representatives* symmetry = nullptr;
  /// A tree is enough to count the edges, and to find a shortest run to each state. Not with `causes`.
  Kept kept = Kept::kAllEdges;

  friend auto operator<=>(const ExploreOptions&, const ExploreOptions&) = default;
};

/// What an edge does: its action, and how it moves causes.
struct Effect {
  LabelId label;
  Flow flow;
};

/// A run with all its events, the hidden and the skipped ones too.
struct Trace {
  struct Entry {
    EventDescription event;
    std::vector<std::uint32_t> causes;  ///< earlier entries; the causal order is the transitive closure of these
    std::uint32_t edge = 0;             ///< which edge of the path it belongs to; the edge's own event comes first
    bool is_join = false;               ///< no event, but a silent point where very many causes meet
  };

  /// The events after `entries` in a long run of a stored graph. Each is no more than a label, and is caused by the one
  /// before it.
  struct Sequel {
    Labels labels;
    std::vector<LabelId> events;
  };

  /// A trace that has a sequel has this many entries before it.
  static constexpr std::size_t kEntriesOfOutline = 20'000;

  std::vector<Entry> entries;
  Snapshot end;
  std::optional<Sequel> sequel;  ///< only from `StateSpace::outline`
  /// Only from a `TracedQuotient`, for a path that ends in a cycle: how many events come before that of the system.
  std::optional<std::size_t> loop;

  [[nodiscard]] std::size_t length() const { return entries.size() + (sequel ? sequel->events.size() : 0); }
  /// Makes entries of the sequel.
  void spell_out(Budget* budget = nullptr);
};

/// What seems to have no bound.
struct Growth {
  Surplus surplus;
  Trace run;  ///< a run that shows it
};

/// A trace, and the state that it ends in. For a stored graph without causes that is left empty.
struct Replay {
  Trace trace;
  State end;
};

/// The error that exploring `state` meets, in one of its events or in a guard on its termination.
[[nodiscard]] std::optional<Diagnostic> fault_in(System& system, StateView state, Budget& budget);

/// A path whose last edges can be taken again and again.
struct Lasso {
  std::vector<Edge> path;
  std::size_t stem = 0;  ///< how many edges come before those
};

/// What the end of a path is to show. A state of a `TracedQuotient` stands for many, and the run must get to one that
/// does.
struct Ending {
  bool rests = true;           ///< all that the last state can do
  std::size_t loop_edges = 0;  ///< that so many of the last edges, which are silent, can be repeated for ever
};

/// A quotient of a graph that is not in this process, in the labels of its system.
struct TracedQuotient {
  Graph graph;
  /// A run of the system that does what a path of the quotient does.
  std::function<Trace(std::span<const Edge>, Ending, Budget&)> trace;
};

class StateSpace {
 public:
  /// `system` must outlive the state space. A stored graph without `causes` is complete at once, and is not copied.
  StateSpace(System& system, ExploreOptions options, Budget& budget);
  /// A space that is complete at once. As for a stored graph, its states are only numbers.
  StateSpace(System& system, ExploreOptions options, TracedQuotient quotient);
  StateSpace(StateSpace&&) noexcept;
  StateSpace& operator=(StateSpace&&) noexcept;
  ~StateSpace();

  /// Explores until it has reached `extent`, or all states have their rows, and returns `complete()`. It may renumber
  /// states. After LimitReached the rows so far stay valid. An InputError carries the run that leads to the fault.
  /// Without a limit on states, it gives up on a system that it has found to be infinite after about a million edges.
  bool grow(Extent extent, Budget& budget);
  void finish(Budget& budget) { grow({}, budget); }
  [[nodiscard]] bool complete() const;

  /// States are numbered breadth first. Until the space is complete, edges may lead to states without a row.
  [[nodiscard]] const Graph& graph() const;
  /// How many states have been seen, with or without a row.
  [[nodiscard]] std::size_t state_count() const;
  /// Of the rows so far, with the edges that are not kept.
  [[nodiscard]] std::uint64_t edge_count() const;
  /// Not for a stored graph without `causes`.
  [[nodiscard]] StateView state(StateId id) const;
  /// The layout of the states, until the space grows. With `causes` it is the net's own.
  [[nodiscard]] const net::Layout& layout() const;
  /// As `Search::work`.
  [[nodiscard]] std::uint64_t work() const;
  [[nodiscard]] const Labels& labels() const;
  [[nodiscard]] System& system() const;
  [[nodiscard]] ExploreOptions options() const;

  /// With `causes`: the effect behind a label of the graph. `kTerminate` has that label and an empty flow;
  /// `kTau` is not used. Each label is below `effect_count()`.
  [[nodiscard]] const Effect& effect(LabelId graph_label) const;
  [[nodiscard]] std::size_t effect_count() const;

  /// Whether the states so far are few for the net, and lie along a few runs, as when one token goes round a large
  /// ring.
  [[nodiscard]] bool is_thin() const;

  /// Whether reduction has skipped any state.
  [[nodiscard]] bool reduced() const;

  /// Whether it has skipped only events that had no choice of causes.
  [[nodiscard]] bool preserves_causes() const {
    return !reduced() || options().causes || options().reduce_as_with_causes;
  }

  /// Evidence for the proof checker: it reduces as this space does, which must not grow while it is in use. For edges
  /// with causes, it leaves out what would lose them. Null if nothing has been skipped.
  [[nodiscard]] std::unique_ptr<certify::Reducer> reducer(net::Tracking tracking, Budget& budget) const;

  /// Has the proof checker confirm that the rows so far show all that `criterion` can see. Throws as its rules do.
  /// No verdict rests on the rows of a tree.
  void check_reduction(const Criterion& criterion, certify::Meter& meter) const;

  /// Replays `path`, a sequence of edges of the graph from `kInitial`. A final `kTerminate` edge adds no entry.
  /// The events are fired anew, one by one; throws InternalError unless each is enabled and they end where `path` does,
  /// but for dead letters. With a symmetry they have the real ids, and may end in any image of that state.
  /// If that state has a fault, the trace says nothing about it.
  [[nodiscard]] Replay replay(std::span<const Edge> path, Budget& budget) const;
  [[nodiscard]] Trace trace(std::span<const Edge> path, Budget& budget) const { return replay(path, budget).trace; }
  /// The same, but most of a long run of a stored graph is left as a sequel, which takes a fiftieth of the memory.
  [[nodiscard]] Trace outline(std::span<const Edge> path, Ending ending, Budget& budget) const;

  /// Only those events of `path` that the observer sees, and their causes. Nothing if they cannot be fired alone, as
  /// when two instances of a join would then share their places.
  [[nodiscard]] std::optional<Replay> replay_observed(std::span<const Edge> path, Budget& budget) const;

  /// After `grow` has thrown InputError: a shortest path to the state that has the fault.
  [[nodiscard]] std::vector<Edge> path_to_fault(Budget& budget) const;

  /// A silent run that leaves more tokens behind in each round, if the rows so far show one. Does a bounded amount of
  /// work.
  [[nodiscard]] std::optional<Lasso> silent_growth(Budget& budget) const;

  /// After a limit was reached: what was growing, if anything was. It keeps within `grace_after` the last budget. If
  /// `grow` has refused the system as infinite there is always an answer, though perhaps without a run.
  [[nodiscard]] std::optional<Growth> growth() const;

 private:
  class Explorer;
  std::unique_ptr<Explorer> explorer_;
};

}  // namespace causeq
