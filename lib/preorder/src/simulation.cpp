#include <algorithm>

#include "causeq/base/tuning.hpp"
#include "causeq/preorder/games.hpp"

namespace causeq {
namespace {

class SimulationGame {
 public:
  enum class Order : std::uint8_t {
    kLazy,         ///< one answer at a time
    kBreadthFirst  ///< every position before any loss, which makes the attacker's win a fastest one
  };

  SimulationGame(Attacker attacker, Defender& defender, Order order, Budget& budget)
      : attacker_(attacker), defender_(defender), order_(order), budget_(budget) {}

  GameResult run() && {
    const std::int64_t allowed = attacker_.effort;
    GameResult result = play();
    budget_.spend(static_cast<Work>(allowed - attacker_.effort) * tuning::kWorkPerPlayedEdge);
    return result;
  }

 private:
  GameResult play() {
    const PositionId start = position(attacker_.start, defender_.start());
    std::size_t opened = 0;
    std::size_t spread = 0;
    while (!positions_[start].is_lost) {
      if (attacker_.effort <= 0) return {};
      if ((opened + spread) % 256 == 0) budget_.report({"playing the simulation game", positions_.size()});
      const bool may_open = opened < positions_.size();
      if (spread < losses_.size() && (order_ == Order::kLazy || !may_open)) {
        spread_loss(losses_[spread++]);
      } else if (may_open) {
        open(id_at<PositionId>(opened++));
      } else {
        return {is_exact_};
      }
    }
    return {true, winning_attacks(start)};
  }

  enum class PositionId : std::uint32_t {};
  enum class AttackId : std::uint32_t {};
  enum class AnswersId : std::uint32_t {};
  enum class CaseId : std::uint32_t {};

  struct Position {
    AttackId winner = kNo<AttackId>;   ///< the first attack that has run out of answers
    AttackId waiting = kNo<AttackId>;  ///< the first attack whose present answer leads here
    bool is_lost = false;              ///< whether the attacks that waited here know of `winner`
  };

  struct Attack {
    PositionId from;
    Edge edge;
    AnswersId answers;
    std::uint32_t tried = 0;  ///< how many of them have lost
    AttackId next_waiting = kNo<AttackId>;
  };

  PositionId position(StateId attacking, StateId defending) {
    const auto [id, added] = keys_.insert(std::array{attacking, defending});
    if (added) positions_.emplace_back();
    return id;
  }

  /// `kNo` if they are not all known.
  AnswersId answers_to(StateId defending, LabelId move) {
    const auto [known, added] = cases_.insert(std::array{index(defending), index(move)});
    if (!added) return answers_of_case_[known];
    budget_.poll();
    std::vector<StateId> sources{defending};
    if (!defender_.is_silent(move) && !defender_.close(sources, attacker_.effort))
      return answers_of_case_.emplace_back(kNo<AnswersId>);
    std::vector<StateId> targets;
    for (const StateId source : sources) defender_.add_answers(source, move, targets);
    make_set(targets);
    return answers_of_case_.emplace_back(answers_.intern(targets));
  }

  void open(PositionId id) {
    const StateId attacking = keys_[id][0];
    const StateId defending = keys_[id][1];
    if (defender_.mirrors(defending, attacking)) return;
    if (!attacker_.graph.has_row(attacking)) {
      is_exact_ = false;
      return;
    }
    for (const Edge edge : attacker_.graph.row(attacking)) {
      if (positions_[id].winner != kNo<AttackId>) return;
      --attacker_.effort;
      const AnswersId answers = answers_to(defending, edge.label);
      is_exact_ = is_exact_ && answers != kNo<AnswersId>;
      const auto mirrors = [&](StateId answer) { return defender_.mirrors(answer, edge.target); };
      if (answers == kNo<AnswersId> || std::ranges::any_of(answers_[answers], mirrors)) continue;
      if (order_ == Order::kBreadthFirst) {
        for (const StateId answer : answers_[answers]) position(edge.target, answer);
        attacker_.effort -= std::ssize(answers_[answers]);
      }
      answer(attacks_.add({id, edge, answers}));
    }
  }

  /// Makes the attack wait at its first answer that has not lost.
  void answer(AttackId id) {
    Attack& attack = attacks_[id];
    if (positions_[attack.from].winner != kNo<AttackId>) return;
    for (; attack.tried < answers_[attack.answers].size(); ++attack.tried, --attacker_.effort) {
      const PositionId target = position(attack.edge.target, answers_[attack.answers][attack.tried]);
      if (positions_[target].is_lost) continue;
      attack.next_waiting = std::exchange(positions_[target].waiting, id);
      return;
    }
    positions_[attack.from].winner = id;
    losses_.push_back(attack.from);
  }

  void spread_loss(PositionId lost) {
    positions_[lost].is_lost = true;
    for (AttackId id = positions_[lost].waiting; id != kNo<AttackId>;)
      answer(std::exchange(id, attacks_[id].next_waiting));
  }

  /// A position is lost after those that its winner leads to, so `losses_` is in the order that an attack tree needs.
  AttackTree winning_attacks(PositionId start) {
    const auto for_each_reply = [&](PositionId id, const auto& visit) {
      const Attack& winner = attacks_[positions_[id].winner];
      for (const StateId answer : answers_[winner.answers]) visit(keys_.find(std::array{winner.edge.target, answer}));
    };
    IdVector<PositionId, bool> is_used(positions_.size(), false);
    is_used[start] = true;
    for (auto id = losses_.rbegin(); id != losses_.rend(); ++id) {
      if (is_used[*id]) for_each_reply(*id, [&](PositionId reply) { is_used[reply] = true; });
    }
    AttackTree attack_tree;
    IdVector<PositionId, std::uint32_t> numbers(positions_.size());
    for (const PositionId id : losses_) {
      if (!is_used[id]) continue;
      AttackTree::Attack attack{attacks_[positions_[id].winner].edge.label};
      for_each_reply(id, [&](PositionId reply) { attack.next.push_back(numbers[reply]); });
      // After a silent `kTau` the defender is where it was, so the attack that follows stands for it.
      if (attack.move != kTau || !defender_.is_silent(kTau)) {
        numbers[id] = static_cast<std::uint32_t>(attack_tree.attacks.size());
        attack_tree.attacks.push_back(std::move(attack));
      } else {
        numbers[id] = attack.next.front();
      }
    }
    assert(numbers[start] + 1 == attack_tree.attacks.size());
    return attack_tree;
  }

  Attacker attacker_;
  Defender& defender_;
  Order order_;
  Budget& budget_;
  Interner<PositionId, StateId> keys_;  ///< the attacker's state, and the defender's
  IdVector<PositionId, Position> positions_;
  IdVector<AttackId, Attack> attacks_;
  Interner<CaseId, std::uint32_t> cases_;
  IdVector<CaseId, AnswersId> answers_of_case_;
  Interner<AnswersId, StateId> answers_;
  std::vector<PositionId> losses_;
  bool is_exact_ = true;  ///< false once an attack was left out since a state had no row
};

}  // namespace

GameResult simulate(Attacker attacker, Defender& defender, Budget& budget) {
  GameResult result = SimulationGame(attacker, defender, SimulationGame::Order::kLazy, budget).run();
  if (!result.attack_tree) return result;
  attacker.effort = tuning::kEdgesToFindFastestWin;
  GameResult fastest = SimulationGame(attacker, defender, SimulationGame::Order::kBreadthFirst, budget).run();
  return fastest.attack_tree ? fastest : result;
}

}  // namespace causeq
