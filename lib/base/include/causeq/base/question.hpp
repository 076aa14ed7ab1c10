// What a check can ask: an equivalence, a refinement or a property. docs/questions.md defines the last two.
#pragma once

#include <span>
#include <variant>

#include "causeq/base/both.hpp"
#include "causeq/base/property.hpp"
#include "causeq/base/relation.hpp"

namespace causeq {

enum class Question : std::uint8_t { kEquivalence, kRefinement, kProperty };

/// The sides that such a check has.
[[nodiscard]] constexpr std::span<const Hand> hands_of(Question question) {
  return std::span(kHands).first(question == Question::kProperty ? 1 : 2);
}

/// What a specification must be able to match.
enum class Observation : std::uint8_t {
  kTrace,
  kStepTrace,
  kSubsumption,
  kPomsetTrace,
  kSimulation,
  kHpSimulation,
  kFailures,
  kFailuresDivergences
};

/// A refinement relation. As an equivalence, it means both directions.
struct Preorder {
  Observation observation = Observation::kTrace;
  Tau tau = Tau::kSilent;  ///< always so if it observes refusals

  /// How much of causality it takes to decide it.
  [[nodiscard]] Base base() const;
  [[nodiscard]] bool is_simulation() const {
    return observation == Observation::kSimulation || observation == Observation::kHpSimulation;
  }
  /// The same for single events alone.
  [[nodiscard]] Preorder without_causes() const {
    if (base() == Base::kInterleaving) return *this;
    return {is_simulation() ? Observation::kSimulation : Observation::kTrace, tau};
  }
  [[nodiscard]] bool observes_refusals() const { return observation >= Observation::kFailures; }

  friend bool operator==(const Preorder&, const Preorder&) = default;
};

/// All fourteen. Each comes after the others that it implies.
[[nodiscard]] std::vector<Preorder> all_preorders();

/// Whether `coarser` holds wherever `finer` does.
[[nodiscard]] bool implies(Preorder finer, Preorder coarser);

/// A bisimilarity that implies `preorder` in both directions, and whose formulas can say why it fails.
[[nodiscard]] inline Relation preserving(Preorder preorder) {
  return {preorder.tau == Tau::kSilent ? Abstraction::kDivbranching : Abstraction::kStrong, preorder.base()};
}

/// What one verdict is about.
using Criterion = std::variant<Relation, Preorder, Property>;

[[nodiscard]] std::string_view name(Question question);
[[nodiscard]] std::string name(Preorder preorder);
[[nodiscard]] std::string name(const Criterion& criterion);

/// What stands after the first term of such a check: `~`, `!<=`, `satisfies` and so on.
[[nodiscard]] std::string_view sign_of(Question question, bool is_negated);

/// The relation of a check of this kind that states none.
[[nodiscard]] Criterion default_relation(Question question);

/// The bisimilarity or the preorder of this name.
[[nodiscard]] std::optional<Criterion> find_relation(std::string_view text);

/// A bisimilarity is no refinement.
[[nodiscard]] inline bool is_fit_for(const Criterion& relation, Question question) {
  return question == Question::kEquivalence ||
         (question == Question::kRefinement && std::holds_alternative<Preorder>(relation));
}

/// The error that `text` names no relation that is fit for a question, and the notes for it.
[[nodiscard]] std::string complaint_about_relation(std::string_view text);
[[nodiscard]] std::vector<std::string> notes_on_relations(std::string_view text, Question question);

}  // namespace causeq
