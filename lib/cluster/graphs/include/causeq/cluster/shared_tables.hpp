// Tables that let ranks send a number in place of a sequence of words.
#pragma once

#include <boost/dynamic_bitset.hpp>

#include "causeq/base/interner.hpp"
#include "causeq/cluster/team.hpp"
#include "causeq/graph/labels.hpp"

namespace causeq::cluster {

/// Labels that are made up along the way, with the same numbers on all ranks. They count up from 2, as in `Search`.
class KeyTable {
 public:
  using Key = std::span<const std::uint32_t>;

  /// `kNo` until the ranks have agreed on it.
  [[nodiscard]] LabelId find(Key key) const {
    const LabelId found = keys_.find(key);
    return found == kNo<LabelId> ? found : id_at<LabelId>(index(found) + kFirst);
  }

  /// Numbers the keys that any rank has listed, by `put_counted`.
  void agree(Team& team, std::vector<std::uint32_t> mine);

  [[nodiscard]] Key operator[](LabelId label) const { return keys_[id_at<LabelId>(index(label) - kFirst)]; }
  [[nodiscard]] std::size_t label_count() const { return keys_.size() + kFirst; }

 private:
  static constexpr std::uint32_t kFirst = 2;

  Interner<LabelId, std::uint32_t> keys_;
};

enum class SetId : std::uint32_t {};
inline constexpr SetId kEmptySet{0};

/// Sets that each rank numbers for itself. The members of one go to another rank once, and afterwards only its number.
class SetTable {
 public:
  using Set = std::span<const std::uint64_t>;

  explicit SetTable(const Team& team) : told_(team.size()), heard_(team.size()) { sets_.intern({}); }

  [[nodiscard]] Set operator[](SetId set) const { return sets_[set]; }
  [[nodiscard]] SetId find(Set members) const { return sets_.find(members); }
  SetId intern(Set members) { return sets_.intern(members); }
  [[nodiscard]] std::size_t size() const { return sets_.size(); }

  void write(SetId set, Rank to, std::vector<std::uint32_t>& words) {
    words.push_back(index(set));
    if (told_[to].size() <= index(set) || !told_[to][index(set)]) write_members(set, to, words);
  }
  [[nodiscard]] SetId read(Rank from, std::span<const std::uint32_t>& rest) {
    const std::uint32_t theirs = take_one(rest);
    return theirs < heard_[from].size() && heard_[from][theirs] != kNo<SetId> ? heard_[from][theirs]
                                                                              : read_members(theirs, from, rest);
  }

 private:
  void write_members(SetId set, Rank to, std::vector<std::uint32_t>& words);
  SetId read_members(std::uint32_t theirs, Rank from, std::span<const std::uint32_t>& rest);

  Interner<SetId, std::uint64_t> sets_;
  std::vector<boost::dynamic_bitset<>> told_;
  Mail<SetId> heard_;  ///< by the number that the other rank has for it
  std::vector<std::uint64_t> members_;
};

}  // namespace causeq::cluster
