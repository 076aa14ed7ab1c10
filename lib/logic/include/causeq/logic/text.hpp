// Formulas as people read and write them.
#pragma once

#include <string>
#include <string_view>

#include "causeq/base/budget.hpp"
#include "causeq/logic/formula.hpp"

namespace causeq::logic {

/// How deeply parentheses may nest. Chains of modalities may be of any length.
inline constexpr std::size_t kMaxNesting = 200;
/// How many events one modality may hold, and how many names may be in use at one place.
inline constexpr std::size_t kMaxEvents = 1000;

/// Whether `part` itself passes `kMaxEvents`, so that no text with it can be read.
[[nodiscard]] bool is_too_wide(const Formulas& formulas, FormulaId part);

/// Reads a formula without free names. Throws InputError with the line and column of the first fault.
/// `budget` is for a text that may be very long.
[[nodiscard]] FormulaId parse_formula(std::string_view text, Formulas& formulas, Budget* budget = nullptr);

/// Text that `parse_formula` reads as `formula`. Shared and deeply nested parts get a name in a `let`, so the length
/// is linear in the number of parts.
[[nodiscard]] std::string print_formula(const Formulas& formulas, FormulaId formula, Budget* budget = nullptr);

/// Whether `text` starts with the word of a property, perhaps misspelt. No formula does.
[[nodiscard]] bool is_property(std::string_view text);

/// Reads a property whose sets hold labels, written as in a formula. The expression of `always` is left to the caller.
/// Throws InputError.
[[nodiscard]] Property parse_property(std::string_view text);

}  // namespace causeq::logic
