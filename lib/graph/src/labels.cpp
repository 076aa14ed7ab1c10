#include "causeq/graph/labels.hpp"

#include <algorithm>

namespace causeq {

Labels::Labels() {
  action("tau");
  action("Terminate");
}

LabelId Labels::action(std::string_view text) {
  const auto [label, added] = texts_.insert(text);
  if (added) parts_.emplace_back();
  return label;
}

LabelId Labels::step(std::span<const LabelId> labels) {
  if (labels.size() == 1) return labels.front();
  std::vector<LabelId> parts;
  for (const LabelId label : labels) std::ranges::copy(actions(label), std::back_inserter(parts));
  std::ranges::sort(parts, {}, [this](LabelId part) { return text(part); });
  std::string joined(text(parts.front()));
  for (const LabelId part : std::span(parts).subspan(1)) joined.append("|").append(text(part));
  const LabelId label = action(joined);
  parts_[label] = std::move(parts);
  return label;
}

LabelId Labels::import(const Labels& other, LabelId label) {
  if (!other.is_step(label)) return action(other.text(label));
  std::vector<LabelId> parts = other.actions(label);
  for (LabelId& part : parts) part = action(other.text(part));
  return step(parts);
}

LabelId Labels::without_tau(LabelId label) {
  if (!is_step(label)) return label;
  std::vector<LabelId> parts = actions(label);
  std::erase(parts, kTau);
  return parts.empty() ? kTau : step(parts);
}

LabelId Labels::find(std::string_view text) const { return texts_.find(text); }

std::string_view Labels::text(LabelId label) const {
  const std::span<const char> characters = texts_[label];
  return {characters.data(), characters.size()};
}

std::vector<LabelId> Labels::actions(LabelId label) const {
  return is_step(label) ? parts_[label] : std::vector{label};
}

}  // namespace causeq
