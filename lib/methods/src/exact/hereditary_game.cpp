#include "hereditary_game.hpp"

#include <array>

#include "causeq/base/tuning.hpp"
#include "causeq/graph/closure.hpp"

namespace causeq {

using logic::Name;
using logic::Reach;

constexpr std::string_view kPhase = "playing the hereditary game";

HereditaryGame::HereditaryGame(Both<std::shared_ptr<Configurations>> sides, Abstraction abstraction, Inert inert,
                               std::size_t bound, Budget& budget)
    : sides_(std::move(sides)), abstraction_(abstraction), inert_(inert), bound_(bound), budget_(budget) {
  intern({});
}

HereditaryGame::TripleId HereditaryGame::intern(Triple triple) {
  // The first triple stays as it is, for the root condition.
  for (const Hand hand : kHands) {
    ConfigurationId& configuration = triple.configurations[hand];
    if (inert_ == Inert::kTakenAtOnce && triples_.size() != 0) configuration = sides_[hand]->settled(configuration);
  }
  std::ranges::sort(triple.matched, {}, &Both<EventId>::left);
  std::vector<std::uint32_t> key{index(triple.configurations.left), index(triple.configurations.right)};
  for (const Both<EventId> pair : triple.matched) key.insert(key.end(), {index(pair.left), index(pair.right)});
  return triples_.intern(key);
}

HereditaryGame::Triple HereditaryGame::read(TripleId id) const {
  const std::span<const std::uint32_t> key = triples_[id];
  Triple triple{{id_at<ConfigurationId>(key[0]), id_at<ConfigurationId>(key[1])}};
  for (std::size_t i = 2; i < key.size(); i += 2) {
    triple.matched.push_back({id_at<EventId>(key[i]), id_at<EventId>(key[i + 1])});
  }
  return triple;
}

bool HereditaryGame::is_silent(Hand hand, EventId event) const {
  return abstraction_ != Abstraction::kStrong && (*sides_[hand])[event].action == kTau;
}

bool HereditaryGame::matches(const Triple& triple, Both<EventId> events) const {
  const auto text = [&](Hand hand) {
    return sides_[hand]->system().labels().text((*sides_[hand])[events[hand]].action);
  };
  if (text(Hand::kLeft) != text(Hand::kRight)) return false;
  return is_silent(Hand::kLeft, events.left) ||
         std::all_of(triple.matched.rbegin(), triple.matched.rend(), [&](Both<EventId> pair) {
           return sides_.left->causes(pair.left, events.left) == sides_.right->causes(pair.right, events.right);
         });
}

bool HereditaryGame::is_open(Hand hand, ConfigurationId configuration) {
  const bool open = sides_[hand]->events(configuration).size() >= bound_;
  met_bound_ = met_bound_ || open;
  return open;
}

/// Nothing if it meets the bound.
std::optional<std::vector<ConfigurationId>> HereditaryGame::silent_closure(Hand hand, ConfigurationId start) {
  std::vector<ConfigurationId> found{start};
  const bool closed = close_under(found, [&](ConfigurationId configuration, const auto& add) {
    if (is_open(hand, configuration)) return false;
    for (const auto [event, target, is_unrivalled] : sides_[hand]->moves(configuration)) {
      if (is_silent(hand, event)) add(target);
    }
    return true;
  });
  return closed ? std::optional(std::move(found)) : std::nullopt;
}

bool HereditaryGame::solve(std::size_t effort) {
  for (; expanded_ < triples_.size(); ++expanded_) {
    if (answers_.size() + sides_.left->size() + sides_.right->size() > effort) return false;
    budget_.admit_states(triples_.size());
    budget_.report({kPhase, triples_.size(), answers_.size()});
    const std::size_t before = answers_.size();
    add_moves(id_at<TripleId>(expanded_));
    budget_.spend((1 + answers_.size() - before) * tuning::kWorkPerUndoingAnswer);
  }
  propagate();
  budget_.report({kPhase, triples_.size(), answers_.size()});
  return true;
}

void HereditaryGame::add_moves(TripleId id) {
  const Triple triple = read(id);
  const bool at_root = id == kEmptyTriple && is_rooted(abstraction_);
  for (const Hand hand : kHands) {
    const ConfigurationId here = triple.configurations[hand];
    if (is_open(hand, here)) continue;
    for (const auto [event, target, is_unrivalled] : sides_[hand]->moves(here)) {
      add_move(triple, {id, hand, Type::kEvent, event}, target);
      if (at_root) add_move(triple, {id, hand, Type::kFirstEvent, event}, target);
    }
    if (!sides_[hand]->terminates(here)) continue;
    add_move(triple, {id, hand, Type::kTermination}, here);
    if (at_root) add_move(triple, {id, hand, Type::kFirstTermination}, here);
  }
  // Effects have greater numbers than their causes, so going down finds the events that cause no visible one.
  std::vector<EventId> latest;
  for (std::size_t pair = triple.matched.size(); pair-- > 0;) {
    const EventId event = triple.matched[pair].left;
    if (std::ranges::any_of(latest, [&](EventId later) { return sides_.left->causes(event, later); })) continue;
    latest.push_back(event);
    add_undo(id, triple, pair);
  }
}

void HereditaryGame::add_move(const Triple& triple, Move move, ConfigurationId target) {
  const Hand defender = other(move.hand);
  const ConfigurationId here = triple.configurations[defender];
  const bool at_once = move.type == Type::kFirstEvent || move.type == Type::kFirstTermination;
  const auto starts = at_once ? std::vector{here} : silent_closure(defender, here);
  if (!starts) return;
  move.first_answer = answers_.size();
  Triple before = triple;
  for (const ConfigurationId start : *starts) {
    before.configurations[defender] = start;
    if (add_answers(before, move, target)) continue;
    answers_.resize(move.first_answer);
    return;
  }
  move.standing = move.answer_count = answers_.size() - move.first_answer;
  moves_.push_back(move);
}

/// Adds the answers that the defender has once it has moved silently to `before`. False if they meet the bound.
bool HereditaryGame::add_answers(const Triple& before, const Move& move, ConfigurationId target) {
  const Hand defender = other(move.hand);
  const ConfigurationId start = before.configurations[defender];
  const auto add = [&](TripleId after) {
    const TripleId waited = is_branching(abstraction_) ? intern(before) : move.from;
    answers_.push_back({moves_.size(), waited == move.from ? kNo<TripleId> : waited, after});
  };
  if (move.event == kNo<EventId>) {
    if (sides_[defender]->terminates(start)) add(kNo<TripleId>);
    return true;
  }
  Triple moved = before;
  moved.configurations[move.hand] = target;
  const bool silent = is_silent(move.hand, move.event);
  if (silent && move.type == Type::kEvent) add(intern(moved));
  if (silent && abstraction_ == Abstraction::kWeak) return true;
  for (const auto [event, next, is_unrivalled] : sides_[defender]->moves(start)) {
    Both<EventId> pair{event, event};
    pair[move.hand] = move.event;
    if (!matches(before, pair)) continue;
    const auto ends = abstraction_ == Abstraction::kWeak ? silent_closure(defender, next) : std::vector{next};
    if (!ends) return false;
    Triple after = moved;
    if (!silent) after.matched.push_back(pair);
    for (const ConfigurationId end : *ends) {
      after.configurations[defender] = end;
      add(intern(after));
    }
  }
  return true;
}

void HereditaryGame::add_undo(TripleId id, const Triple& triple, std::size_t pair) {
  const Both<EventId> events = triple.matched[pair];

  Triple after = triple;
  after.matched.erase(after.matched.begin() + static_cast<std::ptrdiff_t>(pair));
  for (const Hand hand : kHands) {
    after.configurations[hand] = sides_[hand]->without(triple.configurations[hand], events[hand]);
  }
  answers_.push_back({moves_.size(), kNo<TripleId>, intern(std::move(after))});
  moves_.push_back({id, Hand::kLeft, Type::kUndo, events.left, answers_.size() - 1, 1, 1});
}

/// Works back from the moves that have no answer, breadth first, so that each triple is won in the fewest rounds.
void HereditaryGame::propagate() {
  using Dependant = std::pair<TripleId, std::size_t>;  // an answer that fails with that triple
  std::vector<Dependant> dependants;
  budget_.claim(2 * answers_.size() * sizeof(Dependant));
  for (std::size_t i = 0; i < answers_.size(); ++i) {
    for (const TripleId triple : {answers_[i].before, answers_[i].after}) {
      if (triple != kNo<TripleId>) dependants.emplace_back(triple, i);
    }
  }
  std::ranges::sort(dependants);

  winning_moves_.assign(triples_.size(), kNone);
  std::vector<TripleId> won;
  const auto win_if_unanswered = [&](std::size_t i) {
    const Move& move = moves_[i];
    const bool is_first = move.type == Type::kFirstEvent || move.type == Type::kFirstTermination;
    std::size_t& winner = is_first ? winning_first_move_ : winning_moves_[move.from];
    if (move.standing != 0 || winner != kNone) return;
    winner = i;
    if (!is_first) won.push_back(move.from);
  };
  for (std::size_t i = 0; i < moves_.size(); ++i) win_if_unanswered(i);
  for (std::size_t i = 0; i < won.size(); ++i) {
    budget_.poll();
    const TripleId triple = won[i];
    for (const Dependant& entry : with_key<Dependant>(dependants, triple, &Dependant::first)) {
      Answer& answer = answers_[entry.second];
      if (answer.failed != kNo<TripleId>) continue;
      answer.failed = triple;
      --moves_[answer.move].standing;
      win_if_unanswered(answer.move);
    }
  }
}

std::size_t HereditaryGame::winning_attack(TripleId id, bool at_root) const {
  return winning_moves_[id] == kNone && at_root ? winning_first_move_ : winning_moves_[id];
}

logic::FormulaId HereditaryGame::witness(logic::Formulas& formulas) {
  return formula_of(*this, positions_.intern(std::array{index(kEmptyTriple)}), formulas, budget_);
}

Attack HereditaryGame::attack(PositionId position, logic::Formulas&) {
  const auto id = id_at<TripleId>(positions_[position][0]);
  const Triple triple = read(id);
  std::vector<Name> names;
  for (const std::uint32_t name : positions_[position].subspan(1)) names.push_back(id_at<Name>(name));
  const Move& move = moves_[winning_attack(id, id == kEmptyTriple)];
  Attack attack{move.hand, modality(move, triple, names)};
  for (const Answer& answer : std::span(answers_).subspan(move.first_answer, move.answer_count)) {
    std::vector<std::uint32_t> key{index(answer.failed)};
    for (const Both<EventId> pair : read(answer.failed).matched) {
      const auto old = std::ranges::find(triple.matched, pair.left, &Both<EventId>::left);
      key.push_back(index(old == triple.matched.end() ? unused_name(names) : names[old - triple.matched.begin()]));
    }
    (answer.failed == answer.after ? attack.after : attack.before).positions.push_back(positions_.intern(key));
  }
  return attack;
}

logic::Modality HereditaryGame::modality(const Move& move, const Triple& triple, const std::vector<Name>& names) const {
  if (move.type == Type::kUndo) {
    const auto pair = std::ranges::find(triple.matched, move.event, &Both<EventId>::left);
    return {.shape = logic::Shape::kUndo, .events = {{.name = names[pair - triple.matched.begin()]}}};
  }
  const Configurations& side = *sides_[move.hand];
  const Reach reach =
      move.type == Type::kEvent || move.type == Type::kTermination ? reach_of(abstraction_) : Reach::kNext;
  if (move.event == kNo<EventId>) return modality_of(side.system().labels(), kTerminate, reach);
  logic::Modality modality = modality_of(side.system().labels(), side[move.event].action, reach);
  if (is_silent(move.hand, move.event)) return modality;

  // The latest causes and the earliest other events say how the event stands to all of them.
  logic::Pattern& pattern = modality.events[0];
  pattern.name = unused_name(names);
  for (std::size_t i = 0; i < names.size(); ++i) {
    const EventId past = triple.matched[i][move.hand];
    const bool is_cause = side.causes(past, move.event);
    const bool implied = std::ranges::any_of(triple.matched, [&](Both<EventId> pair) {
      const EventId near = pair[move.hand];
      return side.causes(near, move.event) == is_cause &&
             (is_cause ? side.causes(past, near) : side.causes(near, past));
    });
    if (!implied) (is_cause ? pattern.caused_by : pattern.concurrent_with).push_back(names[i]);
  }
  return modality;
}

}  // namespace causeq
