#include "causeq/reduction/gathers.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <unordered_set>

#include "causeq/base/tuning.hpp"

namespace causeq::reduction {
namespace {

using certify::GatheredPlace;
using net::Move;
using net::PlaceId;
using Gather = GatheredPlace::Gather;

std::size_t receives_of(const Gather& gather) {
  std::size_t count = 0;
  for (const GatheredPlace::Row& row : gather) count += row.size();
  return count;
}

class GatherFinder {
 public:
  GatherFinder(const Dependencies& tables, Pacer& pacer) : tables_(tables), net_(tables.net()), pacer_(pacer) {
    for (const net::Arc arc : net_.initial_tokens()) {
      pacer_.step();
      initial_.insert(arc.place);
    }
  }

  /// None unless every taker of `messages` is in one. Messages that are there from the start would be first events.
  [[nodiscard]] std::vector<Gather> gathers_of(PlaceId messages) const {
    const std::span<const net::MoveId> takers = tables_.takers[messages];
    pacer_.step(1 + takers.size());
    const auto is_plain = [&](net::MoveId id) { return only_receives(tables_.move(id), messages); };
    const bool is_plain_bag = net_[messages].queue == kNo<PlaceId> && net_[messages].inboxes.empty();
    if (takers.size() < 2 || !is_plain_bag || initial_.contains(messages) || !std::ranges::all_of(takers, is_plain))
      return {};

    std::unordered_set<const Move*> later_receives;
    for (const net::MoveId id : takers) later_receives.insert(next_in_row(tables_.move(id)));
    std::vector<Gather> gathers;
    std::map<PlaceId, std::size_t> numbers;  // by the join that awaits a row, or else by its first place
    for (const net::MoveId id : takers) {
      const Move& first = tables_.move(id);
      if (later_receives.contains(&first)) continue;
      GatheredPlace::Row row{&first};
      while (const Move* const next = next_in_row(*row.back())) row.push_back(next);
      const PlaceId join = awaiting_join(*row.back());
      const auto [entry, added] = numbers.try_emplace(join == kNo<PlaceId> ? first.place() : join, gathers.size());
      (added ? gathers.emplace_back() : gathers[entry->second]).push_back(std::move(row));
    }
    return gathers;
  }

 private:
  /// Whether `move` silently takes one of `messages`, and is all that its thread can do.
  [[nodiscard]] bool only_receives(const Move& move, PlaceId messages) const {
    const net::Place& thread = net_[move.place()];
    const bool is_simple = !move.data && !move.wiring && !move.is_offer() && move.flag == kNo<PlaceId>;
    const bool takes_one = move.inputs.size() == 2 && move.inputs[0].weight == 1 && move.inputs[1].place == messages &&
                           move.inputs[1].weight == 1;
    const bool has_no_choice = tables_.takers[move.place()].size() == 1 && thread.outgoing.endings.empty();
    return move.label == kTau && is_simple && takes_one && has_no_choice && thread.slots == 1;
  }

  /// The only output of `move`, provided that nothing else leads there.
  [[nodiscard]] PlaceId private_output(const Move& move) const {
    if (move.outputs.size() != 1 || move.outputs[0].weight != 1) return kNo<PlaceId>;
    const PlaceId place = move.outputs[0].place;
    const bool is_private = tables_.disturbers[Dependencies::watch_of(place)].size() == 1 && !initial_.contains(place);
    return is_private ? place : kNo<PlaceId>;
  }

  [[nodiscard]] const Move* next_in_row(const Move& receive) const {
    pacer_.step();
    const PlaceId place = private_output(receive);
    if (place == kNo<PlaceId> || tables_.takers[place].size() != 1) return nullptr;
    const Move& next = tables_.move(tables_.takers[place].front());
    return next.place() == place && only_receives(next, receive.inputs[1].place) ? &next : nullptr;
  }

  /// The join that cannot complete without `receive`, if that is all it leads to.
  [[nodiscard]] PlaceId awaiting_join(const Move& receive) const {
    const PlaceId exit = private_output(receive);
    return exit != kNo<PlaceId> && net_[exit].role == net::Role::kJoin ? pending_place(net_, exit) : kNo<PlaceId>;
  }

  const Dependencies& tables_;
  const net::Net& net_;
  Pacer& pacer_;
  std::unordered_set<PlaceId> initial_;
};

/// A sender is a sequential thread, in whichever local state.
void guess_senders(const Dependencies& tables, std::span<GatheredPlace> places, Pacer& pacer) {
  const net::Net& net = tables.net();
  boost::disjoint_sets_with_storage<> threads(net.place_count());
  net.for_each_move([&](const Move& move) {
    pacer.step();
    for (const net::Arc arc : move.outputs) {
      if (net[arc.place].role == net::Role::kThread) threads.union_set(index(move.place()), index(arc.place));
    }
  });
  for (GatheredPlace& messages : places) {
    std::map<std::size_t, std::uint32_t> numbers;
    const auto add = [&](const Move& send) {
      pacer.step();
      messages.senders[&send] =
          numbers.try_emplace(threads.find_set(index(send.place())), numbers.size()).first->second;
    };
    tables.for_each_supplier(messages.place, add, [](PlaceId) {});
    const auto is_even = [&](const Gather& gather) { return receives_of(gather) % numbers.size() == 0; };
    if (net[messages.place].role == net::Role::kMessage && !numbers.empty() &&
        std::ranges::all_of(messages.gathers, is_even)) {
      messages.sender_count = static_cast<std::uint32_t>(numbers.size());
    } else {
      messages.senders.clear();
    }
  }
}

}  // namespace

std::vector<GatheredPlace> find_gathers(const Dependencies& tables, Budget& budget) {
  // A final marking counts the tokens that a gather would take all at once.
  if (tables.net().source().has_final_markings()) return {};
  Pacer pacer(budget);
  const GatherFinder finder(tables, pacer);
  std::vector<GatheredPlace> found;
  for (std::size_t i = 0; i < tables.place_count(); ++i) {
    std::vector<Gather> gathers = finder.gathers_of(id_at<PlaceId>(i));
    const bool takes_several = std::ranges::any_of(gathers, [](const Gather& each) { return receives_of(each) > 1; });
    if (takes_several && gathers.size() <= tuning::kMostGathersPerPlace)
      found.push_back({id_at<PlaceId>(i), std::move(gathers)});
  }
  if (!found.empty()) guess_senders(tables, found, pacer);
  return found;
}

}  // namespace causeq::reduction
