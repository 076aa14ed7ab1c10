// Theorem. If no move lowers a weighted sum of tokens, no reachable marking has less than the initial one. A trap that
// starts with a token always has one.
#include <map>

#include "../nets/structure.hpp"
#include "../seal.hpp"
#include "causeq/certify/refutation.hpp"

namespace causeq::certify {
namespace {

class RefutationCheck {
 public:
  RefutationCheck(const net::Net& net, Meter& meter)
      : structure_(net, meter), meter_(meter), moves_(net.move_count()), ranges_(net.place_count()) {
    net.for_each_move([&](const Move& move) { moves_[move.id] = &move; });
  }

  void check(const Refutation& refutation) {
    for (lemmas_ = {}; lemmas_.size() < refutation.size(); lemmas_ = std::span(refutation).first(lemmas_.size() + 1)) {
      const Lemma& lemma = refutation[id_at<LemmaId>(lemmas_.size())];
      for (const Bound bound : lemma.bounds) assume(bound);
      std::visit([&](const auto& reason) { require_absurd(reason); }, lemma.reason);
      for (; !undoing_.empty(); undoing_.pop_back()) ranges_[undoing_.back().first] = undoing_.back().second;
      if (lemma.bounds.size() == 1) assume(lemma.bounds.front().opposite());
      undoing_.clear();
    }
    require(!lemmas_.empty() && lemmas_.back().bounds.empty(), "a refutation leaves some markings");
  }

 private:
  // With the limits on weights and bounds below, no sum of fewer than 2^32 products overflows.
  __extension__ using Sum = __int128;
  static constexpr std::int64_t kGreatest = std::int64_t{1} << 44;

  struct Range {
    std::int64_t least = 0;
    std::int64_t most = INT64_MAX;
  };

  static std::int64_t limited(Sum number) {
    require(-kGreatest <= number && number <= kGreatest, "a number of a refutation is too large");
    return static_cast<std::int64_t>(number);
  }

  Range& range_of(PlaceId place) {
    meter_.step();
    require(index(place) < ranges_.size(), "a refutation has a place that the net has not");
    return ranges_[place];
  }

  void assume(Bound bound) {
    Range& range = range_of(bound.place);
    undoing_.emplace_back(bound.place, range);
    if (bound.is_lower) range.least = std::max(range.least, limited(bound.tokens));
    if (!bound.is_lower) range.most = std::min(range.most, limited(bound.tokens) - 1);
  }

  bool holds(Bound bound) {
    return bound.is_lower ? range_of(bound.place).least >= bound.tokens : range_of(bound.place).most < bound.tokens;
  }

  void require_absurd(Lemma::Enabling move) {
    const auto is_there = [&](net::Arc arc) { return holds({arc.place, arc.weight, true}); };
    require(index(move) < moves_.size() && std::ranges::all_of(moves_[move]->inputs, is_there),
            "a move that is said to be enabled may lack a token");
  }

  void require_absurd(const Lemma::Chain& chain) {
    for (const LemmaId id : chain) {
      require(index(id) < lemmas_.size(), "a lemma rests on a later one");
      std::vector<Bound> open;
      std::ranges::copy_if(lemmas_[index(id)].bounds, std::back_inserter(open),
                           [&](Bound bound) { return !holds(bound); });
      if (open.empty()) return;
      require(open.size() == 1, "a lemma does not follow from those that it names");
      assume(open.front().opposite());
    }
    throw Rejected("a lemma does not follow from those that it names");
  }

  void require_absurd(const Lemma::Inequality& inequality) {
    std::map<PlaceId, std::int64_t> total;
    Sum most = 0;
    for (const auto [place, weight] : inequality.weights) {
      const Range range = range_of(place);
      most += Sum{limited(weight)} * (weight > 0 ? limited(range.most) : range.least);
      total[place] = limited(Sum{total[place]} + weight);
    }
    for (const auto& [places, weight] : inequality.traps) {
      require(limited(weight) < 0 && is_marked_trap(places), "a trap is none");
      most += weight;
      for (const PlaceId place : places) total[place] = limited(Sum{total[place]} + weight);
    }
    Sum initial = 0;
    Moves moves;
    for (const auto& [place, weight] : total) {
      initial += Sum{weight} * limited(structure_[place].initial_tokens);
      append(moves, weight > 0 ? structure_[place].takers : structure_[place].senders);
    }
    make_set(moves);
    const auto sum_of = [&](const net::Arcs& arcs) {
      meter_.step(arcs.size());
      Sum sum = 0;
      for (const net::Arc arc : arcs) {
        if (const auto found = total.find(arc.place); found != total.end()) sum += Sum{found->second} * arc.weight;
      }
      return sum;
    };
    for (const Move* move : moves) require(sum_of(move->outputs) >= sum_of(move->inputs), "a move lowers a sum");
    require(most < initial, "the bounds allow a sum its initial value");
  }

  bool is_marked_trap(const std::vector<PlaceId>& places) {
    if (places.empty() || !is_set(places) || index(places.back()) >= ranges_.size()) return false;
    const auto is_in = [&](net::Arc arc) { return std::ranges::binary_search(places, arc.place); };
    const auto puts_back = [&](const Move* move) {
      meter_.step(move->outputs.size());
      return std::ranges::any_of(move->outputs, is_in);
    };
    return std::ranges::any_of(places, [&](PlaceId place) { return structure_[place].initial_tokens != 0; }) &&
           std::ranges::all_of(places,
                               [&](PlaceId place) { return std::ranges::all_of(structure_[place].takers, puts_back); });
  }

  Structure structure_;
  Meter& meter_;
  std::span<const Lemma> lemmas_;  ///< those that have been checked
  IdVector<net::MoveId, const Move*> moves_;
  IdVector<PlaceId, Range> ranges_;
  std::vector<std::pair<PlaceId, Range>> undoing_;
};

}  // namespace

bool has_state_equation(const net::Net& net) {
  bool is_plain = net.is_fully_expanded() && !net.source().moves_in_steps() && net.variables.empty();
  for (std::size_t i = 0; is_plain && i < net.place_count(); ++i)
    is_plain = net[id_at<PlaceId>(i)].role == net::Role::kToken;
  net.for_each_move([&](const Move& move) { is_plain = is_plain && !move.data && !move.context && !move.is_offer(); });
  return is_plain;
}

Verdict by_state_equation(const Claim& claim, const Refutation& refutation, Meter& meter) {
  const auto* const property = std::get_if<Property>(&claim.criterion);
  const net::Net& net = claim.systems.left->net();
  if (property == nullptr || property->kind != Property::Kind::kDeadlockFree || !has_state_equation(net))
    return std::nullopt;
  RefutationCheck(net, meter).check(refutation);
  return Seal::on(claim);
}

}  // namespace causeq::certify
