// At a point, each slot of the markings refers to its set. Firing leaves unions of those, which `commit` makes sets.
#include "joint_run.hpp"

#include <set>

#include "causeq/base/tuning.hpp"

namespace causeq::certify {

JointRun::JointRun(Both<net::Net*> nets, Meter& meter)
    : meter_(meter), sides_(for_both([&](Hand hand) {
        const std::size_t first = hand == Hand::kLeft ? 0 : nets.left->variables.size() + nets.left->place_count();
        return Side{net::Rules(*nets[hand], Access::kExclusive, meter.budget()), first};
      })) {
  const SetId nothing = sets_.intern({});
  cells_.resize(sides_.right.first_cell + nets.right->variables.size() + nets.right->place_count());
  for (const Hand hand : kHands) {
    const net::Net& net = *nets[hand];
    std::vector<net::Tokens> marked;
    std::vector<net::Value> values;
    net.layout().unpack(net.initial(), marked, values);
    sides_[hand].marking.load(net, marked, values);
    for (std::size_t i = 0; i < values.size(); ++i)
      set(cell_of(hand, id_at<VariableId>(i)), {values[i], {nothing, nothing}});
    for (const auto [place, count] : marked)
      set(cell_of(hand, place), {count, decltype(Cell::slots)(std::size_t{count} * net[place].slots, nothing)});
  }
}

JointRun::CellId JointRun::cell_of(Hand hand, VariableId variable) const {
  return id_at<CellId>(sides_[hand].first_cell + index(variable));
}

JointRun::CellId JointRun::cell_of(Hand hand, PlaceId place) const {
  return id_at<CellId>(sides_[hand].first_cell + sides_[hand].rules.net().variables.size() + index(place));
}

/// Its side, and its number there.
std::pair<Hand, std::size_t> JointRun::owner_of(CellId cell) const {
  const Hand hand = index(cell) < sides_.right.first_cell ? Hand::kLeft : Hand::kRight;
  return {hand, index(cell) - sides_[hand].first_cell};
}

void JointRun::set(CellId id, const Cell& cell) {
  count(cell, 1);
  count(cells_[id], -1);
  cells_[id] = cell;
  net::Marking::Load slots;
  for (const SetId each : cell.slots) slots.push_back(Flow::slot(index(each)));
  const auto [hand, number] = owner_of(id);
  const std::size_t variables = sides_[hand].rules.net().variables.size();
  if (number < variables)
    return sides_[hand].marking.set_variable(id_at<VariableId>(number), cell.number, slots[0], slots[1]);
  sides_[hand].marking.set_tokens(id_at<PlaceId>(number - variables), static_cast<std::uint32_t>(cell.number),
                                  std::move(slots));
}

void JointRun::count(const Cell& cell, int by) {
  meter_.step(1 + cell.slots.size());
  slots_with_.resize(sets_.size());
  for (const SetId each : cell.slots) {
    const bool was_carried = slots_with_[index(each)] != 0;
    slots_with_[index(each)] += by;
    if (was_carried == (slots_with_[index(each)] != 0)) continue;
    meter_.step(sets_[each].size() / 8);
    for (const std::uint32_t member : sets_[each]) {
      carriers_[member / 2].all += by;
      carriers_[member / 2].direct += member % 2 == 1 ? by : 0;
    }
  }
}

bool JointRun::terminates(Hand hand) {
  Side& side = sides_[hand];
  meter_.step(side.marking.listed().size());
  return net::terminates(side.rules.net(), side.marking.marked(), side.marking.values());
}

/// An event is direct in the union only if it is indirect in no part.
JointRun::SetId JointRun::unite(std::vector<SetId> parts) {
  make_set(parts);
  std::erase(parts, SetId{0});
  if (parts.size() <= 1) return parts.empty() ? SetId{0} : parts[0];
  std::vector<std::uint32_t> members;
  for (const SetId part : parts) {
    append(members, sets_[part]);
    std::inplace_merge(members.begin(), members.end() - std::ssize(sets_[part]), members.end());
    meter_.step(1 + members.size() / 8);
  }
  const auto are_one_event = [](std::uint32_t a, std::uint32_t b) { return a / 2 == b / 2; };
  members.erase(std::unique(members.begin(), members.end(), are_one_event), members.end());
  return sets_.intern(members);
}

JointRun::SetId JointRun::carried_into(Hand hand, const net::FiredEvent& event) {
  Side& side = sides_[hand];
  std::vector<SetId> parts;
  for (const Flow::Ref ref : side.marking.causes_of(side.rules.net(), event.firing, event.choice))
    parts.push_back(id_at<SetId>(Flow::position(ref)));
  return unite(std::move(parts));
}

JointRun::SetId JointRun::direct_causes(Hand hand, const net::FiredEvent& event) {
  meter_.step(tuning::kWorkPerCheckedEdge);
  const SetId all = carried_into(hand, event);
  const auto [known, is_new] = direct_parts_.try_emplace(all);
  if (!is_new) return known->second;
  std::vector<std::uint32_t> direct;
  std::ranges::copy_if(sets_[all], std::back_inserter(direct), [](std::uint32_t member) { return member % 2 == 1; });
  return known->second = sets_.intern(direct);
}

void JointRun::fire_matched(const Both<net::FiredEvent>& events) {
  const std::span<const std::uint32_t> causes = sets_[carried_into(Hand::kLeft, events.left)];
  meter_.step(causes.size() / 8);
  std::vector<std::uint32_t> members;
  members.reserve(causes.size() + 1);
  for (const std::uint32_t member : causes) members.push_back(member & ~1U);
  members.push_back(static_cast<std::uint32_t>(2 * carriers_.size() + 1));
  carriers_.emplace_back();
  event_ = sets_.intern(members);
  for (const Hand hand : kHands) fire(hand, events[hand].firing, events[hand].choice);
}

void JointRun::fire(Hand hand, const Firing& firing, const net::Choice& choice) {
  meter_.step(tuning::kWorkPerCausalEdge);
  Side& side = sides_[hand];
  side.marking.fire(side.rules, firing, choice);
  for (const Move* move : firing.moves()) {
    if (!move->data) continue;
    append(side.used, move->data->reads);
    append(side.used, move->data->writes);
  }
}

void JointRun::collect_changes(Hand hand, std::vector<Change>& changes) {
  Side& side = sides_[hand];
  std::vector<SetId> unions;
  const auto set_of = [&](Flow::Ref ref) {
    if (ref <= Flow::kEvent) return ref == Flow::kEvent ? event_ : SetId{0};
    return Flow::is_union(ref) ? unions[Flow::position(ref)] : id_at<SetId>(Flow::position(ref));
  };
  for (const net::Marking::Load& refs : side.marking.unions()) {
    meter_.step(tuning::kWorkPerProofStep + refs.size());
    std::vector<SetId> parts(refs.size());
    std::ranges::transform(refs, parts.begin(), set_of);
    unions.push_back(unite(std::move(parts)));
  }
  const auto add = [&](CellId cell, net::Value number, const net::Marking::Load& refs) {
    meter_.step(tuning::kWorkPerCheckedEdge);
    Cell& after = changes.emplace_back(Change{cell, cells_.at(index(cell)), {number}}).after;
    for (const Flow::Ref ref : refs) after.slots.push_back(set_of(ref));
  };
  std::vector<PlaceId> places = side.marking.arrivals();
  append(places, side.marking.departures());
  make_set(places);
  for (const PlaceId place : places) add(cell_of(hand, place), side.marking.count(place), side.marking.slots_of(place));
  make_set(side.used);
  for (const VariableId variable : std::exchange(side.used, {})) {
    const auto slot = [&](net::Use use) { return side.marking.slot_of(net::use_of(variable, use)); };
    add(cell_of(hand, variable), side.marking.values()[index(variable)],
        {slot(net::Use::kWrite), slot(net::Use::kRead)});
  }
  side.marking.restart_flow();
}

JointRun::PointId JointRun::commit(FunctionRef<void(Hand, PlaceId)> on_place,
                                   FunctionRef<void(Hand, VariableId)> on_variable) {
  std::vector<Change> changes;
  for (const Hand hand : kHands) collect_changes(hand, changes);
  for (const Change& change : changes) set(change.cell, change.after);

  // The new sets lose the events that no slot carries directly any more.
  std::unordered_map<SetId, SetId> smaller;
  for (Change& change : changes) {
    for (SetId& slot : change.after.slots) {
      const auto [known, is_new] = smaller.try_emplace(slot);
      if (is_new) {
        std::vector<std::uint32_t> members(sets_[slot].begin(), sets_[slot].end());
        meter_.step(1 + members.size() / 8);
        const bool shrinks =
            std::erase_if(members, [&](std::uint32_t member) { return carriers_[member / 2].direct == 0; }) != 0;
        known->second = shrinks ? sets_.intern(members) : slot;
      }
      slot = known->second;
    }
    set(change.cell, change.after);
  }

  for (const auto& [cell, before, after] : changes) {
    const auto [hand, number] = owner_of(cell);
    const net::Net& net = sides_[hand].rules.net();
    if (before.number == after.number) continue;
    if (number < net.variables.size()) {
      on_variable(hand, id_at<VariableId>(number));
    } else if (const auto place = id_at<PlaceId>(number - net.variables.size());
               after.number > before.number || net[place].role == net::Role::kQueue) {
      on_place(hand, place);
    }
  }
  // What has come and gone need not be remembered.
  std::erase_if(changes, [](const Change& each) {
    return each.before.number == each.after.number && each.before.slots == each.after.slots;
  });
  changes.shrink_to_fit();
  return now_ = points_.add({now_, now_ == kNo<PointId> ? 0 : points_[now_].depth + 1, std::move(changes)});
}

void JointRun::go_back(bool is_kept) {
  for (const Change& change : points_[now_].changes) set(change.cell, change.before);
  assert(is_kept || index(now_) + 1 == points_.size());
  now_ = points_[now_].parent;
  if (!is_kept) points_.pop_back();
}

/// The two differ at most in the cells that have changed since their runs parted.
bool JointRun::has_same_future_as(PointId other) {
  Cells there;
  Cells at_parting;
  for (PointId here = now_; here != other;) {
    const bool is_here = points_[here].depth >= points_[other].depth;
    PointId& deeper = is_here ? here : other;
    for (const Change& change : points_[deeper].changes) {
      meter_.step(tuning::kWorkPerProofStep);
      if (is_here) at_parting[change.cell] = &change.before;
      if (!is_here) there.try_emplace(change.cell, &change.after);
    }
    deeper = points_[deeper].parent;
  }
  there.merge(at_parting);
  if (std::ranges::any_of(there, [&](const auto& each) { return cells_[each.first].number != each.second->number; }))
    return false;
  if (has_same_footprints(there)) return true;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    meter_.step();
    if (!cells_[id_at<CellId>(i)].slots.empty()) there.try_emplace(id_at<CellId>(i), &cells_[id_at<CellId>(i)]);
  }
  return has_same_footprints(there);
}

