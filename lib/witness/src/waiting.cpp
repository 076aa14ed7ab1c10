#include "causeq/witness/waiting.hpp"

#include <map>

#include "causeq/base/tuning.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/graph/closure.hpp"
#include "causeq/graph/components.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/reduction/dependencies.hpp"

namespace causeq {
namespace {

using net::Move;
using net::PlaceId;

/// What one thread can lack and another supply.
struct Resource {
  enum class Kind : std::uint8_t { kMessage, kFirstPartner, kSecondPartner, kVariable };
  Kind kind;
  std::uint32_t id;

  static Resource partner(const Move& offer, int side) {
    return {side == 0 ? Kind::kFirstPartner : Kind::kSecondPartner, index(offer.channel)};
  }
  friend auto operator<=>(const Resource&, const Resource&) = default;
};

class WaitFinder {
 public:
  WaitFinder(net::Net& net, StateView state, Budget& budget) : net_(net), state_(state), budget_(budget) {
    reduction::expand_net(net, 0, budget);
    moves_.resize(net.place_count());
    Pacer pacer(budget);
    net.for_each_move([&](const Move& move) {
      pacer.step();
      moves_[move.place()].push_back(&move);
    });
  }

  WaitFor find() && {
    std::vector<net::Tokens> marked;
    net_.layout().unpack(state_, marked, values_);
    std::vector<PlaceId> places;
    for (const net::Tokens tokens : marked) {
      Snapshot alone;
      if (net_[tokens.place].role == net::Role::kThread)
        net_.source().add_to(alone, {tokens.place, 1}, values_, budget_);
      if (alone.threads.empty()) continue;
      note_supplies(tokens.place, static_cast<std::uint32_t>(places.size()));
      places.push_back(tokens.place);
      const Snapshot::Thread& thread = alone.threads.front();
      Origin& origin = result_.threads.emplace_back(WaitFor::Thread{thread.origin}).origin;
      if (origin.address.empty() && !thread.awaits.empty()) origin.address = thread.awaits.front().address;
    }
    for (std::uint32_t thread = 0; thread < places.size(); ++thread) {
      std::vector<std::uint32_t>& suppliers = result_.threads[thread].suppliers;
      for (const Resource need : needs_of(places[thread])) append(suppliers, suppliers_[need]);
      make_set(suppliers);
      std::erase(suppliers, thread);
    }
    find_circle();
    return std::move(result_);
  }

 private:
  [[nodiscard]] std::vector<Resource> needs_of(PlaceId thread) const {
    using enum Resource::Kind;
    std::vector<Resource> needs;
    for (const net::VariableId watched : net::watched_by(net_, thread)) needs.push_back({kVariable, index(watched)});
    for (const Move* move : moves_[thread]) {
      if (!net_.lists(*move, values_)) continue;
      for (const net::Arc arc : move->inputs) {
        if (net_.layout().count(state_, arc.place) < arc.weight) needs.push_back({kMessage, index(arc.place)});
      }
      if (move->is_offer()) needs.push_back(Resource::partner(*move, 1 - move->side));
      if (!move->data || move->data->guard == net::kTrue) continue;
      for (const net::VariableId read : net_.source().variables_of(move->data->guard))
        needs.push_back({kVariable, index(read)});
    }
    make_set(needs);
    return needs;
  }

  /// Follows the thread through its moves, forks and joins.
  void note_supplies(PlaceId start, std::uint32_t thread) {
    using enum Resource::Kind;
    const auto supply = [&](Resource resource) {
      std::vector<std::uint32_t>& known = suppliers_[resource];
      if (known.empty() || known.back() != thread) known.push_back(thread);
    };
    std::vector<PlaceId> places{start};
    close_under(places, [&](PlaceId place, const auto& add) {
      budget_.poll();
      if (net_[place].join != kNo<net::JoinId>) add(net_.joins[net_[place].join].output);
      if (net_[place].fork) {
        for (const net::Fork::Branch& branch : net_[place].fork->branches) add(branch.place);
      }
      for (const Move* move : moves_[place]) {
        for (const net::Arc arc : move->outputs) {
          net_[arc.place].role == net::Role::kMessage ? supply({kMessage, index(arc.place)}) : add(arc.place);
        }
        if (move->is_offer()) supply(Resource::partner(*move, move->side));
        if (!move->data) continue;
        for (const net::VariableId written : move->data->writes) supply({kVariable, index(written)});
      }
      return (effort_ -= 1 + std::ssize(moves_[place])) > 0;
    });
  }

  void find_circle() {
    const auto make_row = [&](StateId thread, std::vector<Edge>& row) {
      for (const std::uint32_t supplier : result_.threads[index(thread)].suppliers)
        row.push_back({kTau, id_at<StateId>(supplier)});
    };
    const Graph graph = graph_from_rows(result_.threads.size(), make_row, budget_);
    const std::vector<bool> is_on_circle = on_silent_cycles(graph, budget_);
    const auto first = std::ranges::find(is_on_circle, true);
    if (first == is_on_circle.end()) return;
    const auto start = id_at<StateId>(first - is_on_circle.begin());
    result_.circle = {index(start)};
    for (const Edge edge : shortest_silent_cycle(graph, start, budget_)) result_.circle.push_back(index(edge.target));
    result_.circle.pop_back();
  }

  net::Net& net_;
  StateView state_;
  Budget& budget_;
  std::vector<net::Value> values_;
  IdVector<PlaceId, std::vector<const Move*>> moves_;
  std::map<Resource, std::vector<std::uint32_t>> suppliers_;
  std::int64_t effort_ = tuning::kMostMovesForWaitGraph;
  WaitFor result_;
};

}  // namespace

WaitFor wait_for(System& system, StateView state, Budget& budget) {
  if (system.moves_in_steps()) return {};
  return WaitFinder(system.net(), state, budget).find();
}

}  // namespace causeq
