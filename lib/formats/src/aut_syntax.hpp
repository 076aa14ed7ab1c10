// The grammar of an `.aut` line in full, with its error messages. The reader has a faster path for the usual form.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "causeq/base/errors.hpp"
#include "causeq/formats/aut_pieces.hpp"

namespace causeq {

// The functions here throw InputError with a column and an excerpt. The caller adds the file and the line.
// State numbers must be below `supported`, which is the greatest number of the type that will hold them.

/// Nothing for a blank line.
[[nodiscard]] std::optional<AutHeader> parse_aut_header(std::string_view line, bool ignore_counts,
                                                        std::uint64_t supported);

struct AutTransition {
  std::uint64_t source = 0;
  std::string label;  ///< as written, with any quotes
  std::uint64_t target = 0;
};

/// Nothing for a blank line.
[[nodiscard]] std::optional<AutTransition> parse_aut_transition(std::string_view line, std::uint64_t state_limit,
                                                                std::uint64_t supported);

/// The actions between the bars that no parentheses or quotes enclose. All is one action if one would be empty, as in
/// `a || b`, or if a parenthesis or a quote stays open, since the actions would read differently once they are sorted.
[[nodiscard]] std::vector<std::string_view> split_step(std::string_view text);

/// The label that `written` stands for, which `parse_aut_transition` has given.
[[nodiscard]] LabelId interpret_aut_label(std::string_view written, Labels& labels);

}  // namespace causeq
