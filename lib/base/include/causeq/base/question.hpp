// What a check can ask: an equivalence, a refinement or a property. docs/questions.md defines the last two.
#pragma once

#include <functional>
#include <span>
#include <variant>

#include "causeq/base/both.hpp"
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

/// All twelve. Each comes after the others that it implies.
[[nodiscard]] std::vector<Preorder> all_preorders();

/// Whether `coarser` holds wherever `finer` does.
[[nodiscard]] bool implies(Preorder finer, Preorder coarser);

/// A bisimilarity that implies `preorder` in both directions, and whose formulas can say why it fails.
[[nodiscard]] inline Relation preserving(Preorder preorder) {
  return {preorder.tau == Tau::kSilent ? Abstraction::kDivbranching : Abstraction::kStrong, preorder.base()};
}

/// One member of a set of events.
struct EventPattern {
  std::string name;                    ///< as `is_named` takes it
  std::vector<std::string> arguments;  ///< as labels show them, or `_`; none match any
};

/// A condition on states.
struct Invariant {
  struct Place {
    std::uint32_t number;  ///< in the system's net
    std::string name;
  };
  /// It is given the values of all variables of a model, or the numbers of tokens in `places`. May throw InputError.
  std::function<bool(std::span<const std::int64_t>)> holds;
  std::vector<std::uint32_t> variables;  ///< those that it reads
  std::vector<Place> places;             ///< of a Petri net
};

struct Property {
  enum class Kind : std::uint8_t {
    kDeadlockFree,
    kDivergenceFree,
    kErrorFree,
    kNever,
    kReaches,
    kAlways,
    kExclusive,
    kCauses
  };
  static constexpr std::array<std::string_view, 8> kWords{"deadlock-free", "divergence-free", "error-free", "never",
                                                          "reaches",       "always",          "exclusive",  "causes"};

  Kind kind = Kind::kDeadlockFree;
  std::string text;                  ///< as written, on one line
  std::vector<EventPattern> causes;  ///< the first set of `causes`
  std::vector<EventPattern> events;  ///< its second set, or the only one
  Invariant invariant;

  /// The kind that starts with `word`.
  [[nodiscard]] static std::optional<Kind> kind_named(std::string_view word);
};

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

/// Notes for the error that `word` starts no property.
[[nodiscard]] std::vector<std::string> notes_on_properties(std::string_view word);

}  // namespace causeq
