#include <algorithm>
#include <atomic>

#include "causeq/base/tuning.hpp"
#include "causeq/graph/buckets.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/graph/closure.hpp"
#include "causeq/refine/weak.hpp"

namespace causeq {
namespace {

struct TooManyMoves {};

/// One thread's searches along silent edges.
class alignas(64) Saturator {
 public:
  /// All threads count their moves in `made`, and throw TooManyMoves once these are more than `most`.
  Saturator(const Graph& graph, std::uint64_t most, std::atomic<std::uint64_t>& made, Budget& budget)
      : graph_(graph), most_(most), made_(made), budget_(budget), pacer_(budget), closure_(graph) {}

  void add(StateId state, std::vector<Edge>& row) {
    const std::size_t first = row.size();
    targets_.assign(1, state);
    add_closure(kTau, row);
    visible_.clear();
    for (const Edge silent : std::span(row).subspan(first)) {
      const std::span<const Edge> edges = graph_.row(silent.target);
      append(visible_, edges.subspan(silent_edges(edges).size()));
    }
    pacer_.step(visible_.size());
    if (!std::ranges::is_sorted(visible_)) std::ranges::sort(visible_);
    for (auto next = visible_.begin(); next != visible_.end();) {
      const LabelId label = next->label;
      for (targets_.clear(); next != visible_.end() && next->label == label; ++next) targets_.push_back(next->target);
      add_closure(label, row);
    }
  }

 private:
  /// Adds an edge with `label` to all that `targets_` reach silently.
  void add_closure(LabelId label, std::vector<Edge>& row) {
    closure_.close(targets_, [&](StateId) {
      pacer_.step();
      return true;
    });
    if ((uncounted_ += targets_.size()) >= kGrain && (made_ += std::exchange(uncounted_, 0)) > most_) {
      throw TooManyMoves{};
    }
    // A row can be very long, so the memory is asked for before the vector takes it.
    if (row.size() + targets_.size() > row.capacity()) budget_.claim(2 * (row.size() + targets_.size()) * sizeof(Edge));
    for (const StateId target : targets_) row.push_back({label, target});
  }

  const Graph& graph_;
  std::uint64_t most_;
  std::atomic<std::uint64_t>& made_;
  std::uint64_t uncounted_ = 0;
  Budget& budget_;
  EdgePacer pacer_;
  SilentClosure closure_;
  std::vector<StateId> targets_;
  std::vector<Edge> visible_;
};

}  // namespace

std::uint64_t few_weak_moves(const Graph& graph) {
  return tuning::kWeakMovesAlwaysListed + tuning::kWeakMovesPerStateOrEdge * (graph.state_count() + graph.edge_count());
}

std::optional<Graph> saturate(const Graph& graph, std::uint64_t most, Budget& budget) {
  std::atomic<std::uint64_t> made = 0;
  std::vector<Saturator> workers(worker_count(), Saturator(graph, most, made, budget));
  const auto make_row = [&](StateId state, std::vector<Edge>& row) { workers[worker_index()].add(state, row); };
  try {
    const bool is_small = graph.state_count() <= tuning::kStatesSaturatedByOneThread;
    Graph moves = graph_from_rows(graph.state_count(), make_row, budget,
                                  is_small ? tuning::kStatesSaturatedByOneThread : tuning::kSaturatedRowsPerTask);
    return moves.edge_count() <= most ? std::optional(std::move(moves)) : std::nullopt;
  } catch (const TooManyMoves&) {
    return std::nullopt;
  }
}

}  // namespace causeq
