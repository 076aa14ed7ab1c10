// Fixed points that spread backwards along the edges of a spread graph.
#pragma once

#include "causeq/cluster/slice.hpp"
#include "causeq/graph/buckets.hpp"

namespace causeq::cluster {

/// The predecessors of each slot, which must be updated when its value changes: the own states with a chosen edge to
/// it, and for an own state the ranks that have such an edge.
class Backlinks {
 public:
  /// `chooses(source, edge)` is called from several threads.
  template <class Chooses>
  Backlinks(Team& team, const Slice& slice, const Chooses& chooses)
      : slice_(slice),
        starts_(filled<std::uint32_t>(slice.slot_count() + 1, 0, team.budget())),
        is_open_(filled<std::uint8_t>(slice.own_count(), 0, team.budget())) {
    const bool is_shared = worker_count() > 1;
    const auto for_each_chosen = [&](const auto& visit) {
      for_each_index(slice.own_count(), team.budget(), [&](std::size_t i) {
        const auto source = id_at<StateId>(i);
        for (const Edge edge : slice.row(source)) {
          if (!chooses(source, edge)) continue;
          std::uint32_t& cursor = starts_[index(edge.target) + 1];
          visit(is_shared ? std::atomic_ref(cursor).fetch_add(1, std::memory_order_relaxed) : cursor++, source);
        }
      });
    };
    for_each_chosen([](std::uint32_t, StateId) {});
    add_readers(team);
    for_each_chosen([&](std::uint32_t position, StateId source) { links_[position] = source; });
  }

  [[nodiscard]] bool has_any(StateId slot) const { return !links_of(slot).empty(); }

  /// Works through `open` and all that this wakes, until no rank has any left. A `Wave` has
  ///
  ///   update(states)           gives the states their new values, and keeps only those whose value has changed
  ///   wakes(source, slot)      says whether a change at `slot` calls for an update of `source`
  ///   write(state, to, words)  appends the value of a state for another rank
  ///   read(ghost, from, rest)  takes that off the front of `rest`
  ///
  /// A rank follows its own states for a while between two rounds, so a chain costs a round only where it changes rank.
  template <class Wave>
  void flood(Team& team, std::vector<StateId> open, Wave&& wave) {
    constexpr std::size_t kStatesPerRound = 1 << 16;
    Mail<std::uint32_t> out = team.mail<std::uint32_t>();
    Mail<std::uint32_t> in;
    std::vector<StateId> current;
    std::uint64_t sent = 0;
    const auto pass_on = [&](StateId slot) {
      for (const StateId link : links_of(slot)) {
        if (!slice_.is_own(link)) {
          const Slice::Link reader = reader_of(link);
          out[reader.rank].push_back(reader.position);
          wave.write(slot, reader.rank, out[reader.rank]);
          ++sent;
        } else if (wave.wakes(link, slot) && std::exchange(is_open_[index(link)], 1) == 0) {
          open.push_back(link);
        }
      }
    };
    while (true) {
      for (std::size_t done = 0; !open.empty() && done < kStatesPerRound; current.clear()) {
        done += open.size();
        current.swap(open);
        for (const StateId state : current) is_open_[index(state)] = 0;
        wave.update(current);
        for_each_ahead(current, pass_on);
      }
      if (team.exchange(out, in, {open.size() + std::exchange(sent, 0)}).sum() == 0) return;
      for (Rank from = 0; from < team.size(); ++from) {
        for (std::span<const std::uint32_t> rest = in[from]; !rest.empty();) {
          current.push_back(slice_.ghost_of({from, take_one(rest)}));
          wave.read(current.back(), from, rest);
        }
        for_each_ahead(current, pass_on);
        current.clear();
      }
    }
  }

 private:
  /// Given how many own states link to each slot, makes room for them after its readers.
  void add_readers(Team& team);

  [[nodiscard]] std::span<const StateId> links_of(StateId slot) const {
    return {links_.data() + starts_[index(slot)], links_.data() + starts_[index(slot) + 1]};
  }
  [[nodiscard]] Slice::Link reader_of(StateId link) const {
    const auto first = std::ranges::upper_bound(first_readers_, index(link)) - 1;
    return {static_cast<Rank>(first - first_readers_.begin()), static_cast<std::uint32_t>(index(link) - *first)};
  }

