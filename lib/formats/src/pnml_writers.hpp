// Where tools give the same PNML different meanings, the file must say which of them wrote it.
#pragma once

#include <optional>

#include "pnml_annotations.hpp"

namespace causeq::pnml {

/// What an inhibitor arc of weight w asks of its place.
enum class Inhibition : std::uint8_t {
  kBelowWeight,  ///< fewer than w tokens, as in TAPAAL
  kEmpty,        ///< no token, whatever w is, as in pm4py and PIPE
};

/// Nothing if the file names none of those tools, or tools of both kinds.
[[nodiscard]] std::optional<Inhibition> inhibition_of_writer(const XmlDocument& document, Budget& budget);

}  // namespace causeq::pnml
