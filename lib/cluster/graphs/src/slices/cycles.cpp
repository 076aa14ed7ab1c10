// Orzan's colouring, with random colours. Each state takes the least colour that it can reach within its *group*. A
// state that keeps its own is a root, and its component is what it reaches of its colour. The other states of a colour
// form a group for the next turn. Of a state's descendants, at most half are expected to reach a random one, so there
// are O(log n) turns. Most groups end much sooner, by trimming.
#include "causeq/cluster/cycles.hpp"

#include "causeq/base/hash.hpp"
#include "causeq/cluster/flood.hpp"
#include "wavefront.hpp"

namespace causeq::cluster {
namespace {

/// The colour, and the group, of a state whose component is known.
constexpr std::uint64_t kClosed = UINT64_MAX;

struct ColourWave : PlainValues<std::uint64_t> {
  void update(const std::vector<StateId>&) const {}
  [[nodiscard]] bool wakes(StateId source, StateId slot) const {
    std::uint64_t& colour = values[index(source)];
    if (colour == kClosed || colour <= values[index(slot)] || groups[index(source)] != groups[index(slot)])
      return false;
    colour = values[index(slot)];
    return true;
  }

  const Buffer<std::uint64_t>& groups;
};

class Colouring {
 public:
  Colouring(Team& team, const Slice& slice)
      : team_(team),
        slice_(slice),
        address_bits_(32 + Addressing(team).bits()),
        links_(team, slice, [](StateId source, Edge edge) { return edge.label == kTau && edge.target != source; }),
        open_(states_where(slice, [](StateId) { return true; })),
        groups_(filled<std::uint64_t>(slice.slot_count(), 0, team.budget())),
        roots_(slice.own_count(), team.budget()) {}

  Buffer<Address> run() && {
    for (std::uint64_t turn = 0;; ++turn) {
      trim();
      if (team_.tally({open_.size()}).sum() == 0) return std::move(roots_);
      Buffer<std::uint64_t> colours = filled(slice_.slot_count(), kClosed, team_.budget());
      for (const StateId state : open_) colours[index(state)] = own_colour(state, turn);
      links_.flood(team_, open_, ColourWave{{colours}, groups_});
      groups_ = std::move(colours);
      close_components();
      slice_.publish(team_, groups_);
    }
  }

 private:
  /// Random bits, and then its address.
  [[nodiscard]] std::uint64_t own_colour(StateId state, std::uint64_t turn) const {
    const std::uint64_t address = std::uint64_t{team_.rank()} << 32 | index(state);
    return (mix(mix(turn, address), turn) << address_bits_ & kClosed / 2) | address;
  }
  [[nodiscard]] Address source_of(std::uint64_t colour) const {
    return {static_cast<Rank>((colour & ((std::uint64_t{1} << address_bits_) - 1)) >> 32),
            id_at<StateId>(colour & UINT32_MAX)};
  }

  [[nodiscard]] bool stays_in_group(StateId source, StateId target) const {
    return target != source && groups_[index(target)] == groups_[index(source)];
  }

  /// A state that reaches no cycle of its group is a component.
  void trim() {
    Buffer<std::uint32_t> successors = filled<std::uint32_t>(slice_.slot_count(), 0, team_.budget());
    std::vector<StateId> ends;
    EdgePacer pacer(team_.budget());
    for (const StateId state : open_) {
      const std::span<const Edge> edges = silent_edges(slice_.row(state));
      pacer.step(1 + edges.size());
      for (const Edge edge : edges) successors[index(state)] += stays_in_group(state, edge.target) ? 1 : 0;
      if (successors[index(state)] == 0) ends.push_back(state);
    }
    const auto counts = [&](StateId source, StateId slot) { return stays_in_group(source, slot); };
    links_.flood(team_, std::move(ends), Trimming{successors, counts});
    std::erase_if(open_, [&](StateId state) {
      if (successors[index(state)] == 0) roots_[index(state)] = {team_.rank(), state};
      return successors[index(state)] == 0;
    });
  }

  void close_components() {
    Wavefront front(team_, slice_);
    for (const StateId state : open_) {
      if (source_of(groups_[index(state)]) == Address{team_.rank(), state}) front.reach(state);
    }
    while (front.advance(
        [&](StateId source, Edge edge) { return edge.label == kTau && stays_in_group(source, edge.target); })) {
    }
    std::erase_if(open_, [&](StateId state) {
      if (front.has_reached(state)) roots_[index(state)] = source_of(std::exchange(groups_[index(state)], kClosed));
      return front.has_reached(state);
    });
  }

  Team& team_;
  const Slice& slice_;
  unsigned address_bits_;
  Backlinks links_;
  std::vector<StateId> open_;
  Buffer<std::uint64_t> groups_;  ///< of each slot
  Buffer<Address> roots_;
};

/// The members of a large component have much the same edges, and all go to one rank. This holds most repetitions back.
class RecentEdges {
 public:
  bool is_new(Address source, LabelId label, Address target) {
    const Key key{source.rank, index(source.state), index(label), target.rank, index(target.state)};
    return std::exchange(keys_[SequenceHash{}(key) % keys_.size()], key) != key;
  }

 private:
  using Key = std::array<std::uint32_t, 5>;
  std::vector<Key> keys_ = std::vector(1 << 14, Key{UINT32_MAX});
};

}  // namespace

Buffer<Address> silent_components(Team& team, const Slice& slice) { return Colouring(team, slice).run(); }

Contraction contracted(Team& team, const Slice& slice, std::vector<Address> starts) {
  Buffer<Address> images = silent_components(team, slice);
  Buffer<StateId> numbers(slice.own_count(), team.budget());
  std::size_t count = 0;
  for (std::size_t i = 0; i < images.size(); ++i) {
    if (images[i] == Address{team.rank(), id_at<StateId>(i)}) numbers[i] = id_at<StateId>(count++);
  }
  look_up(team, images, [&](StateId root) { return Address{team.rank(), numbers[index(root)]}; });
  numbers = {};
  slice.publish(team, images);

  Assembly assembly(team);
  for (Address& start : starts) {
    const StateId original = start.state;
    start.state = id_at<StateId>(team.tally({count}).of(start.rank));
    if (start.rank != team.rank()) continue;
    ++count;
    for (const Edge edge : slice.row(original)) assembly.add(start, edge.label, images[index(edge.target)]);
  }
  RecentEdges recent;
  assembly.add_rows(slice.graph(), [&](StateId source, Edge edge) {
    if (recent.is_new(images[index(source)], edge.label, images[index(edge.target)]))
      assembly.add(images[index(source)], edge.label, images[index(edge.target)]);
  });
  images.resize(slice.own_count(), team.budget());
  return {std::move(assembly).finish(count, starts.front()), std::move(images), std::move(starts)};
}

}  // namespace causeq::cluster
