#include "adaptive_exploration.hpp"

#include "causeq/base/tuning.hpp"

namespace causeq {

AdaptiveExploration::AdaptiveExploration(net::Net& net, ExploreOptions options, Budget& budget)
    : net_(net), options_(options), next_search_for_growth_(tuning::kSmallExplorationRows) {
  const bool is_told = options.confluence_test != ConfluenceTest::kAdaptive;
  if (options.reduce) learn(is_told ? tuning::kSmallExplorationRows : 0, budget);
  start(can_prove_ && options.confluence_test != ConfluenceTest::kStatic, budget);
  is_decided_ = is_told;
}

std::uint64_t AdaptiveExploration::spent() const {
  return discarded_ + (quick_ ? quick_->cost() : 0) + (thorough_ ? thorough_->cost() : 0);
}

bool AdaptiveExploration::is_review_due() const {
  if (!options_.reduce || options_.confluence_test != ConfluenceTest::kAdaptive ||
      leader_->rows() < tuning::kLeastRowsToSample)
    return false;
  if (leader_->facts().proves && leader_->is_thin()) return false;
  return next_review_ == 0
             ? spent() >= tuning::kSmallExplorationCost || leader_->rows() >= tuning::kSmallExplorationRows
             : spent() >= next_review_;
}

void AdaptiveExploration::grow(Extent extent, Budget& budget) {
  while (!leader_->search().has_reached(extent)) {
    proof_of_infinity_.reset();
    try {
      if (is_review_due()) {
        review(nullptr, budget);
        continue;
      }
      if (leader_->rows() >= next_search_for_growth_) refuse_if_infinite(budget);
      // Nothing is known yet of what a whole batch of proofs would cost.
      const bool is_untried = next_review_ == 0 && leader_->facts().proves;
      leader_->step(is_untried ? std::max(tuning::kLeastRowsToSample, leader_->rows()) : SIZE_MAX, budget);
    } catch (const LimitReached& limit) {
      if (!fall_back(limit, budget)) throw;
    }
  }
  if (leader_->search().complete()) (leader_ == quick_.get() ? thorough_ : quick_).reset();
}

void AdaptiveExploration::account_for(std::uint64_t cost, const ForeignSample& sample, Budget& budget) {
  discarded_ += cost;
  if (is_review_due()) review(leader_ == quick_.get() ? &sample : nullptr, budget);
}

void AdaptiveExploration::refuse_if_infinite(Budget& budget) {
  if (!budget.limits().max_states && leader_->search().work() >= tuning::kEdgesBeforeRefusingInfinite)
    proof_of_infinity_ = leader_->pump(Edges::kAll, budget);
  if (proof_of_infinity_)
    throw LimitReached(Limit::kStates, "the system has infinitely many states (--max-states makes the search go on)");
  next_search_for_growth_ *= 4;
}

/// Expands the net as so many `states` warrant, and analyses it if that makes it whole. The mail waits for a review.
void AdaptiveExploration::learn(std::size_t states, Budget& budget) {
  reduction::expand_net(net_, states, budget);
  if (!net_.is_fully_expanded()) return;
  if (tables_ == nullptr || tables_->place_count() != net_.place_count()) {
    tables_ = &all_tables_.emplace_back(net_, budget);
    mail_ = nullptr;
    effort_on_mail_ = 0;
    can_prove_ = options_.observer != nullptr || !tables_->labelled(kTau).empty();
  }
  const std::uint64_t effort = tuning::kLeastMailAnalysisCost + spent() / tuning::kMailAnalysisDivisor;
  const bool keeps_causes = options_.causes || options_.reduce_as_with_causes;
  if (states == 0 || keeps_causes || net_.has_contexts() || effort / 2 < effort_on_mail_) return;
  reduction::MailFacts mail(*tables_, options_.observer, effort, budget);
  effort_on_mail_ = mail.is_complete() ? UINT64_MAX : effort;
  if (!mail.is_empty()) mail_ = &all_mail_.emplace_back(std::move(mail));
}

/// A silent cycle that runs keep going round costs much and saves little, so the quick way breaks it.
void AdaptiveExploration::learn_stops() {
  std::set<net::MoveId> stops = all_stops_.empty() ? std::set<net::MoveId>{} : all_stops_.back();
  const std::size_t known = stops.size();
  for (const auto& [move, cuts] : leader_->cuts().in_cycles) {
    if (cuts * tuning::kRowsPerCycleCut >= leader_->rows()) stops.insert(move);
  }
  if (stops.size() != known) all_stops_.push_back(std::move(stops));
}

/// It takes the lead if there is no leader, or it replaces that.
void AdaptiveExploration::start(bool proves, Budget& budget) {
  std::unique_ptr<Exploration>& slot = proves ? thorough_ : quick_;
  auto fresh = std::make_unique<Exploration>(net_, options_, facts(proves), budget);
  if (leader_ == slot.get() || leader_ == nullptr) leader_ = fresh.get();
  if (slot) discarded_ += slot->cost();
  slot = std::move(fresh);
}

/// Starts again if more is known by now, and little is lost by that or much gained.
void AdaptiveExploration::renew(Exploration& exploration, Budget& budget) {
  const reduction::NetFacts known = facts(exploration.facts().proves);
  if (known == exploration.facts() ||
      (!known.proves && known.mail == nullptr && known.stops == exploration.facts().stops))
    return;
  if (exploration.cost() <= std::max(tuning::kCheapRestartCost, spent() / tuning::kStandbyDivisor) ||
      exploration.rows() < tuning::kLeastRowsToSample ||
      exploration.relative_cost(known, tuning::kLeastStandbyOrSampleCost + spent() / tuning::kSampleDivisor, budget) <
          0.5) {
    start(known.proves, budget);
  }
}

void AdaptiveExploration::let_trail(std::unique_ptr<Exploration>& trailer, Budget& budget) {
  const std::uint64_t allowed = tuning::kLeastStandbyOrSampleCost + spent() / tuning::kStandbyDivisor;
  Budget quiet(budget, UINT64_MAX);
  try {
    while (!trailer->search().complete() && trailer->cost() < allowed) {
      const std::uint64_t per_row = 1 + trailer->cost() / (1 + trailer->rows());
      trailer->step(1 + std::min<std::uint64_t>(trailer->rows(), (allowed - trailer->cost()) / per_row), quiet);
    }
  } catch (const InputError&) {
    leader_ = trailer.get();
    throw;
  } catch (const LimitReached& limit) {
    if (!limit.is_local()) throw;
    discarded_ += std::exchange(trailer, nullptr)->cost();
    is_decided_ = true;
  }
}

void AdaptiveExploration::review(const ForeignSample* sample, Budget& budget) {
  next_review_ = std::max(tuning::kSmallExplorationCost, 2 * spent());
  learn(tuning::kSmallExplorationRows + spent() / tuning::kCostPerStateOfExpansion +
            tuning::kStatesOfExpansionPerLongRun * leader_->cuts().overlong,
        budget);
  learn_stops();
  for (Exploration* const exploration : {quick_.get(), thorough_.get()}) {
    if (exploration != nullptr) renew(*exploration, budget);
  }
  if (is_decided_ || !can_prove_) return;
  if (!thorough_) start(true, budget);
  if (spent() < tuning::kSmallExplorationCost || reduction::is_too_broad_for_all_orders(net_, budget)) {
    leader_ = thorough_.get();
    return;
  }
  if (spent() >= next_choice_) choose_leader(sample, budget);
}

double AdaptiveExploration::relative_cost_of_proofs(const ForeignSample* sample, Budget& budget) const {
  if (quick_->rows() < tuning::kLeastRowsToSample) return 0;
  const auto cost_with = [&](const Exploration& way) {
    return quick_->relative_cost(way.facts(), tuning::kLeastStandbyOrSampleCost + spent() / tuning::kSampleDivisor,
                                 budget, sample);
  };
  return sample == nullptr ? cost_with(*thorough_) : cost_with(*thorough_) / cost_with(*quick_);
}

/// A sample is taken on one thread, so the further the thorough way is behind, the later the next one comes.
void AdaptiveExploration::choose_leader(const ForeignSample* sample, Budget& budget) {
  const auto wait_for = [&, now = spent()](double factor) {
    next_choice_ = static_cast<std::uint64_t>(factor * static_cast<double>(now));
  };
  wait_for(tuning::kUsualGrowthBetweenSamples);
  if (!quick_) start(false, budget);
  // After a new start, the leader too may be behind.
  for (std::unique_ptr<Exploration>* const each : {&thorough_, &quick_}) {
    let_trail(*each, budget);
    if (*each && (*each)->search().complete()) {
      leader_ = each->get();
      return;
    }
    if (is_decided_) {
      leader_ = quick_ ? quick_.get() : thorough_.get();
      return;
    }
  }
  const double cost_of_proofs = relative_cost_of_proofs(sample, budget);
  leader_ = cost_of_proofs < 1 ? thorough_.get() : quick_.get();
  // While little has been spent, a late sample wastes little.
  const double shortest_wait = spent() < tuning::kCostForFrequentSamples ? tuning::kUsualGrowthBetweenSamples : 1;
  if (leader_ == quick_.get())
    wait_for(std::clamp<double>(cost_of_proofs, shortest_wait, tuning::kMostGrowthBetweenSamples));
}

/// Where the quick exploration has too many states, the thorough one may not.
bool AdaptiveExploration::fall_back(const LimitReached& limit, Budget& budget) {
  const bool is_for_room = limit.is_local() || limit.limit() == Limit::kMemory;
  if (!options_.reduce || is_decided_ || leader_ != quick_.get() || !is_for_room) return false;
  is_decided_ = true;
  if (limit.is_local() && leader_->rows() >= tuning::kSmallExplorationRows) learn(leader_->rows(), budget);
  if (!can_prove_) return false;
  if (!thorough_ || thorough_->facts() != facts(true)) start(true, budget);
  leader_ = thorough_.get();
  discarded_ += std::exchange(quick_, nullptr)->cost();
  next_search_for_growth_ = tuning::kSmallExplorationRows;
  proof_of_infinity_.reset();
  return true;
}

}  // namespace causeq
