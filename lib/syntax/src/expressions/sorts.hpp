// Types as the checker sees them: all ranges are one sort, and so are lists of any length.
#pragma once

#include <optional>

#include "causeq/syntax/model.hpp"

namespace causeq::syntax {

inline const Type kIntegers{.sort = Sort::kInteger};
inline const Type kBools{.sort = Sort::kBool, .high = 1};
inline const Type kAddresses{.sort = Sort::kAddress};
inline const Type kUnknowns{.sort = Sort::kUnknown};

/// The sort that both are of, if there is one. `[]` is of the sort of every list.
[[nodiscard]] std::optional<Type> common_sort(const Type& a, const Type& b);
[[nodiscard]] inline bool same_sort(const Type& a, const Type& b) { return common_sort(a, b).has_value(); }

/// Such as "an integer" or "a list of integers".
[[nodiscard]] std::string describe(const Model& model, const Type& type);

}  // namespace causeq::syntax
