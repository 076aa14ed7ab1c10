// Suggestions for misspelt names.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace causeq {

/// The first of the candidates nearest to `name`, if one is near enough to be a slip: about one edit in three letters.
/// An edit adds, drops or changes a letter or swaps two neighbours; a change of case counts for less.
[[nodiscard]] std::optional<std::string> closest_name(std::string_view name, std::span<const std::string> candidates);

/// Notes for a Diagnostic: "did you mean `closest`?", or none.
[[nodiscard]] std::vector<std::string> did_you_mean(std::string_view name, std::span<const std::string> candidates);

}  // namespace causeq
