#pragma once

#include "causeq/explore/census.hpp"

namespace causeq {

/// Whole lines. `where` says whose states they are, as in ` on the left`, or is empty.
[[nodiscard]] std::string census_text(const Census& census, std::string_view where);

}  // namespace causeq
