#include "causeq/cluster/arrange.hpp"

#include <fmt/core.h>

#include "causeq/graph/buckets.hpp"
#include "wavefront.hpp"

namespace causeq::cluster {
namespace {

/// The destination of a state that is dropped. No edge of a state that is kept may lead to one.
constexpr Rank kNowhere = UINT32_MAX;

/// `address_of` gives the new address of each slot.
template <class AddressOf>
void send_rows(const Graph& graph, const AddressOf& address_of, LabelMap labels, Assembly& assembly) {
  assembly.add_rows(graph, [&](StateId state, Edge edge) {
    if (const Address source = address_of(state); source.rank != kNowhere)
      assembly.add(source, labels.empty() ? edge.label : labels[index(edge.label)], address_of(edge.target));
  });
}

/// Keeps each state that the initial one reaches where it is. Nothing if the graph turns out thin and that `matters`.
std::optional<std::vector<Rank>> reached_states(Team& team, const Slice& slice, bool thinness_matters) {
  Wavefront front(team, slice);
  if (slice.initial().rank == team.rank()) front.reach(slice.initial().state);
  for (std::uint64_t depth = 1; front.advance([](StateId, Edge) { return true; }); ++depth) {
    if (thinness_matters && is_thin(depth, slice.edge_count())) return std::nullopt;
  }
  std::vector<Rank> destinations(slice.own_count());
  for (std::size_t i = 0; i < destinations.size(); ++i)
    destinations[i] = front.has_reached(id_at<StateId>(i)) ? team.rank() : kNowhere;
  return destinations;
}

std::vector<std::uint64_t> state_counts(const Team& team, const Slice& slice) {
  std::vector<std::uint64_t> counts(team.size());
  for (Rank rank = 0; rank < team.size(); ++rank) counts[rank] = slice.state_count(rank);
  return counts;
}

}  // namespace

Numbering::Numbering(const Team& team, const Slice& slice) : Numbering(state_counts(team, slice), slice.initial()) {}

std::uint64_t Numbering::before(std::uint64_t turn, Rank rank) const {
  std::uint64_t states = 0;
  for (Rank other = 0; other < counts_.size(); ++other)
    states += std::min(counts_[other], (other < rank ? turn + 1 : turn) * kRun);
  return states;
}

std::uint64_t Numbering::position(Address state) const {
  return before(index(state.state) / kRun, state.rank) + index(state.state) % kRun;
}

Address Numbering::address(std::uint64_t number) const {
  const std::uint64_t at = swapped(number);
  std::uint64_t turn = 0;
  for (std::uint64_t step = std::bit_floor(at / kRun + 1); step != 0; step /= 2) {
    if (before(turn + step, 0) <= at) turn += step;
  }
  Rank rank = 0;
  while (before(turn, rank + 1) <= at) ++rank;
  return {rank, id_at<StateId>(turn * kRun + at - before(turn, rank))};
}

Buffer<std::uint64_t> Numbering::numbers(Team& team, const Slice& slice) const {
  Buffer<std::uint64_t> result(slice.own_count(), team.budget());
  parallel_for(slice.own_count(), kRun, [&](std::size_t begin, std::size_t end) {
    const std::uint64_t first = before(begin / kRun, team.rank());
    for (std::size_t i = begin; i < end; ++i) result[i] = swapped(first + i - begin);
  });
  slice.publish(team, result);
  return result;
}

Graph gathered(Team& team, const Slice& slice) {
  const auto refusal = [&](Limit limit, std::string_view reason) {
    return LimitReached(limit, fmt::format("a graph of {} states and {} transitions is needed on one rank, and {}",
                                           slice.state_count(), slice.edge_count(), reason));
  };
  if (slice.state_count() >= UINT32_MAX) throw refusal(Limit::kCapacity, "one rank cannot number so many");
  try {
    constexpr std::size_t kBytesPerEdge = 2 * sizeof(Edge) + sizeof(StateId);
    if (team.is_root()) team.budget().claim(slice.edge_count() * kBytesPerEdge + slice.state_count() * sizeof(Edge));
  } catch (const LimitReached& limit) {
    throw refusal(limit.limit(), fmt::format("it {}", limit.what()));
  }
  const Buffer<std::uint64_t> numbers = Numbering(team, slice).numbers(team, slice);
  Assembly assembly(team);
  const auto address_of = [&](StateId slot) { return Address{kRootRank, id_at<StateId>(numbers[index(slot)])}; };
  send_rows(slice.graph(), address_of, {}, assembly);
  return std::move(assembly).finish(team.is_root() ? slice.state_count() : 0, {}).take_graph();
}

Slice scattered(Team& team, const Graph* graph) {
  const Graph nothing;
  const std::uint64_t count = team.tally({graph != nullptr ? graph->state_count() : 0}).sum();
  const std::uint64_t share = count / team.size() + 1;
  Assembly assembly(team);
  const auto address_of = [&](StateId state) {
    return Address{static_cast<Rank>(index(state) / share), id_at<StateId>(index(state) % share)};
  };
  send_rows(graph != nullptr ? *graph : nothing, address_of, {}, assembly);
  return std::move(assembly).finish(std::min(share, count - std::min(count, team.rank() * share)), {});
}

Slice side_by_side(Team& team, const Slice& left, const Slice& right, LabelMap right_labels, Address& right_initial) {
  if (left.own_count() + right.own_count() >= UINT32_MAX) refuse_id_overflow();
  Assembly assembly(team);
  const auto add = [&](const Slice& part, std::size_t first, LabelMap labels) {
    Buffer<Address> addresses(part.own_count(), team.budget());
    for (std::size_t i = 0; i < part.own_count(); ++i) addresses[i] = {team.rank(), id_at<StateId>(first + i)};
    part.publish(team, addresses);
    send_rows(
        part.graph(), [&](StateId slot) { return addresses[index(slot)]; }, labels, assembly);
  };
  add(left, 0, {});
  add(right, left.own_count(), right_labels);
  const auto [rank, state] = right.initial();
  right_initial = {rank, id_at<StateId>(left.state_count(rank) + index(state))};
  return std::move(assembly).finish(left.own_count() + right.own_count(), left.initial());
}

Slice moved(Team& team, const Slice& slice, std::span<const Rank> destinations) {
  struct Load {
    Rank to;
    std::uint64_t states;
  };
  std::vector<Load> loads;
  loads.reserve(team.size());
  for (Rank to = 0; to < team.size(); ++to) loads.push_back({to, 0});
  for (const Rank to : destinations) {
    if (to != kNowhere) ++loads[to].states;
  }
  std::uint64_t own = 0;
  std::vector<std::uint64_t> next = team.ask(loads, std::mem_fn(&Load::to), [&](const Mail<Load>& coming) {
    return answers(coming, [&](Load load) { return std::exchange(own, own + load.states); });
  });
  if (own >= UINT32_MAX) refuse_id_overflow();

  Buffer<Address> addresses(slice.own_count(), team.budget());
  for (std::size_t i = 0; i < slice.own_count(); ++i)
    addresses[i] = {destinations[i],
                    destinations[i] == kNowhere ? kNo<StateId> : id_at<StateId>(next[destinations[i]]++)};
  slice.publish(team, addresses);
  const auto [holder, start] = slice.initial();
  const Address initial =
      team.broadcast(holder, std::vector{holder == team.rank() ? addresses[index(start)] : Address{}})[0];
  Assembly assembly(team);
  send_rows(
      slice.graph(), [&](StateId slot) { return addresses[index(slot)]; }, {}, assembly);
  return std::move(assembly).finish(own, initial);
}

Slice reachable_part(Team& team, Slice slice) {
  std::optional<std::vector<Rank>> kept = reached_states(team, slice, team.size() > 1);
  if (!kept) {
    slice = moved(team, slice, neighbourhoods(team, slice));
    kept = reached_states(team, slice, false);
  }
  const auto dropped = static_cast<std::uint64_t>(std::ranges::count(kept.value(), kNowhere));
  return team.tally({dropped}).sum() == 0 ? std::move(slice) : moved(team, slice, kept.value());
}

}  // namespace causeq::cluster