/// An event that is also carried outside these cells must have the same footprint here and there. The others may
/// exchange theirs.
bool JointRun::has_same_footprints(const Cells& others) {
  using Footprint = std::vector<std::uint32_t>;
  std::unordered_map<std::uint32_t, std::array<Footprint, 2>> footprints;
  std::uint32_t slot = 0;
  for (const auto& [cell, there] : others) {
    for (std::size_t i = 0; i < there->slots.size(); ++i, ++slot) {
      for (const std::size_t when : {0U, 1U}) {
        const std::span<const std::uint32_t> members = sets_[(when == 0 ? cells_[cell] : *there).slots[i]];
        meter_.step(1 + members.size());
        for (const std::uint32_t member : members) footprints[member / 2][when].push_back(2 * slot + member % 2);
      }
    }
  }

  for (const auto& each : others) count(cells_[each.first], -1);
  const auto is_direct = [](const Footprint& footprint) {
    return std::ranges::any_of(footprint, [](std::uint32_t at) { return at % 2 == 1; });
  };
  std::array<std::set<Footprint>, 2> exchanged;
  bool are_same = true;
  for (auto& [event, both] : footprints) {
    meter_.step(tuning::kWorkPerProofStep);
    const Carriers outside = carriers_[event];
    if (outside.all != 0) {
      are_same = are_same && (both[0] == both[1] || (outside.direct == 0 && std::ranges::none_of(both, is_direct)));
      continue;
    }
    for (const std::size_t when : {0U, 1U}) {
      if (is_direct(both[when])) exchanged[when].insert(std::move(both[when]));
    }
  }
  for (const auto& each : others) count(cells_[each.first], 1);
  return are_same && exchanged[0] == exchanged[1];
}

}  // namespace causeq::certify
