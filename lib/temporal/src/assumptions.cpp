#include "causeq/temporal/assumptions.hpp"

#include "causeq/graph/operations.hpp"

namespace causeq::temporal {

Assumptions::Duty Assumptions::of(LabelId action) {
  while (labels_.size() <= index(action)) {
    const auto label = id_at<LabelId>(labels_.size());
    Duty& duty = labels_.emplace_back(Duty{count_in(fairness_.optional, net_.labels, label) == 0});
    for (std::size_t i = 0; i < fairness_.assumptions.size(); ++i) {
      if (count_in(fairness_.assumptions[i].events, net_.labels, label) != 0)
        duty.serves.push_back(id_at<AssumptionId>(i));
    }
  }
  return labels_[action];
}

Assumptions::Duty Assumptions::of(const net::Move& move) {
  Duty duty = of(move.label);
  const net::PlaceId message = move.inputs.back().place;
  if (!fairness_.delivery || net_[message].role != net::Role::kMessage) return duty;
  deliveries_.resize(net_.place_count(), kNo<AssumptionId>);
  if (deliveries_[message] == kNo<AssumptionId>)
    deliveries_[message] =
        letters_.try_emplace(net_.source().letter(message), id_at<AssumptionId>(size())).first->second;
  duty.serves.push_back(deliveries_[message]);
  return duty;
}

}  // namespace causeq::temporal
