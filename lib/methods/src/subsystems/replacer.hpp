// One attempt to take subsystems out of the sides: in pairs that behave alike, or one by one for their machines.
#pragma once

#include <unordered_set>

#include "causeq/certify/premises.hpp"
#include "causeq/methods/outcome.hpp"
#include "side_cuts.hpp"

namespace causeq {

/// What the attempts for one question have learnt.
struct Experience {
  certify::Precedents precedents;
  std::unordered_map<certify::Precedents::CaseId, Verdict> failures;
};

class Replacer {
 public:
  /// A closed subsystem may have graphs of up to `states` states. Throws certify::Unfit.
  Replacer(const Query& query, Experience& experience, std::uint64_t states = UINT64_MAX);

  /// Unless it is only to locate a difference, it leaves out the pairs that are no larger than their stand-ins, and
  /// returns a refutation as soon as the witness of a pair is one for the sides.
  enum class Aim : std::uint8_t { kDecide, kLocate };
  Task<std::optional<Outcome>> take_pairs(Aim aim, bool with_open_ones);
  Task<void> minimise(Hand hand);

  [[nodiscard]] certify::BySubsystems& rule() { return rule_; }
  /// For the graphs of what is left. The stand-ins of open pairs can do far too much for any method that needs those.
  [[nodiscard]] std::uint64_t states_for_the_rest() const;
  [[nodiscard]] std::size_t pairs() const { return pairs_; }
  [[nodiscard]] bool has_open_pairs() const { return has_open_pairs_; }
  [[nodiscard]] bool has_replaced() const { return pairs_ + machines_ != 0; }
  /// Of the graphs that have been built.
  [[nodiscard]] Size stored() const { return stored_; }
  /// The innermost pairs that have been found to differ, if they are few.
  [[nodiscard]] std::vector<Both<std::vector<Origin>>> differing() const;

 private:
  using Use = certify::BySubsystems::Use;

  Task<std::optional<Outcome>> take_closed_pairs(Aim aim, Depth depth);
  Task<void> take_open_pairs(Aim aim);
  Task<std::optional<Outcome>> take_pair(const Counterparts& pair, Aim aim);
  Task<Decision> compare(Both<reduction::Subsystem> pair, Aim aim, Budget& room);
  Task<bool> replace_by_machine(Hand hand, const reduction::Subsystem& subsystem, Budget& room);
  System& open(Hand hand, const reduction::Subsystem& subsystem);
  void note_difference(const Counterparts& pair);
  [[nodiscard]] bool has_lost_hope() const;

  Query query_;
  Experience& experience_;
  std::uint64_t states_;
  certify::Meter meter_;
  Both<std::optional<SideCuts>> sides_;
  certify::BySubsystems rule_;
  std::size_t pairs_ = 0;
  std::size_t machines_ = 0;
  std::size_t too_large_ = 0;
  bool has_open_pairs_ = false;
  std::unordered_set<std::size_t> tried_;  ///< the first on the left of each closed pair
  std::vector<Counterparts> differing_;
  Size stored_;
};

}  // namespace causeq
