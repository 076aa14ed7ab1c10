#include "games.hpp"

#include <bit>
#include <map>

#include "../seal.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq::certify {

std::vector<PositionId> won_positions(Game& game, Advisor& advisor, Meter& meter) {
  std::vector<PositionId> won = advisor.solve(game);
  make_set(won);
  const auto has = [&](PositionId position) { return std::ranges::binary_search(won, position); };
  const auto wins = [&](const Game::Answer& answer) { return std::ranges::all_of(answer, has); };
  if (!has(PositionId{0})) return {};
  for (const PositionId position : won) {
    for (const Game::Challenge& challenge : game.challenges(position)) {
      meter.step(1 + challenge.size());
      require(std::ranges::any_of(challenge, wins), "the defender's strategy has no answer to a move");
    }
  }
  return won;
}

void require_won(Game& game, Advisor& advisor, Meter& meter) {
  require(!won_positions(game, advisor, meter).empty(), "the defender has no strategy");
}

Game::Challenge Transfer::answers_at_once(LabelId attack, std::span<const Edge> edges, After after) const {
  Game::Challenge challenge;
  meter.step(1 + edges.size());
  for (const Edge edge : edges) {
    if (alphabet.action(edge.label) != alphabet.action(attack)) continue;
    if (const auto next = after(alphabet.is_silent(attack) ? kNo<LabelId> : edge.label, edge.target))
      challenge.push_back({*next});
  }
  return challenge;
}

Game::Challenge Transfer::answers(LabelId attack, StateId defender, Before before, After after) const {
  if (abstraction == Abstraction::kStrong) return answers_at_once(attack, graph.row(defender), after);
  const bool is_weak = abstraction == Abstraction::kWeak;
  Game::Challenge challenge;
  for (const StateId ready : silent_closure(graph, alphabet, defender, meter)) {
    if (alphabet.is_silent(attack) && (is_weak || ready == defender)) {
      if (const auto next = after(kNo<LabelId>, ready)) challenge.push_back({*next});
    }
    if (!is_weak) {
      for (Game::Answer& answer : answers_at_once(attack, graph.row(ready), after)) {
        if (ready != defender) answer.push_back(before(ready));
        challenge.push_back(std::move(answer));
      }
      continue;
    }
    for (const Edge edge : graph.row(ready)) {
      if (alphabet.is_silent(attack) || alphabet.action(edge.label) != alphabet.action(attack)) continue;
      for (const StateId end : silent_closure(graph, alphabet, edge.target, meter)) {
        if (const auto next = after(edge.label, end)) challenge.push_back({*next});
      }
    }
  }
  return challenge;
}

DefenderId Defenders::intern(StateId state, Matching matching) {
  meter_.step(tuning::kWorkPerRefinedEdge + matching.size());
  while (!matching.empty() && matching.back() == kOld) matching.pop_back();
  matching.insert(matching.begin(), index(state));
  return defenders_.intern({matching.data(), matching.size()});
}

Sight::Ranks Defenders::carried(Sight::Ranks ranks, LabelId label) const {
  Sight::Ranks result = 0;
  for (std::size_t rank = 0; const std::uint8_t old : alphabet_[label].kept) result |= (ranks >> old & 1) << rank++;
  return result;
}

Defenders::Attacker Defenders::after(Attacker attacker, Edge edge) const {
  if (!alphabet_.has_ranks() || edge.label == kTau) return {edge.target, attacker.ranks};
  return {edge.target, carried(attacker.ranks | kEvent, edge.label)};
}

Defenders::Matching Defenders::after_own(DefenderId defender, LabelId label) const {
  const auto before = defenders_[defender].subspan(1);
  if (!alphabet_.has_ranks() || label == kTau) return {before.begin(), before.end()};
  Matching matching;
  for (const std::uint8_t rank : alphabet_[label].kept)
    matching.push_back(rank == Sight::kFresh ? kEvent : rank < before.size() ? before[rank] : kOld);
  return matching;
}

Defenders::Matching Defenders::after_attack(Matching matching, LabelId attack) const {
  if (matching.empty() || attack == kTau) return matching;
  for (Sight::Ranks& match : matching) {
    const bool comes_before = causes_ == Causes::kAtMost && (match & alphabet_[attack].causes) != 0;
    if (match != kOld) match = carried(match | (comes_before ? kEvent : 0), attack);
  }
  return matching;
}

bool Defenders::can_answer(DefenderId defender, LabelId answer, Attacker attacker, LabelId attack) const {
  const auto matching = defenders_[defender].subspan(1);
  const Sight::Ranks wanted = alphabet_[attack].causes & attacker.ranks;
  Sight::Ranks causes = 0;
  for (std::size_t rank = 0; rank < matching.size(); ++rank) {
    if ((alphabet_[answer].causes >> rank & 1) == 0 || matching[rank] == kOld) continue;
    if ((matching[rank] & wanted) == 0) return false;
    causes |= matching[rank];
  }
  return alphabet_.action(answer) == alphabet_.action(attack) && (causes_ == Causes::kAtMost || causes == wanted);
}

Defenders::Set Defenders::closure(Set defenders) {
  make_set(defenders);
  if (alphabet_.tau() == Tau::kVisible) return defenders;
  std::unordered_set<DefenderId> seen(defenders.begin(), defenders.end());
  for (std::size_t i = 0; i < defenders.size(); ++i) {
    const std::span<const Edge> row = graph_.row(state_of(defenders[i]));
    meter_.step(tuning::kWorkPerRefinedEdge);
    for (const Edge edge : alphabet_.has_ranks() ? row : silent_edges(row)) {
      if (!alphabet_.is_silent(edge.label)) continue;
      const DefenderId next = intern(edge.target, after_own(defenders[i], edge.label));
      if (seen.insert(next).second) defenders.push_back(next);
    }
  }
  std::ranges::sort(defenders);
  return defenders;
}

