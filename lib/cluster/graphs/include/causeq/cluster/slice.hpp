// A graph that is spread over the ranks. Each has the rows of its own states, and no table that grows with the whole.
#pragma once

#include <bit>
#include <memory>

#include "causeq/cluster/team.hpp"
#include "causeq/cluster/tuning.hpp"
#include "causeq/graph/build.hpp"

namespace causeq::cluster {

/// A state of a spread graph. Only the states of one rank must number less than 2^32.
struct Address {
  Rank rank = 0;
  StateId state{};

  friend auto operator<=>(const Address&, const Address&) = default;
};

/// How the rows of one rank name their targets until they become a slice. An edge keeps its eight bytes: the low bits
/// of its label say how many ranks further on its target is.
class Addressing {
 public:
  Addressing(Rank rank, Rank size) : rank_(rank), size_(size), bits_(std::bit_width(size - 1)) {}
  explicit Addressing(const Team& team) : Addressing(team.rank(), team.size()) {}

  /// Throws LimitReached if there are too many labels for so many ranks.
  [[nodiscard]] Edge edge(LabelId label, Address target) const {
    const std::uint64_t word = std::uint64_t{index(label)} << bits_ | distance_to(target.rank);
    if (word > UINT32_MAX) refuse_id_overflow();
    return {id_at<LabelId>(word), target.state};
  }

  [[nodiscard]] LabelId label(Edge edge) const { return id_at<LabelId>(index(edge.label) >> bits_); }
  [[nodiscard]] Rank distance(Edge edge) const { return index(edge.label) & ((Rank{1} << bits_) - 1); }
  [[nodiscard]] Address target(Edge edge) const { return {rank_at(distance(edge)), edge.target}; }

  [[nodiscard]] Rank distance_to(Rank other) const { return other - rank_ + (other < rank_ ? size_ : 0); }
  [[nodiscard]] Rank rank_at(Rank distance) const { return rank_ + distance - (rank_ + distance < size_ ? 0 : size_); }
  [[nodiscard]] unsigned bits() const { return bits_; }

 private:
  Rank rank_;
  Rank size_;
  unsigned bits_;
};

/// One rank's part of a spread graph. The states of other ranks that its edges lead to are *ghosts*: they are numbered
/// after its own and have no rows, so the slice is a `Graph`, and a table over its *slots* has a value for both kinds.
/// A dense slice has ghosts of all the others' states.
class Slice {
 public:
  /// `rows` are sorted, and name their targets by `Addressing`.
  Slice(Team& team, Graph rows, Address initial);

  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] std::span<const Edge> row(StateId state) const { return graph_.row(state); }
  /// For a loop that will need the row of `soon` in a moment, and that of `later` after that.
  void prefetch_rows(StateId soon, StateId later) const {
    __builtin_prefetch(&graph_.offsets[index(later)]);
    const Edge* const first = graph_.edges.data() + graph_.offsets[index(soon)];
    __builtin_prefetch(first);
    __builtin_prefetch(first + std::min<std::size_t>(row(soon).size(), 8));
  }
  /// For a loop over the rows in order: the edge whose target it should fetch when it is at `edge`.
  [[nodiscard]] const Edge& later(const Edge& edge) const {
    return (&edge)[std::min<std::ptrdiff_t>(64, graph_.edges.end() - 1 - &edge)];
  }
  [[nodiscard]] Graph take_graph() && { return std::move(graph_); }
  [[nodiscard]] Address initial() const { return initial_; }

  [[nodiscard]] std::size_t own_count() const { return graph_.state_count(); }
  [[nodiscard]] std::size_t slot_count() const { return first_slots_.back(); }
  [[nodiscard]] bool is_own(StateId slot) const { return graph_.has_row(slot); }

  /// Of the whole graph.
  [[nodiscard]] std::uint64_t state_count() const { return sizes_.sum(0); }
  [[nodiscard]] std::uint64_t edge_count() const { return sizes_.sum(1); }
  [[nodiscard]] std::uint64_t state_count(Rank rank) const { return sizes_.of(rank); }

