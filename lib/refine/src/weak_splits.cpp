// A partition is a weak bisimulation if each edge of a state can be answered by a weak move of all others in its
// block. So a block need only be asked about the edges that its own states have, and not about all their weak moves.
//
// After each level, every block can answer its own edges into the blocks of the level before. A state is *dirty* if
// it has a weak move to one that then changed its block. That parts it from the states that have none, for which
// nothing has changed. So only the dirty states are asked again, and there are none when the partition is stable.
#include "causeq/base/interner.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/graph/buckets.hpp"
#include "causeq/graph/closure.hpp"
#include "causeq/graph/components.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/refine/weak.hpp"
#include "weak_queries.hpp"

namespace causeq {
namespace {

/// The position of a move in a pseudo-random order, which is different for different moves. Asking in this order lets a
/// batch cut a silent chain into even parts, instead of taking a few states off its end.
std::uint64_t turn_of(WeakMove move) {
  const std::uint64_t product = (std::uint64_t{index(move.label)} << 32 | index(move.block)) * 0x9e3779b97f4a7c15;
  return (product ^ product >> 32) * 0x9e3779b97f4a7c15;
}

/// For each state, the most visible actions in any run, or `UINT32_MAX` if there is no bound. Weakly bisimilar states
/// have the same runs, and so the same depth. It serves as the rank of Dovier, Piazza and Policriti does.
Buffer<std::uint32_t> visible_depths(const Graph& graph, Budget& budget) {
  const Components components = strong_components(graph, Edges::kAll, budget);
  const Buckets<StateId> members = sort_into_buckets<StateId>(
      components.count, graph.state_count(), budget,
      [&](std::size_t state, const auto& emit) { emit(index(components.numbers[state]), id_at<StateId>(state)); });
  // No cycle is silent, so an edge to a state whose depth is still `UINT32_MAX` means that there is no bound.
  Buffer<std::uint32_t> depths(graph.state_count(), UINT32_MAX, budget);
  EdgePacer pacer(budget);
  for (const StateId state : members.items) {
    pacer.step(1 + graph.row(state).size());
    std::uint64_t depth = 0;
    for (const Edge edge : graph.row(state)) {
      depth = std::max(depth, std::uint64_t{depths[index(edge.target)]} + (edge.label == kTau ? 0 : 1));
    }
    depths[index(state)] = std::min<std::uint64_t>(depth, UINT32_MAX);
  }
  return depths;
}

class WeakRefiner {
 public:
  WeakRefiner(const Graph& graph, Splits& splits, Budget& budget)
      : graph_(graph),
        backward_(reversed(graph, budget)),
        splits_(splits),
        splitter_(splits, budget),
        queries_(graph, budget),
        pacer_(budget) {
    add_task({BlockId{0}});
  }

  /// Makes the next level. Returns false if that is the same.
  bool refine() {
    ++splits_.top;
    separate_dirty_states();
    ask_about_new_blocks();
    while (!tasks_.empty()) ask_a_batch();
    moved_ = splitter_.take_moved();
    for (const StateId state : moved_) queries_.assign(state, splits_.block(state));
    return !moved_.empty();
  }

  /// Also parts the states that differ in their `keys`. The levels then no longer say why states have parted.
  void split_by(const Buffer<std::uint32_t>& keys) {
    leaving_.clear();
    for (std::size_t i = 0; i < keys.size(); ++i) leaving_.push_back({keys[i], splits_.blocks[i], id_at<StateId>(i)});
    splitter_.split(leaving_, [](BlockId, std::optional<std::uint64_t>) {});
    append(moved_, splitter_.take_moved());
    for (const StateId state : moved_) queries_.assign(state, splits_.block(state));
  }

 private:
  enum class AnswerId : std::uint32_t {};
  using Turn = std::pair<std::uint64_t, WeakMove>;

  /// A block whose states agree on those of their edges whose turn is before `from`.
  struct Task {
    BlockId block;
    std::uint64_t from = 0;
    bool is_done = false;
  };

  void add_task(Task task) {
    if (!task.is_done && splitter_.members(task.block).size() > 1) tasks_.push_back(task);
  }

  void separate_dirty_states() {
    std::vector<StateId> dirty = moved_;
    const auto close_backwards = [&] {
      marks_.close_by(dirty, [&](StateId state, const auto& add) {
        pacer_.step(1 + backward_.row(state).size());
        for (const Edge edge : silent_edges(backward_.row(state))) add(edge.target);
        return true;
      });
    };
    close_backwards();
    for (std::size_t i = 0, ends = dirty.size(); i < ends; ++i) {
      for (const Edge edge : backward_.row(dirty[i])) dirty.push_back(edge.target);
    }
    close_backwards();
    leaving_.clear();
    for (const StateId state : dirty) {
      if (splitter_.members(splits_.block(state)).size() > 1) leaving_.push_back({0, splits_.block(state), state});
    }
    splitter_.split(leaving_, [&](BlockId part, std::optional<std::uint64_t> key) {
      if (key) add_task({part});
    });
  }

