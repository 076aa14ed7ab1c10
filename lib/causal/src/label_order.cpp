#include "causeq/causal/label_order.hpp"

#include "causeq/base/parallel.hpp"
#include "causeq/base/tuning.hpp"
#include "direct_effects.hpp"

namespace causeq {
namespace {

using net::Move;
using Links = IdVector<LabelId, EnablingTable::Bits>;

template <class Visit>
void for_each_member(const EnablingTable::Bits& actions, const Visit& visit) {
  for (std::size_t i = actions.find_first(); i != EnablingTable::Bits::npos; i = actions.find_next(i))
    visit(id_at<LabelId>(i));
}

/// What the states of one side show of its actions.
class ActionFacts {
 public:
  ActionFacts(const ExploredSystem& side, Tau tau, Budget& budget)
      : side_(side),
        tables_(side.system.net(), budget),
        tau_(tau),
        budget_(budget),
        seen_(side.system.labels().size(), tables_.place_count()) {
    side.fill_table(seen_, tau, budget);
  }

  /// For each action, those that it may cause directly.
  [[nodiscard]] Links links() const {
    Links result(seen_.beside.size(), EnablingTable::Bits(seen_.beside.size()));
    for (std::size_t i = 0; i < seen_.beside.size(); ++i) {
      const auto action = id_at<LabelId>(i);
      if (!seen_.enabled_with[action][i]) continue;
      budget_.poll();
      for (const LabelId effect : direct_effects(tables_, action, seen_.beside[action], tau_))
        result[action].set(index(effect));
    }
    return result;
  }

  /// False only if no two actions that `links` relates are independent on this side.
  [[nodiscard]] bool may_have_independent(const Links& links) const {
    ActionPairs suspects(seen_.beside.size());
    bool any = false;
    Pacer pacer(budget_);
    for (std::size_t i = 0; i < links.size(); ++i) {
      const auto a = id_at<LabelId>(i);
      for_each_member(links[a] & seen_.enabled_with[a], [&](LabelId b) {
        if (!are_always_ordered(a, b, pacer)) suspects[a].push_back(b);
      });
      any = any || !suspects[a].empty();
    }
    return any && side_.has_diamond(suspects, budget_);
  }

 private:
  /// Whether the two need the only token of a place, and each passes its causes on to all that it leaves; or race for a
  /// variable.
  [[nodiscard]] bool are_ordered(const Move& one, const Move& two) const {
    bool ordered = false;
    net::for_each_prior_use(one, [&](net::UseId prior) {
      net::for_each_use(two, [&](net::UseId use) { ordered = ordered || use == prior; });
    });
    for (const net::Arc& arc : one.inputs) {
      const bool is_whole = &arc != one.inputs.data() || (!one.wiring && !two.wiring);
      const bool is_single = !seen_.crowded[index(arc.place)] && tables_.net()[arc.place].slots != 0;
      ordered = ordered || (is_whole && is_single && std::ranges::count(two.inputs, arc.place, &net::Arc::place) != 0);
    }
    return ordered;
  }

  /// Each communication has just one offer on side 0, which stands for it here.
  [[nodiscard]] bool are_always_ordered(LabelId a, LabelId b, Pacer& pacer) const {
    return std::ranges::all_of(tables_.labelled(a), [&](net::MoveId one) {
      pacer.step(tables_.labelled(b).size());
      return tables_.move(one).side != 0 || std::ranges::all_of(tables_.labelled(b), [&](net::MoveId two) {
               return tables_.move(two).side != 0 || are_ordered(tables_.move(one), tables_.move(two));
             });
    });
  }

