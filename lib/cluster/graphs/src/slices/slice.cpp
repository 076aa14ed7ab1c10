#include "causeq/cluster/slice.hpp"

#include "causeq/graph/buckets.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq::cluster {

Slice::Slice(Team& team, Graph rows, Address initial)
    : graph_(std::move(rows)),
      initial_(initial),
      addressing_(team),
      sizes_(team.tally({graph_.state_count(), graph_.edge_count()})),
      first_slots_{0} {
  // With so many edges, most states of the others would be ghosts anyway.
  const bool is_dense = 2 * graph_.edge_count() >= 3 * state_count() && state_count() < UINT32_MAX;
  Mail<StateId> imports = team.mail<StateId>();
  if (is_dense) {
    take_all_as_ghosts(team);
  } else {
    take_targets_as_ghosts(team, imports);
  }
  std::size_t longest = 0;
  for (Rank holder = 0; holder < team.size(); ++holder) {
    if (holder != team.rank()) longest = std::max(longest, ghost_count(holder));
  }
  const auto exports = std::make_shared<Exports>();
  const Tally tally = team.exchange(imports, exports->lists, {longest, is_dense ? 1U : 0U});
  exports->longest = tally.max();
  if (tally.sum(1) != (is_dense ? 1 : 0)) exports->all.resize(own_count(), team.budget());
  for_each_index(exports->all.size(), team.budget(), [&](std::size_t i) { exports->all[i] = id_at<StateId>(i); });
  for (Rank reader = 0; reader < team.size(); ++reader) {
    const bool takes_all = reader != team.rank() && tally.of(reader, 1) != 0;
    exports->to.push_back(takes_all ? std::span(exports->all) : std::span(exports->lists[reader]));
  }
  exports_ = exports;
}

void Slice::take_all_as_ghosts(Team& team) {
  for (Rank distance = 0; distance < team.size(); ++distance)
    first_slots_.push_back(first_slots_.back() + state_count(addressing_.rank_at(distance)));
  for_each_index(
      graph_.edge_count(), team.budget(),
      [addressing = addressing_, edges = graph_.edges.data(), firsts = first_slots_.data()](std::size_t i) {
        const Edge edge = edges[i];
        edges[i] = {addressing.label(edge), id_at<StateId>(firsts[addressing.distance(edge)] + index(edge.target))};
      });
}

/// A pass has a bit for each state of some ranks, and takes as many as cost an eighth of the edges' memory.
void Slice::take_targets_as_ghosts(Team& team, Mail<StateId>& imports) {
  const std::uint64_t most_states = 4 * graph_.edge_count() + (1 << 16);
  for (Rank first = 0, last = 0; first < team.size(); first = last) {
    std::uint64_t states = 0;
    do {
      states += state_count(addressing_.rank_at(last++));
    } while (last < team.size() && states + state_count(addressing_.rank_at(last)) <= most_states);
    number_ghosts(first, last, imports, team.budget());
  }
  for_each_index(graph_.edge_count(), team.budget(),
                 [&](std::size_t i) { graph_.edges[i].label = addressing_.label(graph_.edges[i]); });
}

