#include "recurrence.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/logic/text.hpp"
#include "causeq/net/lookout.hpp"

namespace causeq::temporal {
namespace {

using Position = Recurrence::Position;
using Test = FunctionRef<bool(const net::Firing&)>;

/// A set of events that matches each label only once.
class Matcher {
 public:
  Matcher(const EventPatterns& set, const Labels& labels) : set_(set), labels_(labels), known_(labels.size()) {}

  bool operator()(LabelId label) {
    if (!known_[label]) known_[label] = count_in(set_, labels_, label) != 0;
    return known_[label] == true;
  }

 private:
  const EventPatterns& set_;
  const Labels& labels_;
  IdVector<LabelId, std::optional<bool>> known_;
};

std::optional<net::Letter> received_by(const net::Net& net, const net::Firing& firing) {
  const net::PlaceId last = firing.both[0]->inputs.back().place;
  return net[last].role == net::Role::kMessage ? std::optional(net.source().letter(last)) : std::nullopt;
}

/// How often a set is enabled, if it never happens.
enum class Neglect : std::uint8_t { kNone, kNowAndThen, kAllTheTime };

Neglect neglect_of(const Recurrence& recurrence, const EventPatterns& set, Budget& budget) {
  Matcher is_in_set(set, recurrence.net.labels);
  if (recurrence.end == Outlasting::End::kTerminates && is_in_set(kTerminate)) return Neglect::kNone;
  std::size_t enabling = 0;
  for (const Position& position : recurrence.positions) {
    if (position.taken && is_in_set(position.taken->label())) return Neglect::kNone;
  }
  for (const Position& position : recurrence.positions) {
    budget.poll();
    const bool enables = std::ranges::any_of(position.enabled, std::ref(is_in_set), &net::Firing::label);
    enabling += enables || (position.can_terminate && is_in_set(kTerminate)) ? 1 : 0;
  }
  return enabling == 0                            ? Neglect::kNone
         : enabling < recurrence.positions.size() ? Neglect::kNowAndThen
                                                  : Neglect::kAllTheTime;
}

std::set<net::Letter> delivered_in(const Recurrence& recurrence) {
  std::set<net::Letter> delivered;
  for (const Position& position : recurrence.positions) {
    const auto letter = position.taken ? received_by(recurrence.net, *position.taken) : std::nullopt;
    if (letter) delivered.insert(*letter);
  }
  return delivered;
}

/// Follows the thread round the loop, to wherever it may stand, until it has had a turn or nothing new is found.
bool gets_a_turn(const Recurrence& recurrence, net::Thread thread, Test is_due, Budget& budget) {
  const net::Net& net = recurrence.net;
  std::set<std::tuple<std::size_t, net::PlaceId, std::uint32_t>> seen;
  for (std::vector<std::pair<std::size_t, net::Thread>> open{{0, thread}}; !open.empty();) {
    const auto [at, here] = open.back();
    open.pop_back();
    if (!seen.emplace(at, here.place, here.slot).second) continue;
    const Position& position = recurrence.positions[at];
    budget.spend(1 + position.enabled.size() / 8);
    const auto is_its_event = [&, &own = here](const net::Firing& firing) {
      return std::ranges::count(firing.moves(), own.place, &net::Move::place) != 0 && is_due(firing) &&
             std::ranges::count(threads_of(net, firing), own) != 0;
    };
    if (std::ranges::none_of(position.enabled, is_its_event)) return true;
    const net::Threads places =
        net::after(net, position.taken.value(), here, net.layout().count(position.state, here.place));
    if (places.empty()) return true;
    for (const net::Thread there : places) open.emplace_back((at + 1) % recurrence.positions.size(), there);
  }
  return false;
}

/// How the events of `label` are written in a set. A step is named by its first action.
std::pair<EventPattern, std::string> member_for(const net::Net& net, const net::Firing& firing,
                                                const EventDescription& event) {
  const std::string text(net.labels.text(net.labels.actions(firing.label()).front()));
  if (event.sent) return {pattern_of(event.sent->message), event.sent->message};
  if (!event.origins.empty() || logic::action_text(text) == text) return {pattern_of(text), text};
  return {{text}, logic::action_text(text)};
}

/// Tells the events that bear directly on a part of a formula.
class Relevance {
 public:
  Relevance(net::Net& net, const TemporalFormula& formula, PartId whole, Budget& budget)
      : rules_(net, Access::kExclusive, budget), lookout_(net, &budget) {
    for (const PartId id : formula.parts_of(whole)) {
      const TemporalFormula::Part& part = formula.parts[id];
      if (part.op == TemporalFormula::Op::kEvents) append(events_, formula.sets[part.atom]);
      if (part.op == TemporalFormula::Op::kState) conditions_.push_back(&formula.conditions[part.atom]);
    }
  }

