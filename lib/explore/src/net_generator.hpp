// The edges of a net's states, in each of the four ways that ExploreOptions can ask for.
#pragma once

#include <atomic>

#include "bit_net.hpp"
#include "causeq/explore/state_space.hpp"
#include "causeq/net/token_game.hpp"
#include "causeq/reduction/confluence.hpp"

namespace causeq {

class NetGenerator final : public Generator {
 public:
  /// Reduction finds more if `net` is fully expanded.
  NetGenerator(net::Net& net, ExploreOptions options);

  /// Makes the plain edges of a small net come faster, and in another order. That takes a fraction of a millisecond.
  void compile();

  /// Call before each run of a search. `budget` must last as long as that.
  void prepare(Budget& budget);

  bool expand(StateView state, Access access, Successors& out) override;

  /// The events of each edge.
  using Journal = std::vector<std::vector<net::FiredEvent>>;
  using Filter = FunctionRef<bool(const net::Firing&)>;

  /// Only the edges that start with an event that `wanted` accepts, and termination. For exclusive access.
  void expand_some(StateView state, Filter wanted, Successors& out, Journal& journal, Budget& budget);

  /// The events of the edge from `state` to `target` that has `label`, or `key` if it has no plain label.
  [[nodiscard]] std::vector<net::FiredEvent> events_of(StateView state, LabelId label,
                                                       std::span<const std::uint32_t> key, StateView target,
                                                       Budget& budget);

  /// For exclusive access.
  [[nodiscard]] bool has_confluent_event(StateView state, Budget& budget);

  /// With reduction: how many steps the proofs of this thread have taken.
  [[nodiscard]] std::uint64_t proof_work() { return worker().confluence.value().work(); }

  /// An effect is the key of an edge: its label, then its flow.
  [[nodiscard]] static Effect effect_of(std::span<const std::uint32_t> key);

  [[nodiscard]] bool has_skipped() const { return skipped_.load(std::memory_order_relaxed); }
  /// Whether the analysis knows the whole net as it is now.
  [[nodiscard]] bool knows_all() const { return tables_ && tables_->place_count() == net_.place_count(); }

 private:
  using Reach = reduction::Confluence::Reach;

  /// For a caller that wants to know the events of some edges.
  struct Request {
    Filter wanted;
    Journal& journal;
  };

  struct alignas(64) Worker {
    net::TokenGame game;
    net::Marking marking;
    std::optional<reduction::Confluence> confluence;
    std::vector<net::PlaceId> doers;
    std::vector<bool> confluent;
    std::vector<bool> covered;  ///< by the edge of another confluent event
    State target;
    std::vector<std::uint32_t> key;
  };

  [[nodiscard]] bool may_reduce() const;
  Worker& worker();
  void generate(net::Rules& rules, StateView state, Successors& out, const Request* request);
  void generate_in_place(net::Rules& rules, Worker& worker, StateView state, Successors& out, const Request* request);
  /// Returns whether there are any.
  bool mark_confluent(Worker& worker, std::size_t at_most = SIZE_MAX);
  void load(Worker& worker);
  /// Adds the edge that starts with `first`. Returns whether its run of confluent events came to a natural end.
  bool add_edge(net::Rules& rules, Worker& worker, const net::FiredEvent& first, Reach reach, Successors& out,
                Journal* journal);

  net::Net& net_;
  ExploreOptions options_;
  std::optional<reduction::Dependencies> tables_;
  reduction::RunLimits limits_;
  std::optional<BitNet> bit_net_;
  std::vector<std::unique_ptr<Worker>> workers_;
  Budget* budget_ = nullptr;
  std::atomic<bool> skipped_ = false;
};

}  // namespace causeq
