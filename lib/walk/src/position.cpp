#include "position.hpp"

#include <map>

#include "causeq/graph/closure.hpp"

namespace causeq::walk {
namespace {

std::vector<EventId> direct_ones(const Causes& causes) {
  std::vector<EventId> events;
  for (const Cause cause : causes) {
    if (cause.is_direct) events.push_back(cause.event);
  }
  return events;
}

/// A direct cause of one event that is no cause of the other. There is one unless they have the same causes.
EventId lone_cause(const Causes& one, const Causes& two) {
  for (const auto& [some, others] : {std::pair{&one, &two}, {&two, &one}}) {
    for (const EventId event : direct_ones(*some)) {
      if (!std::ranges::binary_search(*others, event, {}, &Cause::event)) return event;
    }
  }
  return kNo<EventId>;
}

}  // namespace

Position::Position(Both<Subject> subjects, Tau tau, Budget& budget)
    : history_(maps_, budget),
      walkers_(for_both([&](Hand hand) {
        return std::make_unique<Walker>(hand, *subjects[hand].net, *subjects[hand].tables, tau, maps_, history_,
                                        budget);
      })),
      names_({walkers_.left.get(), walkers_.right.get()}) {}

Both<Transitions> Position::start(Both<Transitions> enabled, std::uint32_t time) {
  return settle(std::move(enabled), std::nullopt, time);
}

Both<Transitions> Position::follow(const Edge& edge, std::uint32_t time) {
  assert(edge.left.name == edge.right.name && edge.left.causes == edge.right.causes);
  const JointHistory::SetId matched = history_.add_event(edge.left.causes);
  run_.push_back({names_.label_of(Hand::kLeft, edge.left.transition), direct_ones(edge.left.causes)});
  for (const Hand hand : kHands) walkers_[hand]->fire(edge[hand].transition, edge[hand].choice);
  // Each may have further tokens.
  return settle({Transitions{edge.left.transition}, Transitions{edge.right.transition}}, matched, time);
}

Both<Transitions> Position::settle(Both<Transitions> woken, std::optional<JointHistory::SetId> matched,
                                   std::uint32_t time) {
  for (const Hand hand : kHands) {
    Walker& walker = *walkers_[hand];
    woken[hand] = walker.settle(std::move(woken[hand]), time);
    walker.commit(matched);
    note_choices(walker, woken[hand]);
  }
  history_.commit();

  for (const Hand hand : kHands) {
    names_.name_all(hand, woken[hand]);
    const auto has_aliases = [&](TransitionId id) { return walkers_[hand]->has_aliases(id); };
    has_met_aliases_ = has_met_aliases_ || std::ranges::any_of(woken[hand], has_aliases);
  }
  require_same_termination();
  return woken;
}

/// A silent transition that is left enabled is a choice for good, even if it could be shown to be
/// confluent later. Taken late, it would hide that what follows it is enabled together with other events, and a cycle
/// of such transitions would pass for progress.
void Position::note_choices(Walker& walker, const Transitions& enabled) {
  for (const TransitionId id : enabled) {
    if (!walker.is_silent(id)) continue;
    walker[id].is_choice = has_met_choices_ = true;
    has_revoked_inertness_ = has_revoked_inertness_ || walker[id].was_inert;
  }
}

void Position::require_same_termination() {
  if (walkers_.left->terminates() == walkers_.right->terminates()) return;
  Obstacle obstacle{.kind = Obstacle::Kind::kTermination, .action = std::string(names_.labels().text(kTerminate))};
  std::vector<EventId> all(run_.size());
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = id_at<EventId>(i);
  add_past(std::move(all), kNo<EventId>, obstacle);
  throw Stuck(std::move(obstacle));
}

/// A name that is just a label depends only on the event. A finer name depends on the transition, so it is sound only
/// if no event can be that of two transitions.
void Position::require_names_of_events() const {
  if (has_met_aliases_ && (has_met_choices_ || names_.refines_labels())) throw Stuck({Obstacle::Kind::kAliases});
}

void Position::forget_walk() {
  for (const Hand hand : kHands) {
    for (Walker::Transition& each : walkers_[hand]->transitions())
      std::tie(each.was_inert, each.taken_at) = std::pair(false, 0);
  }
  has_revoked_inertness_ = false;
}

void Position::roll_back(const Checkpoint& checkpoint) {
  for (const Hand hand : kHands) walkers_[hand]->roll_back(checkpoint.sides[hand]);
  history_.roll_back(checkpoint.history);
  run_.resize(checkpoint.history.events);
}

void Position::add_past(std::vector<EventId> events, EventId cause, Obstacle& obstacle) const {
  const std::multimap<EventId, EventId> stands_for(history_.merges().begin(), history_.merges().end());
  close_under(events, [&](EventId event, const auto& add) {
    std::ranges::for_each(run_[event].direct_causes, add);
    for (auto [entry, end] = stands_for.equal_range(event); entry != end; ++entry) add(entry->second);
    return true;
  });
  std::ranges::sort(events);
  for (const EventId event : events) {
    if (run_[event].label == kTau) continue;
    if (event == cause) obstacle.cause = obstacle.past.size();
    obstacle.past.emplace_back(names_.labels().text(run_[event].label));
  }
}

Obstacle Position::obstacle(Obstacle::Kind kind, Hand hand, const Event& event, Hand closest_hand,
                            const Event* closest) {
  Obstacle result{kind, (*this)[hand][event.transition].firing, hand};
  const LabelId label = names_.label_of(hand, event.transition);
  if (label != kTau) result.action = names_.labels().text(label);
  append(result.moves[hand], (*this)[hand][event.transition].firing.moves());
  std::vector<EventId> causes = direct_ones(event.causes);
  if (closest != nullptr) {
    append(result.moves[closest_hand], (*this)[closest_hand][closest->transition].firing.moves());
    append(causes, direct_ones(closest->causes));
  }
  const bool is_answer = closest != nullptr && closest_hand != hand;
  add_past(std::move(causes), is_answer ? lone_cause(event.causes, closest->causes) : kNo<EventId>, result);
  return result;
}

}  // namespace causeq::walk
