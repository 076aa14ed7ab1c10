// A depth-first search that keeps its own stack, since a model may chain any number of definitions.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "causeq/base/function_ref.hpp"

namespace causeq::syntax {

using Nodes = std::vector<std::uint32_t>;

/// Visits the nodes below `count`. Calls `finish` once for each, after all its successors but those that close a
/// cycle, and `cycle` with the nodes of each of the first hundred cycles, in order.
void depth_first(std::size_t count, FunctionRef<Nodes(std::uint32_t)> successors,
                 FunctionRef<void(std::uint32_t)> finish, FunctionRef<void(const Nodes&)> cycle);

/// Such as `P -> Q -> P` for the `link` " -> ". A long cycle is cut short.
[[nodiscard]] std::string show_cycle(const std::vector<std::string>& names, std::string_view link);

}  // namespace causeq::syntax
