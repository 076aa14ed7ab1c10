// An event graph, with what fairness asks of each of its labels.
#pragma once

#include "causeq/explore/event_graph.hpp"
#include "causeq/net/threads.hpp"
#include "causeq/temporal/assumptions.hpp"

namespace causeq::temporal {

struct FairGraph {
  struct Label {
    bool is_due;
    boost::container::small_vector<AssumptionId, 2> serves;
    net::Threads threads;  ///< whose event it is
  };

  /// It lasts until `events` grows. A slice is bound only by the assumptions whose events all lie in it.
  FairGraph(const EventGraph& explored, Assumptions& assumed, const certify::Slice* slice, Budget& budget);

  [[nodiscard]] const net::Net& net() const { return events.system().net(); }

  const EventGraph& events;
  const Graph& graph;
  const Assumptions& assumptions;
  IdVector<LabelId, Label> labels;
};

}  // namespace causeq::temporal
