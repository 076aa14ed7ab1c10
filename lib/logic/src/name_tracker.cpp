#include "name_tracker.hpp"

namespace causeq::logic {

void NameTracker::Carried::operator|=(const Carried& other) {
  if (id == kNoNames) *this = other;
  if (other.id == kNoNames || other.id == id) return;
  std::vector<Name> both;
  std::ranges::set_union((*sets)[id], (*sets)[other.id], std::back_inserter(both));
  id = sets->intern(both);
}

NameTracker::Slots NameTracker::unpack(std::span<const std::uint32_t> words) {
  Slots slots;
  for (const std::uint32_t set : words) slots.push_back({id_at<SetId>(set), &sets_});
  return slots;
}

bool NameTracker::follow(const Slots& slots, const Flow& flow, const Stage& stage, std::span<const Name> keep,
                         std::vector<std::uint32_t>& words) {
  Carried event = flow.causes(slots);
  const auto is_cause = [&](Name name) { return std::ranges::binary_search(sets_[event.id], name); };
  if (!std::ranges::all_of(stage.caused_by, is_cause) || std::ranges::any_of(stage.concurrent_with, is_cause)) {
    return false;
  }
  // The event is named `kNo` until `renamed`, to tell it from an earlier one whose name it takes.
  if (stage.name != kNo<Name>) event |= {sets_.intern({&kNo<Name>, 1}), &sets_};
  const std::size_t first = words.size();
  for (const Carried& slot : flow.carry(slots, event)) {
    words.push_back(index(stage.type == Stage::Type::kEvent ? renamed(slot.id, stage, keep) : slot.id));
  }
  while (words.size() > first && words.back() == index(kNoNames)) words.pop_back();
  return true;
}

NameTracker::SetId NameTracker::renamed(SetId set, const Stage& stage, std::span<const Name> keep) {
  if (set == kNoNames) return kNoNames;
  std::vector<Name> names(sets_[set].begin(), sets_[set].end());
  if (!stage.shares_name) std::erase(names, stage.name);
  std::ranges::replace(names, kNo<Name>, stage.name);
  std::erase_if(names, [&](Name name) { return !std::ranges::binary_search(keep, name); });
  make_set(names);
  return sets_.intern(names);
}

}  // namespace causeq::logic
