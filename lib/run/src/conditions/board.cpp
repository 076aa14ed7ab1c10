#include "board.hpp"

namespace causeq::conditions {

void Plays::add_goals(FunctionRef<bool(std::size_t)> is_goal) {
  for (std::size_t position = 0; position < states.size(); ++position) {
    if (is_goal(position)) arena.moves[position].emplace_back();
  }
}

Board::Board(GraphView graph, Revealed* revealed, Budget& budget) : graph_(graph.graph), labels_(graph.labels) {
  for (Pacer pacer(budget); readings_.size() < labels_.size(); pacer.step()) {
    read(id_at<LabelId>(readings_.size()), revealed);
  }
}

Board::Board(const StateSpace& space, Revealed& revealed, Budget& budget)
    : graph_(space.graph()), labels_(space.labels()) {
  const bool has_effects = space.options().causes;
  for (Pacer pacer(budget); readings_.size() < (has_effects ? space.effect_count() : labels_.size()); pacer.step()) {
    const auto label = id_at<LabelId>(readings_.size());
    read(has_effects ? space.effect(label).label : label, &revealed);
  }
}

void Board::read(LabelId label, Revealed* revealed) {
  const std::optional<Role> role = revealed == nullptr ? std::nullopt : revealed->role_of(labels_.text(label));
  readings_.add(role ? Reading{kTau, *role} : Reading{label});
}

Plays Board::plays(Rule rule, Memory memory, Budget& budget) const {
  using Key = std::pair<StateId, Memory>;
  std::map<Key, std::uint32_t> numbers;
  std::vector<const Key*> keys;
  const auto position_of = [&](Key key) {
    const auto [entry, added] = numbers.try_emplace(std::move(key), keys.size());
    if (added) keys.push_back(&entry->first);
    return entry->second;
  };
  Plays all;
  for (position_of({kInitial, std::move(memory)}); all.states.size() < keys.size();) {
    budget.admit_states(keys.size());
    const auto& [state, before] = *keys[all.states.size()];
    all.states.push_back(state);
    std::vector<Arena::Move>& moves = all.arena.moves.emplace_back();
    for (const Edge edge : graph_.row(state)) {
      budget.poll();
      Memory after = before;
      const Turn turn = rule(edge, after);
      assert(turn != Turn::kIsLeftOut || role(edge).decision == Role::kCertain);
      if (turn == Turn::kIsLeftOut) continue;
      moves.push_back({turn == Turn::kWins ? Arena::kGoal : position_of({edge.target, std::move(after)}), role(edge)});
    }
  }
  return all;
}

Arena Board::silent_arena(Budget& budget) const {
  Arena arena;
  for (Pacer pacer(budget); arena.moves.size() < graph_.state_count(); pacer.step()) {
    const auto state = id_at<StateId>(arena.moves.size());
    std::vector<Arena::Move>& moves = arena.moves.emplace_back();
    for (const Edge edge : graph_.row(state)) {
      if (action(edge) == kTau) moves.push_back({index(edge.target), role(edge)});
    }
  }
  return arena;
}

}  // namespace causeq::conditions
