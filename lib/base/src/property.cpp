#include "causeq/base/property.hpp"

#include <algorithm>

#include "causeq/base/containers.hpp"
#include "causeq/base/spelling.hpp"

namespace causeq {

std::vector<TemporalFormula::PartId> TemporalFormula::conjuncts() const {
  std::vector<PartId> found;
  for (std::vector<PartId> open{whole()}; !open.empty();) {
    const PartId part = open.back();
    open.pop_back();
    const std::vector<PartId>& operands = parts[part].operands;
    if (parts[part].op == Op::kAnd && !operands.empty()) {
      open.insert(open.end(), operands.rbegin(), operands.rend());
    } else {
      found.push_back(part);
    }
  }
  return found;
}

std::vector<TemporalFormula::PartId> TemporalFormula::parts_of(PartId part) const {
  std::vector<PartId> found{part};
  for (std::size_t i = 0; i < found.size(); ++i) append(found, parts[found[i]].operands);
  make_set(found);
  return found;
}

std::optional<Property::Kind> Property::kind_named(std::string_view word) {
  const auto* const found = std::ranges::find(kWords, word);
  return found == kWords.end() ? std::nullopt : std::optional(static_cast<Kind>(found - kWords.begin()));
}

std::vector<std::string> notes_on_properties(std::string_view word) {
  std::vector<std::string> words(Property::kWords.begin(), Property::kWords.end());
  words.insert(words.end(), Property::kWordsOfFormulas.begin(), Property::kWordsOfFormulas.end());
  std::vector<std::string> notes = did_you_mean(word, words);
  notes.emplace_back("a property is deadlock-free, divergence-free, error-free, never({a}), reaches({a}),");
  notes.emplace_back("always-possible({a}), always(x <= y), ends(idle), exclusive({a}), causes({a}, {b}),");
  notes.emplace_back("independent({a}, {b}), or a formula such as eventually({a}) or leads-to({a}, {b})");
  return notes;
}

}  // namespace causeq
