// A graph or a net declares nothing, so a slip in the name of an action shows only by a label that nearly matches it.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "causeq/base/budget.hpp"
#include "causeq/logic/text.hpp"
#include "causeq/run/alphabet.hpp"

namespace causeq {

class NearMisses {
 public:
  /// `actions` are the visible ones of `alphabet`, whose others count too. Both must outlive this.
  NearMisses(std::vector<std::string_view> actions, const Alphabet& alphabet, Budget& budget);

  /// A label that differs from `mention` only in case or punctuation, or in the number or the form of its arguments.
  [[nodiscard]] std::optional<std::string_view> in_other_form(const logic::Mention& mention) const;

  /// A label whose name is a few letters away. Names that differ in a number, as `t1` and `t2` do, are not near.
  [[nodiscard]] std::optional<std::string_view> in_other_spelling(const logic::Mention& mention) const;

 private:
  using Index = std::map<std::string, std::string_view>;  ///< the first label for each key

  [[nodiscard]] std::optional<std::string_view> with_like_arguments(const EventPattern& pattern) const;

  Budget& budget_;
  std::vector<std::string_view> actions_;
  Index by_words_;
  std::map<std::string, Index> by_name_;                 ///< by the numbers in a name, and then by its words
  std::set<std::pair<std::string, std::size_t>> forms_;  ///< each name with its number of arguments
};

}  // namespace causeq
