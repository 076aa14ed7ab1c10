#include "fair_graph.hpp"

#include <unordered_set>

namespace causeq::temporal {

FairGraph::FairGraph(const EventGraph& explored, Assumptions& assumed, const certify::Slice* slice, Budget& budget)
    : events(explored), graph(explored.graph()), assumptions(assumed) {
  Pacer pacer(budget);
  std::unordered_set<AssumptionId> served_outside;
  if (slice != nullptr) {
    net().for_each_move([&](const net::Move& move) {
      pacer.step();
      if (slice->has(move)) return;
      for (const AssumptionId assumption : assumed.of(move).serves) served_outside.insert(assumption);
    });
    budget.spend(net().move_count());
  }
  while (labels.size() < events.label_count()) {
    pacer.step();
    const auto id = id_at<LabelId>(labels.size());
    const EventGraph::Event* const event = events.event(id);
    const Assumptions::Duty duty = event != nullptr ? assumed.of(*event->firing.both[0]) : assumed.of(id);
    Label& label = labels.emplace_back(Label{duty.is_due});
    if (event != nullptr) label.threads = threads_of(net(), event->firing);
    std::ranges::copy_if(duty.serves, std::back_inserter(label.serves),
                         [&](AssumptionId assumption) { return !served_outside.contains(assumption); });
  }
}

}  // namespace causeq::temporal
