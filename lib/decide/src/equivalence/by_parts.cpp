#include "by_parts.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <set>

#include "causeq/net/token_game.hpp"
#include "part_systems.hpp"
#include "probes.hpp"
#include "wide_methods.hpp"

namespace causeq {
namespace {

using reduction::Part;

/// The parts as one, if they are branches of one fork.
std::optional<Part> united(const std::vector<const Part*>& parts) {
  if (parts.empty()) return std::nullopt;
  Part whole{.fork = parts.front()->fork};
  for (const Part* part : parts) {
    if (part->fork != whole.fork) return std::nullopt;
    append(whole.branches, part->branches);
    append(whole.exits, part->exits);
    whole.has_state = whole.has_state || part->has_state;
  }
  make_set(whole.branches);
  return whole;
}

/// Parts that have an action in common belong together. Those without a counterpart stay with their surroundings.
Both<std::vector<Part>> paired(const Query& query, const Both<std::vector<Part>>& found) {
  const auto number_of = [&](Hand hand, std::size_t i) { return (hand == Hand::kLeft ? 0 : found.left.size()) + i; };
  boost::disjoint_sets_with_storage<> groups(found.left.size() + found.right.size());
  std::map<std::string_view, std::size_t> first_with;
  for (const Hand hand : kHands) {
    for (std::size_t i = 0; i < found[hand].size(); ++i) {
      for (const LabelId action : found[hand][i].actions) {
        const auto entry = first_with.try_emplace(query.system(hand).labels().text(action), number_of(hand, i)).first;
        groups.union_set(entry->second, number_of(hand, i));
      }
    }
  }
  std::map<std::size_t, Both<std::vector<const Part*>>> members;
  for (const Hand hand : kHands) {
    for (std::size_t i = 0; i < found[hand].size(); ++i) {
      members[groups.find_set(number_of(hand, i))][hand].push_back(&found[hand][i]);
    }
  }
  Both<std::vector<Part>> pairs;
  for (const auto& [group, parts] : members) {
    const Both<std::optional<Part>> pair{united(parts.left), united(parts.right)};
    if (!pair.left || !pair.right) continue;
    // A part that is all there is would be the same query again.
    const auto is_smaller = [&](Hand hand) {
      return pair[hand]->fork != kNo<net::PlaceId> ||
             pair[hand]->branches.size() < query.system(hand).net().initial_tokens().size();
    };
    if (std::ranges::none_of(kHands, is_smaller)) continue;
    for (const Hand hand : kHands) pairs[hand].push_back(*pair[hand]);
  }
  return pairs;
}

/// The placeholders that a side can do at once. The root condition reaches into these parts.
std::set<std::string, std::less<>> first_placeholders(System& system, Budget& budget) {
  std::set<std::string, std::less<>> actions;
  net::Rules rules(system.net(), Access::kExclusive, budget);
  net::TokenGame game;
  game.open(rules, system.net().layout(), system.initial());
  for (const net::Firing& firing : game.firings()) actions.emplace(system.labels().text(firing.label()));
  return actions;
}

Decision compare_pair(const Query& query, Both<const Part*> parts, Relation relation) {
  auto systems = for_both([&](Hand hand) { return part_alone(query.system(hand), *parts[hand], query.budget); });
  Both<Side> sides{Side(systems.left), Side(systems.right)};
  return decide(sides.left, sides.right, relation, {.shortcuts = query.options.shortcuts}, query.budget);
}

Outcome compare_pairs(const Query& query, const Both<std::vector<Part>>& pairs) {
  const auto place_count = [&] {
    return query.system(Hand::kLeft).net().place_count() + query.system(Hand::kRight).net().place_count();
  };
  const std::size_t places_analysed = place_count();
  auto around = for_both([&](Hand hand) { return surroundings(query.system(hand), pairs[hand], query.budget); });
  Both<Side> sides{Side(around.left), Side(around.right)};
  const Query outer{{&sides.left, &sides.right}, query.relation, query.options, query.budget};
  std::optional<Size> stored = WideMethods(outer).prove_by_one_order().stored();
  // A new copy of a region might share something with a part.
  if (!stored || place_count() != places_analysed) return Outcome::passed_on();

  const auto first = first_placeholders(around.left, query.budget);
  for (std::size_t i = 0; i < pairs.left.size(); ++i) {
    Relation relation = query.relation;
    if (!first.contains(placeholder(i))) relation.abstraction = unrooted(relation.abstraction);
    const Decision decision = compare_pair(query, {&pairs.left[i], &pairs.right[i]}, relation);
    if (decision.limit && !decision.limit->is_local()) throw LimitReached(*decision.limit);
    if (decision.witness) return refute_by(query, decision.witness->formula, Method::kParts);
    if (decision.verdict != Verdict::kEquivalent) return Outcome::passed_on();
    stored->states += std::max(decision.sizes.left.states, decision.sizes.right.states);
    stored->transitions += std::max(decision.sizes.left.transitions, decision.sizes.right.transitions);
  }
  return Outcome::proved(Method::kParts, stored);
}

}  // namespace

Outcome compare_by_parts(const Query& query) {
  Both<std::vector<Part>> found;
  for (const Hand hand : kHands) {
    const auto tables = query.sides[hand]->dependencies(query.budget);
    if (tables) found[hand] = reduction::find_parts(*tables, query.budget);
    if (found[hand].empty()) return Outcome::passed_on();
  }
  const Both<std::vector<Part>> pairs = paired(query, found);
  try {
    return pairs.left.empty() ? Outcome::passed_on() : compare_pairs(query, pairs);
  } catch (const InputError&) {
    return Outcome::passed_on();  // exploration will meet the fault, and knows the run that leads to it
  }
}

}  // namespace causeq
