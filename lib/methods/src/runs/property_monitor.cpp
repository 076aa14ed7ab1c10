// What one run shows of each property. lib/property checks it again, from the definition.
#include "causeq/explore/tracer.hpp"
#include "causeq/net/variables.hpp"
#include "causeq/property/violations.hpp"
#include "monitor.hpp"

namespace causeq {
namespace {

/// A set of events, as labels. It keeps up with a net that grows.
class EventSet {
 public:
  EventSet(const std::vector<EventPattern>& patterns, const Labels& labels) : patterns_(patterns), labels_(labels) {}

  /// How many actions of `label` are in the set. Only a step has several.
  [[nodiscard]] std::size_t count(LabelId label) {
    while (counts_.size() <= index(label))
      counts_.push_back(count_in(patterns_, labels_, id_at<LabelId>(counts_.size())));
    return counts_[label];
  }

 private:
  const std::vector<EventPattern>& patterns_;
  const Labels& labels_;
  IdVector<LabelId, std::size_t> counts_;
};

/// True only if two enabled events are concurrent: there are tokens for both, and they do not race.
bool are_concurrent(const net::Net& net, const net::Marking& marking, const net::Firing& one, const net::Firing& two) {
  std::map<net::PlaceId, std::uint64_t> taken;
  for (const net::Firing* event : {&one, &two}) {
    for (const net::Move* move : event->moves()) {
      if (move->flag != kNo<net::PlaceId> || move->context) return false;
      for (const net::Arc arc : move->inputs) {
        if ((taken[arc.place] += arc.weight) > marking.count(arc.place)) return false;
      }
    }
  }
  bool race = false;
  for (const net::Move* first : one.moves()) {
    for (const net::Move* second : two.moves()) {
      race = race || (first->dequeues != kNo<net::PlaceId> && second->dequeues != kNo<net::PlaceId>);
      net::for_each_use(*first, [&](net::UseId made) {
        // The second would be another move afterwards.
        for (const net::VariableId selector : net[second->place()].outgoing.selectors)
          race = race || made == net::use_of(selector, net::Use::kWrite);
        net::for_each_prior_use(*second, [&](net::UseId needed) { race = race || made == needed; });
      });
    }
  }
  return !race;
}

class PropertyMonitor final : public Monitor {
 public:
  explicit PropertyMonitor(const Query& query)
      : system_(query.system(Hand::kLeft)),
        property_(query.property()),
        budget_(query.budget),
        events_(property_.events, system_.labels()),
        causes_(property_.causes, system_.labels()),
        invariant_(system_, property_.invariant) {}

  Urgency urgency(const net::Move& move) override {
    const bool is_in_set = events_.count(move.label) != 0;
    switch (property_.kind) {
      case kNever:
      case kCauses:
        return is_in_set ? Urgency::kFirst : causes_.count(move.label) != 0 ? Urgency::kLast : Urgency::kUsual;
      case kReaches:
      case kExclusive: return is_in_set ? Urgency::kLast : Urgency::kUsual;
      case kErrorFree: return move.fault() != nullptr ? Urgency::kFirst : Urgency::kUsual;
      case kDivergenceFree: return is_silent(move.label) ? Urgency::kUsual : Urgency::kLast;
      default: return Urgency::kUsual;
    }
  }

  [[nodiscard]] bool looks_for_faults() const override { return property_.kind == kErrorFree; }

  void restart() override {
    silent_states_.clear();
    terminates_ = false;
  }

  Status look(Runner& runner, const std::optional<net::Firing>& next, Run& run) override {
    const auto is_next_in = [&](EventSet& set) { return next && set.count(next->label()) != 0; };
    const auto found_if = [](bool condition) { return condition ? Status::kFound : Status::kOpen; };
    const bool may_end_in_set = events_.count(kTerminate) != 0;
    switch (property_.kind) {
      case kDeadlockFree: return found_if(!next && !runner.next() && !runner.terminates());
      case kReaches:
        if (is_next_in(events_)) return Status::kHopeless;
        return found_if(!next && !runner.next() && !(may_end_in_set && runner.terminates()));
      case kNever:
      case kCauses:
        if (may_end_in_set && runner.terminates()) return found_if(terminates_ = true);
        if (!is_next_in(events_)) return is_next_in(causes_) ? Status::kHopeless : Status::kOpen;
        run.push_back(*next);
        return Status::kFound;
      case kAlways: return found_if(may_have_changed(run) && !invariant_.holds(runner.marking()));
      case kExclusive: return found_if(is_next_in(events_) && add_concurrent_pair(runner, *next, run));
      case kDivergenceFree: return found_if(closes_a_silent_cycle(runner, run));
      default: return Status::kOpen;
    }
  }