  const ExploredSystem& side_;
  reduction::Dependencies tables_;
  Tau tau_;
  Budget& budget_;
  EnablingTable seen_;
};

bool has_diamond(const Graph& graph, const ActionPairs& pairs, Budget& budget) {
  for (std::size_t i = 0; i < graph.state_count(); ++i) {
    if (i % 1024 == 0) budget.poll();
    const auto state = id_at<StateId>(i);
    for (const Edge edge : graph.row(state)) {
      for (const LabelId b : pairs[edge.label]) {
        if (!graph.edges_with(state, b).empty() && !graph.edges_with(edge.target, b).empty()) return true;
      }
    }
  }
  return false;
}

bool is_tractable(const ExploredSystem& side, Budget& budget) {
  net::Net& net = side.system.net();
  if (side.system.moves_in_steps() || !reduction::expand_net(net, side.states, budget)) return false;
  return net.labels.size() * (net.labels.size() + net.place_count()) <= tuning::kMostEnablingTableBits;
}

}  // namespace

void EnablingTable::read(const Graph& graph, FunctionRef<StateView(StateId)> state_of, const net::Layout& layout,
                         Tau tau, Budget& budget) {
  std::vector<net::Tokens> marked;
  std::vector<net::Value> values;
  Bits places(crowded.size());
  Bits enabled(beside.size());
  std::vector<LabelId> actions;
  for (std::size_t i = 0; i < graph.state_count(); ++i) {
    if (i % 1024 == 0) budget.poll();
    actions.clear();
    for (const Edge edge : graph.row(id_at<StateId>(i))) {
      const bool is_visible = edge.label != kTerminate && (edge.label != kTau || tau == Tau::kVisible);
      if (is_visible && !enabled.test_set(index(edge.label))) actions.push_back(edge.label);
    }
    if (actions.empty()) continue;
    layout.unpack(state_of(id_at<StateId>(i)), marked, values);
    for (const net::Tokens tokens : marked) {
      places.set(index(tokens.place));
      if (tokens.count > 1) crowded.set(index(tokens.place));
    }
    for (const LabelId action : actions) {
      beside[action] |= places;
      enabled_with[action] |= enabled;
    }
    places.reset();
    enabled.reset();
  }
}

ExploredSystem explored_system(const StateSpace& space) {
  assert(space.complete() && !space.options().causes && space.preserves_causes());
  const auto fill_table = [&space](EnablingTable& seen, Tau tau, Budget& budget) {
    seen.read(
        space.graph(), [&](StateId state) { return space.state(state); }, space.layout(), tau, budget);
  };
  return {space.system(), space.state_count(), fill_table,
          [&space](const ActionPairs& pairs, Budget& budget) { return has_diamond(space.graph(), pairs, budget); },
          true};
}

bool labels_tell_causes(const Both<ExploredSystem>& sides, Tau tau, Budget& budget) {
  if (!is_tractable(sides.left, budget) || !is_tractable(sides.right, budget)) return false;
  Both<std::optional<ActionFacts>> facts;
  Both<Links> links;
  const std::size_t grain = sides.left.is_at_hand && sides.right.is_at_hand ? 1 : kHands.size();
  parallel_for(kHands.size(), grain, [&](std::size_t begin, std::size_t end) {
    for (const Hand hand : std::span(kHands).subspan(begin, end - begin))
      links[hand] = facts[hand].emplace(sides[hand], tau, budget).links();
  });
  return std::ranges::none_of(kHands, [&](Hand hand) {
    IdVector<LabelId, LabelId> here;
    while (here.size() < links[other(hand)].size())
      here.push_back(
          sides[hand].system.labels().find(sides[other(hand)].system.labels().text(id_at<LabelId>(here.size()))));
    Links both = links[hand];
    for (std::size_t i = 0; i < here.size(); ++i) {
      const auto a = id_at<LabelId>(i);
      if (here[a] == kNo<LabelId>) continue;
      budget.poll();
      for_each_member(links[other(hand)][a], [&](LabelId b) {
        if (here[b] != kNo<LabelId>) both[here[a]].set(index(here[b]));
      });
    }
    return facts[hand]->may_have_independent(both);
  });
}

}  // namespace causeq
