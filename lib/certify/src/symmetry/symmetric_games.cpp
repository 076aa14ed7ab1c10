// Relations between sides whose labels show ids. Neither graph has a quotient then, but the positions of a game do.
//
// Theorem. An automorphism of both sides renames their labels alike. So a position is won just if its image is.
#include "../graphs/games.hpp"
#include "../seal.hpp"
#include "causeq/certify/rules.hpp"
#include "causeq/certify/symmetry.hpp"

namespace causeq::certify {
namespace {

/// Both graphs, of which nothing is stored, and the representatives of positions in them.
class JointGraphs {
 public:
  struct Arrow {
    LabelId action;
    State target;
  };
  struct Row {
    State state;
    std::vector<Arrow> arrows;

    [[nodiscard]] bool has(LabelId action) const { return std::ranges::count(arrows, action, &Arrow::action) != 0; }
  };
  /// A state of the attacker, and then those of the defender.
  using Position = std::vector<State>;

  JointGraphs(const Claim& claim, Representer& representer, Advisor& advisor, Meter& meter)
      : claim_(claim),
        tau_(tau_under(claim.bisimilarity().abstraction)),
        representer_(representer),
        meter_(meter),
        reducers_(
            for_both([&](Hand hand) { return advisor.route(hand, Keeps::kOrder, net::Tracking::kCounts).reducer; })),
        rows_(for_both([&](Hand hand) {
          return Rows(net(hand), outlook_of(tau_, Keeps::kOrder), reducers_[hand].get(), nullptr, meter);
        })),
        rules_(for_both([&](Hand hand) { return net::Rules(net(hand), Access::kExclusive, meter.budget()); })) {}

  [[nodiscard]] bool is_silent(LabelId action) const { return action == kTau && tau_ == Tau::kSilent; }
  [[nodiscard]] Position start(Hand attacker) const {
    return {net(attacker).initial(), net(other(attacker)).initial()};
  }

  Row row(Hand hand, const State& state) {
    Row row{state};
    rows_[hand].expand(state, [&](LabelId label, const Flow&, StateView target) {
      while (actions_of_[hand].size() <= index(label))
        actions_of_[hand].push_back(actions_.import(net(hand).labels, id_at<LabelId>(actions_of_[hand].size())));
      row.arrows.push_back({actions_of_[hand][label], {target.begin(), target.end()}});
    });
    return row;
  }

  /// The rows of `states`, and then of all that silent edges lead to.
  std::vector<Row> closure(Hand hand, std::span<const State> states) {
    std::vector<Row> rows;
    Interner<StateId, Word> seen;
    for (const State& state : states) seen.intern(state);
    while (rows.size() < seen.size()) {
      const StateView next = seen[id_at<StateId>(rows.size())];
      for (const Arrow& arrow : rows.emplace_back(row(hand, {next.begin(), next.end()})).arrows) {
        if (is_silent(arrow.action)) seen.intern(arrow.target);
      }
    }
    return rows;
  }

  /// Positions with another `tag` are kept apart.
  PositionId intern(Hand attacker, Position position, Word tag = 0) {
    std::vector<Representer::Subject> subjects;
    for (State& state : position) {
      const Hand hand = subjects.empty() ? attacker : other(attacker);
      subjects.push_back({static_cast<std::size_t>(hand), rules_[hand], net(hand).layout(), state});
    }
    meter_.step(subjects.size() * representer_.symmetry().work_per_state());
    representer_.represent(subjects);
    std::sort(position.begin() + 1, position.end());
    position.erase(std::unique(position.begin() + 1, position.end()), position.end());
    std::vector<Word> words{tag};
    for (const State& state : position) {
      words.push_back(state.size());
      append(words, state);
    }
    if (const std::size_t bytes = positions_.bytes_to_move(words.size()); bytes != 0) meter_.budget().claim(bytes);
    meter_.budget().admit_states(positions_.size());
    return positions_.intern(words);
  }

  [[nodiscard]] Position operator[](PositionId id) const {
    require(index(id) < positions_.size(), "a strategy has a position that is none");
    Position position;
    for (StateView rest = positions_[id].subspan(1); !rest.empty(); rest = rest.subspan(1 + rest.front()))
      position.emplace_back(rest.begin() + 1, rest.begin() + 1 + static_cast<std::ptrdiff_t>(rest.front()));
    return position;
  }
  [[nodiscard]] std::size_t size() const { return positions_.size(); }

 private:
  [[nodiscard]] net::Net& net(Hand hand) const { return claim_.systems[hand]->net(); }

