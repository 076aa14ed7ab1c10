#pragma once

#include "../xml.hpp"
#include "process.hpp"

namespace causeq::bpel {

/// The process of `document`, with its links analysed. Throws InputError.
[[nodiscard]] Process read_process(const XmlDocument& document, Budget& budget);

}  // namespace causeq::bpel
