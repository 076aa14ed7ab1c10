// n equal replies can be received in n! orders, each with other causes. If the receiver does nothing until it has them
// all, every order ends alike. So the receives of such a *gather* are replaced by one event that takes all n.
//
// That changes nothing that a silent relation sees, provided that a gather never has a message to spare and never meets
// another one. Both are errors of the new system, so any method that proves it equivalent has also ruled them out.
#include <map>

#include "causeq/methods/methods.hpp"
#include "causeq/methods/witnesses.hpp"
#include "causeq/net/subnet.hpp"
#include "causeq/reduction/gathers.hpp"
#include "whole_nets.hpp"

namespace causeq {
namespace {

using net::Move;
using net::PlaceId;
using reduction::Gather;
using reduction::GatheredPlace;

/// The thread of each row waits at its first receive until the whole gather can happen. Each sender has a place of its
/// own, since the proofs of confluence cannot count: they must see that the gather waits for this very sender.
class Gathered final : public net::Subnet {
 public:
  Gathered(net::Net& whole, std::span<const GatheredPlace> places, Budget& budget) : Subnet(whole, budget) {
    for (const GatheredPlace& place : places) {
      places_.emplace(place.place, &place);
      for (const Gather& gather : place.gathers) {
        for (const Move* first : gather.first_receives) gathers_.emplace(first, &gather);
      }
    }
  }

 private:
  PlaceId place_of(net::Net& net, PlaceId messages, std::uint32_t sender) {
    if (sender == 0) return copy_of(net, messages);
    const auto [entry, added] = own_places_.try_emplace({messages, sender});
    if (added) entry->second = net.add_place(net::Role::kMessage, whole()[messages].slots);
    return entry->second;
  }

  void add_moves(net::Net& net, const Move& original, std::vector<Move>& out) override {
    const auto is_gathered = [&](net::Arc arc) { return places_.contains(arc.place); };
    const auto taken = std::ranges::find_if(original.inputs, is_gathered);
    if (taken != original.inputs.end()) return add_receives(net, original, *places_.at(taken->place), out);
    Move& move = out.emplace_back(copy_of(net, original));
    for (std::size_t i = 0; i < original.outputs.size(); ++i) {
      if (!is_gathered(original.outputs[i])) continue;
      const GatheredPlace& messages = *places_.at(original.outputs[i].place);
      const auto sender = messages.senders.find(&original);
      if (sender != messages.senders.end()) move.outputs[i].place = place_of(net, messages.place, sender->second);
    }
  }

  void add_receives(net::Net& net, const Move& original, const GatheredPlace& messages, std::vector<Move>& out) {
    const auto add = [&](net::Arcs inputs) -> Move& {
      Move& move = out.emplace_back(own_move(kTau));
      move.inputs = std::move(inputs);
      return move;
    };
    const auto forbid = [&](net::Arcs inputs) {
      add(std::move(inputs)).data = std::make_shared<const net::Data>(net::Data{.fault = Diagnostic{}});
    };
    const PlaceId thread = copy_of(net, original.place());
    const auto known = gathers_.find(&original);
    if (known == gathers_.end()) return forbid({{thread}});  // the net has grown since it was analysed

    const Gather& gather = *known->second;
    forbid({{thread, 2}});
    for (const Gather& other : messages.gathers) {
      if (&other != &gather) forbid({{thread}, {copy_of(net, other.first_receives.front()->place())}});
    }
    if (&original != gather.first_receives.front()) return;
    net::Arcs inputs;
    for (const Move* first : gather.first_receives) inputs.push_back({copy_of(net, first->place())});
    for (std::uint32_t sender = 0; sender < messages.sender_count; ++sender) {
      const net::Arc share{place_of(net, messages.place, sender), gather.count / messages.sender_count};
      inputs.push_back(share);
      forbid({{thread}, {share.place, share.weight + 1}});
    }
    Move& all = add(std::move(inputs));
    for (const net::Arc arc : gather.outputs) all.outputs.push_back({copy_of(net, arc.place), arc.weight});
  }

  std::unordered_map<PlaceId, const GatheredPlace*> places_;
  std::unordered_map<const Move*, const Gather*> gathers_;  ///< by each of its first receives
  std::map<std::pair<PlaceId, std::uint32_t>, PlaceId> own_places_;
};

}  // namespace

Task<Outcome> methods::gathering(Query query) {
  if (query.tau() == Tau::kVisible) co_return Outcome::gave_up("a strong relation sees each receive");
  std::optional<Outcome> outcome = co_await require_whole_nets(query);
  if (outcome) co_return std::move(*outcome);
  const auto places = for_both([&](Hand hand) { return reduction::find_gathers(*query.tables(hand), query.budget); });
  if (places.left.empty() && places.right.empty())
    co_return Outcome::gave_up("no process waits for several equal hidden messages while it does nothing else");
  try {
    auto systems = for_both([&](Hand hand) {
      return System(std::make_unique<Gathered>(query.system(hand).net(), places[hand], query.budget), query.budget);
    });
    Both<Side> sides{Side(systems.left), Side(systems.right)};
    const Both<Side*> both{&sides.left, &sides.right};
    const Criterion relation = query.relation;
    const DecideOptions options{.shortcuts_first = query.options.shortcuts_first};
    const Decision decision = co_await query.ask(Question::kEquivalence, both, relation, options, query.budget);
    if (decision.verdict == Verdict::kEquivalent)
      co_return Outcome::proved(Method::kGathering,
                                std::ranges::max({decision.sizes.left, decision.sizes.right}, {}, &Size::states));
    if (decision.witness) outcome = refute_by(query, decision.witness->formula, Method::kGathering);
  } catch (const InputError&) {
    co_return Outcome::gave_up(
        "a sender exceeds its share, two processes wait for the same messages, or the model has a fault",
        "add the sender or the round to the message");
  }
  co_return outcome ? std::move(*outcome)
                    : Outcome::gave_up("with the equal messages gathered, the sides are still not proved equivalent");
}

}  // namespace causeq
