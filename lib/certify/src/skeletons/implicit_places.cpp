// Theorem (after Berthelot). Let nothing but transitions wait for the tokens of a place. Let its *shadow* be other
// places that together start with no more tokens, and to which no transition adds more than it does to the place. Let
// each transition take at least as many tokens from the shadow as from the place. Then the place can be dropped under
// `interleaving`. If it never has two tokens, that is so for every base.
//
// Proof. The place always has at least the tokens of its shadow, so it holds no transition back. An event that puts its
// one token there leaves the shadow with no token but of its own making, and until the next such event, only those that
// take that token can put another. So the event is already a cause of whichever takes from the place.
#include <map>

#include "../seal.hpp"
#include "draft.hpp"

namespace causeq::certify {
namespace {

class Flows {
 public:
  struct Flow {
    std::int64_t takes = 0;
    std::int64_t puts = 0;
  };
  /// What a set of places starts with, and what each transition does to it.
  struct Total {
    std::uint64_t tokens = 0;
    std::map<const Skeleton::Transition*, Flow> flows;
  };

  explicit Flows(Draft& draft) : draft_(draft), arcs_(draft.places.size()) {
    for (const Skeleton::Transition& transition : draft.transitions) {
      draft.pass(transition.arcs.size());
      for (const Skeleton::Arc arc : transition.arcs) arcs_[arc.place].emplace_back(&transition, arc);
    }
  }

  /// Each token of these places must have all the causes of the event that puts it.
  Total of(std::vector<net::PlaceId> places) {
    Total total;
    make_set(places);
    for (const net::PlaceId place : places) {
      require(index(place) < arcs_.size() && draft_.places[place].is_plain,
              "an invariant has a place that is not plain");
      total.tokens += draft_.places[place].tokens;
      draft_.pass(1 + arcs_[place].size());
      for (const auto& [transition, arc] : arcs_[place]) {
        require(arc.type != Skeleton::Arc::Type::kTests && arc.role <= 1, "an invariant has an arc that is not plain");
        Flow& flow = total.flows[transition];
        (arc.type == Skeleton::Arc::Type::kTakes ? flow.takes : flow.puts) += arc.weight;
      }
    }
    return total;
  }

 private:
  Draft& draft_;
  IdVector<net::PlaceId, std::vector<std::pair<const Skeleton::Transition*, Skeleton::Arc>>> arcs_;
};

void check_shadow(Flows::Total place, Flows::Total shadow) {
  require(shadow.tokens <= place.tokens, "a shadow starts with more tokens than its place");
  for (const auto& [transition, flow] : place.flows) shadow.flows.try_emplace(transition);
  for (const auto& [transition, flow] : shadow.flows) {
    const Flows::Flow own = place.flows[transition];
    require(flow.takes >= own.takes && flow.puts - flow.takes <= own.puts - own.takes,
            "a transition may have to wait for a place that is said to be implicit");
  }
}

void check_bound(const Flows::Total& bound) {
  const auto gains = [](const auto& entry) { return entry.second.puts > entry.second.takes; };
  require(bound.tokens <= 1 && std::ranges::none_of(bound.flows, gains), "an implicit place may get two tokens");
}

}  // namespace

void drop_implicit_places(Draft& draft, std::span<const ImplicitPlace> places, Base base) {
  Flows flows(draft);
  IdVector<net::PlaceId, bool> is_dropped(draft.places.size());
  for (const auto& [place, shadow, bound] : places) {
    check_shadow(flows.of({place}), flows.of(shadow));
    require(draft.places[place].is_loose, "termination or a join waits for an implicit place");
    is_dropped[place] = true;
    require(std::ranges::none_of(shadow, [&](net::PlaceId each) { return is_dropped[each]; }),
            "a shadow has a place that is gone");
    if (base == Base::kInterleaving) continue;
    require(std::ranges::count(bound, place) != 0, "a bound is not one of its place");
    check_bound(flows.of(bound));
  }
  for (const ImplicitPlace& each : places) draft.places[each.place].tokens = 0;
  for (Skeleton::Transition& transition : draft.transitions)
    std::erase_if(transition.arcs, [&](Skeleton::Arc arc) { return is_dropped[arc.place]; });
}

}  // namespace causeq::certify
