#include "causeq/graph/build.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>

#include "causeq/base/tuning.hpp"
#include "causeq/graph/buckets.hpp"

namespace causeq {
namespace {

constexpr auto kSortKey = [](Edge edge) { return std::uint64_t{index(edge.label)} << 32 | index(edge.target); };

bool in_order(const Buffer<StateId>& sources) {
  std::atomic<bool> ordered = true;
  parallel_for(sources.size(), 4 * kGrain, [&](std::size_t begin, std::size_t end) {
    if (!std::is_sorted(sources.begin() + begin - (begin != 0 ? 1 : 0), sources.begin() + end)) ordered = false;
  });
  return ordered;
}

Buffer<std::uint64_t> offsets_of_ordered(const Buffer<StateId>& sources, std::size_t state_count, Budget& budget) {
  Buffer<std::uint64_t> offsets(state_count + 1, budget);
  const auto state_after = [&](std::size_t count) -> std::size_t {
    return count == 0 ? 0 : std::size_t{index(sources[count - 1])} + 1;
  };
  for_each_index(sources.size(), budget, [&](std::size_t i) {
    for (std::size_t state = state_after(i); state <= index(sources[i]); ++state) offsets[state] = i;
  });
  std::fill(offsets.begin() + state_after(sources.size()), offsets.end(), sources.size());
  return offsets;
}

}  // namespace

Edge* sort_row(std::span<Edge> row, Edge* out) {
  // Targets often come in random order. In a short row, counting the edges before each costs less than the branches of
  // any sort.
  static_assert(tuning::kLongestRowSortedByCounting < 32, "`places` has a bit for each edge");
  const std::size_t count = row.size();
  if (count <= tuning::kLongestRowSortedByCounting) {
    std::array<std::uint64_t, tuning::kLongestRowSortedByCounting> keys;
    bool is_in_order = true;
    for (std::size_t i = 0; i < count; ++i) {
      keys[i] = kSortKey(row[i]);
      is_in_order &= i == 0 || keys[i - 1] < keys[i];
    }
    if (is_in_order) return out == row.data() ? out + count : std::copy(row.begin(), row.end(), out);
    std::uint32_t places = 0;
    for (std::size_t i = 0; i < count; ++i) {
      std::size_t before = 0;
      for (std::size_t j = 0; j < count; ++j) before += keys[j] < keys[i] ? 1 : 0;
      out[before] = {id_at<LabelId>(keys[i] >> 32), id_at<StateId>(keys[i] & UINT32_MAX)};
      places |= 1U << before;
    }
    if (places + 1 == 1U << count) return out + count;
    Edge* end = out;
    for (; places != 0; places &= places - 1) *end++ = out[std::countr_zero(places)];
    return end;
  }
  if (!std::ranges::is_sorted(row, {}, kSortKey)) std::ranges::sort(row, {}, kSortKey);
  const Edge* const first = out;
  for (const Edge edge : row) {
    if (out == first || out[-1] != edge) *out++ = edge;
  }
  return out;
}

void normalise_rows(Graph& graph, Budget& budget) {
  // Each task packs its own rows. Gaps between tasks are rare, and are closed afterwards.
  const std::size_t states = graph.state_count();
  Edge* const edges = graph.edges.data();
  std::vector<std::uint64_t> ends((states + kGrain - 1) / kGrain);
  parallel_for(states, kGrain, [&](std::size_t begin, std::size_t end) {
    budget.poll();
    Edge* first = edges + graph.offsets[begin];
    Edge* out = first;
    for (std::size_t state = begin; state < end; ++state) {
      Edge* const last = edges + graph.offsets[state + 1];
      if (out != first) graph.offsets[state] = out - edges;
      out = sort_row({std::exchange(first, last), last}, out);
    }
    ends[begin / kGrain] = out - edges;
  });
  std::uint64_t size = 0;
  for (std::size_t begin = 0; begin < states; begin += kGrain) {
    const std::uint64_t gap = graph.offsets[begin] - size;
    if (gap != 0) {
      std::copy(edges + graph.offsets[begin], edges + ends[begin / kGrain], edges + size);
      for (std::size_t state = begin; state < std::min(states, begin + kGrain); ++state) graph.offsets[state] -= gap;
    }
    size = ends[begin / kGrain] - gap;
  }
  if (states != 0) graph.offsets[states] = size;
  graph.edges.resize(size, budget);
}

Graph graph_from_edges(EdgeList list, std::size_t state_count, Budget& budget) {
  Graph graph;
  if (in_order(list.sources)) {
    graph = {offsets_of_ordered(list.sources, state_count, budget), std::move(list.edges)};
  } else {
    Buckets<Edge> rows =
        sort_into_buckets<Edge>(state_count, list.edges.size(), budget,
                                [&](std::size_t i, const auto& emit) { emit(index(list.sources[i]), list.edges[i]); });
    graph = {std::move(rows.offsets), std::move(rows.items)};
  }
  normalise_rows(graph, budget);
  return graph;
}

Graph graph_from_rows(std::size_t state_count, RowMaker make_row, Budget& budget, std::size_t grain) {
  Graph graph{.offsets = Buffer<std::uint64_t>(state_count + 1, budget)};
  graph.offsets[0] = 0;
  // A wave of tasks at a time, so that only a small part of the graph is ever held twice.
  const std::size_t tasks = state_count <= grain ? 1 : 8 * worker_count();
  std::vector<std::vector<Edge>> parts(tasks);
  std::vector<std::uint64_t> starts(tasks + 1);
  for (std::size_t first = 0; first < state_count; first += tasks * grain) {
    const std::size_t count = std::min(tasks * grain, state_count - first);
    std::uint64_t* const ends = graph.offsets.data() + first + 1;
    parallel_for(count, grain, [&](std::size_t begin, std::size_t end) {
      budget.poll();
      std::vector<Edge> part = std::move(parts[begin / grain]);
      part.clear();
      for (std::size_t i = begin; i < end; ++i) {
        const std::size_t start = part.size();
        make_row(id_at<StateId>(first + i), part);
        part.resize(sort_row(std::span(part).subspan(start), part.data() + start) - part.data());
        ends[i] = part.size();
      }
      parts[begin / grain] = std::move(part);
    });
    const std::size_t used = (count + grain - 1) / grain;
    starts[0] = graph.edges.size();
    for (std::size_t task = 0; task < used; ++task) starts[task + 1] = starts[task] + parts[task].size();
    graph.edges.resize(starts[used], budget);
    parallel_for(count, grain, [&](std::size_t begin, std::size_t end) {
      std::ranges::copy(parts[begin / grain], graph.edges.begin() + starts[begin / grain]);
      for (std::size_t i = begin; i < end; ++i) ends[i] += starts[begin / grain];
    });
  }
  return graph;
}

StateId append_row(Graph& graph, std::span<const Edge> row, Budget& budget) {
  const auto state = checked_id<StateId>(graph.state_count());
  if (graph.offsets.empty()) graph.offsets.push_back(0, budget);
  const std::size_t start = graph.edges.size();
  graph.edges.resize(start + row.size(), budget);
  Edge* const first = graph.edges.data() + start;
  std::ranges::copy(row, first);
  graph.edges.resize(sort_row({first, row.size()}, first) - graph.edges.data(), budget);
  graph.offsets.push_back(graph.edges.size(), budget);
  return state;
}

}  // namespace causeq
