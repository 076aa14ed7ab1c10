// Reads the declarations of a model: first those that introduce names, each after those that it needs, then the rest.
#pragma once

#include <map>

#include "../scope.hpp"
#include "../tokens/outline.hpp"

namespace causeq::syntax {

/// Declares every name in `scope`, and adds what it stands for to `model`. `overrides` replace the values of constants.
/// Returns the names of the constants.
[[nodiscard]] std::vector<std::string> read_names(std::span<const Declaration> declarations,
                                                  const std::map<std::string, Cursor>& overrides, Model& model,
                                                  Scope& scope, Findings& errors);

/// Adds the declarations that introduce no name to `model`: `semantics`, `comm`, `conflict`, `order` and `check`.
/// Every name must be in `scope` already.
void read_statements(std::span<const Declaration> declarations, Model& model, Scope& scope, Findings& errors);

/// Reads one of the properties that follow `satisfies` and `violates`.
[[nodiscard]] StatedProperty parse_property(Cursor& in, Model& model, Scope& scope);

/// Reads what follows `assuming`.
[[nodiscard]] StatedFairness parse_fairness(Cursor& in, Model& model, Scope& scope);

}  // namespace causeq::syntax
