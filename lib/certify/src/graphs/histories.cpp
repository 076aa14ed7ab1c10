// A node of a history graph is a state with some past events, which have ranks. An edge shows the ranks of its direct
// causes, and which ranks go on.
//
// Theorem (Montanari and Pistore). Let every event that can still be a direct cause have a rank. Then two systems whose
// history graphs are bisimilar are hp bisimilar, with the same prefix.
//
// Proof. Runs with the same labels give matched events the same rank all along. So each event and its match have
// matched direct causes, and the matching is an isomorphism.
#include <bit>

#include "causeq/base/tuning.hpp"
#include "causeq/certify/past.hpp"
#include "graphs.hpp"

namespace causeq::certify {
namespace {

using Ranks = Sight::Ranks;

constexpr Ranks bit(std::size_t rank) { return Ranks{1} << rank; }

/// First every event gets a rank that some slot carries directly.
class HistorySearch {
 public:
  HistorySearch(const CausalGraph& causal, Advisor& advisor, const Alphabet& alphabet, Meter& meter)
      : sights(alphabet.tau()), causal_(causal), meter_(meter) {
    sights.use_ranks();
    for (const Effect& effect : causal.effects)
      colours_.push_back(advisor.colour(alphabet.actions.text(effect.action)));
    nodes_.intern(std::array<Word, 2>{index(kInitial), 0});
    std::vector<Edge> edges;
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      const Node node = read(nodes_[id_at<StateId>(i)]);
      for (const Edge edge : causal.graph.row(node.state)) edges.push_back(follow(node, edge));
      add_row(graph, edges, meter);
    }
  }

  Alphabet sights;
  Graph graph;

 private:
  struct Node {
    StateId state;
    std::array<std::uint8_t, Sight::kMostRanks + 1> colours{};
    std::uint8_t ranks = 0;
    std::vector<Carried> slots;
  };

  Edge follow(const Node& node, Edge edge) {
    const auto& [action, flow] = causal_.effects[edge.label];
    meter_.step(tuning::kWorkPerHistoryEdge + flow.targets.size());
    Carried event = flow.causes(node.slots);
    Sight sight{action};
    if (sights.tau() == Tau::kVisible || action != kTau) {
      sight.causes = event.direct();
      event = {event.all | bit(Sight::kFresh), event.all};
    }
    Node next{.state = edge.target, .slots = flow.carry(node.slots, event)};
    Ranks needed = 0;
    for (const Carried slot : next.slots) needed |= slot.direct();
    if (std::popcount(needed) > Sight::kMostRanks)
      throw LimitReached(Limit::kCapacity, "the proof checker follows no more than 63 direct causes at once");
    for (std::uint8_t rank = 0; rank < node.ranks; ++rank) {
      if ((needed & bit(rank)) != 0) sight.kept.push_back(rank);
    }
    const auto colour = [&](std::uint8_t rank) {
      return rank == Sight::kFresh ? colours_[edge.label] : node.colours[rank];
    };
    if ((needed & bit(Sight::kFresh)) != 0)
      sight.kept.insert(std::ranges::upper_bound(sight.kept, colours_[edge.label], {}, colour), Sight::kFresh);

    for (const std::uint8_t rank : sight.kept) next.colours[next.ranks++] = colour(rank);
    for (Carried& slot : next.slots) {
      const Carried old = std::exchange(slot, {});
      for (std::size_t rank = 0; old.all != 0 && rank < next.ranks; ++rank)
        slot |= {(old.all >> sight.kept[rank] & 1) << rank, (old.indirect >> sight.kept[rank] & 1) << rank};
    }
    return {sights.intern(sight), write(next)};
  }

  // A node is stored as its state, its numbers of ranks and slots, and then as many bits for each field as it needs.

  StateId write(const Node& node) {
    words_.assign({index(node.state), node.ranks == 0 ? 0 : node.slots.size() << 8 | node.ranks});
    std::size_t used = 64;
    const auto put = [&](Word bits, std::size_t width) {
      if (used + width > 64) {
        words_.push_back(0);
        used = 0;
      }
      words_.back() |= bits << std::exchange(used, used + width);
    };
    for (std::size_t rank = 0; rank < node.ranks; ++rank) put(node.colours[rank], 8);
    for (const Carried slot : std::span(node.slots).first(words_[1] >> 8)) {
      put(slot.all, node.ranks);
      put(slot.indirect, node.ranks);
    }
    if (const std::size_t bytes = nodes_.bytes_to_move(words_.size()); bytes != 0) meter_.budget().claim(bytes);
    return nodes_.intern(words_);
  }

