// Graph files in slices. The bytes pass through the root rank, so a pipe or a gzipped file will do, and only the root
// rank needs to see the file. All ranks parse and format.
#pragma once

#include "causeq/cluster/slice.hpp"
#include "causeq/formats/aut_pieces.hpp"
#include "causeq/formats/graph_lines.hpp"

namespace causeq::cluster {

/// What the start of a file reaches. `file` is given all else. `text` is the root rank's, and null elsewhere.
[[nodiscard]] Slice read_slices(Team& team, const AutHeader& header, const AutText* text, const std::string& name,
                                const AutOptions& options, AutFile& file);

/// `sink` likewise.
void write_slices(Team& team, const Slice& slice, const Labels& labels, GraphSyntax syntax, const TextSink* sink);

}  // namespace causeq::cluster
