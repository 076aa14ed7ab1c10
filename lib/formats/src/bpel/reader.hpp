#pragma once

#include "../xml.hpp"
#include "process.hpp"

namespace causeq::bpel {

/// The process of `document`, with its links analysed. Unless its conditions are free, it has their sites and ties.
/// Throws InputError.
[[nodiscard]] Process read_process(const XmlDocument& document, bool free_conditions, Budget& budget);

}  // namespace causeq::bpel
