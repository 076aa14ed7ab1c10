// The logic of witnesses: Hennessy-Milner logic with the until of De Nicola and Vaandrager, steps, pomsets, and the
// named events of Baldan and Crafa, which can also be undone. docs/witnesses.md defines it.
#pragma once

#include <compare>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "causeq/base/interner.hpp"
#include "causeq/base/large_vector.hpp"
#include "causeq/base/question.hpp"
#include "causeq/base/relation.hpp"

namespace causeq::logic {

enum class FormulaId : std::uint32_t {};
enum class ModalityId : std::uint32_t {};
/// The name of an event. It is bound by the nearest modality around its use.
enum class Name : std::uint32_t {};

/// One event of a modality.
struct Pattern {
  std::string action;
  Name name = kNo<Name>;
  std::vector<Name> caused_by;
  std::vector<Name> concurrent_with;

  friend auto operator<=>(const Pattern&, const Pattern&) = default;
};

/// What a modality does.
enum class Shape : std::uint8_t {
  kEvent,
  kStep,      ///< two or more pairwise concurrent events, without names
  kPomset,    ///< event i is named i, for this modality only; what `caused_by` leaves unordered is concurrent
  kDiverges,  ///< silent events without end, with the body true all along
  kUndo,      ///< takes back the event that its one pattern names
};

/// Which silent events a modality allows.
enum class Reach : std::uint8_t {
  kNext,   ///< none
  kNow,    ///< only as a part of the same move, which matters to a system that moves in steps
  kUntil,  ///< before it, while the guard holds; `tau` itself may then be left out
  kWeak,   ///< anywhere; `tau` itself may then be left out
};

struct Modality {
  Shape shape = Shape::kEvent;
  Reach reach = Reach::kNext;
  std::vector<Pattern> events;

  /// Whether it asks for a single `tau` and nothing about it.
  [[nodiscard]] bool is_silent() const;

  friend auto operator<=>(const Modality&, const Modality&) = default;
};

enum class Kind : std::uint8_t { kTrue, kNot, kAnd, kModal };

/// Formulas with shared parts. Equal ones have one id, and each id is greater than those of its operands, so a loop
/// over ids stands in for recursion.
class Formulas {
 public:
  static constexpr FormulaId kTrue{0};

  Formulas();

  /// Makes room for so many more modal formulas.
  void reserve(std::size_t count);

  FormulaId negation(FormulaId operand);
  FormulaId conjunction(std::vector<FormulaId> operands);
  /// Only `Reach::kUntil` has a guard. A name that `body` does not use is dropped.
  FormulaId modal(Modality modality, FormulaId body, FormulaId guard = kTrue) {
    return modal(intern(std::move(modality)), body, guard);
  }
  FormulaId modal(ModalityId id, FormulaId body, FormulaId guard = kTrue);
  /// Each of `modalities` after the one before, and then `true`.
  FormulaId chain(std::span<const Modality> modalities) {
    FormulaId formula = kTrue;
    for (std::size_t i = modalities.size(); i-- > 0;) formula = modal(modalities[i], formula);
    return formula;
  }
  /// Equal modalities have equal ids, which count up from 0.
  ModalityId intern(Modality modality);

  [[nodiscard]] Kind kind(FormulaId formula) const { return facts_[formula].kind; }
  /// Those of a modal formula are its body and its guard. Valid until the next formula is made.
  [[nodiscard]] std::span<const FormulaId> operands(FormulaId formula) const {
    return std::span(operands_).subspan(facts_[formula].first_operand, facts_[formula].operand_count);
  }
  [[nodiscard]] FormulaId body(FormulaId formula) const { return operands(formula)[0]; }
  [[nodiscard]] FormulaId guard(FormulaId formula) const { return operands(formula)[1]; }
  [[nodiscard]] ModalityId modality_id(FormulaId formula) const { return facts_[formula].modality; }
  [[nodiscard]] const Modality& modality(FormulaId formula) const { return *modalities_[modality_id(formula)]; }

  /// How deeply its modalities nest.
  [[nodiscard]] std::uint32_t depth(FormulaId formula) const { return facts_[formula].depth; }
  /// The names that it uses and does not bind, sorted. Valid until the next formula is made.
  [[nodiscard]] std::span<const Name> free_names(FormulaId formula) const { return name_sets_[facts_[formula].free]; }

  /// True only if `formula` holds before a silent event whenever it holds after it.
  [[nodiscard]] bool looks_past_silence(FormulaId formula) const {
    return formula == kTrue || (kind(formula) == Kind::kModal && modality(formula).reach == Reach::kWeak);
  }

  /// `root` and all its parts, rising.
  [[nodiscard]] LargeVector<FormulaId> parts(FormulaId root) const;

 private:
  enum class NameSetId : std::uint32_t {};
  enum class KeyId : std::uint32_t {};
  struct Facts {
    Kind kind = Kind::kTrue;
    ModalityId modality{};
    std::uint32_t depth = 0;
    NameSetId free{};
    std::uint32_t first_operand = 0;
    std::uint32_t operand_count = 0;
    /// The first formula that was made with this as its first operand. A long chain so needs no hash table.
    FormulaId first_user = kNo<FormulaId>;
  };

  FormulaId add(Facts facts, std::span<const FormulaId> operands);
  FormulaId& place_of(const Facts& facts, std::span<const FormulaId> operands);
  NameSetId free_names_of(const Facts& facts, std::span<const FormulaId> operands);

  IdVector<FormulaId, Facts, LargeVector<Facts>> facts_;
  LargeVector<FormulaId> operands_;
  Interner<KeyId, FormulaId> keys_;  ///< a tag for the kind and the modality, then the operands
  IdVector<KeyId, FormulaId> later_users_;
  Interner<NameSetId, Name> name_sets_;
  std::map<Modality, ModalityId> modality_ids_;
  IdVector<ModalityId, const Modality*> modalities_;
};

/// Whether `formula` is in the fragment that cannot tell apart two systems which `relation` relates.
/// If `whole_steps`, the systems move in steps, so that a step counts as a single event.
[[nodiscard]] bool within(const Formulas& formulas, FormulaId formula, Relation relation, bool whole_steps = false);

/// Whether `formula` is true of a specification whenever it is true of a system that refines that under `preorder`.
/// This knows only formulas without negation, and none for `failures-divergences`.
[[nodiscard]] bool within(const Formulas& formulas, FormulaId formula, Preorder preorder);

}  // namespace causeq::logic
