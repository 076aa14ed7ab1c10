#include "diagnosis.hpp"

#include <set>

namespace causeq {
namespace {

using logic::Pattern;
using logic::Reach;
using logic::Runs;
using logic::Shape;
using logic::Stage;
using Failure = Difference::Failure;
using Remark = Difference::Remark;

/// Looks at what the side that fails can do when it is asked for the last move.
class Diagnosis {
 public:
  Diagnosis(const Examination& sides, Counterexample& counterexample)
      : sides_(sides),
        counterexample_(counterexample),
        move_(counterexample.last_move()),
        unable_(other(counterexample.able())),
        runs_(counterexample.runs(unable_)),
        world_(counterexample.world(unable_)) {
    const bool exact = move_.shape != Shape::kDiverges && move_.reach <= Reach::kNow;
    const Runs::Ends& ends = counterexample.ends(unable_);
    const logic::Focus focus = world_.focus_on(std::array{&move_});
    waits_ = exact ? ends : runs_.after(ends, {{.type = Stage::Type::kSilentEvents, .focus = focus}});
    EdgePacer pacer(counterexample.budget());
    for (std::size_t i = 0; i < waits_.size(); ++i) {
      runs_.prefetch(waits_, i);
      const Runs::End end = waits_[i];
      const std::vector<LabelId> options = world_.actions(runs_.situation(end), move_.reach == Reach::kNext && exact);
      pacer.step(1 + options.size());
      const bool rests = std::ranges::count(options, kTau) == 0;
      if (!resting_ && rests) resting_ = end;
      if (!dead_end_ && options.empty()) dead_end_ = end;
      const bool has_left_out = !exact && !rests && focus != kNo<logic::Focus>;
      knows_all_offers_ = knows_all_offers_ && !has_left_out && world_.is_known(runs_.situation(end));
      for (const LabelId option : options) {
        if (exact || option != kTau) offers_.insert(option);
      }
    }
    if (is_about_order()) in_other_order_ = do_in_any_order();
  }

  [[nodiscard]] Difference difference() const {
    Difference result{.able = counterexample_.able(),
                      .always_able = counterexample_.always_able(),
                      .never_able = counterexample_.never_able(),
                      .shape = move_.shape,
                      .is_termination = move_.shape == Shape::kEvent && label_of(move_.events[0]) == kTerminate,
                      .is_silent = move_.is_silent(),
                      .in_one_step = sides_.moves_in_steps[counterexample_.able()],
                      .failure = failure(),
                      .can_get_stuck = is_stuck(),
                      .remark = remark()};
    if (move_.shape == Shape::kUndo) result.undone = counterexample_.place_of(move_.events[0].name);
    for (const Pattern& event : move_.events) {
      result.events.push_back({event.action, positions(event.caused_by), positions(event.concurrent_with)});
    }
    result.set_alternatives({offers_.begin(), offers_.end()}, world_.labels());
    return result;
  }

  /// The end of the failing side's run that shows the difference best.
  [[nodiscard]] Runs::End end() const {
    return in_other_order_.value_or(dead_end_.value_or(resting_.value_or(counterexample_.ends(unable_).front())));
  }

  [[nodiscard]] bool is_stuck() const { return end() == dead_end_; }
  [[nodiscard]] bool lacks_an_action() const { return !in_other_order_ && move_.shape != Shape::kDiverges; }

 private:
  [[nodiscard]] LabelId label_of(const Pattern& event) const { return world_.labels().find(event.action); }

  [[nodiscard]] std::vector<std::size_t> positions(const std::vector<logic::Name>& names) const {
    std::vector<std::size_t> result(names.size());
    std::ranges::transform(names, result.begin(), [&](logic::Name name) -> std::size_t {
      return move_.shape == Shape::kPomset ? index(name) : counterexample_.place_of(name);
    });
    return result;
  }

  [[nodiscard]] bool is_about_order() const {
    if (move_.shape == Shape::kStep) return !sides_.whole_steps();
    if (move_.shape != Shape::kEvent) return move_.shape == Shape::kPomset;
    return !move_.events[0].caused_by.empty() || !move_.events[0].concurrent_with.empty();
  }

