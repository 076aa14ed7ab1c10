// Small linear invariants of a place/transition net, by a search that goes back on few of its choices.
//
// Each is a set of places. Where a transition would put more tokens into the set than it may, one of its inputs is
// added. The search may miss a set that exists.
#pragma once

#include <unordered_map>

#include "causeq/base/budget.hpp"
#include "causeq/base/function_ref.hpp"
#include "causeq/net/places.hpp"

namespace causeq::reduction {

struct Incidence {
  struct Transition {
    net::Arcs takes;
    net::Arcs puts;
  };

  IdVector<net::PlaceId, std::uint32_t> tokens;
  std::vector<Transition> transitions;
};

/// All its searches together take a time in proportion to the net. A search that fails gives no places.
class InvariantFinder {
 public:
  using IsUsable = FunctionRef<bool(net::PlaceId)>;

  InvariantFinder(Incidence net, Budget& budget);

  /// Places that never have two tokens together, with `place` among them. It prefers those soon after `place`.
  [[nodiscard]] std::vector<net::PlaceId> bound(net::PlaceId place, IsUsable is_usable);
  /// Other places that never have more tokens than `place`, and from which each taker of that takes as many.
  [[nodiscard]] std::vector<net::PlaceId> shadow(net::PlaceId place, IsUsable is_usable);

 private:
  enum class TransitionId : std::uint32_t {};
  struct Use {
    TransitionId transition;
    std::int64_t weight;
  };
  struct Place {
    std::vector<Use> takers;
    std::vector<Use> suppliers;
    bool is_member = false;
  };
  /// The set is in order at a transition if neither is negative.
  struct Slack {
    std::int64_t taken = 0;
    std::int64_t balance = 0;
  };

  void count(net::PlaceId place, int times);
  void add(net::PlaceId place);
  void remove_last();
  [[nodiscard]] std::unordered_map<net::PlaceId, std::size_t> ranks_after(net::PlaceId place);
  [[nodiscard]] std::vector<net::PlaceId> complete(net::PlaceId seed, std::uint64_t most_tokens, IsUsable is_usable);
  void step(std::size_t steps);

  Incidence net_;
  Budget& budget_;
  Pacer pacer_;
  IdVector<net::PlaceId, Place> places_;
  IdVector<TransitionId, Slack> slacks_;
  std::int64_t allowance_ = 0;
  // Of the search that is under way.
  std::vector<net::PlaceId> members_;
  std::vector<TransitionId> agenda_;
  std::uint64_t tokens_ = 0;
};

}  // namespace causeq::reduction
