#include "causeq/witness/causal_chain.hpp"

#include <map>

#include "causeq/base/tuning.hpp"

namespace causeq {
namespace {

using Carrier = CausalChain::Carrier;

constexpr std::uint32_t kUnreached = UINT32_MAX;

/// The entries of the visible events that both traces have, in the order of the left one.
std::vector<Both<std::uint32_t>> paired_events(const Both<Trace>& traces, Budget& budget) {
  EdgePacer pacer(budget);
  std::multimap<std::string_view, std::uint32_t> on_the_right;
  for (std::uint32_t i = 0; i < traces.right.entries.size(); ++i) {
    pacer.step();
    const EventDescription& event = traces.right.entries[i].event;
    if (!event.is_hidden()) on_the_right.emplace(event.label, i);
  }
  std::vector<Both<std::uint32_t>> pairs;
  for (std::uint32_t i = 0; i < traces.left.entries.size(); ++i) {
    pacer.step();
    const auto [match, end] = on_the_right.equal_range(traces.left.entries[i].event.label);
    if (match == end) continue;
    pairs.push_back({i, match->second});
    on_the_right.erase(match);
  }
  return pairs;
}

/// For each entry, the next on a shortest way from it to `effect`, if there is one.
std::vector<std::uint32_t> ways_to(const Trace& trace, std::uint32_t effect) {
  std::vector<std::uint32_t> next(trace.entries.size(), kUnreached);
  next[effect] = effect;
  std::vector<std::uint32_t> queue{effect};
  for (std::size_t i = 0; i < queue.size(); ++i) {
    for (const std::uint32_t cause : trace.entries[queue[i]].causes) {
      if (next[cause] != kUnreached) continue;
      next[cause] = queue[i];
      queue.push_back(cause);
    }
  }
  return next;
}

CausalChain::Link link_between(const EventDescription& cause, const EventDescription& effect, std::uint32_t entry) {
  using enum Touch::Kind;
  if (cause.sent && effect.received && *cause.sent == *effect.received)
    return {entry, Carrier::kMessage, cause.sent->message};
  for (const Touch& first : cause.touches) {
    for (const Touch& second : effect.touches) {
      if (first.name != second.name) continue;
      if (first.kind == kWrites || second.kind == kWrites) return {entry, Carrier::kVariable, first.name};
      if (first.kind >= kEnqueues && first.kind == second.kind) return {entry, Carrier::kQueue, first.name};
      if (first.kind == kPutsToken && second.kind == kTakesToken) return {entry, Carrier::kPlace, first.name};
    }
  }
  return {entry, Carrier::kProcess};
}

std::vector<CausalChain::Link> links_from(const Trace& trace, std::uint32_t cause,
                                          const std::vector<std::uint32_t>& next) {
  std::vector<CausalChain::Link> links{{cause}};
  for (std::uint32_t at = cause; next[at] != at;) {
    at = next[at];
    if (trace.entries[at].is_join) continue;
    links.push_back(link_between(trace.entries[links.back().entry].event, trace.entries[at].event, at));
  }
  return links;
}

}  // namespace

std::optional<CausalChain> find_chain(const Both<Trace>& traces, std::size_t count, Budget& budget) {
  const std::vector<Both<std::uint32_t>> pairs = paired_events(traces, budget);
  std::optional<CausalChain> best;
  for (const Both<std::uint32_t> effect :
       std::span(pairs).last(std::min({count, tuning::kMostEndsOfCausalChain, pairs.size()}))) {
    budget.poll();
    const auto next = for_both([&](Hand hand) { return ways_to(traces[hand], effect[hand]); });
    for (const Hand hand : kHands) {
      // The latest such cause is the nearest to the effect.
      const auto cause = std::find_if(pairs.rbegin(), pairs.rend(), [&](Both<std::uint32_t> event) {
        return next[hand][event[hand]] != kUnreached && next[other(hand)][event[other(hand)]] == kUnreached;
      });
      if (cause == pairs.rend()) continue;
      CausalChain chain{hand, links_from(traces[hand], (*cause)[hand], next[hand])};
      if (!best || chain.links.size() < best->links.size()) best = std::move(chain);
    }
  }
  return best;
}

}  // namespace causeq