  const Claim& claim_;
  Tau tau_;
  Representer& representer_;
  Meter& meter_;
  Both<std::unique_ptr<Reducer>> reducers_;
  Both<Rows> rows_;
  Both<net::Rules> rules_;
  Labels actions_;
  Both<IdVector<LabelId, LabelId>> actions_of_;
  Interner<PositionId, Word> positions_;
};

/// The subset construction. Where divergence counts, the attacker must have none.
bool is_included(JointGraphs& graphs, Preorder preorder, Hand attacker, Meter& meter) {
  Graph silent;
  std::vector<Edge> edges;
  graphs.intern(attacker, graphs.start(attacker));
  while (silent.state_count() < graphs.size()) {
    const JointGraphs::Position position = graphs[id_at<PositionId>(silent.state_count())];
    const JointGraphs::Row attacks = graphs.row(attacker, position.front());
    const std::vector<JointGraphs::Row> ready = graphs.closure(other(attacker), std::span(position).subspan(1));
    const auto refuses_as_much = [&](const JointGraphs::Row& defender) {
      return std::ranges::all_of(defender.arrows,
                                 [&](const JointGraphs::Arrow& arrow) { return attacks.has(arrow.action); });
    };
    if (preorder.observes_refusals() && !attacks.has(kTau) && std::ranges::none_of(ready, refuses_as_much))
      return false;
    for (const auto& [action, target] : attacks.arrows) {
      JointGraphs::Position next{target};
      if (graphs.is_silent(action)) {
        next.insert(next.end(), position.begin() + 1, position.end());
        const std::size_t id =
            next == position ? silent.state_count() : index(graphs.intern(attacker, std::move(next)));
        edges.push_back({kTau, id_at<StateId>(id)});
        continue;
      }
      for (const JointGraphs::Row& defender : ready) {
        meter.step(1 + defender.arrows.size() / 8);
        for (const JointGraphs::Arrow& answer : defender.arrows) {
          if (answer.action == action) next.push_back(answer.target);
        }
      }
      if (next.size() == 1) return false;
      graphs.intern(attacker, std::move(next));
    }
    add_row(silent, edges, meter);
  }
  return preorder.observation != Observation::kFailuresDivergences ||
         std::ranges::count(on_silent_cycles(silent, Alphabet(Tau::kSilent), meter), true) == 0;
}

/// Simulation, in which only `first` attacks, or else branching bisimulation, which implies the weak one.
class JointGame final : public Game {
 public:
  JointGame(JointGraphs& graphs, Hand first, bool is_simulation, bool is_rooted)
      : graphs_(graphs), first_(first), is_simulation_(is_simulation), is_rooted_(is_rooted) {
    graphs.intern(first, graphs.start(first), is_rooted ? 1 : 0);
  }

  std::vector<Challenge> challenges(PositionId id) override {
    const JointGraphs::Position position = graphs_[id];
    std::vector<Challenge> result;
    add_challenges(first_, position[0], position[1], is_rooted_ && index(id) == 0, result);
    if (!is_simulation_) add_challenges(other(first_), position[1], position[0], is_rooted_ && index(id) == 0, result);
    return result;
  }

 private:
  void add_challenges(Hand hand, const State& attacker, const State& defender, bool is_root,
                      std::vector<Challenge>& result) {
    const auto at = [&](const State& own, const State& theirs) {
      return graphs_.intern(first_,
                            hand == first_ ? JointGraphs::Position{own, theirs} : JointGraphs::Position{theirs, own});
    };
    const std::vector<JointGraphs::Row> ready =
        is_root ? std::vector{graphs_.row(other(hand), defender)} : graphs_.closure(other(hand), {&defender, 1});
    for (const auto& [action, target] : graphs_.row(hand, attacker).arrows) {
      Challenge& challenge = result.emplace_back();
      if (graphs_.is_silent(action) && !is_root) challenge.push_back({at(target, defender)});
      if (graphs_.is_silent(action) && is_simulation_) continue;
      for (const JointGraphs::Row& row : ready) {
        for (const JointGraphs::Arrow& arrow : row.arrows) {
          if (arrow.action != action) continue;
          Answer& answer = challenge.emplace_back(Answer{at(target, arrow.target)});
          if (!is_simulation_ && row.state != defender) answer.push_back(at(attacker, row.state));
        }
      }
    }
  }

  JointGraphs& graphs_;
  Hand first_;
  bool is_simulation_;
  bool is_rooted_;
};

}  // namespace

bool has_symmetric_game(const Claim& claim) {
  if (claim.question == Question::kProperty || claim.bisimilarity().base != Base::kInterleaving) return false;
  return std::holds_alternative<Preorder>(claim.criterion) || !observes_divergence(claim.bisimilarity().abstraction);
}

Verdict by_symmetric_game(const Claim& claim, Representer& representer, Advisor& advisor, std::size_t& positions,
                          Meter& meter) {
  if (!has_symmetric_game(claim)) return std::nullopt;
  require(representer.symmetry().blueprint().is_for(claim, {}), "a symmetry is for something else");
  const auto* const preorder = std::get_if<Preorder>(&claim.criterion);
  positions = 0;
  for (const Hand attacker :
       std::span(kHands).first(preorder != nullptr && claim.question == Question::kEquivalence ? 2 : 1)) {
    JointGraphs graphs(claim, representer, advisor, meter);
    if (preorder != nullptr && !preorder->is_simulation()) {
      if (!is_included(graphs, *preorder, attacker, meter)) return std::nullopt;
    } else {
      JointGame game(graphs, attacker, preorder != nullptr, is_rooted(claim.bisimilarity().abstraction));
      if (!is_won(game, advisor, meter)) return std::nullopt;
    }
    positions += graphs.size();
  }
  return Seal::on(claim);
}

}  // namespace causeq::certify
