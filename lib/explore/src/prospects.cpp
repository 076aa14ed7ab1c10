#include "causeq/explore/prospects.hpp"

#include <tuple>
#include "net_generator.hpp"

namespace causeq {
namespace {

constexpr std::size_t kSample = 256;
// Costs on the benchmarks, in steps of a proof.
constexpr std::uint64_t kPlainEdge = 3;
constexpr std::uint64_t kReducedEdge = 30;
/// So many plain rows earn as much expansion of the net as one reduced row does.
constexpr std::size_t kRowsPerReducedRow = 32;

}  // namespace

/// Each of n threads starts an edge to a state of n words.
bool needs_reduction(System& system, Budget& budget) {
  constexpr std::size_t kManyThreads = 2048;
  reduction::expand_net(system.net(), 0, budget);
  return system.net().breadth >= kManyThreads;
}

bool reduction_pays(const StateSpace& unreduced, ExploreOptions reduced, Budget& budget) {
  net::Net& net = unreduced.system().net();
  const std::size_t rows = unreduced.graph().state_count();
  reduction::expand_net(net, rows / kRowsPerReducedRow, budget);
  NetGenerator generator(net, reduced);

  const std::size_t later_half = (rows + 1) / 2;
  const std::size_t sample = std::min(kSample, later_half);
  const std::uint64_t plain_cost = kPlainEdge * sample * unreduced.work() / rows;
  std::uint64_t reduced_cost = 0;
  for (std::size_t i = 0; i < sample && reduced_cost <= plain_cost; ++i) {
    const StateView state = unreduced.state(id_at<StateId>(rows - 1 - i * later_half / sample));
    if (generator.has_confluent_event(state, budget)) continue;
    const std::uint64_t before = generator.proof_work();
    Successors edges;
    std::ignore = generator.expand(state, Access::kExclusive, edges);
    reduced_cost += kReducedEdge * edges.size() + generator.proof_work() - before;
  }
  return reduced_cost <= plain_cost;
}

}  // namespace causeq