  /// Does the actions of the last move with no regard to their causes, forwards or else backwards.
  std::optional<Runs::End> do_in_any_order() {
    std::vector<Pattern> events = move_.events;
    for (int attempt = 0; attempt < 2; ++attempt, std::ranges::reverse(events)) {
      Runs::Ends ends = waits_;
      for (const Pattern& event : events) {
        const Reach reach = move_.reach == Reach::kNext ? Reach::kNext : Reach::kWeak;
        ends = runs_.after(ends, world_.stages({.reach = reach, .events = {{.action = event.action}}}));
      }
      if (!ends.empty()) return ends.front();
    }
    return std::nullopt;
  }

  [[nodiscard]] Failure failure() const {
    if (in_other_order_) return Failure::kOtherCauses;
    if (move_.shape == Shape::kDiverges) {
      return counterexample_.asks_only_last_move() ? Failure::kUnspecified : Failure::kLeavesItsClass;
    }
    if (!knows_all_offers_) return Failure::kUnspecified;
    if (offers_.empty()) return dead_end_ ? Failure::kStuck : Failure::kOnlySilent;
    const auto is_offered = [&](const Pattern& event) { return offers_.contains(label_of(event)); };
    return is_about_order() && std::ranges::any_of(move_.events, is_offered) ? Failure::kUnspecified
                                                                             : Failure::kOtherActions;
  }

  [[nodiscard]] Remark remark() const {
    if (move_.shape == Shape::kDiverges) return Remark::kNone;
    if (tau_under(sides_.relation.abstraction) == Tau::kSilent) {
      if (move_.reach <= Reach::kNow) return Remark::kRootCondition;
    } else if (move_.is_silent() || offers_ == std::set{kTau}) {
      return Remark::kCountsSilentEvents;
    }
    return counterexample_.never_able() || counterexample_.always_able() ? Remark::kNone : Remark::kMomentOfChoice;
  }

  const Examination& sides_;
  Counterexample& counterexample_;
  const logic::Modality& move_;
  Hand unable_;
  Runs& runs_;
  logic::World& world_;
  Runs::Ends waits_;  ///< where it may be when it is asked for the last move
  std::set<LabelId> offers_;
  bool knows_all_offers_ = true;
  std::optional<Runs::End> dead_end_;
  std::optional<Runs::End> resting_;  ///< where it has no silent event
  std::optional<Runs::End> in_other_order_;
};

}  // namespace

void Difference::set_alternatives(std::vector<LabelId> actions, const Labels& labels) {
  make_set(actions);
  can_terminate = std::erase(actions, kTerminate) != 0;
  for (const LabelId action : actions) alternatives.emplace_back(labels.text(action));
  std::ranges::sort(alternatives);
}

void note_blockages(Witness& witness, Budget& budget) {
  const Trace& trace = witness.traces[other(witness.difference.able)];
  witness.blocked = find_blockages(trace, budget);
  witness.recreation = find_recreation(trace);
  // A process that is `delta`, or a state of a graph, is where its author meant it to stop, for all we know.
  const bool nothing_waits = trace.end.threads.empty() && trace.end.mail.empty();
  if (nothing_waits && witness.difference.failure == Failure::kStuck) witness.difference.failure = Failure::kAtItsEnd;
}

void diagnose(const Examination& sides, Counterexample& counterexample, Witness& witness) {
  const Diagnosis diagnosis(sides, counterexample);
  const Hand able = counterexample.able();
  witness.difference = diagnosis.difference();
  witness.run = counterexample.take_run();
  if (const auto lasso = counterexample.silent_loop()) {
    std::tie(witness.traces[able], witness.loop) = counterexample.runs(able).trace_loop(lasso->first, lasso->second);
    witness.traces[able].spell_out(&counterexample.budget());
  } else {
    witness.traces[able] = counterexample.runs(able).trace(counterexample.ends(able).front(), {.rests = false});
  }
  witness.traces[other(able)] = counterexample.runs(other(able)).trace(diagnosis.end());
  if (witness.difference.failure == Failure::kOtherCauses) {
    for (const Hand hand : kHands) witness.traces[hand].spell_out(&counterexample.budget());
    witness.chain = find_chain(witness.traces, witness.difference.events.size(), counterexample.budget());
  }
  if (!diagnosis.lacks_an_action()) return;
  note_blockages(witness, counterexample.budget());
  witness.stuck = diagnosis.is_stuck();
}

}  // namespace causeq
