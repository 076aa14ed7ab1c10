#include "counterexample.hpp"

#include <unordered_map>

#include "causeq/base/tuning.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/graph/components.hpp"
#include "trial.hpp"

namespace causeq {

using logic::FormulaId;
using logic::Formulas;
using logic::Kind;
using logic::Runs;
using logic::Truth;

Counterexample::Counterexample(Formulas& formulas, FormulaId root, Hand holds_on, Both<logic::Evaluation>& values,
                               bool is_large, Budget& budget)
    : formulas_(formulas),
      values_(values),
      is_large_(is_large),
      budget_(budget),
      runs_{Runs(values.left.world(), budget), Runs(values.right.world(), budget)},
      formula_(root),
      attacker_(holds_on) {
  run_.reserve(formulas.depth(root));
  while (formulas.kind(formula_) != Kind::kModal || take_modality()) {
    if (formulas.kind(formula_) == Kind::kAnd) choose_conjunct();
    if (formulas.kind(formula_) != Kind::kNot) continue;
    attacker_ = other(attacker_);
    ends_[attacker_] = {ends_[attacker_].front()};
    formula_ = formulas.body(formula_);
    just_turned_ = true;
    ++turns_;
  }
  if (turns_ == 0 && !branched_) return;
  // The side that fails has made choices on the way. With other choices it may be able to go on.
  const Hand unable = other(attacker_);
  never_able_ = last_move().shape != logic::Shape::kDiverges && !can_do_whole_run(unable);
  if (!never_able_) return;
  Ends all{Runs::kEmpty};
  for (const FormulaId modal : taken_) all = runs_[unable].after(all, values_[unable], modal);
  never_able_ = runs_[unable].after(all, values_[unable], formula_).empty();
  if (never_able_) ends_[unable] = std::move(all);
}

/// True only if a side has some way to do the run and the last move. That is found far sooner than all its ways are.
bool Counterexample::can_do_whole_run(Hand hand) {
  FormulaId whole_run = formulas_.modal(formulas_.modality_id(formula_), Formulas::kTrue);
  for (auto modal = taken_.rbegin(); modal != taken_.rend(); ++modal) {
    whole_run = formulas_.modal(formulas_.modality_id(*modal), whole_run);
  }
  return logic::Evaluation(formulas_, whole_run, world(hand), budget_).value(whole_run) == Truth::kTrue;
}

Truth Counterexample::value(Hand hand, FormulaId formula, End end) const {
  return values_[hand].value(formula, runs_[hand].situation(end));
}

/// At each end of the defender's runs, finds the shallowest conjunct that fails. Goes on with the end where that
/// conjunct is deepest, which is the defender's best.
void Counterexample::choose_conjunct() {
  const auto depth_of = [&](FormulaId conjunct) { return formulas_.depth(conjunct); };
  std::vector<FormulaId> conjuncts(formulas_.operands(formula_).begin(), formulas_.operands(formula_).end());
  std::ranges::stable_sort(conjuncts, {}, depth_of);
  const auto weakest = [&](End end) {
    const auto fails = [&](FormulaId conjunct) { return value(other(attacker_), conjunct, end) == Truth::kFalse; };
    const auto found = std::ranges::find_if(conjuncts, fails);
    if (found == conjuncts.end()) throw InternalError("a conjunction is false, but none of its parts is");
    return *found;
  };
  Ends& ends = ends_[other(attacker_)];
  const End toughest = std::ranges::max(ends, {}, [&](End end) { return depth_of(weakest(end)); });
  ends = {toughest};
  formula_ = weakest(toughest);
  branched_ = true;
}

bool Counterexample::take_modality() {
  if (last_move().shape == logic::Shape::kDiverges) return false;
  const Hand defender = other(attacker_);
  const FormulaId body = formulas_.body(formula_);
  const FormulaId guard = formulas_.guard(formula_);
  Both<Ends> next;
  for_each_side(is_large_ && ends_[defender].size() > tuning::kRunsToFollowInParallel,
                [&](Hand hand) { next[hand] = runs_[hand].after(ends_[hand], values_[hand], formula_, guard); });
  const Ends& proofs = next[attacker_];
  const auto proof = std::ranges::find_if(proofs, [&](End end) { return value(attacker_, body, end) == Truth::kTrue; });
  if (proof == proofs.end()) throw InternalError("a modality is true, but no run shows it");

  Ends& answers = next[defender];
  if (answers.empty() && guard != Formulas::kTrue &&
      !runs_[defender].after(ends_[defender], values_[defender], formula_).empty()) {
    turn_to_guard(*proof);
    return true;
  }
  ends_[attacker_] = {*proof};
  if (answers.empty()) return false;
  ends_[defender] = std::move(answers);
  note(last_move());
  taken_.push_back(formula_);
  formula_ = body;
  just_turned_ = false;
  branched_ = branched_ || guard != Formulas::kTrue;
  return true;
}

/// The defender can do the event, but only after a silent move that makes the guard false.
void Counterexample::turn_to_guard(End proof) {
  const Hand defender = other(attacker_);
  const FormulaId guard = formulas_.guard(formula_);
  Ends waits = runs_[defender].after(ends_[defender], values_[defender], formula_, Formulas::kTrue, 1);
  // Best are the states from which it can do the event; it has some, and the guard fails on the way to each.
  const auto goal = std::ranges::find_if(waits, [&](End end) {
    return last_move().is_silent() ? value(defender, guard, end) == Truth::kFalse
                                   : !values_[defender].take(formula_, 1, runs_[defender].situation(end)).empty();
  });
  End failure = *goal;
  while (value(defender, guard, failure) != Truth::kFalse) failure = runs_[defender].previous(failure);
  ends_[defender] = {failure};
  if (!last_move().is_silent()) ends_[attacker_] = {runs_[attacker_].previous(proof)};
  formula_ = guard;
  branched_ = true;
}

std::optional<std::pair<Runs::End, Runs::End>> Counterexample::silent_loop() {
  if (last_move().shape != logic::Shape::kDiverges) return std::nullopt;
  Runs& runs = runs_[attacker_];
  const Ends ahead = runs.after(ends_[attacker_], values_[attacker_], formula_, formulas_.body(formula_));
  std::unordered_map<logic::Situation, StateId> numbers;
  for (const End end : ahead) numbers.emplace(runs.situation(end), id_at<StateId>(numbers.size()));
  Graph graph;
  for (const End end : ahead) {
    std::vector<Edge> row;
    for (const logic::Transition& transition : values_[attacker_].take(formula_, 0, runs.situation(end))) {
      if (numbers.contains(transition.target)) row.push_back({kTau, numbers[transition.target]});
    }
    append_row(graph, row, budget_);
  }
  const std::vector<bool> is_on_cycle = on_silent_cycles(graph, budget_);
  const auto first = static_cast<std::size_t>(std::ranges::find(is_on_cycle, true) - is_on_cycle.begin());
  if (first == ahead.size()) return std::nullopt;  // an unfolding has no cycles
  End end = ahead[first];
  for (const Edge edge : shortest_silent_cycle(graph, id_at<StateId>(first), budget_)) {
    const Ends next = runs.after({end}, {{.action = kTau}});
    end = *std::ranges::find(next, runs.situation(ahead[index(edge.target)]),
                             [&](End each) { return runs.situation(each); });
  }
  return std::pair(ahead[first], end);
}

void Counterexample::note(const logic::Modality& modality) {
  const std::vector<logic::Pattern>& events = modality.events;
  if (modality.shape == logic::Shape::kUndo) return run_.push_back("undo " + run_[place_of(events[0].name)]);
  if (modality.is_silent() && modality.reach >= logic::Reach::kUntil) return;
  if (modality.shape == logic::Shape::kEvent && events[0].name != kNo<logic::Name>) {
    places_[events[0].name] = run_.size();
  }
  for (const logic::Pattern& event : events) {
    const bool joins = modality.shape == logic::Shape::kStep && &event != events.data();
    joins ? run_.back().append("|").append(event.action) : run_.emplace_back(event.action);
  }
}

}  // namespace causeq
