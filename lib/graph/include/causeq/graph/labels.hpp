#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "causeq/base/ids.hpp"
#include "causeq/base/interner.hpp"

namespace causeq {

enum class LabelId : std::uint32_t {};

inline constexpr LabelId kTau{0};
/// Termination is an edge with this label into a sink, so every relation observes it as a visible action.
inline constexpr LabelId kTerminate{1};

/// The labels of one graph. A label is a single action, or a step: a multiset of two or more actions.
class Labels {
 public:
  Labels();

  /// The label of one action, whose text is taken as it is.
  LabelId action(std::string_view text);

  /// The label of the step made of the actions of `labels`, which must not be empty. `tau` counts as an action.
  LabelId step(std::span<const LabelId> labels);

  /// The label here that means what `label` means in `other`, a different table.
  LabelId import(const Labels& other, LabelId label);

  /// `label` as the silent relations see it: a step loses its `tau`s, and is `tau` if nothing else is left.
  LabelId without_tau(LabelId label);

  /// The label with this text, or `kNo`.
  [[nodiscard]] LabelId find(std::string_view text) const;

  /// A step prints as its actions, sorted and joined by `|`. Valid until the next label is added.
  [[nodiscard]] std::string_view text(LabelId label) const;

  /// The actions of a step, sorted by text; of a single action, itself.
  [[nodiscard]] std::vector<LabelId> actions(LabelId label) const;

  [[nodiscard]] bool is_step(LabelId label) const { return !parts_[label].empty(); }
  [[nodiscard]] bool has_steps() const { return !std::ranges::all_of(parts_, &std::vector<LabelId>::empty); }
  [[nodiscard]] std::size_t size() const { return texts_.size(); }

 private:
  Interner<LabelId, char> texts_;
  IdVector<LabelId, std::vector<LabelId>> parts_;
};

}  // namespace causeq
