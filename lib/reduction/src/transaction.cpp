#include "transaction.hpp"

#include "causeq/base/tuning.hpp"
#include "causeq/net/token_game.hpp"

namespace causeq::reduction {
namespace {

using net::Move;
using net::PlaceId;

class TransactionBuilder {
 public:
  TransactionBuilder(const net::Net& net, FunctionRef<bool(const Move&)> is_silent)
      : net_(net), is_silent_(is_silent) {}

  std::optional<Transaction> run(const Move& move) && {
    if (!fire(move)) return std::nullopt;
    while (const Move* const next = take_unrivalled()) {
      result_.sequels.push_back(next->id);
      if (!fire(*next)) return std::nullopt;
    }
    // Which copy of a region it gets depends on the state. That does not matter if it leaves nothing there.
    if (std::ranges::any_of(entered_, [&](net::RegionId region) { return is_in_use(region); })) return std::nullopt;
    std::ranges::sort(result_.tokens);
    return std::move(result_);
  }

 private:
  [[nodiscard]] bool is_in_use(net::RegionId region) const {
    return std::ranges::any_of(result_.tokens,
                               [&](PlaceId place) { return std::ranges::count(net_[place].regions, region) != 0; });
  }
  [[nodiscard]] bool has(PlaceId place) const { return std::ranges::count(result_.tokens, place) != 0; }
  void take(PlaceId place) { result_.tokens.erase(std::ranges::find(result_.tokens, place)); }

  const Move* take_unrivalled() {
    for (const PlaceId place : result_.tokens) {
      const std::vector<Move>& moves = net_[place].outgoing.moves;
      if (moves.empty() || !is_unrivalled(net_, moves[0]) || moves[0].flag != kNo<PlaceId> || !is_silent_(moves[0]))
        continue;
      take(place);
      return moves.data();
    }
    return nullptr;
  }

  bool fire(const Move& move) {
    if (move.enqueues != kNo<PlaceId>) result_.enqueued.push_back(move.enqueues);
    return std::ranges::all_of(move.outputs, [&](net::Arc arc) { return arc.weight == 1 && put(arc.place); });
  }

  bool put(PlaceId id) {
    if (++tokens_ > tuning::kMostTokensPerTransaction) return false;
    const net::Place& place = net_[id];
    if (place.fork) {
      if (place.fork->region != kNo<net::RegionId>) {
        if (is_in_use(place.fork->region)) return false;
        entered_.push_back(place.fork->region);
      }
      return std::ranges::all_of(place.fork->branches, [&](net::Fork::Branch branch) { return put(branch.place); });
    }
    result_.tokens.push_back(id);
    if (place.join == kNo<net::JoinId>) return true;
    const net::Join& join = net_.joins[place.join];
    if (!std::ranges::all_of(join.inputs, [&](PlaceId input) { return has(input); })) return true;
    for (const PlaceId input : join.inputs) take(input);
    return put(join.output);
  }

  const net::Net& net_;
  FunctionRef<bool(const Move&)> is_silent_;
  Transaction result_;
  std::vector<net::RegionId> entered_;
  std::size_t tokens_ = 0;
};

}  // namespace

std::optional<Transaction> transaction_of(const net::Net& net, const Move& move,
                                          FunctionRef<bool(const Move&)> is_silent) {
  assert(net.is_fully_expanded());
  const bool takes_little =
      move.inputs.size() == 1 || (move.inputs.size() == 2 && net[move.inputs[1].place].role == net::Role::kMessage);
  const bool is_plain = takes_little && move.inputs.front().weight == 1 && move.inputs.back().weight == 1 &&
                        !move.is_offer() && !move.data && !move.context && move.flag == kNo<PlaceId> &&
                        move.variant == kNo<net::VariantId>;
  return is_plain ? TransactionBuilder(net, is_silent).run(move) : std::nullopt;
}

}  // namespace causeq::reduction
