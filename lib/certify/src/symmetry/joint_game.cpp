#include "joint_game.hpp"

#include <set>

#include "../graphs/games.hpp"

namespace causeq::certify {

JointGame::JointGame(JointGraphs& graphs, const Claim& claim, Hand first, std::size_t width, Meter& meter)
    : graphs_(graphs),
      first_(first),
      width_(width),
      is_simulation_(std::holds_alternative<Preorder>(claim.criterion)),
      sees_divergence_(!is_simulation_ && observes_divergence(claim.bisimilarity().abstraction)),
      meter_(meter) {
  graphs.forget_positions();
  graphs.intern(graphs.start(first),
                static_cast<Word>(is_rooted(claim.bisimilarity().abstraction) ? Phase::kRoot : Phase::kUsual));
}

bool JointGame::is_won(Advisor& advisor) {
  const std::vector<PositionId> won = won_positions(*this, advisor, meter_);
  const auto is_kept = [&](Hand attacker) { return keeps_divergence(won, attacker); };
  return !won.empty() && (!sees_divergence_ || std::ranges::all_of(kHands, is_kept));
}

/// The defender must not answer an endless silent run by staying where it is.
bool JointGame::keeps_divergence(std::span<const PositionId> won, Hand attacker) const {
  const auto is_won = [&](PositionId position) { return std::ranges::binary_search(won, position); };
  const auto wins = [&](const Answer& answer) { return std::ranges::all_of(answer, is_won); };
  Graph stays;
  std::vector<Edge> edges;
  for (std::size_t i = 0; i < graphs_.size(); ++i) {
    if (const auto position = id_at<PositionId>(i); is_won(position)) {
      for (const Bout& bout : bouts_[position].value()) {
        if (bout.attacker == attacker && std::ranges::none_of(bout.moving, wins))
          edges.push_back({kTau, StateId{index(bout.staying.value())}});
      }
    }
    add_row(stays, edges, meter_);
  }
  return std::ranges::count(on_silent_cycles(stays, Alphabet(Tau::kSilent), meter_), true) == 0;
}

std::vector<Game::Challenge> JointGame::challenges(PositionId id) {
  bouts_.resize(graphs_.size());
  if (!bouts_.at(index(id))) bouts_[id] = bouts_at(id);
  std::vector<Challenge> result;
  for (const Bout& bout : bouts_[id].value()) {
    Challenge& challenge = result.emplace_back(bout.moving);
    if (bout.staying && !(sees_divergence_ && bout.staying == id))
      challenge.insert(bout.would_rather_stay ? challenge.begin() : challenge.end(), Answer{*bout.staying});
  }
  return result;
}

std::vector<JointGame::Bout> JointGame::bouts_at(PositionId id) {
  graphs_.release_rows();
  const JointGraphs::Position position = graphs_[id];
  const auto phase = static_cast<Phase>(graphs_.tag_of(id));
  const bool is_within_step = phase >= Phase::kStepOfLeft;
  std::optional<Hand> attacker;
  if (is_simulation_) attacker = first_;
  if (is_within_step) attacker = phase == Phase::kStepOfLeft ? Hand::kLeft : Hand::kRight;
  std::vector<Bout> bouts;
  for (const auto [node, attack] : graphs_.attacks(position, attacker)) {
    if (is_within_step && graphs_.is_silent(attack->action)) continue;
    bouts.push_back(bout(position[node], *attack, position[1 - node], phase));
    if (bouts.back().moving.empty() && !bouts.back().staying) return {std::move(bouts.back())};
  }
  if (is_within_step) bouts.push_back({first_, {{graphs_.intern(JointGraphs::after_the_step(position))}}});
  return bouts;
}

/// It goes breadth first through what silent arrows lead to.
JointGame::Bout JointGame::bout(const Node& attacker, const Arrow& attack, const Node& defender, Phase phase) {
  const bool is_root = phase == Phase::kRoot;
  Bout bout{attacker.hand};
  const Node target = graphs_.after(attacker, attack);
  const bool is_silent = graphs_.is_silent(attack.action);
  const bool may_stay = is_silent && !is_root;
  if (may_stay) bout.staying = between(target, defender);
  if (is_silent && is_simulation_) return bout;

  std::set<Node> seen;
  std::deque<std::pair<const Node*, const Arrow*>> unseen;
  for (const Node* ready = &*seen.insert(defender).first; ready != nullptr;) {
    for (const auto& [distance, arrow] : likeliest_first(*ready, attacker, attack)) {
      if (graphs_.is_silent(arrow->action) && !is_root) unseen.emplace_back(ready, arrow);
      if (!is_silent && !graphs_.answers(*ready, *arrow, attacker, attack)) continue;
      // A silent event that decides something, or that goes round a cycle, needs its counterpart.
      if (bout.moving.empty())
        bout.would_rather_stay = distance != 0 || !(graphs_.follows_events() || sees_divergence_);
      if (bout.moving.size() == (may_stay && bout.would_rather_stay ? width_ - 1 : width_)) {
        has_more_answers_ = true;
        return bout;
      }
      Answer answer{between(target, graphs_.after(*ready, *arrow))};
      if (!is_simulation_ && phase == Phase::kUsual && seen.size() > 1) answer.push_back(between(attacker, *ready));
      if (std::ranges::count(bout.moving, answer) == 0) bout.moving.push_back(answer);
    }
    if (bout.moving.size() == width_ && !unseen.empty()) {
      has_more_answers_ = true;
      return bout;
    }
    for (ready = nullptr; ready == nullptr && !unseen.empty(); unseen.pop_front()) {
      const auto [node, is_new] = seen.insert(graphs_.after(*unseen.front().first, *unseen.front().second));
      if (is_new) ready = &*node;
    }
  }
  return bout;
}

/// The arrows that could be an answer, or lead to one.
std::vector<std::pair<JointGame::Distance, const JointGraphs::Arrow*>> JointGame::likeliest_first(const Node& defender,
                                                                                                  const Node& attacker,
                                                                                                  const Arrow& attack) {
  const auto ids = graphs_.ids_of(attacker.hand, attack);
  const Events causes = attack.flow.causes(attacker.past).direct();
  std::vector<std::pair<Distance, const Arrow*>> arrows;
  for (const Arrow& arrow : graphs_.row(defender)) {
    meter_.step();
    if (arrow.action != attack.action && !graphs_.is_silent(arrow.action)) continue;
    const bool has_other_ids = graphs_.ids_of(defender.hand, arrow) != ids;
    const bool has_other_causes = arrow.flow.causes(defender.past).direct() != causes;
    arrows.emplace_back((has_other_ids ? 2 : 0) + (has_other_causes ? 1 : 0), &arrow);
  }
  std::ranges::sort(arrows);
  return arrows;
}

PositionId JointGame::between(Node attacker, Node defender) {
  const Phase step = attacker.hand == Hand::kLeft ? Phase::kStepOfLeft : Phase::kStepOfRight;
  JointGraphs::Position position(2);
  const std::size_t own = attacker.hand == first_ ? 0 : 1;
  position[own] = std::move(attacker);
  position[1 - own] = std::move(defender);
  const Phase phase = graphs_.is_within_step(position) ? step : Phase::kUsual;
  return graphs_.intern(std::move(position), static_cast<Word>(phase));
}

}  // namespace causeq::certify
