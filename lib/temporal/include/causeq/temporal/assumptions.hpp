// What the assumptions of a property ask of each event.
#pragma once

#include <map>

#include "causeq/base/property.hpp"
#include "causeq/net/net.hpp"

namespace causeq::temporal {

/// A `weak` or a `strong` one. `delivery` is one for each message at each address.
enum class AssumptionId : std::uint32_t {};

/// For one thread. It keeps up with a net that grows.
class Assumptions {
 public:
  struct Duty {
    bool is_due = true;
    boost::container::small_vector<AssumptionId, 2> serves;
  };

  /// Both must outlive it.
  Assumptions(const net::Net& net, const Fairness& fairness) : net_(net), fairness_(fairness) {}

  [[nodiscard]] Duty of(LabelId action);
  /// That of its label, and of its message.
  [[nodiscard]] Duty of(const net::Move& move);
  [[nodiscard]] bool is_strong(AssumptionId assumption) const {
    return index(assumption) >= fairness_.assumptions.size() || fairness_.assumptions[index(assumption)].is_strong;
  }
  [[nodiscard]] std::size_t size() const { return fairness_.assumptions.size() + letters_.size(); }

 private:
  const net::Net& net_;
  const Fairness& fairness_;
  IdVector<LabelId, Duty> labels_;
  std::map<net::Letter, AssumptionId> letters_;
  IdVector<net::PlaceId, AssumptionId> deliveries_;
};

}  // namespace causeq::temporal
