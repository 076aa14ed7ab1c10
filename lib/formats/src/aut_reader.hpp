#pragma once

#include "byte_source.hpp"
#include "causeq/formats/aut_pieces.hpp"

namespace causeq {

/// `parse_aut` for a stream that has been `unpacked`.
[[nodiscard]] AutFile read_aut(std::unique_ptr<ByteSource> bytes, const std::string& name, const AutOptions& options,
                               const AutBodyReader& read_body, Budget& budget);

}  // namespace causeq
