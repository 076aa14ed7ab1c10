// Formulas as people read and write them.
#pragma once

#include <set>
#include <string>
#include <string_view>

#include "causeq/base/budget.hpp"
#include "causeq/base/errors.hpp"
#include "causeq/logic/formula.hpp"

namespace causeq::logic {

/// How deeply parentheses may nest. Chains of modalities may be of any length.
inline constexpr std::size_t kMaxNesting = 200;
/// How many events one modality may hold, and how many names may be in use at one place.
inline constexpr std::size_t kMaxEvents = 1000;

/// Whether `part` itself passes `kMaxEvents`, so that no text with it can be read.
[[nodiscard]] bool is_too_wide(const Formulas& formulas, FormulaId part);

/// An action as it stands in the text of a formula or a property.
struct Mention {
  std::string action;
  std::size_t position = 0;  ///< in bytes
  bool is_quoted = false;
};

/// Reads a formula without free names. Throws InputError with the line and column of the first fault.
/// `budget` is for a text that may be very long.
[[nodiscard]] FormulaId parse_formula(std::string_view text, Formulas& formulas, Budget* budget = nullptr);

/// Text that `parse_formula` reads as `formula`. Shared and deeply nested parts get a name in a `let`, so the length
/// is linear in the number of parts. The actions `quoted` are put in quotes even if they need none.
[[nodiscard]] std::string print_formula(const Formulas& formulas, FormulaId formula, Budget* budget = nullptr,
                                        const std::set<std::string>& quoted = {});

/// The actions of a formula, in order. Of modalities that are written alike, only the first counts. Throws as
/// `parse_formula` does.
[[nodiscard]] std::vector<Mention> mentions_in_formula(std::string_view text, Budget* budget = nullptr);

/// `action` as a formula has it: bare if it can be, else in quotes.
[[nodiscard]] std::string action_text(const std::string& action);
/// The same, always in quotes.
[[nodiscard]] std::string quoted_action_text(std::string_view action);

/// `message` about the byte at `position` of `text`. Errors call the text `name`.
[[nodiscard]] Diagnostic diagnostic_in(std::string_view text, std::string_view name, std::size_t position,
                                       const std::string& message, std::vector<std::string> notes = {});

/// Whether `text` starts as no formula of this logic does, and so can only be a property.
[[nodiscard]] bool is_property(std::string_view text);
/// Whether it is a property without an expression.
[[nodiscard]] bool has_only_sets(std::string_view text);

/// Reads the set of labels at `offset`, as `parse_property` does. Errors call the text `name`.
[[nodiscard]] EventPatterns parse_event_set(std::string_view text, std::string_view name, std::size_t offset,
                                            std::vector<Mention>& mentions);

/// Reads a property that `has_only_sets`. They hold labels, written as in a formula.
/// Adds the members of its sets to `mentions`, in order. Throws InputError.
[[nodiscard]] Property parse_property(std::string_view text, std::vector<Mention>& mentions);

}  // namespace causeq::logic
