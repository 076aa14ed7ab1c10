#pragma once

#include "causeq/formats/aut.hpp"

namespace causeq {

/// `text` as a quoted DOT string that Graphviz shows as it is.
[[nodiscard]] std::string dot_string(std::string_view text);

/// Draws `graph` for Graphviz, with an arrow into `kInitial` and dashes for silent edges.
void write_dot(const Graph& graph, const Labels& labels, TextSink sink, Budget& budget);

}  // namespace causeq
