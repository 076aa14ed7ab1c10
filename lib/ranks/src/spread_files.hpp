// Graph files in slices. The bytes pass through the leader, so a pipe or a gzipped file will do, and only the leader
// needs to see the file. All ranks parse and format.
#pragma once

#include "causeq/cluster/slice.hpp"
#include "causeq/formats/aut_pieces.hpp"
#include "causeq/formats/graph_lines.hpp"

namespace causeq::ranks {

/// What the start of a file reaches. `file` is given all else. `text` is the leader's, and null elsewhere.
[[nodiscard]] cluster::Slice read_slices(cluster::Team& team, const AutHeader& header, const AutText* text,
                                         const std::string& name, const AutOptions& options, AutFile& file);

/// `sink` likewise.
void write_slices(cluster::Team& team, const cluster::Slice& slice, const Labels& labels, GraphSyntax syntax,
                  const TextSink* sink);

}  // namespace causeq::ranks
