#include "causeq/causal/label_order.hpp"

#include "causeq/base/parallel.hpp"
#include "direct_effects.hpp"

namespace causeq {
namespace {

using Bits = boost::dynamic_bitset<>;
using net::Move;

/// The tables of one side may take this many bits.
constexpr std::size_t kMostBits = std::size_t{1} << 30;

/// What the states of one side show of its actions.
class ActionFacts {
 public:
  ActionFacts(const StateSpace& space, Tau tau, Budget& budget)
      : space_(space),
        tables_(space.system().net(), budget),
        tau_(tau),
        budget_(budget),
        beside_(space.labels().size(), Bits(tables_.place_count())),
        enabled_with_(space.labels().size(), Bits(space.labels().size())),
        crowded_(tables_.place_count()) {
    read_states();
  }

  /// Pairs of an action and one that it may cause directly.
  [[nodiscard]] std::vector<std::pair<LabelId, LabelId>> links() const {
    std::vector<std::pair<LabelId, LabelId>> result;
    for (std::size_t i = 0; i < beside_.size(); ++i) {
      const auto action = id_at<LabelId>(i);
      if (!enabled_with_[action][i]) continue;
      budget_.poll();
      for (const LabelId effect : direct_effects(tables_, action, beside_[action], tau_)) {
        result.emplace_back(action, effect);
      }
    }
    return result;
  }

  /// False only if none of `pairs` is independent on this side.
  [[nodiscard]] bool may_have_independent(std::span<const std::pair<LabelId, LabelId>> pairs) const {
    IdVector<LabelId, std::vector<LabelId>> suspects(beside_.size());
    bool any = false;
    for (const auto& [a, b] : pairs) {
      if (!enabled_with_[a][index(b)] || are_always_ordered(a, b)) continue;
      suspects[a].push_back(b);
      any = true;
    }
    return any && has_diamond(suspects);
  }

 private:
  [[nodiscard]] bool is_visible(LabelId label) const {
    return label != kTerminate && (label != kTau || tau_ == Tau::kVisible);
  }

  void read_states() {
    const Graph& graph = space_.graph();
    std::vector<net::Tokens> marked;
    std::vector<net::Value> values;
    Bits places(tables_.place_count());
    Bits enabled(beside_.size());
    std::vector<LabelId> actions;
    for (std::size_t i = 0; i < graph.state_count(); ++i) {
      if (i % 1024 == 0) budget_.poll();
      actions.clear();
      for (const Edge edge : graph.row(id_at<StateId>(i))) {
        if (is_visible(edge.label) && !enabled.test_set(index(edge.label))) actions.push_back(edge.label);
      }
      if (actions.empty()) continue;
      space_.layout().unpack(space_.state(id_at<StateId>(i)), marked, values);
      for (const net::Tokens tokens : marked) {
        places.set(index(tokens.place));
        if (tokens.count > 1) crowded_.set(index(tokens.place));
      }
      for (const LabelId action : actions) {
        beside_[action] |= places;
        enabled_with_[action] |= enabled;
      }
      places.reset();
      enabled.reset();
    }
  }

  /// Whether the two need the only token of a place, and each passes its causes on to all that it leaves; or race for a
  /// variable.
  [[nodiscard]] bool are_ordered(const Move& one, const Move& two) const {
    bool ordered = false;
    net::for_each_prior_use(one, [&](net::UseId prior) {
      net::for_each_use(two, [&](net::UseId use) { ordered = ordered || use == prior; });
    });
    for (const net::Arc& arc : one.inputs) {
      const bool is_whole = &arc != one.inputs.data() || (!one.wiring && !two.wiring);
      const bool is_single = !crowded_[index(arc.place)] && tables_.net()[arc.place].slots != 0;
      ordered = ordered || (is_whole && is_single && std::ranges::count(two.inputs, arc.place, &net::Arc::place) != 0);
    }
    return ordered;
  }

  /// Each communication has just one offer on side 0, which stands for it here.
  [[nodiscard]] bool are_always_ordered(LabelId a, LabelId b) const {
    return std::ranges::all_of(tables_.labelled(a), [&](net::MoveId one) {
      budget_.poll();
      return tables_.move(one).side != 0 || std::ranges::all_of(tables_.labelled(b), [&](net::MoveId two) {
               return tables_.move(two).side != 0 || are_ordered(tables_.move(one), tables_.move(two));
             });
    });
  }

  /// Two concurrent events leave s -a-> t -b-> and s -b-> in the graph.
  [[nodiscard]] bool has_diamond(const IdVector<LabelId, std::vector<LabelId>>& suspects) const {
    const Graph& graph = space_.graph();
    for (std::size_t i = 0; i < graph.state_count(); ++i) {
      if (i % 1024 == 0) budget_.poll();
      const auto state = id_at<StateId>(i);
      for (const Edge edge : graph.row(state)) {
        for (const LabelId b : suspects[edge.label]) {
          if (!graph.edges_with(state, b).empty() && !graph.edges_with(edge.target, b).empty()) return true;
        }
      }
    }
    return false;
  }

  const StateSpace& space_;
  reduction::Dependencies tables_;
  Tau tau_;
  Budget& budget_;
  IdVector<LabelId, Bits> beside_;        ///< the places that are marked in some state that enables the action
  IdVector<LabelId, Bits> enabled_with_;  ///< the actions that some such state enables
  Bits crowded_;                          ///< the places that hold two tokens in a state that enables a visible action
};

bool is_tractable(const StateSpace& space, Budget& budget) {
  net::Net& net = space.system().net();
  if (space.system().moves_in_steps() || !reduction::expand_net(net, space.state_count(), budget)) return false;
  return net.labels.size() * (net.labels.size() + net.place_count()) <= kMostBits;
}

}  // namespace

bool labels_tell_causes(Both<const StateSpace*> spaces, Tau tau, Budget& budget) {
  for (const Hand hand : kHands) {
    assert(spaces[hand]->complete() && !spaces[hand]->options().causes);
    assert(spaces[hand]->preserves_causes());
    if (!is_tractable(*spaces[hand], budget)) return false;
  }
  Both<std::optional<ActionFacts>> facts;
  Both<std::vector<std::pair<LabelId, LabelId>>> links;
  parallel_for(kHands.size(), 1, [&](std::size_t i, std::size_t) {
    links[kHands[i]] = facts[kHands[i]].emplace(*spaces[kHands[i]], tau, budget).links();
  });
  return std::ranges::none_of(kHands, [&](Hand hand) {
    const auto here = [&](LabelId label) {
      return spaces[hand]->labels().find(spaces[other(hand)]->labels().text(label));
    };
    std::vector<std::pair<LabelId, LabelId>> pairs = links[hand];
    for (const auto& [a, b] : links[other(hand)]) {
      if (here(a) != kNo<LabelId> && here(b) != kNo<LabelId>) pairs.emplace_back(here(a), here(b));
    }
    make_set(pairs);
    return facts[hand]->may_have_independent(pairs);
  });
}

}  // namespace causeq
