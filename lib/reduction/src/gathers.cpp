#include "causeq/reduction/gathers.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <unordered_set>

#include "causeq/base/containers.hpp"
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

  /// `first`, and the places that a thread which takes from it takes from alike. None unless it is the least of them.
  [[nodiscard]] std::vector<PlaceId> group_of(PlaceId first) const {
    if (tables_.takers[first].size() < 2) return {};
    const std::vector<PlaceId> group = messages_of(tables_.move(tables_.takers[first].front()).place(), first);
    // Messages that are there from the start would be first events.
    const auto is_plain_bag = [&](PlaceId place) {
      bool has_other_source = initial_.contains(place);
      tables_.for_each_supplier(
          place, [](const Move&) {}, [&](PlaceId) { has_other_source = true; });
      return net_[place].queue == kNo<PlaceId> && !has_other_source && net_[place].slots == net_[first].slots &&
             (group.size() == 1 || net_[place].role == net::Role::kMessage) &&
             tables_.takers[place].size() == tables_.takers[first].size();
    };
    return !group.empty() && group.front() == first && std::ranges::all_of(group, is_plain_bag)
               ? group
               : std::vector<PlaceId>();
  }

  /// None unless every taker of `messages` is in one.
  [[nodiscard]] std::vector<Gather> gathers_of(const std::vector<PlaceId>& messages) const {
    const std::span<const net::MoveId> takers = tables_.takers[messages.front()];
    const auto takes_any = [&](net::MoveId id) {
      return messages_of(tables_.move(id).place(), messages.front()) == messages;
    };
    if (!std::ranges::all_of(takers, takes_any)) return {};

    std::unordered_map<PlaceId, const Move*> receives;  // by their threads
    for (const net::MoveId id : takers) receives.emplace(tables_.move(id).place(), &tables_.move(id));
    const auto next_in_row = [&](const Move& receive) {
      pacer_.step();
      const auto next = receives.find(private_output(receive));
      return next == receives.end() ? nullptr : next->second;
    };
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
  /// The places from which `thread` can silently take one message, with one and the same result. None unless that is
  /// all that it can do, and `least` is the least of them.
  [[nodiscard]] std::vector<PlaceId> messages_of(PlaceId thread, PlaceId least) const {
    if (!net_[thread].outgoing.endings.empty() || net_[thread].slots != 1) return {};
    std::vector<PlaceId> places;
    for (const net::MoveId id : tables_.takers[thread]) {
      pacer_.step();
      const Move& move = tables_.move(id);
      const bool is_simple =
          move.label == kTau && !move.data && !move.wiring && !move.is_offer() && move.flag == kNo<PlaceId>;
      const bool takes_one =
          move.place() == thread && move.inputs.size() == 2 && move.inputs[0].weight == 1 && move.inputs[1].weight == 1;
      if (!is_simple || !takes_one || move.inputs[1].place < least ||
          move.outputs != tables_.move(tables_.takers[thread].front()).outputs)
        return {};
      places.push_back(move.inputs[1].place);
    }
    std::ranges::sort(places);
    return is_set(places) ? places : std::vector<PlaceId>();
  }

  /// The only output of `move`, provided that no other thread leads there.
  [[nodiscard]] PlaceId private_output(const Move& move) const {
    if (move.outputs.size() != 1 || move.outputs[0].weight != 1) return kNo<PlaceId>;
    const PlaceId place = move.outputs[0].place;
    const bool is_private =
        tables_.disturbers[Dependencies::watch_of(place)].size() == tables_.takers[move.place()].size() &&
        !initial_.contains(place);
    return is_private ? place : kNo<PlaceId>;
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
    for (const PlaceId place : messages.places) tables.for_each_supplier(place, add, [](PlaceId) {});
    const auto is_even = [&](const Gather& gather) { return receives_of(gather) % numbers.size() == 0; };
    if (net[messages.places.front()].role == net::Role::kMessage && !numbers.empty() &&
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
    pacer.step();
    std::vector<PlaceId> group = finder.group_of(id_at<PlaceId>(i));
    if (group.empty()) continue;
    std::vector<Gather> gathers = finder.gathers_of(group);
    const bool takes_several = std::ranges::any_of(gathers, [](const Gather& each) { return receives_of(each) > 1; });
    if (takes_several && gathers.size() <= tuning::kMostGathersPerPlace)
      found.push_back({std::move(group), std::move(gathers)});
  }
  if (!found.empty()) guess_senders(tables, found, pacer);
  return found;
}

}  // namespace causeq::reduction
