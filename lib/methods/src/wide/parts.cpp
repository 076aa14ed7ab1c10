// Equivalent parts in the same surroundings make equivalent wholes.
//
// Each independent part of a side is replaced by a single event. If a walk shows that what is left is the same on both
// sides, and the parts behind each pair of those events are related, then so are the sides: play each part by its own
// strategy. Each pair is a question of its own, so a part that needs the exact engine pays for its own states alone.
#include <fmt/core.h>

#include <boost/pending/disjoint_sets.hpp>
#include <map>

#include "causeq/certify/premises.hpp"
#include "causeq/methods/methods.hpp"
#include "causeq/methods/witnesses.hpp"
#include "causeq/reduction/parts.hpp"
#include "whole_nets.hpp"

namespace causeq {
namespace {

using reduction::Part;

/// The parts as one, if they are branches of one fork.
std::optional<Part> united(const std::vector<const Part*>& parts) {
  if (parts.empty()) return std::nullopt;
  Part whole;
  whole.fork = parts.front()->fork;
  for (const Part* part : parts) {
    if (part->fork != whole.fork) return std::nullopt;
    append(whole.branches, part->branches);
    append(whole.exits, part->exits);
    append(whole.actions, part->actions);
    append(whole.places, part->places);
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

/// About a part: it is named by its first action.
Outcome gave_up_on(const Query& query, const Part& part, std::string_view what) {
  const net::Net& net = query.system(Hand::kLeft).net();
  Obstruction obstruction{fmt::format("the parts that do `{}` {}", net.labels.text(part.actions.front()), what),
                          "check these parts on their own", Hand::kLeft};
  if (const auto tables = query.tables(Hand::kLeft)) {
    const net::Move& move = tables->move(tables->labelled(part.actions.front()).front());
    if (!move.is_offer()) {
      const std::vector<Origin> origins = net.source().describe(net, {{&move, nullptr}}).origins;
      if (!origins.empty()) obstruction.origin = origins.front();
    }
  }
  return Outcome::gave_up(std::move(obstruction));
}

Task<Outcome> compare_pairs(Query query, const Both<std::vector<Part>>& pairs) {
  certify::Meter meter(query.budget);
  const auto cuts =
      for_both([&](Hand hand) { return std::vector<certify::Part>(pairs[hand].begin(), pairs[hand].end()); });
  certify::ByParts rule(query.claim(), cuts, meter);
  Both<Side> outer{Side(rule.surroundings(Hand::kLeft)), Side(rule.surroundings(Hand::kRight))};
  if (!outer.left.dependencies(query.budget) || !outer.right.dependencies(query.budget))
    co_return Outcome::gave_up("what surrounds the parts has too many local states");
  OneOrderWalk walk({&outer.left, &outer.right}, query.relation.abstraction, query.budget);
  const std::optional<Outcome> stuck = co_await walk.run(OneOrderWalk::Patience::kWhileLinear);
  if (stuck) {
    Obstruction obstruction = *stuck->obstruction();
    // A placeholder means nothing to a user.
    if (const std::size_t at = obstruction.reason.find(certify::ByParts::kPlaceholder); at != std::string::npos)
      obstruction.reason.replace(at - 1, obstruction.reason.find('`', at) - at + 2, "a part");
    obstruction.reason = "around the parts, " + obstruction.reason;
    co_return Outcome::gave_up(std::move(obstruction));
  }
  Size stored = walk.present([&](const certify::Walk& evidence, Both<certify::Siphons*> siphons) {
    rule.accept_surroundings(evidence, siphons);
  });

  const DecideOptions options{.certify = true, .shortcuts_first = query.options.shortcuts_first};
  for (const Part& part : pairs.left) {
    const certify::Claim premise = rule.next_premise();
    Both<Side> sides{Side(*premise.systems.left), Side(*premise.systems.right)};
    const Both<Side*> both{&sides.left, &sides.right};
    const Decision decision = co_await query.ask(premise.question, both, premise.criterion, options, query.budget);
    if (decision.witness) {
      if (std::optional<Outcome> outcome = refute_by(query, decision.witness->formula, Method::kParts))
        co_return std::move(*outcome);
    }
    if (!decision.certificate)
      co_return gave_up_on(query, part, is_negative(decision.verdict) ? "differ on their own" : "are undecided");
    rule.accept(*decision.certificate);
    stored.states += std::max(decision.sizes.left.states, decision.sizes.right.states);
    stored.transitions += std::max(decision.sizes.left.transitions, decision.sizes.right.transitions);
    co_yield Pause{};
  }
  std::optional<certify::Certificate> certificate = rule.conclude();
  if (!certificate)
    co_return Outcome::gave_up("a fork is entered again while it runs", "let each round end before the next starts");
  co_return Outcome::proved(Method::kParts, std::move(*certificate), stored);
}

}  // namespace

Task<Outcome> methods::parts(Query query) {
  std::optional<Outcome> outcome = co_await require_whole_nets(query);
  if (outcome) co_return std::move(*outcome);
  const auto found = for_both([&](Hand hand) { return reduction::find_parts(*query.tables(hand), query.budget); });
  const Both<std::vector<Part>> pairs = paired(query, found);
  if (pairs.left.empty()) {
    const std::optional<Hand> hand = found.left.empty()    ? std::optional(Hand::kLeft)
                                     : found.right.empty() ? std::optional(Hand::kRight)
                                                           : std::nullopt;
    co_return Outcome::gave_up(Obstruction{hand ? "no branch of a fork is independent of the rest"
                                                : "the independent parts of the sides do not have the same actions",
                                           hand ? "a part must share no mailbox, variable, actor or channel" : "",
                                           hand});
  }
  try {
    outcome = co_await compare_pairs(query, pairs);
  } catch (const InputError& fault) {
    co_return Outcome::gave_up(fault);
  }
  co_return std::move(*outcome);
}

}  // namespace causeq
