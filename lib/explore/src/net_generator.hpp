// The edges of a net's states, in each of the ways that ExploreOptions can ask for.
#pragma once

#include <atomic>

#include "causeq/explore/state_space.hpp"
#include "causeq/net/token_game.hpp"
#include "causeq/reduction/confluence.hpp"
#include "causeq/reduction/representatives.hpp"
#include "fitting.hpp"

namespace causeq {

class NetGenerator final : public PackedGenerator {
 public:
  /// States have the layout of `net` at first. With causes they keep it, since other parts number slots by it.
  /// `facts` serves reduction.
  NetGenerator(net::Net& net, ExploreOptions options, reduction::NetFacts facts);

  /// A generator that gives the same edges, and has done no work yet.
  [[nodiscard]] std::unique_ptr<NetGenerator> fork() const;

  /// Call before each run of a search. `budget` must last as long as that.
  void prepare(Budget& budget);

  bool expand(StateView state, Access access, Successors& out) override;
  [[nodiscard]] Work work_per_edge() const override;

  /// The events of each edge.
  using Journal = std::vector<std::vector<net::FiredEvent>>;
  using Filter = FunctionRef<bool(const net::Firing&)>;

  /// Only the edges that start with an event that `wanted` accepts, and termination. For exclusive access.
  void expand_some(StateView state, Filter wanted, Successors& out, Journal& journal, Budget& budget);

  /// All edges but termination, as evidence. For exclusive access.
  void list_runs(StateView state, std::vector<certify::Run>& runs, Budget& budget);

  /// What an edge stands for.
  struct Passage {
    std::vector<net::FiredEvent> events;
    certify::Permutation permutation;  ///< from where they end to its target; may be empty if that is the same
  };

  /// Of the edge from `state` to `target` that has `label`, or `key` if it has no plain label.
  [[nodiscard]] Passage events_of(StateView state, LabelId label, std::span<const std::uint32_t> key, StateView target,
                                  Budget& budget);

  /// Whether no edge would end in `state`, since reduction goes on from there to another. For exclusive access.
  [[nodiscard]] bool passes_over(StateView state, Budget& budget);

  [[nodiscard]] std::optional<BitNet> compile(Budget& budget) override;

  [[nodiscard]] ExploreOptions options() const { return options_; }
  [[nodiscard]] const reduction::NetFacts& facts() const { return facts_; }
  /// How many steps reduction has taken. It does not depend on the number of threads.
  [[nodiscard]] std::uint64_t reduction_work() const;
  /// That, and what listing the events of states has cost.
  [[nodiscard]] Work work_beside_edges() const;
  [[nodiscard]] reduction::Cuts cuts() const;
  [[nodiscard]] bool has_skipped() const { return skipped_.load(std::memory_order_relaxed); }

  /// An effect is the key of an edge: its label, then its flow.
  [[nodiscard]] static Effect effect_of(std::span<const std::uint32_t> key);

 private:
  using Reach = reduction::Confluence::Reach;

  /// For a caller that wants to know the events of some edges.
  struct Request {
    Filter wanted;
    Journal& journal;
    std::vector<std::vector<net::PlaceId>>* dropped = nullptr;  ///< by each edge that is not termination
  };

  struct alignas(64) Worker {
    net::TokenGame game;
    net::Marking marking;
    std::optional<reduction::Confluence> confluence;
    StateView source;
    std::vector<bool> confluent;
    std::vector<bool> covered;  ///< by the edge of another confluent event
    State target;
    std::vector<std::uint32_t> key;
    std::unique_ptr<certify::Representer> representer;
    Successors real_edges;  ///< before their targets give way to representatives
  };

  Worker& worker();
  void add_representatives(net::Rules& rules, Worker& worker, Successors& out);
  /// For the worker's `target` and `key`.
  const certify::Permutation& represent(net::Rules& rules, Worker& worker);
  void generate(net::Rules& rules, StateView state, Successors& out, const Request* request);
  void generate_in_place(net::Rules& rules, Worker& worker, Successors& out, const Request* request);
  /// Whether `firing` needs no more than the token game, unless the state has a confluent event.
  [[nodiscard]] bool is_plain(net::Rules& rules, Worker& worker, const net::Firing& firing) const;
  Worker& open(net::Rules& rules, StateView state);
  /// Puts the opened state into the marking, and finds its confluent events. Returns how far its runs must look.
  Reach load(net::Rules& rules, Worker& worker, std::size_t at_most = SIZE_MAX);
  /// Fires `first` and its run of confluent events, and leaves the result in the worker's `target` and `key`.
  reduction::Confluence::Run run_from(net::Rules& rules, Worker& worker, const net::FiredEvent& first, Reach reach,
                                      std::vector<net::FiredEvent>* events);

  net::Net& net_;
  ExploreOptions options_;
  reduction::NetFacts facts_;
  reduction::RunLimits limits_;
  std::vector<std::unique_ptr<Worker>> workers_;
  Budget* budget_ = nullptr;
  std::atomic<bool> skipped_ = false;
};

}  // namespace causeq
