// Finds again the siphons that the proof checker asks for.
#pragma once

#include "causeq/reduction/persistence.hpp"

namespace causeq::reduction {

class SiphonAdvisor final : public certify::Siphons {
 public:
  /// Without `tables` it has no siphons. They must outlive it, and are replaced if the net grows.
  SiphonAdvisor(net::Net& net, const Dependencies* tables, net::Tracking tracking, Budget& budget)
      : net_(net), tables_(tables), tracking_(tracking), budget_(budget) {}

  [[nodiscard]] const certify::Siphon* siphon(const net::Marking& marking,
                                              std::span<const net::Firing> events) override;
  void begin_run() override;

  /// Expands the copies of regions that the net has got since the tables were made.
  void catch_up();

 private:
  net::Net& net_;
  const Dependencies* tables_;
  net::Tracking tracking_;
  Budget& budget_;
  std::optional<Dependencies> later_tables_;
  std::optional<Persistence> persistence_;
  bool is_in_a_run_ = false;
  certify::Siphon siphon_;
};

}  // namespace causeq::reduction
