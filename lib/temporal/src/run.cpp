#include "causeq/temporal/run.hpp"

#include "causeq/explore/tracer.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/net/lookout.hpp"
#include "causeq/property/violations.hpp"
#include "moments.hpp"
#include "recurrence.hpp"

namespace causeq::temporal {
namespace {

using End = Outlasting::End;

class Inspection {
 public:
  Inspection(System& system, const Property& property, const Run& run, Budget& budget)
      : system_(system),
        net_(system.net()),
        property_(property),
        formula_(property.formula),
        run_(run),
        budget_(budget),
        events_(run.stem),
        lookout_(net_, &budget),
        moments_{std::vector<std::vector<bool>>(formula_.sets.size()),
                 std::vector<std::vector<bool>>(formula_.conditions.size())},
        recurrence_{net_, run.end} {
    append(events_, run.loop);
  }

  std::optional<Violation> confirm() && {
    if (run_.loop.empty() == (run_.end == End::kLoops) || !play()) return std::nullopt;
    const std::vector<PartId> conjuncts = formula_.conjuncts();
    for (const PartId conjunct : conjuncts) {
      if (const std::optional<std::size_t> events = events_that_refute(conjunct)) {
        events_.resize(*events);
        return violation({End::kOpen, formula_.parts[conjunct].bindings}, conjunct);
      }
    }
    if (run_.end == End::kOpen) return std::nullopt;
    // A loop has come back to its first state, which is there already.
    const std::size_t size = run_.end == End::kLoops ? moments_.size - 1 : moments_.size;
    const std::size_t loop = run_.end == End::kLoops ? 2 * run_.stem.size() : size - 1;
    const auto failing = std::ranges::find_if(
        conjuncts, [&](PartId conjunct) { return is_false(formula_, conjunct, moments_, size, loop, budget_); });
    if (failing == conjuncts.end() || !is_complete(recurrence_, property_.fairness, budget_)) return std::nullopt;
    return violation(
        {run_.end, formula_.parts[*failing].bindings, starved_in(recurrence_, property_, *failing, budget_)}, *failing);
  }

 private:
  /// Returns whether each event is enabled in its turn, and the loop closes.
  bool play() {
    net::Rules rules(net_, Access::kExclusive, budget_);
    net::TokenGame game;
    State state = net_.initial();
    for (std::size_t done = 0;; ++done) {
      budget_.poll();
      game.open(rules, net_.layout(), state);
      budget_.spend(1 + game.firings().size() + game.marked().size());
      Recurrence::Position position{state, {game.firings().begin(), game.firings().end()}};
      position.can_terminate =
          std::erase_if(position.enabled, [](const net::Firing& each) { return each.label() == kTerminate; }) != 0 ||
          game.terminates(net_);
      add_state(state);
      if (done == events_.size()) return end_in(std::move(position));
      if (std::ranges::count(position.enabled, events_[done]) == 0) return false;
      add_event(events_[done].label());
      const StateView next = game.fire(rules, position.taken.emplace(events_[done]));
      state.assign(next.begin(), next.end());
      if (done >= run_.stem.size()) recurrence_.positions.push_back(std::move(position));
    }
  }

  bool end_in(Recurrence::Position last) {
    if (run_.end == End::kLoops) return last.state == recurrence_.positions.front().state;
    if (run_.end == End::kTerminates) {
      add_event(kTerminate);
      add_state(last.state);
    }
    recurrence_.positions.push_back(std::move(last));
    return true;
  }

  void add_state(StateView state) {
    if (!formula_.conditions.empty()) lookout_.look_at(net_.layout(), state);
    for (std::size_t i = 0; i < formula_.conditions.size(); ++i)
      moments_.conditions[i].push_back(lookout_.holds(formula_.conditions[i]));
    for (std::vector<bool>& set : moments_.sets) set.push_back(false);
    ++moments_.size;
  }

  void add_event(LabelId label) {
    for (std::vector<bool>& condition : moments_.conditions) condition.push_back(condition.back());
    const auto [sets, is_new] = sets_of_.try_emplace(label);
    for (std::size_t i = 0; i < formula_.sets.size(); ++i) {
      if (is_new) sets->second.push_back(count_in(formula_.sets[i], net_.labels, label) != 0);
      moments_.sets[i].push_back(sets->second[i]);
    }
    ++moments_.size;
  }

  /// The fewest first events after which `conjunct` is false whatever follows.
  [[nodiscard]] std::optional<std::size_t> events_that_refute(PartId conjunct) const {
    const auto refute = [&](std::size_t events) {
      return is_false(formula_, conjunct, moments_, 2 * events + 1, std::nullopt, budget_);
    };
    if (!refute(events_.size())) return std::nullopt;
    std::size_t least = 0;
    for (std::size_t most = events_.size(); least < most;) {
      const std::size_t middle = (least + most) / 2;
      refute(middle) ? void(most = middle) : void(least = middle + 1);
    }
    return least;
  }

  Violation violation(Outlasting outlasting, PartId conjunct) {
    Replay replay = replay_events(system_, path_of(events_), budget_).value();
    Violation result{.trace = std::move(replay.trace), .terminates = outlasting.end == End::kTerminates};
    const std::vector<Trace::Entry>& entries = result.trace.entries;
    if (outlasting.end == End::kLoops)
      result.loop = std::ranges::lower_bound(entries, run_.stem.size(), {}, &Trace::Entry::edge) - entries.begin();
    const auto stem = std::span(entries).first(result.loop.value_or(entries.size()));
    result.run = visible_labels(system_, stem);
    if (result.terminates) result.run.emplace_back(net_.labels.text(kTerminate));
    if (result.loop) outlasting.loop = visible_labels(system_, std::span(entries).subspan(stem.size()));
    if (result.loop && outlasting.loop.empty()) outlasting.loop.assign(run_.loop.size(), "tau");
    result.stuck = outlasting.end == End::kRests && recurrence_.positions.front().enabled.empty();
    note_last_state(system_, replay.end, result, budget_);
    add_readings(conjunct, replay.end, result);
    result.outlasting = std::move(outlasting);
    return result;
  }

  void add_readings(PartId conjunct, StateView state, Violation& result) {
    if (result.loop) return;
    lookout_.look_at(net_.layout(), state);
    for (const PartId id : formula_.parts_of(conjunct)) {
      if (formula_.parts[id].op != TemporalFormula::Op::kState) continue;
      for (Binding& reading : lookout_.readings(formula_.conditions[formula_.parts[id].atom])) {
        if (std::ranges::count(result.readings, reading) == 0) result.readings.push_back(std::move(reading));
      }
    }
  }

  System& system_;
  net::Net& net_;
  const Property& property_;
  const TemporalFormula& formula_;
  const Run& run_;
  Budget& budget_;
  std::vector<net::Firing> events_;
  net::Lookout lookout_;
  std::map<LabelId, std::vector<bool>> sets_of_;
  Moments moments_;
  Recurrence recurrence_;
};

}  // namespace

std::optional<Violation> check_and_explain(System& system, const Property& property, const Run& run, Budget& budget) {
  return Inspection(system, property, run, budget).confirm();
}

}  // namespace causeq::temporal