  /// `state` enables `firing`.
  bool matters(const State& state, const net::Firing& firing) try {
    if (count_in(events_, rules_.net().labels, firing.label()) != 0) return true;
    if (conditions_.empty()) return false;
    if (std::exchange(opened_, &state) != &state) {
      game_.open(rules_, rules_.net().layout(), state);
      values_ = values_in(state);
    }
    return values_in(game_.fire(rules_, firing)) != values_;
  } catch (const InputError&) {
    return false;  // a fault off the run
  }

 private:
  std::vector<bool> values_in(StateView state) {
    rules_.budget().poll();
    lookout_.look_at(rules_.net().layout(), state);
    std::vector<bool> values;
    values.reserve(conditions_.size());
    for (const Invariant* condition : conditions_) values.push_back(lookout_.holds(*condition));
    return values;
  }

  net::Rules rules_;
  net::Lookout lookout_;
  net::TokenGame game_;
  EventPatterns events_;
  std::vector<const Invariant*> conditions_;
  const State* opened_ = nullptr;
  std::vector<bool> values_;
};

}  // namespace

bool is_complete(const Recurrence& recurrence, const Fairness& fairness, Budget& budget) {
  const net::Net& net = recurrence.net;
  for (const auto& [is_strong, events] : fairness.assumptions) {
    if (neglect_of(recurrence, events, budget) > (is_strong ? Neglect::kNone : Neglect::kNowAndThen)) return false;
  }
  if (fairness.delivery) {
    const std::set<net::Letter> delivered = delivered_in(recurrence);
    for (const Position& position : recurrence.positions) {
      budget.poll();
      for (const net::Firing& firing : position.enabled) {
        if (const auto letter = received_by(net, firing); letter && !delivered.contains(*letter)) return false;
      }
    }
  }

  Matcher is_optional(fairness.optional, net.labels);
  const auto is_due = [&](const net::Firing& firing) { return !is_optional(firing.label()); };
  const Position& first = recurrence.positions.front();
  if (recurrence.end == Outlasting::End::kTerminates) return first.can_terminate;
  if (recurrence.end == Outlasting::End::kRests)
    return std::ranges::none_of(first.enabled, is_due) && (!first.can_terminate || is_optional(kTerminate));
  return std::ranges::all_of(first.enabled, [&](const net::Firing& firing) {
    budget.poll();
    return std::ranges::all_of(threads_of(net, firing),
                               [&](net::Thread thread) { return gets_a_turn(recurrence, thread, is_due, budget); });
  });
}

std::vector<Starved> starved_in(const Recurrence& recurrence, const Property& property, PartId conjunct,
                                Budget& budget) {
  const net::Net& net = recurrence.net;
  Relevance relevance(recurrence.net, property.formula, conjunct, budget);
  Matcher is_optional(property.fairness.optional, net.labels);
  std::set<net::MoveId> seen;
  std::set<net::PlaceId> moving;
  for (const Position& position : recurrence.positions) {
    for (const net::Move* move : position.taken ? position.taken->moves() : std::span<const net::Move* const>()) {
      seen.insert(move->id);
      moving.insert(move->place());
    }
  }
  std::multimap<std::array<bool, 3>, net::Firing> ranked;
  for (const Position& position : recurrence.positions) {
    budget.poll();
    for (const net::Firing& firing : position.enabled) {
      if (!seen.insert(firing.both[0]->id).second) continue;
      ranked.emplace(std::array{!relevance.matters(position.state, firing), is_optional(firing.label()),
                                moving.contains(firing.both[0]->place())},
                     firing);
    }
  }

  const std::set<net::Letter> delivered = delivered_in(recurrence);
  std::vector<Starved> found;
  std::optional<Starved> nameless;
  bool has_one_that_matters = false;
  for (const auto& [rank, firing] : ranked) {
    if (found.size() == tuning::kMostStarvedEventsNamed || (rank[0] && has_one_that_matters)) break;
    Starved starved{net.source().describe(net, firing), is_optional(firing.label())};
    if (const std::optional<net::Letter> letter = received_by(net, firing)) {
      if (delivered.contains(*letter)) continue;
      starved.assumption = "delivery";
    } else if (starved.event.is_hidden()) {
      if (!nameless && !rank[2]) nameless = std::move(starved);
      continue;
    } else {
      const auto [member, text] = member_for(net, firing, starved.event);
      const Neglect neglect = neglect_of(recurrence, {member}, budget);
      if (neglect == Neglect::kNone) continue;
      starved.is_always_enabled = neglect == Neglect::kAllTheTime;
      starved.assumption = fmt::format("{}({{{}}})", starved.is_always_enabled ? "weak" : "strong", text);
    }
    const auto is_the_same = [&](const Starved& other) { return other.event.action == starved.event.action; };
    if (std::ranges::none_of(found, is_the_same)) found.push_back(std::move(starved));
    has_one_that_matters |= !rank[0];
  }
  if (nameless && found.size() < tuning::kMostStarvedEventsNamed) found.push_back(std::move(*nameless));
  return found;
}

}  // namespace causeq::temporal