  static Node read(StateView words) {
    Node node{.state = id_at<StateId>(words[0]),
              .ranks = static_cast<std::uint8_t>(words[1]),
              .slots = std::vector<Carried>(words[1] >> 8)};
    std::size_t at = 1;
    std::size_t used = 64;
    const auto take = [&](std::size_t width) {
      if (used + width > 64) {
        ++at;
        used = 0;
      }
      return words[at] >> std::exchange(used, used + width) & (bit(width) - 1);
    };
    for (std::size_t rank = 0; rank < node.ranks; ++rank) node.colours[rank] = static_cast<std::uint8_t>(take(8));
    for (Carried& slot : node.slots) slot = {take(node.ranks), take(node.ranks)};
    return node;
  }

  const CausalGraph& causal_;
  Meter& meter_;
  IdVector<LabelId, std::uint8_t> colours_;
  Interner<StateId, Word> nodes_;
  State words_;
};

/// For each node, the ranks that some path from it shows to be direct causes.
IdVector<StateId, Ranks> relevant_ranks(const Graph& graph, const Alphabet& sights, Meter& meter) {
  IdVector<StateId, Ranks> relevant(graph.state_count());
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (std::size_t i = graph.state_count(); i-- > 0;) {
      const auto node = id_at<StateId>(i);
      Ranks ranks = relevant[node];
      meter.step(1 + graph.row(node).size());
      for (const Edge edge : graph.row(node)) {
        const Sight& sight = sights[edge.label];
        ranks |= sight.causes;
        for (Ranks rest = relevant[edge.target]; rest != 0; rest &= rest - 1)
          ranks |= bit(sight.kept[static_cast<std::size_t>(std::countr_zero(rest))]) & ~bit(Sight::kFresh);
      }
      has_grown = std::exchange(relevant[node], ranks) != ranks || has_grown;
    }
  }
  return relevant;
}

/// `sight` as if only the ranks `before` were at its source, and only `after` at its target.
Sight restricted(const Sight& sight, Ranks before, Ranks after) {
  const auto renumbered = [&](std::size_t rank) {
    return static_cast<std::uint8_t>(rank == Sight::kFresh ? rank : std::popcount(before & (bit(rank) - 1)));
  };
  Sight result{sight.action};
  for (Ranks rest = sight.causes; rest != 0; rest &= rest - 1)
    result.causes |= bit(renumbered(static_cast<std::size_t>(std::countr_zero(rest))));
  for (std::size_t rank = 0; rank < sight.kept.size(); ++rank) {
    if ((after & bit(rank)) != 0) result.kept.push_back(renumbered(sight.kept[rank]));
  }
  return result;
}

}  // namespace

StateId add_histories(const CausalGraph& causal, Advisor& advisor, Alphabet& alphabet, Graph& graph, Meter& meter) {
  const auto [whole, sights] = [&] {
    HistorySearch search(causal, advisor, alphabet, meter);
    return std::pair(std::move(search.graph), std::move(search.sights));
  }();
  const IdVector<StateId, Ranks> relevant = relevant_ranks(whole, sights, meter);
  const std::size_t first = graph.state_count();
  std::vector<Edge> edges;
  for (std::size_t i = 0; i < whole.state_count(); ++i) {
    const Ranks before = relevant[id_at<StateId>(i)];
    for (const Edge edge : whole.row(id_at<StateId>(i))) {
      meter.step(tuning::kWorkPerRefinedEdge);
      const Sight sight = restricted(sights[edge.label], before, relevant[edge.target]);
      const bool keeps_all = sights.is_silent(edge.label) && std::cmp_equal(sight.kept.size(), std::popcount(before));
      edges.push_back({keeps_all ? kTau : alphabet.intern(sight), checked_id<StateId>(first + index(edge.target))});
    }
    add_row(graph, edges, meter);
  }
  return id_at<StateId>(first);
}

}  // namespace causeq::certify
