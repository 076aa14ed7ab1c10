// A term over translated processes, with their data actions made visible.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "causeq/plan/decide.hpp"
#include "causeq/run/alphabet.hpp"
#include "game.hpp"

namespace causeq::conditions {

/// The data actions that a term may do.
class DataUses {
 public:
  struct Use {
    const syntax::DataAction* action = nullptr;
    syntax::Position position;
  };

  /// `term` may be that of no model, and must outlive the object.
  DataUses(const Alphabet& term, Budget& budget);

  [[nodiscard]] const Alphabet& term() const { return term_; }
  [[nodiscard]] bool has_conditions() const { return has_conditions_; }
  /// False if it may start a translated process twice, or if it has two of them, even as alternatives.
  [[nodiscard]] bool has_one_instance(Budget& budget) const;
  /// The declarations of the variables that its data actions are about.
  [[nodiscard]] std::map<std::string, std::string> variables() const;

  /// The data action that an event is, if any, given its label or its action as it is written.
  [[nodiscard]] const Use* find(std::string_view event) const;
  /// `outcome` is that of `event`, if it is wanted.
  [[nodiscard]] OpenConditions::Condition describe(const Use& use, std::optional<bool> outcome) const;

 private:
  const Alphabet& term_;
  std::map<std::string, Use, std::less<>> uses_;  ///< all of its model, by name
  std::vector<syntax::TermId> reachable_;
  bool has_conditions_ = false;
};

/// The outcome of a decision that has this label.
[[nodiscard]] inline bool outcome_in(std::string_view label) { return label.ends_with("true)"); }

/// A label for each meaning, so that two systems can share them.
using DataLabels = std::map<std::string, std::string>;

class Revealed {
 public:
  enum class Writes : std::uint8_t { kLeftOut, kShown };

  /// `uses` must have conditions, and outlive the object.
  Revealed(const DataUses& uses, Writes writes, DataLabels& labels, Budget& budget);

  [[nodiscard]] Side& side() { return side_; }
  [[nodiscard]] const DataUses& uses() const { return uses_; }

  /// The data action that has this label here, if any.
  [[nodiscard]] const DataUses::Use* find(std::string_view label) const;
  /// None unless it is the label of a data action.
  [[nodiscard]] std::optional<Role> role_of(std::string_view label);

 private:
  [[nodiscard]] syntax::Model reveal(Writes writes, DataLabels& labels, Budget& budget);

  const DataUses& uses_;
  std::map<std::string, const DataUses::Use*, std::less<>> renamed_;
  std::map<std::string, std::uint32_t, std::less<>> decisions_;  ///< by their labels up to the outcome
  syntax::Model model_;
  System system_;
  Side side_{system_};
};

}  // namespace causeq::conditions
