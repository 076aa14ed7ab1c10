#pragma once

#include "causeq/certify/evidence.hpp"
#include "causeq/methods/query.hpp"

namespace causeq {

/// Answers the proof checker with the means of the exact engine.
class EngineAsAdvisor : public certify::Advisor {
 public:
  EngineAsAdvisor(const Query& query, certify::Meter& meter) : query_(query), meter_(meter) {}

  [[nodiscard]] certify::Route route(Hand hand, certify::Keeps keeps, net::Tracking tracking) override;
  [[nodiscard]] Partition partition(const Graph& graph, Abstraction abstraction) override;
  [[nodiscard]] std::vector<certify::PositionId> solve(certify::Game& game) override;
  [[nodiscard]] std::uint8_t colour(std::string_view action) override;

 private:
  Query query_;
  certify::Meter& meter_;
  std::optional<Both<Colours>> colours_;
};

/// The state space of a side whose reduction is closest to what `keeps` asks for. Null if it has none.
[[nodiscard]] const StateSpace* space_that_keeps(const Query& query, Hand hand, certify::Keeps keeps);

}  // namespace causeq
