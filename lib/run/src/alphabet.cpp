#include "causeq/run/alphabet.hpp"

#include <algorithm>

namespace causeq {

std::vector<std::string_view> Alphabet::actions(const System& system, Budget& budget) const {
  std::vector<std::string_view> all(visible.begin(), visible.end());
  const Labels& labels = system.labels();
  Pacer pacer(budget);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    pacer.step();
    const auto label = id_at<LabelId>(i);
    // Every table has `Terminate`, even if it is hidden.
    if (labels.is_step(label) || (label == kTerminate && std::ranges::count(hidden, labels.text(label)) != 0)) continue;
    all.push_back(labels.text(label));
  }
  return all;
}

}  // namespace causeq