Defenders::Set Defenders::answers(std::span<const DefenderId> defenders, Attacker attacker, LabelId attack) {
  Set result;
  for (const DefenderId defender : defenders) {
    const StateId state = state_of(defender);
    if (alphabet_.is_silent(attack)) {
      result.push_back(intern(state, after_attack(after_own(defender, kTau), attack)));
      continue;
    }
    for (const Edge edge : alphabet_.has_ranks() ? graph_.row(state) : graph_.edges_with(state, attack)) {
      meter_.step();
      if (!alphabet_.has_ranks() || can_answer(defender, edge.label, attacker, attack))
        result.push_back(intern(edge.target, after_attack(after_own(defender, edge.label), attack)));
    }
  }
  return result;
}

// Theorem (De Wulf, Doyen, Henzinger and Raskin). Whatever some defenders can answer, more of them can too.
void Defenders::follow_all_runs(StateId attacker, StateId defender, FunctionRef<bool(StateId, const Set&)> visit) {
  std::map<std::pair<StateId, Sight::Ranks>, std::vector<Set>> met;
  std::deque<std::pair<Attacker, Set>> open;
  const auto meet = [&](Attacker where, Set defenders) {
    std::vector<Set>& sets = met[{where.state, where.ranks}];
    meter_.step(tuning::kWorkPerCheckedEdge + sets.size());
    if (std::ranges::any_of(sets, [&](const Set& fewer) { return std::ranges::includes(defenders, fewer); })) return;
    std::erase_if(sets, [&](const Set& more) { return std::ranges::includes(more, defenders); });
    sets.push_back(defenders);
    if (visit(where.state, defenders)) open.emplace_back(where, std::move(defenders));
  };
  for (meet({attacker}, closure({at(defender)})); !open.empty(); open.pop_front()) {
    const auto& [where, defenders] = open.front();
    for (const Edge edge : graph_.row(where.state)) {
      meet(after(where, edge), alphabet_.is_silent(edge.label) && edge.label == kTau
                                   ? defenders
                                   : closure(answers(defenders, where, edge.label)));
    }
  }
}

namespace {

/// The definition of pomset bisimilarity. A position is two states, and the first stands for the root condition.
class PomsetGame final : public Game {
 public:
  PomsetGame(const Pair& pair, Abstraction abstraction, Meter& meter)
      : pair_(pair),
        transfer_{pair.graph, pair.alphabet, abstraction, meter},
        defenders_(pair, meter),
        diverges_(on_silent_cycles(pair.graph, pair.alphabet, meter)) {
    positions_.intern({});
  }

  std::vector<Challenge> challenges(PositionId position) override {
    require(index(position) < positions_.size(), "a strategy has a position that is none");
    std::vector<Challenge> result;
    if (position == PositionId{0}) {
      result.push_back({{between(pair_.start.left, pair_.start.right)}});
      for (const Hand hand : kHands) {
        for (const Edge edge : is_rooted(transfer_.abstraction) ? pair_.first[hand] : std::vector<Edge>{}) {
          const auto after = [&](LabelId, StateId end) { return std::optional(between(edge.target, end)); };
          result.push_back(transfer_.answers_at_once(edge.label, pair_.first[other(hand)], after));
        }
      }
      return result;
    }
    const Both<StateId> states{positions_[position][0], positions_[position][1]};
    if (states.left == states.right) return result;
    for (const Hand hand : kHands) add_challenges(states[hand], states[other(hand)], result);
    return result;
  }

 private:
  PositionId between(StateId one, StateId two) {
    return positions_.intern(std::array{std::min(one, two), std::max(one, two)});
  }

  void add_challenges(StateId attacker, StateId defender, std::vector<Challenge>& result) {
    const auto before = [&](StateId ready) { return between(attacker, ready); };
    for (const Edge edge : pair_.graph.row(attacker)) {
      const auto after = [&](LabelId, StateId end) { return std::optional(between(edge.target, end)); };
      result.push_back(transfer_.answers(edge.label, defender, before, after));
    }
    if (observes_divergence(transfer_.abstraction) && diverges_[attacker]) {
      Challenge& divergence = result.emplace_back();
      for (const StateId ready : silent_closure(pair_.graph, pair_.alphabet, defender, transfer_.meter)) {
        if (diverges_[ready]) divergence.push_back({before(ready)});
      }
    }
    // Once a challenge has no answer, no other matters.
    bool is_lost = std::ranges::any_of(result, &Challenge::empty);
    defenders_.follow_all_runs(attacker, defender, [&](StateId reached, const Defenders::Set& ends) {
      Challenge& run = result.emplace_back();
      for (const DefenderId end : ends) run.push_back({between(reached, defenders_.state_of(end))});
      is_lost = is_lost || ends.empty();
      return !is_lost;
    });
  }

  const Pair& pair_;
  Transfer transfer_;
  Defenders defenders_;
  IdVector<StateId, bool> diverges_;
  Interner<PositionId, StateId> positions_;
};

}  // namespace

void require_same_pomsets(const Pair& pair, Abstraction abstraction, Advisor& advisor, Meter& meter) {
  PomsetGame game(pair, abstraction, meter);
  require_won(game, advisor, meter);
}

}  // namespace causeq::certify
