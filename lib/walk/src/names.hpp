// The names by which the events of the two sides are matched.
//
// A name is a label, with more if the label does not tell an event from its siblings: the visible actions that it leads
// to, and then a number. A transition gets its name when it is first seen to be enabled, and keeps it. Any such names
// give a proof if the walk succeeds with them, so a bad choice of names can make the walk fail, but never makes it
// unsound.
#pragma once

#include "walker.hpp"

namespace causeq::walk {

class Names {
 public:
  explicit Names(Both<Walker*> walkers);

  /// The labels of both sides.
  [[nodiscard]] const Labels& labels() const { return labels_; }
  [[nodiscard]] LabelId label_of(Hand hand, TransitionId id) const {
    return label_maps_[hand][index((*walkers_[hand])[id].firing.label())];
  }

  /// Names those of `enabled` that have no name yet. Only between commits.
  void name_all(Hand hand, const Transitions& enabled);

  /// The transitions of one side that have this name.
  [[nodiscard]] std::span<const TransitionId> bearers(Hand hand, NameId name) const { return bearers_[name][hand]; }

  /// Whether a visible transition has more for a name than its label.
  [[nodiscard]] bool refines_labels() const { return refines_labels_; }

 private:
  std::vector<LabelId> next_actions(Hand hand, const Transitions& run);
  void give(Hand hand, TransitionId id, std::span<const std::uint32_t> words);

  Both<Walker*> walkers_;
  Labels labels_;
  Both<std::vector<LabelId>> label_maps_;
  Interner<NameId, std::uint32_t> names_;
  IdVector<NameId, Both<Transitions>> bearers_;
  bool refines_labels_ = false;
};

}  // namespace causeq::walk