/// For the ranks at distances from `first` up to `last`. Slots rise with distance and state, so rows stay sorted.
void Slice::number_ghosts(Rank first, Rank last, Mail<StateId>& imports, Budget& budget) {
  struct Cell {
    std::uint64_t bits;
    std::uint64_t slots_before;
  };
  std::vector<std::size_t> starts{0};
  for (Rank distance = first; distance < last; ++distance)
    starts.push_back(starts.back() + state_count(addressing_.rank_at(distance)) / 64 + 1);
  Buffer<Cell> cells = filled(starts.back(), Cell{}, budget);
  if (first == 0) {
    std::fill_n(cells.begin(), own_count() / 64, Cell{UINT64_MAX, 0});
    cells[own_count() / 64].bits = (std::uint64_t{1} << own_count() % 64) - 1;
  }
  const auto for_each_edge = [&](const auto& visit) {
    for_each_index(graph_.edge_count(), budget, [&](std::size_t i) {
      Edge& edge = graph_.edges[i];
      const Rank at = addressing_.distance(edge) - first;
      if (at >= last - first) return;
      visit(edge, cells[starts[at] + index(edge.target) / 64], std::uint64_t{1} << index(edge.target) % 64);
    });
  };
  const bool is_shared = worker_count() > 1;
  for_each_edge([&](Edge, Cell& cell, std::uint64_t bit) {
    if (!is_shared) {
      cell.bits |= bit;
    } else if (const std::atomic_ref bits(cell.bits); (bits.load(std::memory_order_relaxed) & bit) == 0) {
      bits.fetch_or(bit, std::memory_order_relaxed);
    }
  });

  for (Rank distance = first; distance < last; ++distance) {
    std::size_t slots = first_slots_.back();
    const std::span own_cells(cells.data() + starts[distance - first], cells.data() + starts[distance - first + 1]);
    for (Cell& cell : own_cells) cell.slots_before = std::exchange(slots, slots + std::popcount(cell.bits));
    if (slots >= UINT32_MAX) refuse_id_overflow();
    std::vector<StateId>& wanted = imports[addressing_.rank_at(distance)];
    if (distance != 0) wanted.reserve(slots - first_slots_.back());
    for (std::size_t i = 0; distance != 0 && i < own_cells.size(); ++i) {
      for (std::uint64_t bits = own_cells[i].bits; bits != 0; bits &= bits - 1)
        wanted.push_back(id_at<StateId>(64 * i + std::countr_zero(bits)));
    }
    first_slots_.push_back(slots);
  }
  for_each_edge([&](Edge& edge, const Cell& cell, std::uint64_t bit) {
    edge = {id_at<LabelId>(index(edge.label) - addressing_.distance(edge)),
            id_at<StateId>(cell.slots_before + std::popcount(cell.bits & (bit - 1)))};
  });
}

Slice::Slice(Team& team, const Slice& other, Graph graph)
    : graph_(std::move(graph)),
      initial_(other.initial_),
      addressing_(other.addressing_),
      sizes_(team.tally({graph_.state_count(), graph_.edge_count()})),
      first_slots_(other.first_slots_),
      exports_(other.exports_) {}

Slice::Link Slice::holder_of(StateId ghost) const {
  const auto first = std::ranges::upper_bound(first_slots_, index(ghost)) - 1;
  return {addressing_.rank_at(static_cast<Rank>(first - first_slots_.begin())),
          static_cast<std::uint32_t>(index(ghost) - *first)};
}

Slice Slice::copy(Team& team) const {
  Graph same{{graph_.offsets.size(), team.budget()}, {graph_.edges.size(), team.budget()}};
  for_each_index(same.offsets.size(), team.budget(), [&](std::size_t i) { same.offsets[i] = graph_.offsets[i]; });
  for_each_index(same.edges.size(), team.budget(), [&](std::size_t i) { same.edges[i] = graph_.edges[i]; });
  return {team, *this, std::move(same)};
}

Slice Slice::relabelled(Team& team, FunctionRef<LabelId(StateId, Edge)> label_of) const {
  const auto make_row = [&](StateId state, std::vector<Edge>& edges) {
    for (const Edge edge : row(state)) edges.push_back({label_of(state, edge), edge.target});
  };
  return {team, *this, graph_from_rows(own_count(), make_row, team.budget())};
}

void look_up(Team& team, Buffer<Address>& addresses, FunctionRef<Address(StateId)> value_of) {
  constexpr std::size_t kShare = Slice::kBytesPerRound / sizeof(Address);
  const std::size_t longest = team.tally({addresses.size()}).max();
  std::span<Address> rest(addresses);
  for (std::size_t done = 0; done < longest; done += kShare) {
    const std::span<Address> some = rest.first(std::min(kShare, rest.size()));
    const auto answer_all = [&](const Mail<Address>& asked) {
      return answers(asked, [&](Address address) { return value_of(address.state); });
    };
    std::ranges::copy(team.ask(some, std::mem_fn(&Address::rank), answer_all), some.begin());
    rest = rest.subspan(some.size());
  }
}

bool Assembly::deliver(bool has_more) {
  const bool goes_on = team_.exchange(out_, in_, {has_more ? 1U : 0U}).sum() != 0;
  waiting_ = 0;
  for (const std::vector<Item>& items : in_) {
    for (const auto [source, edge] : items) arrived_.add(source, edge.label, edge.target, team_.budget());
  }
  return goes_on;
}

Slice Assembly::finish(std::size_t own_count, Address initial) && {
  assert(waiting_ == 0);
  Graph rows = graph_from_edges(std::move(arrived_), own_count, team_.budget());
  return {team_, std::move(rows), initial};
}

}  // namespace causeq::cluster
