#pragma once

#include "../xml.hpp"
#include "process.hpp"

namespace causeq::bpel {

/// The process of `document`, with its links analysed. Unless its conditions are free, it has their sites and ties.
/// Throws InputError.
[[nodiscard]] Process read_process(const XmlDocument& document, bool free_conditions, Budget& budget);

// Its passes, in links.cpp and ties.cpp.

/// Fills in `link_scope`, `is_entered` and the `status` of each link, and simplifies the join conditions by it.
/// Every link must have both ends. If links make a cycle of control dependencies, returns one of them instead.
[[nodiscard]] std::optional<LinkId> analyse_links(Process& process, Budget& budget);

/// The first activity that does something and can start before any activity has created the instance. Nothing if there
/// is none, or if no activity creates the instance.
[[nodiscard]] std::optional<ActivityId> activity_before_start(const Process& process, Budget& budget);

/// Finds the evaluations of one atom that are sure to give the same value. Fills in `ties`, the `tie` of each site,
/// `tied_before` and `tied_first`. The links must have no cycle.
void tie_sites(Process& process, Budget& budget);

}  // namespace causeq::bpel
