// Theorem. Let each receive of a gather be silent and all that its thread can do, and lead only to the next receive of
// its row, or for several rows, to one join that needs it. Let no gather have a message to spare while it waits, and no
// two wait at once. Then one event that takes all its messages changes nothing that a silent relation sees.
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
    require(index(messages.place) < net_.place_count(), "messages are gathered that the net has not");
    const net::Place& bag = net_[messages.place];
    // Messages that are there from the start would make a receive a first event.
    require(bag.queue == kNo<PlaceId> && bag.inboxes.empty() && !initial_.contains(messages.place),
            "gathered messages are in a queue, in an inbox, or there from the start");
    const auto is_sender = [&](const auto& entry) { return entry.second < messages.sender_count; };
    require(std::ranges::all_of(messages.senders, is_sender) &&
                (messages.sender_count == 1 || bag.role == net::Role::kMessage),
            "a sender is none");
    for (const GatheredPlace::Gather& gather : messages.gathers) {
      require(!gather.empty(), "a gather is empty");
      std::size_t count = 0;
      for (const GatheredPlace::Row& row : gather) {
        check_row(row, messages.place);
        count += row.size();
        require(gather.size() == 1 ||
                    (join_after(row) != kNo<net::JoinId> && join_after(row) == join_after(gather.front())),
                "no one join needs all the receives of a gather");
      }
      require(messages.sender_count != 0 && count % messages.sender_count == 0, "the senders have unequal shares");
    }
  }

 private:
  void check_row(const GatheredPlace::Row& row, PlaceId messages) {
    require(!row.empty(), "a gather is empty");
    for (std::size_t i = 0; i < row.size(); ++i) {
      meter_.step();
      const Move& move = *row[i];
      const net::Place& thread = net_[move.place()];
      const bool is_plain =
          move.label == kTau && !move.data && !move.wiring && !move.is_offer() && move.flag == kNo<PlaceId>;
      const bool takes_one = move.inputs.size() == 2 && move.inputs[0].weight == 1 &&
                             move.inputs[1].place == messages && move.inputs[1].weight == 1;
      const bool has_no_choice = structure_[move.place()].takers.size() == 1 && thread.outgoing.endings.empty() &&
                                 thread.outgoing.inboxes.empty() && thread.outgoing.selectors.empty() &&
                                 thread.slots == 1;
      require(is_plain && takes_one && has_no_choice && seen_.insert(&move).second,
              "a thread of a gather can do more than receive");
      require(i == 0 || private_output(*row[i - 1]) == move.place(),
              "a row of receives can be entered or left halfway");
    }
  }

  /// The only output of `move`, provided that nothing else leads there.
  [[nodiscard]] PlaceId private_output(const Move& move) const {
    if (move.outputs.size() != 1 || move.outputs[0].weight != 1) return kNo<PlaceId>;
    const Structure::OfPlace& links = structure_[move.outputs[0].place];
    const bool is_private = links.senders.size() == 1 && links.forks.empty() && links.joins.empty() &&
                            !initial_.contains(move.outputs[0].place);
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
  std::unordered_set<const Move*> seen_;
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
      require(places_.emplace(place.place, &place).second, "messages are gathered twice");
      for (const GatheredPlace::Gather& gather : place.gathers) {
        for (const GatheredPlace::Row& row : gather) gathers_.emplace(row.front(), &gather);
      }
    }
    for (const auto& [first, gather] : gathers_)
      require(!places_.contains(first->place()), "a thread of a gather is gathered itself");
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
    if (known == gathers_.end()) return forbid({{thread}});  // a taker outside all gathers

    const GatheredPlace::Gather& gather = *known->second;
    forbid({{thread, 2}});
    for (const GatheredPlace::Gather& other : messages.gathers) {
      if (&other != &gather) forbid({{thread}, {copy_of(net, other.front().front()->place())}});
    }
    if (&original != gather.front().front()) return;
    net::Arcs inputs;
    std::uint32_t count = 0;
    for (const GatheredPlace::Row& row : gather) {
      inputs.push_back({copy_of(net, row.front()->place())});
      count += static_cast<std::uint32_t>(row.size());
    }
    for (std::uint32_t sender = 0; sender < messages.sender_count; ++sender) {
      const net::Arc share{place_of(net, messages.place, sender), count / messages.sender_count};
      inputs.push_back(share);
      forbid({{thread}, {share.place, share.weight + 1}});
    }
    Move& all = add(std::move(inputs));
    for (const GatheredPlace::Row& row : gather) {
      for (const net::Arc arc : row.back()->outputs) all.outputs.push_back({copy_of(net, arc.place), arc.weight});
    }
  }

  std::vector<GatheredPlace> all_;
  std::unordered_map<PlaceId, const GatheredPlace*> places_;
  std::unordered_map<const Move*, const GatheredPlace::Gather*> gathers_;  ///< by the first receive of each row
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