  /// The slots lie all over memory, so their links are fetched ahead.
  void for_each_ahead(std::span<const StateId> slots, const auto& visit) const {
    constexpr std::size_t kAhead = 8;
    for (std::size_t i = 0; i < slots.size(); ++i) {
      if (i + 2 * kAhead < slots.size()) {
        __builtin_prefetch(&starts_[index(slots[i + 2 * kAhead])]);
        __builtin_prefetch(links_.data() + starts_[index(slots[i + kAhead])]);
      }
      visit(slots[i]);
    }
  }

  const Slice& slice_;
  Buffer<std::uint32_t> starts_;  ///< of the links of each slot
  /// From `first_readers_[r]` on, which is beyond the own states, they count through the ghosts that rank r has of
  /// these.
  Buffer<StateId> links_;
  std::vector<std::size_t> first_readers_;
  Buffer<std::uint8_t> is_open_;
};

[[nodiscard]] Backlinks all_backlinks(Team& team, const Slice& slice);

/// The part of a wave whose values are one or two words each, in a table over the slots.
template <class T>
struct PlainValues {
  static constexpr std::size_t kWords = sizeof(T) / sizeof(std::uint32_t);

  void write(StateId state, Rank, std::vector<std::uint32_t>& words) const {
    words.resize(words.size() + kWords);
    std::memcpy(&words[words.size() - kWords], &values[index(state)], sizeof(T));
  }
  void read(StateId ghost, Rank, std::span<const std::uint32_t>& rest) const {
    std::memcpy(&values[index(ghost)], rest.data(), sizeof(T));
    rest = rest.subspan(kWords);
  }

  Buffer<T>& values;
};

/// The wave that marks its first states, and each source for which `takes(source, slot)` holds once `slot` is marked.
/// `marked` lists the slots that it has marked.
template <class Takes>
struct Marking {
  void update(const std::vector<StateId>& states) const {
    for (const StateId state : states) mark(state);
  }
  [[nodiscard]] bool wakes(StateId source, StateId slot) const {
    if (is_marked[index(source)] != 0 || !takes(source, slot)) return false;
    is_marked[index(source)] = 1;
    return true;
  }
  void write(StateId, Rank, std::vector<std::uint32_t>&) const {}
  void read(StateId ghost, Rank, std::span<const std::uint32_t>&) const { mark(ghost); }
  void mark(StateId slot) const {
    is_marked[index(slot)] = 1;
    marked.push_back(slot);
  }

  Buffer<std::uint8_t>& is_marked;
  std::vector<StateId>& marked;
  Takes takes;
};

template <class Takes>
Marking(Buffer<std::uint8_t>&, std::vector<StateId>&, Takes) -> Marking<Takes>;

/// The wave that removes each state once all its successors are removed. `successors` counts those that are left, of
/// the edges for which `counts(source, slot)` holds. It ends as 0 for a removed state, and for its ghosts.
template <class Counts>
struct Trimming {
  void update(const std::vector<StateId>&) const {}
  [[nodiscard]] bool wakes(StateId source, StateId slot) const {
    return counts(source, slot) && --successors[index(source)] == 0;
  }
  void write(StateId, Rank, std::vector<std::uint32_t>&) const {}
  void read(StateId ghost, Rank, std::span<const std::uint32_t>&) const { successors[index(ghost)] = 0; }

  Buffer<std::uint32_t>& successors;
  Counts counts;
};

template <class Counts>
Trimming(Buffer<std::uint32_t>&, Counts) -> Trimming<Counts>;

/// The own states that `accepts`.
template <class Accepts>
[[nodiscard]] std::vector<StateId> states_where(const Slice& slice, const Accepts& accepts) {
  std::vector<StateId> states;
  for (std::size_t i = 0; i < slice.own_count(); ++i) {
    if (accepts(id_at<StateId>(i))) states.push_back(id_at<StateId>(i));
  }
  return states;
}

}  // namespace causeq::cluster
