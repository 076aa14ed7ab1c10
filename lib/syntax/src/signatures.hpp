// The first pass over a file's declarations: everything that a term needs to know about a name.
#pragma once

#include <map>

#include "outline.hpp"
#include "scope.hpp"

namespace causeq::syntax {

/// A `proc` or `actor` whose body is still to be read.
struct PendingBody {
  ProcessId process;
  std::vector<Token> parameters;
  Cursor in;
};

struct Signatures {
  std::vector<PendingBody> bodies;
  std::vector<std::string> constants;
};

/// Declares every name in `scope`, works out constants and types in the order in which they need one another, and
/// adds actions, variables, addresses and processes to `model`. `overrides` replace the values of constants.
[[nodiscard]] Signatures read_signatures(std::span<const Declaration> declarations,
                                         const std::map<std::string, Cursor>& overrides, Model& model, Scope& scope,
                                         Findings& errors);

}  // namespace causeq::syntax
