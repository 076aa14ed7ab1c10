#include "causeq/reduction/siphon_advisor.hpp"

#include "causeq/base/tuning.hpp"

namespace causeq::reduction {

void SiphonAdvisor::catch_up() {
  if (tables_ == nullptr || tables_->place_count() == net_.place_count()) return;
  persistence_.reset();
  tables_ = net_.expand_all(SIZE_MAX, budget_) ? &later_tables_.emplace(net_, budget_) : nullptr;
}

const certify::Siphon* SiphonAdvisor::siphon(const net::Marking& marking, std::span<const net::Firing> events) {
  catch_up();
  if (tables_ == nullptr) return nullptr;
  if (!persistence_) {
    persistence_.emplace(net_, *tables_, tracking_);
    if (is_in_a_run_) persistence_->begin_run();
  }
  const std::uint64_t before = persistence_->work();
  const bool holds = persistence_->holds(marking, events);
  budget_.spend((persistence_->work() - before) * tuning::kWorkPerProofStep);
  if (holds) persistence_->write(siphon_);
  return holds ? &siphon_ : nullptr;
}

void SiphonAdvisor::begin_run() {
  is_in_a_run_ = true;
  if (persistence_) persistence_->begin_run();
}

}  // namespace causeq::reduction
