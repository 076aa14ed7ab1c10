// Which evaluations of one atom are sure to give the same value.
#pragma once

#include "causeq/base/budget.hpp"
#include "process.hpp"

namespace causeq::bpel {

/// Fills in the ties of `process`: its `ties`, the `tie` of each site, and `tied_before` and `tied_first`.
/// Its links must have no cycle.
void tie_sites(Process& process, Budget& budget);

}  // namespace causeq::bpel