  std::optional<Outcome> confirm(const Run& run, Method method) override {
    std::vector<PathEvent> path = path_of(run);
    const auto replay = [&](Budget& budget) {
      std::optional<Replay> replayed = replay_events(system_, path, budget);
      if (!replayed) throw InternalError("a run that was found cannot be replayed");
      return std::move(*replayed);
    };
    const auto is_doomed = [&](Budget& budget) {
      const State end = replay(budget).end;
      return system_.events(end, budget).empty() &&
             !(events_.count(kTerminate) != 0 && system_.terminates(end, budget));
    };
    if (looks_for_faults()) {
      // The fault is the last event itself, or else lies in the state that it leads to.
      const PathEvent last = path.back();
      path.pop_back();
      if (!fault_in(system_, replay(budget_).end, budget_)) path.push_back(last);
    }
    if (property_.kind == kDivergenceFree &&
        replay_events(system_, std::span(path).first(stem_), budget_).value().end != replay(budget_).end)
      throw InternalError("a silent loop that was found does not come back to its start");
    const ViolatingPath found{.system = system_,
                              .property = property_,
                              .replay = replay,
                              .is_doomed = is_doomed,
                              .terminates = terminates_,
                              .stem = property_.kind == kDivergenceFree ? stem_ : run.size()};
    return Outcome::refuted(method, check_and_explain(found, budget_));
  }

 private:
  using enum Property::Kind;

  [[nodiscard]] bool is_silent(LabelId label) const {
    const auto is_tau = [](LabelId action) { return action == kTau; };
    return label == kTau ||
           (system_.labels().is_step(label) && std::ranges::all_of(system_.labels().actions(label), is_tau));
  }

  [[nodiscard]] bool may_have_changed(const Run& run) const {
    const auto changes = [&](const net::Move* move) { return invariant_.is_changed_by(*move); };
    return run.empty() || std::ranges::any_of(run.back().moves(), changes);
  }

  bool add_concurrent_pair(Runner& runner, const net::Firing& first, Run& run) {
    if (system_.moves_in_steps()) {
      if (events_.count(first.label()) > 1) run.push_back(first);
      return events_.count(first.label()) > 1;
    }
    for (; moves_seen_ < runner.moves().size(); ++moves_seen_) {
      if (events_.count(runner.moves()[moves_seen_]->label) != 0) moves_in_set_.push_back(runner.moves()[moves_seen_]);
    }
    for (const net::Move* move : moves_in_set_) {
      const std::optional<net::Firing> second = runner.event_of(*move);
      if (!second || second->both[0]->fault() != nullptr ||
          !are_concurrent(system_.net(), runner.marking(), first, *second))
        continue;
      run.insert(run.end(), {first, *second});
      return true;
    }
    return false;
  }

  bool closes_a_silent_cycle(Runner& runner, const Run& run) {
    if (!run.empty() && !is_silent(run.back().label())) silent_states_.clear();
    const auto [earlier, is_new] = silent_states_.insert(runner.state());
    stem_ = run.size() - (silent_states_.size() - index(earlier));
    return !is_new;
  }

  System& system_;
  const Property& property_;
  Budget& budget_;
  EventSet events_;
  EventSet causes_;
  InvariantReader invariant_;

  std::vector<const net::Move*> moves_in_set_;  ///< of the first `moves_seen_` of the runner
  std::size_t moves_seen_ = 0;
  Interner<StateId, Word> silent_states_;  ///< since the last visible event
  std::size_t stem_ = 0;
  bool terminates_ = false;
};

}  // namespace

std::unique_ptr<Monitor> property_monitor(const Query& query) { return std::make_unique<PropertyMonitor>(query); }

}  // namespace causeq
