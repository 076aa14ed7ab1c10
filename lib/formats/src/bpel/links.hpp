// What can be said of links before the process runs.
#pragma once

#include "causeq/base/budget.hpp"
#include "process.hpp"

namespace causeq::bpel {

/// Fills in `link_scope`, `is_entered` and the `status` of each link, and simplifies the join conditions by it.
/// Every link must have both ends. If links make a cycle of control dependencies, returns one of them instead.
[[nodiscard]] std::optional<LinkId> analyse_links(Process& process, Budget& budget);

/// The first activity that does something and can start before any activity has created the instance. Nothing if there
/// is none, or if no activity creates the instance.
[[nodiscard]] std::optional<ActivityId> activity_before_start(const Process& process, Budget& budget);

}  // namespace causeq::bpel
