#pragma once

#include "causeq/space/side.hpp"

namespace causeq {

struct Side::StandIn {
  explicit StandIn(LabelledGraph graph) : system(std::move(graph)) {}

  System system;
  Side side{system};
};

}  // namespace causeq
