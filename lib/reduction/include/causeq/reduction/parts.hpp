// Parts of a net that share nothing with the rest.
#pragma once

#include "causeq/reduction/dependencies.hpp"

namespace causeq::reduction {

/// Some branches of a fork, with all that they can lead to before their join. Tokens enter only by the fork and leave
/// only by the join, and no message, queue, variable, actor or channel of the part is used outside it. So the rest of
/// the system can tell no more than when the part starts and when it has ended.
struct Part {
  net::PlaceId fork = kNo<net::PlaceId>;  ///< none if the branches are initial tokens
  std::vector<std::size_t> branches;      ///< their positions, rising
  std::vector<net::PlaceId> exits;        ///< the inputs of the join that it supplies
  std::vector<LabelId> actions;           ///< its visible ones, sorted; never none
  /// Whether one run of it might leave something to the next, or two runs meet.
  bool has_state = false;
};

/// The parts that lie within no other. It stops trying forks after `tuning::kPassesToFindParts` passes over the net.
[[nodiscard]] std::vector<Part> find_parts(const Dependencies& tables, Budget& budget);

}  // namespace causeq::reduction
