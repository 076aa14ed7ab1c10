#include "decisions.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace causeq::bpel {
namespace {

/// Each value that is remembered may double the states.
constexpr std::ptrdiff_t kMostTiesAtOnce = 8;

}  // namespace

bool Decisions::has_room() const {
  return std::ssize(names_) - std::ranges::count(names_, kNo<TieId>, &Name::tie) < kMostTiesAtOnce;
}

std::string Decisions::round() {
  const auto outer = std::ranges::count(names_, kNo<TieId>, &Name::tie);
  return declared_.word(outer == 0 ? "round" : fmt::format("round{}", outer + 1));
}

std::uint32_t Decisions::counted_loops_around(ActivityId id) const {
  return static_cast<std::uint32_t>(std::ranges::count_if(
      process_.loops_around(id), [&](ActivityId loop) { return process_.activities[loop].counts_on_data(); }));
}

Term Decisions::event(syntax::DataAction action, Place place, const std::string& outcome) {
  std::vector<std::string> types;
  std::vector<std::string> values;
  for (const Name& name : names_) {
    if (name.tie != kNo<TieId>) continue;
    types.push_back(name.type);
    values.push_back(name.text);
  }
  if (!outcome.empty()) {
    types.emplace_back("Bool");
    values.push_back(outcome);
  }
  return atom(declared_.data_action(std::move(action), types, place) + in_parentheses(values), place);
}

std::string Decisions::decide(AtomId id, TieId tie, Place place, Opening& opening) {
  using enum syntax::DataAction::Kind;
  const Atom& atom = process_.atoms[id];
  const bool is_round = atom.counted_loop != kNo<ActivityId>;
  std::string name = declared_.word(fmt::format("c{}", ++decided_));
  const syntax::DataAction action{.kind = is_round ? kRound : kTest,
                                  .meaning = atom.meaning,
                                  .condition = atom.shown,
                                  .depth = is_round ? counted_loops_around(atom.counted_loop) : 0};
  opening.events.emplace_back(fmt::format("sum({}: Bool,", name), event(action, place, name));
  if (tie != kNo<TieId> && has_room()) names_.push_back({tie, name, "Bool"});
  return name;
}

Decisions::Opening Decisions::open(std::span<const TieId> ties) {
  Opening opening{.outer_names = names_.size()};
  for (const TieId id : ties) {
    if (!has_room()) break;
    const Tie& tie = process_.ties[id];
    std::ignore = decide(tie.atom, id, tie.place, opening);
    opening.events.back().second.comment = fmt::format("line {}: decided here for all its uses", tie.place.line);
  }
  return opening;
}

Decisions::Opening Decisions::open(std::vector<SiteId> sites, Place place, std::string comment) {
  Opening opening{.outer_names = names_.size()};
  std::ranges::stable_sort(
      sites, {}, [&](SiteId id) -> const std::string& { return process_.atoms[process_.sites[id].atom].meaning; });
  std::map<TieId, std::string> known;
  for (const Name& name : names_) known.emplace(name.tie, name.text);
  for (const SiteId id : sites) {
    const Site& site = process_.sites[id];
    if (site.tie == kNo<TieId> || !known.contains(site.tie))
      known[site.tie] = decide(site.atom, site.tie, place, opening);
    values_[id] = known[site.tie];
  }
  if (opening.events.empty()) opening.events.emplace_back("", atom("tau", place));
  opening.events.front().second.comment = std::move(comment);
  return opening;
}

Decisions::Opening Decisions::open_round(const Activity& loop) {
  Opening opening{.outer_names = names_.size()};
  if (loop.numbers_rounds) names_.push_back({kNo<TieId>, round(), fmt::format("1..{}", loop.rounds)});
  return opening;
}

Term Decisions::close(Opening opening, Term body) {
  names_.resize(opening.outer_names);
  for (auto event = opening.events.rbegin(); event != opening.events.rend(); ++event) {
    const Place place = event->second.place;
    body = sequence({std::move(event->second), std::move(body)});
    if (!event->first.empty()) body = applied(std::move(event->first), place, {std::move(body)});
  }
  return body;
}

std::string Decisions::value(const Test& test, const Formula& formula) const {
  const std::string_view sign = formula.is_negated ? "!" : "";
  if (formula.conjuncts.empty()) {
    const auto site = std::ranges::find(test.sites, formula.key, [&](SiteId id) { return process_.sites[id].key; });
    return fmt::format("{}{}", sign, values_.at(*site));
  }
  std::vector<std::string> parts;
  parts.reserve(formula.conjuncts.size());
  for (const Formula& conjunct : formula.conjuncts) parts.push_back(value(test, conjunct));
  return fmt::format("{}({})", sign, fmt::join(parts, " && "));
}

Term Decisions::effect(ActivityId id) {
  using enum syntax::DataAction::Kind;
  const Activity& activity = process_.activities[id];
  if (activity.effect.empty()) return {};
  const bool counts = activity.counts_on_data();
  return event(
      {.kind = counts ? kBounds : kWrite, .meaning = activity.effect, .depth = counts ? counted_loops_around(id) : 0},
      activity.place, {});
}

std::string Decisions::parameters() const {
  std::vector<std::string> items;
  items.reserve(names_.size());
  for (const Name& name : names_) items.push_back(name.text + ": " + name.type);
  return in_parentheses(items);
}

std::string Decisions::arguments() const {
  std::vector<std::string> items(names_.size());
  std::ranges::transform(names_, items.begin(), &Name::text);
  return in_parentheses(items);
}

}  // namespace causeq::bpel