  /// Asks all dirty states about some moves into the new blocks. This is only for speed: it carries a difference along
  /// a whole silent chain in one level, instead of one edge at each level.
  void ask_about_new_blocks() {
    moves_.clear();
    for (const StateId state : std::span(moved_).first(std::min(moved_.size(), MoveSet::kCapacity))) {
      const std::span<const Edge> edges = backward_.row(state);
      for (const Edge edge : edges.first(std::min(edges.size(), MoveSet::kCapacity))) {
        moves_.push_back({edge.label, queries_.block(state)});
      }
    }
    make_set(moves_);
    moves_.resize(std::min(moves_.size(), MoveSet::kCapacity));
    batch_ = std::exchange(tasks_, {});
    split_batch();
  }

  /// Leaves in `turns_` the next moves of a task, and one more than a batch holds if there are so many.
  void list_next_moves(const Task& task) {
    std::uint64_t last = UINT64_MAX;
    const auto keep_first = [&] {
      make_set(turns_);
      if (turns_.size() <= MoveSet::kCapacity) return;
      turns_.resize(MoveSet::kCapacity + 1);
      last = turns_.back().first;
    };
    turns_.clear();
    for (const StateId state : splitter_.members(task.block)) {
      pacer_.step(1 + graph_.row(state).size());
      const WeakMove inert{kTau, queries_.block(state)};
      for (const Edge edge : graph_.row(state)) {
        const WeakMove move{edge.label, queries_.block(edge.target)};
        const Turn turn{turn_of(move), move};
        if (move == inert || turn.first < task.from || turn.first > last) continue;
        if (turns_.empty() || turns_.back() != turn) turns_.push_back(turn);
        if (turns_.size() == 4 * MoveSet::kCapacity) keep_first();
      }
    }
    keep_first();
  }

  /// Takes a large task, or as many small ones as fit.
  void ask_a_batch() {
    batch_.clear();
    moves_.clear();
    while (!tasks_.empty()) {
      Task task = tasks_.back();
      list_next_moves(task);
      if (!batch_.empty() && moves_.size() + turns_.size() > MoveSet::kCapacity) break;
      tasks_.pop_back();
      task.is_done = turns_.size() <= MoveSet::kCapacity;
      if (!task.is_done) {
        task.from = turns_.back().first;
        turns_.pop_back();
      }
      for (const Turn& turn : turns_) moves_.push_back(turn.second);
      if (!turns_.empty()) batch_.push_back(task);
      if (moves_.size() == MoveSet::kCapacity) break;
    }
    split_batch();
  }

  void split_batch() {
    queries_.pose(moves_);
    for (const Task& task : batch_) split_by_answers(task);
  }

  void split_by_answers(Task task) {
    const std::span<const StateId> members = splitter_.members(task.block);
    const MoveSet usual = queries_.possible(members[members.size() / 2]);
    answers_.clear();
    leaving_.clear();
    for (const StateId state : members) {
      const MoveSet answer = queries_.possible(state);
      if (answer != usual) leaving_.push_back({index(answers_.intern(answer.words)), task.block, state});
    }
    if (leaving_.empty()) return add_task(task);
    splitter_.split(leaving_, [&](BlockId part, std::optional<std::uint64_t>) {
      add_task({part, task.from, task.is_done});
    });
  }

  const Graph& graph_;
  Graph backward_;
  Splits& splits_;
  Splitter splitter_;
  WeakQueries queries_;  ///< it has the blocks of the level before the top
  EdgePacer pacer_;
  StateMarks marks_;
  std::vector<StateId> moved_;
  std::vector<Task> tasks_;

  std::vector<Task> batch_;
  std::vector<WeakMove> moves_;
  std::vector<Turn> turns_;
  Interner<AnswerId, std::uint64_t> answers_;
  std::vector<Splitter::Keyed> leaving_;
};

}  // namespace

Partition weak_partition(const Graph& graph, Budget& budget, std::optional<Splits>* levels) {
  Splits splits = Splits::none(graph.state_count(), budget);
  WeakRefiner refiner(graph, splits, budget);
  bool goes_on = true;
  while (goes_on && splits.top < tuning::kWeakLevelsBeforeDepthSplit) goes_on = refiner.refine();
  if (levels != nullptr) *levels = splits.copy(budget);
  if (goes_on) refiner.split_by(visible_depths(graph, budget));
  while (goes_on) goes_on = refiner.refine();
  return canonical_partition(std::move(splits.blocks), splits.births.size(), budget);
}

Splits weak_splits(const Graph& graph, Both<StateId> pair, Budget& budget) {
  Splits splits = Splits::none(graph.state_count(), budget);
  WeakRefiner refiner(graph, splits, budget);
  while (splits.block(pair.left) == splits.block(pair.right) && refiner.refine()) {
  }
  return splits;
}

}  // namespace causeq
