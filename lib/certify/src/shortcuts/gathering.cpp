// Theorem. Let each receive of a gather be silent, take any of its messages alike, and be all that its thread can do.
// Let it lead only to the next receive of its row, or for several rows, to one join that needs it. Let no gather have a
// message to spare while it waits, and no two wait at once. Then one event that takes all its messages changes nothing
// that a silent relation sees.
//
// Proof. Nothing can follow before all the receives have happened, and then all the sends are its causes, in whichever
// order they were taken. Nobody else is waiting for a message that is taken early.
//
// The conditions on runs are faults of the new system, so a certificate for that shows that they hold.
#include <map>
#include <unordered_set>

#include "../nets/structure.hpp"
#include "../seal.hpp"
#include "causeq/certify/premises.hpp"
#include "causeq/net/subnet.hpp"

namespace causeq::certify {
namespace {

/// The conditions on the net.
class GatherCheck {
 public:
  GatherCheck(const net::Net& net, Meter& meter) : net_(net), structure_(net, meter), meter_(meter) {
    require(!net.has_contexts() && !net.source().has_final_markings(),
            "special arcs or final markings count what a gather takes");
    for (const net::Arc arc : net.initial_tokens()) initial_.insert(arc.place);
  }

  void check(const GatheredPlace& messages) {
    require(!messages.places.empty() && is_set(messages.places) && index(messages.places.back()) < net_.place_count(),
            "messages are gathered that the net has not");
    const net::Place& bag = net_[messages.places.front()];
    for (const PlaceId place : messages.places) {
      // Messages that are there from the start would make a receive a first event.
      require(net_[place].queue == kNo<PlaceId> && !initial_.contains(place) && structure_[place].forks.empty() &&
                  structure_[place].joins.empty(),
              "gathered messages are in a queue, or there without a send");
      require(
          messages.places.size() == 1 || (net_[place].role == net::Role::kMessage && net_[place].slots == bag.slots),
          "unlike places are gathered as one");
    }
    const auto is_sender = [&](const auto& entry) { return entry.second < messages.sender_count; };
    require(std::ranges::all_of(messages.senders, is_sender) &&
                (messages.sender_count == 1 || bag.role == net::Role::kMessage),
            "a sender is none");
    for (const GatheredPlace::Gather& gather : messages.gathers) {
      require(!gather.empty(), "a gather is empty");
      std::size_t count = 0;
      for (const GatheredPlace::Row& row : gather) {
        check_row(row, messages.places);
        count += row.size();
        require(gather.size() == 1 ||
                    (join_after(row) != kNo<net::JoinId> && join_after(row) == join_after(gather.front())),
                "no one join needs all the receives of a gather");
      }
      require(messages.sender_count != 0 && count % messages.sender_count == 0, "the senders have unequal shares");
    }
  }

 private:
  void check_row(const GatheredPlace::Row& row, const std::vector<PlaceId>& messages) {
    require(!row.empty(), "a gather is empty");
    for (std::size_t i = 0; i < row.size(); ++i) {
      const PlaceId place = row[i]->place();
      const net::Place& thread = net_[place];
      std::vector<PlaceId> taken;
      for (const Move* move : structure_[place].takers) {
        meter_.step();
        const bool is_plain =
            move->label == kTau && !move->data && !move->wiring && !move->is_offer() && move->flag == kNo<PlaceId>;
        const bool takes_one = move->place() == place && move->inputs.size() == 2 && move->inputs[0].weight == 1 &&
                               move->inputs[1].weight == 1;
        require(is_plain && takes_one && move->outputs == row[i]->outputs,
                "a thread of a gather can do more than receive");
        taken.push_back(move->inputs[1].place);
      }
      std::ranges::sort(taken);
      require(taken == messages && thread.outgoing.endings.empty() && thread.outgoing.selectors.empty() &&
                  thread.slots == 1 && seen_.insert(place).second,
              "a thread of a gather can do more than receive");
      require(i == 0 || private_output(*row[i - 1]) == place, "a row of receives can be entered or left halfway");
    }
  }

  /// The only output of a receive, provided that no other thread leads there.
  [[nodiscard]] PlaceId private_output(const Move& move) const {
    if (move.outputs.size() != 1 || move.outputs[0].weight != 1) return kNo<PlaceId>;
    const Structure::OfPlace& links = structure_[move.outputs[0].place];
    const bool is_private = links.senders.size() == structure_[move.place()].takers.size() && links.forks.empty() &&
                            links.joins.empty() && !initial_.contains(move.outputs[0].place);
    return is_private ? move.outputs[0].place : kNo<PlaceId>;
  }

  /// The root of the tree of joins that cannot complete without `row`, if that is all it leads to.
  [[nodiscard]] net::JoinId join_after(const GatheredPlace::Row& row) const {
    for (PlaceId exit = private_output(*row.back()); exit != kNo<PlaceId> && net_[exit].join != kNo<net::JoinId>;) {
      const net::Join& join = net_.joins[net_[exit].join];
      if (net_[join.inputs.back()].slots == 0) return net_[exit].join;
      exit = join.output;
    }
    return kNo<net::JoinId>;
  }

