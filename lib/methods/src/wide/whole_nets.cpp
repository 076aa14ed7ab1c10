#include "whole_nets.hpp"

#include <fmt/core.h>

#include "causeq/base/tuning.hpp"
#include "causeq/reduction/siphon_advisor.hpp"

namespace causeq {
namespace {

/// The process that has the most local states among the latest places of a net, and so most likely has too many.
Origin fastest_growing(net::Net& net, Budget& budget) {
  constexpr std::size_t kPlacesSampled = 64;
  std::vector<net::Tokens> marked;
  std::vector<net::Value> values;
  net.layout().unpack(net.initial(), marked, values);
  Snapshot latest;
  for (std::size_t i = net.place_count(); i-- > 0 && latest.threads.size() < kPlacesSampled;) {
    const auto place = id_at<net::PlaceId>(i);
    if (net[place].role != net::Role::kThread || !net[place].expanded || !net[place].outgoing.selectors.empty())
      continue;
    net.source().add_to(latest, {place, 1}, values, budget);
  }
  const auto copies = [&](const Snapshot::Thread& thread) {
    return std::ranges::count(latest.threads, thread.origin.line, [](const auto& each) { return each.origin.line; });
  };
  return latest.threads.empty() ? Origin{} : std::ranges::max(latest.threads, {}, copies).origin;
}

}  // namespace

std::optional<Outcome> refuse_all_but_plain_nets(const Query& query) {
  if (!query.options.reduction) return Outcome::gave_up("it skips orders of events, which --no-reduction forbids");
  for (const Hand hand : kHands) {
    if (query.moves_in_steps(hand)) return Outcome::gave_up("a graph or a lockstep system has no concurrent events");
    if (!query.system(hand).has_causes()) return Outcome::gave_up("it does not cover special arcs and capacities");
    if (query.system(hand).net().may_select) return Outcome::gave_up("it does not cover selective queues");
  }
  return std::nullopt;
}

Task<std::optional<Outcome>> require_whole_nets(Query query) {
  if (std::optional<Outcome> refusal = refuse_all_but_plain_nets(query)) co_return refusal;
  for (std::size_t states = 0;; states = std::max(tuning::kStatesWorthOfFirstExpansion, 2 * states)) {
    const auto is_whole = [&](Hand hand) {
      return reduction::expand_net(query.system(hand).net(), states, query.budget);
    };
    const auto hand = std::ranges::find_if_not(kHands, is_whole);
    if (hand == kHands.end()) co_return std::nullopt;
    if (states >= tuning::kStatesWorthOfLastExpansion) {
      Obstruction obstruction{"it needs all local states, and they are endless or far more than runs reach",
                              "narrow the types of parameters and variables", *hand};
      try {
        obstruction.origin = fastest_growing(query.system(*hand).net(), query.budget);
      } catch (const InputError& fault) {
        co_return Outcome::gave_up(fault);
      }
      co_return Outcome::gave_up(std::move(obstruction));
    }
    co_yield Pause{};
  }
}

OneOrderWalk::OneOrderWalk(Both<Side*> sides, Abstraction abstraction, Budget& budget)
    : sides_(sides),
      tables_(for_both([&](Hand hand) { return sides[hand]->dependencies(budget); })),
      walk_(for_both([&](Hand hand) {
              return walk::Subject{&sides[hand]->system().net(), tables_[hand].get()};
            }),
            abstraction, budget),
      budget_(budget) {}

Task<std::optional<Outcome>> OneOrderWalk::run() {
  while (true) {
    const Work before = budget_.spent();
    const walk::Walk::Status status = walk_.go_on(tuning::kWorkOfFirstWalk + work_ / tuning::kPiecesPerDoubling);
    work_ += budget_.spent() - before;
    if (status == walk::Walk::Status::kProved) co_return std::nullopt;
    is_stuck_ = status == walk::Walk::Status::kStuck;
    if (is_stuck_) co_return Outcome::gave_up(obstruction());

    // A walk that succeeds uses each transition a few times, unless threads compete or stay behind as causes.
    const Work linear = tuning::kWorkOfFirstWalk +
                        walk_.transitions_used() * tuning::kWalkEdgesPerTransition * tuning::kWorkPerWalkEdge;
    co_yield Pause{.earned = linear};
  }
}

Size OneOrderWalk::present(FunctionRef<void(const certify::Walk&, Both<certify::Siphons*>)> check) {
  const Size stored{walk_.positions(), walk_.edges()};
  auto siphons = for_both([&](Hand hand) {
    return reduction::SiphonAdvisor(sides_[hand]->system().net(), tables_[hand].get(), net::Tracking::kCauses, budget_);
  });
  check(std::move(walk_).evidence(), {&siphons.left, &siphons.right});
  return stored;
}

Obstruction OneOrderWalk::obstruction() const {
  const walk::Obstacle& obstacle = walk_.obstacle();
  Obstruction result;
  std::string event;
  if (obstacle.event) {
    const net::Net& net = tables_[obstacle.hand]->net();
    const EventDescription description = net.source().describe(net, *obstacle.event);
    event = fmt::format("{}`{}`", description.is_hidden() && description.action != "tau" ? "the hidden " : "",
                        description.action);
    result.hand = obstacle.hand;
    if (!description.origins.empty()) result.origin = description.origins.front();
  }
  const auto because = [&](std::string reason, std::string advice) {
    result.reason = std::move(reason);
    result.advice = std::move(advice);
    return result;
  };
  using enum walk::Obstacle::Kind;
  switch (obstacle.kind) {
    case kNoPartner:
      return because(event + " has no partner of its own on the other side",
                     "let both sides make the same choices at the same moments");
    case kOtherCauses:
      return because(event + " has other causes on the other side",
                     "look for a worker, a lock or a variable that only one side shares");
    case kTwins:
      return because(event + " can happen in two ways with the same causes",
                     "tell equal messages apart, by their sender or their round, and give each receiver a mailbox");
    case kManyTokens:
      return because(event + " has thousands of ways to take equal tokens or messages",
                     "tell them apart by an argument");
    case kFirstEvents: return because("the sides differ in their first events", "try a relation that is not rooted");
    case kTermination: return because("after the same events, only one side can terminate", "");
    case kFault: return because("it met a fault of the model", "check `error-free`");
    case kSilentCycle: return because(event + " lies on a hidden loop without a choice", "show one action of the loop");
    case kRegionCopy:
      return because("a fork is entered again while it runs, at or before " + event,
                     "let each round end before the next starts");
    case kEqualPartners:
      return because("two equal threads could be each other's partners", "give them arguments that differ");
    case kAliases: break;
  }
  return because(
      "hidden choices or equal labels meet a choice with a parallel branch, or arguments that read variables",
      "put an event before the branches, and keep the value in a parameter");
}

}  // namespace causeq