  /// Two ranks know a ghost by its position among those that the one has of the other.
  struct Link {
    Rank rank;
    std::uint32_t position;
  };
  [[nodiscard]] Link holder_of(StateId ghost) const;
  [[nodiscard]] StateId ghost_of(Link holder) const {
    return id_at<StateId>(first_slots_[addressing_.distance_to(holder.rank)] + holder.position);
  }
  [[nodiscard]] std::size_t ghost_count(Rank holder) const {
    return first_slots_[addressing_.distance_to(holder) + 1] - index(ghost_of({holder, 0}));
  }
  [[nodiscard]] StateId state_seen_by(Link reader) const { return exports(reader.rank)[reader.position]; }
  /// The own states that `reader` has ghosts of, in ascending order.
  [[nodiscard]] std::span<const StateId> exports(Rank reader) const { return exports_->to[reader]; }

  /// Gives each ghost the value that its state has on its own rank. `values` may lack room for the ghosts.
  template <class T>
  void publish(Team& team, Buffer<T>& values) const {
    values.resize(slot_count(), team.budget());
    Mail<T> out = team.mail<T>();
    Mail<T> in;
    const std::size_t share = kBytesPerRound / sizeof(T) / team.size() + 1;
    for (std::size_t first = 0; first < exports_->longest; first += share) {
      for (Rank to = 0; to < team.size(); ++to) {
        const std::span<const StateId> states = exports(to);
        out[to].resize(std::min(share, states.size() - std::min(first, states.size())));
        for (std::size_t i = 0; i < out[to].size(); ++i) out[to][i] = values[index(states[first + i])];
      }
      team.exchange(out, in);
      for (Rank from = 0; from < team.size(); ++from) {
        if (!in[from].empty()) std::ranges::copy(in[from], &values[index(ghost_of({from, 0})) + first]);
      }
    }
  }

  [[nodiscard]] Slice copy(Team& team) const;
  /// A copy with other labels, and the same slots.
  [[nodiscard]] Slice relabelled(Team& team, FunctionRef<LabelId(StateId, Edge)> label_of) const;

  /// About how much a rank sends at once where it has the choice.
  static constexpr std::size_t kBytesPerRound = std::size_t{1} << 20;

 private:
  struct Exports {
    std::vector<std::span<const StateId>> to;  ///< each rank: its list, or if its slice is dense, all
    Mail<StateId> lists;
    Buffer<StateId> all;
    std::size_t longest = 0;  ///< of any rank to any other
  };

  Slice(Team& team, const Slice& other, Graph graph);
  void take_all_as_ghosts(Team& team);
  void take_targets_as_ghosts(Team& team, Mail<StateId>& imports);
  void number_ghosts(Rank first, Rank last, Mail<StateId>& imports, Budget& budget);

  Graph graph_;
  Address initial_;
  Addressing addressing_;
  Tally sizes_;
  std::vector<std::size_t> first_slots_;  ///< of each rank by its distance, and then the end
  std::shared_ptr<const Exports> exports_;
};

/// Replaces each of `addresses` by what `value_of` says of that state on its own rank.
void look_up(Team& team, Buffer<Address>& addresses, FunctionRef<Address(StateId)> value_of);

/// Takes edges that any rank may know of to the ranks of their sources.
class Assembly {
 public:
  explicit Assembly(Team& team) : team_(team), out_(team.mail<Item>()) {}

  void add(Address source, LabelId label, Address target) {
    out_[source.rank].push_back({source.state, Addressing(source.rank, team_.size()).edge(label, target)});
    ++waiting_;
  }

  [[nodiscard]] bool is_full() const { return waiting_ * sizeof(Item) >= Slice::kBytesPerRound; }

  /// Calls `add_edge(source, edge)` for each edge of `graph`, and delivers what that adds.
  void add_rows(const Graph& graph, const auto& add_edge) {
    std::size_t next = 0;
    do {
      for (Pacer pacer(team_.budget()); next < graph.state_count() && !is_full(); ++next) {
        pacer.step();
        for (const Edge edge : graph.row(id_at<StateId>(next))) add_edge(id_at<StateId>(next), edge);
      }
    } while (deliver(next < graph.state_count()));
  }

  /// One round. Returns whether any rank has more.
  bool deliver(bool has_more);

  /// What has come to this rank, by `Addressing`.
  [[nodiscard]] EdgeList& arrived() { return arrived_; }

  [[nodiscard]] Slice finish(std::size_t own_count, Address initial) &&;

 private:
  struct Item {
    StateId source;
    Edge edge;
  };

  Team& team_;
  Mail<Item> out_;
  Mail<Item> in_;
  std::size_t waiting_ = 0;
  EdgeList arrived_;
};

}  // namespace causeq::cluster