  const net::Net& net_;
  Structure structure_;
  Meter& meter_;
  std::unordered_set<PlaceId> initial_;
  std::unordered_set<PlaceId> seen_;
};

/// The thread of each row waits at its first receive until the whole gather can happen. Each sender has a place of its
/// own, since a siphon cannot count: it must see that the gather waits for this very sender.
class Gathered final : public net::Subnet {
 public:
  Gathered(net::Net& whole, std::vector<GatheredPlace> places, Meter& meter)
      : Subnet(whole, meter.budget()), all_(std::move(places)) {
    GatherCheck conditions(whole, meter);
    for (const GatheredPlace& place : all_) {
      conditions.check(place);
      for (const PlaceId each : place.places)
        require(places_.emplace(each, &place).second, "messages are gathered twice");
      for (const GatheredPlace::Gather& gather : place.gathers) {
        for (const GatheredPlace::Row& row : gather) waiters_.emplace(row.front()->place(), Waiter{&place, &gather});
      }
    }
    for (const auto& [thread, waiter] : waiters_)
      require(!places_.contains(thread), "a thread of a gather is gathered itself");
  }

 private:
  struct Waiter {
    const GatheredPlace* messages;
    const GatheredPlace::Gather* gather;
  };

  /// A place of a Petri net stays what it is, since it bears on termination.
  PlaceId place_of(net::Net& net, const GatheredPlace& messages, std::uint32_t sender) {
    const PlaceId first = messages.places.front();
    const auto [entry, added] = own_places_.try_emplace({first, sender});
    if (!added) return entry->second;
    entry->second = whole()[first].role == net::Role::kMessage
                        ? net.add_place(net::Role::kMessage, whole()[first].slots)
                        : copy_of(net, first);
    net.pool(entry->second);
    return entry->second;
  }

  Move forbidden(net::Arcs inputs) {
    Move move = own_move(kTau);
    move.inputs = std::move(inputs);
    move.data = std::make_shared<const net::Data>(net::Data{.fault = Diagnostic{}});
    return move;
  }

  void add_moves(net::Net& net, const Move& original, std::vector<Move>& out) override {
    const auto is_gathered = [&](net::Arc arc) { return places_.contains(arc.place); };
    const bool takes_one = std::ranges::any_of(original.inputs, is_gathered);
    if (takes_one != waiters_.contains(original.place()))
      return out.push_back(forbidden({{copy_of(net, original.place())}}));
    if (!takes_one) out.push_back(copy_of(net, original));
  }

  PlaceId output_for(net::Net& net, const Move& move, PlaceId original) override {
    if (!places_.contains(original)) return copy_of(net, original);
    const GatheredPlace& messages = *places_.at(original);
    const auto sender = messages.senders.find(&move);
    return place_of(net, messages, sender == messages.senders.end() ? 0 : sender->second);
  }

  void amend(net::Net& net, PlaceId original, std::span<const net::InboxId> inboxes, net::Outgoing& outgoing) override {
    const PlaceId thread = copy_of(net, original);
    std::vector<Move>& out = outgoing.moves;
    const auto known = waiters_.find(original);
    if (known == waiters_.end()) {
      const auto has_gathered = [&](net::InboxId inbox) {
        return std::ranges::any_of(whole()[inbox].messages, [&](PlaceId message) { return places_.contains(message); });
      };
      if (std::ranges::any_of(inboxes, has_gathered)) out.push_back(forbidden({{thread}}));
      return;
    }
    const auto& [messages, gather] = known->second;
    out.push_back(forbidden({{thread, 2}}));
    for (const GatheredPlace::Gather& other : messages->gathers) {
      if (&other != gather) out.push_back(forbidden({{thread}, {copy_of(net, other.front().front()->place())}}));
    }
    if (original != gather->front().front()->place()) return;
    Move all = own_move(kTau);
    std::uint32_t count = 0;
    for (const GatheredPlace::Row& row : *gather) {
      all.inputs.push_back({copy_of(net, row.front()->place())});
      for (const net::Arc arc : row.back()->outputs)
        all.outputs.push_back({output_for(net, *row.back(), arc.place), arc.weight});
      count += static_cast<std::uint32_t>(row.size());
    }
    for (std::uint32_t sender = 0; sender < messages->sender_count; ++sender) {
      const net::Arc share{place_of(net, *messages, sender), count / messages->sender_count};
      all.inputs.push_back(share);
      out.push_back(forbidden({{thread}, {share.place, share.weight + 1}}));
    }
    out.push_back(std::move(all));
  }

  std::vector<GatheredPlace> all_;
  std::unordered_map<PlaceId, const GatheredPlace*> places_;
  std::unordered_map<PlaceId, Waiter> waiters_;  ///< the first thread of each row
  std::map<std::pair<PlaceId, std::uint32_t>, PlaceId> own_places_;
};

}  // namespace

ByGathering::ByGathering(Claim claim, const Both<std::vector<GatheredPlace>>& places, Meter& meter)
    : claim_(std::move(claim)) {
  require(claim_.question != Question::kProperty && claim_.bisimilarity().abstraction != Abstraction::kStrong,
          "the question sees each receive");
  for (const Hand hand : kHands)
    gathered_[hand] = std::make_unique<System>(
        std::make_unique<Gathered>(claim_.systems[hand]->net(), places[hand], meter), meter.budget());
}

Claim ByGathering::premise() const {
  return {Question::kEquivalence, {gathered_.left.get(), gathered_.right.get()}, claim_.bisimilarity()};
}

Certificate ByGathering::conclude(const Certificate& premise) const {
  require(premise.covers(this->premise()), "a certificate is for another premise");
  return Seal::on(claim_);
}

}  // namespace causeq::certify
