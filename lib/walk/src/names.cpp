#include "names.hpp"

#include <map>

#include "causeq/base/tuning.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq::walk {

Names::Names(Both<Walker*> walkers)
    : walkers_(walkers),
      label_maps_(for_both([&](Hand hand) { return merge_labels(labels_, walkers[hand]->net().labels); })) {}

/// The visible actions that `run` enables. If there are none, it looks past a few further silent choices.
std::vector<LabelId> Names::next_actions(Hand hand, const Transitions& run) {
  Walker& walker = *walkers_[hand];
  Transitions woken;
  for (const TransitionId id : run) {
    walker.fire(id, {});
    woken = walker.settle({}, 0);
  }
  walker.discard();
  std::vector<LabelId> actions;
  for (const TransitionId id : woken) {
    if (!walker.is_silent(id)) actions.push_back(label_of(hand, id));
  }
  if (actions.empty() && run.size() < tuning::kLookaheadDepthForNames &&
      woken.size() <= tuning::kLookaheadWidthForNames) {
    Transitions longer = run;
    longer.emplace_back();
    for (const TransitionId id : woken) {
      longer.back() = id;
      append(actions, next_actions(hand, longer));
    }
  }
  make_set(actions);
  return actions;
}

void Names::give(Hand hand, TransitionId id, std::span<const std::uint32_t> words) {
  walkers_[hand]->pace();
  const auto [name, added] = names_.insert(words);
  if (added) bearers_.emplace_back();
  (*walkers_[hand])[id].name = name;
  bearers_[name][hand].push_back(id);
}

void Names::name_all(Hand hand, const Transitions& enabled) {
  Walker& walker = *walkers_[hand];
  std::map<std::pair<LabelId, Causes>, Transitions> families;
  for (const TransitionId id : enabled) {
    if (walker[id].name == kNo<NameId>) families[{label_of(hand, id), walker.causes_of(id, {})}].push_back(id);
  }
  for (auto& [key, siblings] : families) {
    const std::uint32_t label = index(key.first);
    if (siblings.size() == 1 && !walker.is_silent(siblings.front())) {
      give(hand, siblings.front(), {&label, 1});
      continue;
    }
    refines_labels_ = refines_labels_ || !walker.is_silent(siblings.front());
    // Siblings that lead to the same actions are numbered as they are written.
    std::ranges::sort(siblings, {}, [&](TransitionId id) { return walker[id].firing.both[0]->id; });
    std::map<std::vector<LabelId>, std::uint32_t> counts;
    for (const TransitionId id : siblings) {
      const std::vector<LabelId> actions = next_actions(hand, {id});
      std::vector<std::uint32_t> words{label, counts[actions]++};
      for (const LabelId action : actions) words.push_back(index(action));
      give(hand, id, words);
    }
  }
}

}  // namespace causeq::walk
