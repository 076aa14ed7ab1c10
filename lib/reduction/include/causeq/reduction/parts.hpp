// Parts of a net that share nothing with the rest.
#pragma once

#include "causeq/reduction/dependencies.hpp"

namespace causeq::reduction {

/// Some branches of a fork, with all that they can lead to before their join. Tokens enter only by the fork and leave
/// only by the join, and no message, queue, variable, actor or channel of the part is used outside it. So the rest of
/// the system can tell no more than when the part starts and when it has ended.
struct Part : certify::Part {
  std::vector<LabelId> actions;  ///< its visible ones, sorted; never none
};

/// The parts that lie within no other. It stops trying forks after `tuning::kPassesToFindParts` passes over the net.
[[nodiscard]] std::vector<Part> find_parts(const Dependencies& tables, Budget& budget);

}  // namespace causeq::reduction
