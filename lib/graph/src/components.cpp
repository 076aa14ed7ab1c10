#include "causeq/graph/components.hpp"

#include <algorithm>

#include "causeq/graph/buckets.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq {
namespace {

/// Tarjan's algorithm with one word for each state, as Pearce has it. Boost's keeps four and cannot prefetch.
class ComponentSearch {
 public:
  ComponentSearch(const Graph& graph, Edges edges, Budget& budget)
      : graph_(graph),
        edges_(edges),
        budget_(budget),
        pacer_(budget),
        marks_(filled(graph.state_count(), kUnseen, budget)) {}

  Components run() && {
    for (std::size_t state = 0; state < marks_.size(); ++state) {
      if (marks_[state] == kUnseen) search_from(id_at<StateId>(state));
    }
    Buffer<BlockId> numbers(marks_.size(), budget_);
    for_each_index(marks_.size(), budget_,
                   [&](std::size_t state) { numbers[state] = id_at<BlockId>(UINT32_MAX - marks_[state]); });
    return {std::move(numbers), count_};
  }

 private:
  static constexpr std::uint32_t kUnseen = 0;

  /// A state on the path of the search.
  struct Frame {
    const Edge* next;
    const Edge* end;
    std::uint32_t position;  ///< in `open_`, counted from 1
    std::uint32_t low;       ///< the least position that it is known to reach
  };

  void search_from(StateId root) {
    for (Frame frame = enter(root);;) {
      while (frame.next != frame.end) {
        const StateId target = frame.next++->target;
        if (const std::uint32_t mark = marks_[index(target)]; mark != kUnseen) {
          frame.low = std::min(frame.low, mark);
        } else {
          path_.push_back(frame, budget_);
          frame = enter(target);
        }
      }
      if (frame.low == frame.position) close_from(frame.position);
      if (path_.empty()) return;
      const std::uint32_t low = frame.low;
      frame = path_[path_.size() - 1];
      path_.resize(path_.size() - 1, budget_);
      frame.low = std::min(frame.low, low);
    }
  }

  Frame enter(StateId state) {
    std::span<const Edge> row = graph_.row(state);
    if (edges_ == Edges::kSilent) {
      row = silent_edges(row);
      while (!row.empty() && !graph_.has_row(row.back().target)) row = row.first(row.size() - 1);
    }
    pacer_.step(1 + row.size());
    for (const Edge edge : row) {
      if (marks_[index(edge.target)] == kUnseen)
        __builtin_prefetch(graph_.edges.data() + graph_.offsets[index(edge.target)]);
    }
    open_.push_back(state, budget_);
    const std::uint32_t position = marks_[index(state)] = static_cast<std::uint32_t>(open_.size());
    return {row.data(), row.data() + row.size(), position, position};
  }

  void close_from(std::uint32_t position) {
    for (const StateId state : std::span(open_).subspan(position - 1)) marks_[index(state)] = UINT32_MAX - count_;
    open_.resize(position - 1, budget_);
    ++count_;
  }

  const Graph& graph_;
  Edges edges_;
  Budget& budget_;
  EdgePacer pacer_;
  /// The position of an open state. Components count down from the top, so that each is above all positions.
  Buffer<std::uint32_t> marks_;
  Buffer<StateId> open_;  ///< seen, and in no component yet
  Buffer<Frame> path_;
  std::uint32_t count_ = 0;
};

}  // namespace

Components strong_components(const Graph& graph, Edges edges, Budget& budget) {
  return ComponentSearch(graph, edges, budget).run();
}

Partition silent_components(const Graph& graph, Budget& budget) {
  Components components = strong_components(graph, Edges::kSilent, budget);
  return canonical_partition(std::move(components.numbers), components.count, budget);
}

bool has_cycle(const Graph& graph, Budget& budget) {
  for (std::size_t i = 0; i < graph.state_count(); ++i) {
    if (i % kGrain == 0) budget.poll();
    const auto state = id_at<StateId>(i);
    if (std::ranges::count(graph.row(state), state, &Edge::target) != 0) return true;
  }
  return strong_components(graph, Edges::kAll, budget).count != graph.state_count();
}

std::vector<bool> on_silent_cycles(const Graph& graph, Budget& budget) {
  const Components components = strong_components(graph, Edges::kSilent, budget);
  std::vector<bool> result(graph.state_count());
  for (std::size_t i = 0; i < result.size(); ++i) {
    if (i % kGrain == 0) budget.poll();
    result[i] = std::ranges::any_of(silent_edges(graph.row(id_at<StateId>(i))), [&](Edge edge) {
      return graph.has_row(edge.target) && components.numbers[index(edge.target)] == components.numbers[i];
    });
  }
  return result;
}

std::vector<Edge> shortest_silent_cycle(const Graph& graph, StateId state, Budget& budget) {
  const auto make_row = [&](StateId source, std::vector<Edge>& row) { append(row, silent_edges(graph.row(source))); };
  const Graph silent = graph_from_rows(graph.state_count(), make_row, budget);
  const Edge back{kTau, state};
  const auto leads_back = [&](StateId last) {
    return silent.has_row(last) && std::ranges::binary_search(silent.row(last), back);
  };
  std::vector<Edge> cycle = shortest_path(silent, state, leads_back, budget).value();
  cycle.push_back(back);
  return cycle;
}

}  // namespace causeq
