#include "adaptive_exploration.hpp"

#include "causeq/base/tuning.hpp"

namespace causeq {

AdaptiveExploration::AdaptiveExploration(net::Net& net, ExploreOptions options, Budget& budget)
    : net_(net), options_(options), next_search_for_growth_(tuning::kEdgesBeforeRefusingInfinite) {
  const bool is_told = options.confluence_test != ConfluenceTest::kAdaptive;
  if (options.reduce) learn(is_told ? tuning::kSmallExplorationRows : 0, budget);
  start(can_prove_ && options.confluence_test != ConfluenceTest::kStatic, budget);
  is_decided_ = is_told;
}

std::uint64_t AdaptiveExploration::spent() const {
  return discarded_ + (static_ ? static_->cost() : 0) + (dynamic_ ? dynamic_->cost() : 0);
}

bool AdaptiveExploration::is_review_due() const {
  if (!options_.reduce || options_.confluence_test != ConfluenceTest::kAdaptive ||
      active_->rows() < tuning::kLeastRowsToSample)
    return false;
  if (active_->facts().proves && active_->is_thin()) return false;
  return next_review_ == 0
             ? spent() >= tuning::kSmallExplorationCost || active_->rows() >= tuning::kSmallExplorationRows
             : spent() >= next_review_;
}

void AdaptiveExploration::grow(Extent extent, Budget& budget) {
  while (!active_->search().has_reached(extent)) {
    proof_of_infinity_.reset();
    try {
      if (is_review_due()) {
        review(nullptr, budget);
        continue;
      }
      if (active_->search().work() >= next_search_for_growth_) refuse_if_infinite(budget);
      // Nothing is known yet of what a whole batch of proofs would cost.
      const bool is_untried = next_review_ == 0 && active_->facts().proves;
      active_->step(is_untried ? std::max(tuning::kLeastRowsToSample, active_->rows()) : SIZE_MAX, budget);
    } catch (const LimitReached& limit) {
      if (!fall_back(limit, budget)) throw;
    }
  }
  if (active_->search().complete()) (active_ == static_.get() ? dynamic_ : static_).reset();
}

void AdaptiveExploration::account_for(std::uint64_t cost, const StateSample& sample, Budget& budget) {
  discarded_ += cost;
  if (is_review_due()) review(active_ == static_.get() ? &sample : nullptr, budget);
}

void AdaptiveExploration::refuse_if_infinite(Budget& budget) {
  if (!budget.limits().max_states) proof_of_infinity_ = active_->pump(Edges::kAll, budget);
  if (proof_of_infinity_)
    throw LimitReached(Limit::kStates, "the system has infinitely many states (--max-states makes the search go on)");
  next_search_for_growth_ = tuning::kRoundGrowth * active_->search().work();
}

/// Expands the net as far as `expand_net` allows for `states`, and builds its tables if it is then complete. Mail is
/// analysed only if `states` is not 0.
void AdaptiveExploration::learn(std::size_t states, Budget& budget) {
  reduction::expand_net(net_, states, budget);
  if (!net_.is_fully_expanded() || net_.may_select) return;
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

/// A silent cycle that runs keep going round costs much and saves little, so the static test stops there.
void AdaptiveExploration::learn_stops() {
  std::set<net::MoveId> stops = all_stops_.empty() ? std::set<net::MoveId>{} : all_stops_.back();
  const std::size_t known = stops.size();
  for (const auto& [move, cuts] : active_->cuts().in_cycles) {
    if (cuts * tuning::kRowsPerCycleCut >= active_->rows()) stops.insert(move);
  }
  if (stops.size() != known) all_stops_.push_back(std::move(stops));
}

/// The new exploration becomes active if none is, or if it replaces the active one.
void AdaptiveExploration::start(bool proves, Budget& budget) {
  std::unique_ptr<Exploration>& slot = proves ? dynamic_ : static_;
  auto fresh = std::make_unique<Exploration>(net_, options_, facts(proves), budget);
  if (active_ == slot.get() || active_ == nullptr) active_ = fresh.get();
  if (slot) discarded_ += slot->cost();
  slot = std::move(fresh);
}

/// Restarts `exploration` if more is now known about the net, and it has cost little or would cost less than half.
void AdaptiveExploration::restart_if_better(Exploration& exploration, Budget& budget) {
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

void AdaptiveExploration::run_standby(std::unique_ptr<Exploration>& standby, Budget& budget) {
  const std::uint64_t allowed = tuning::kLeastStandbyOrSampleCost + spent() / tuning::kStandbyDivisor;
  Budget quiet(budget, UINT64_MAX);
  try {
    while (!standby->search().complete() && standby->cost() < allowed) {
      const std::uint64_t per_row = 1 + standby->cost() / (1 + standby->rows());
      standby->step(1 + std::min<std::uint64_t>(standby->rows(), (allowed - standby->cost()) / per_row), quiet);
    }
  } catch (const InputError&) {
    active_ = standby.get();
    throw;
  } catch (const LimitReached& limit) {
    if (!limit.is_local()) throw;
    discarded_ += std::exchange(standby, nullptr)->cost();
    is_decided_ = true;
  }
}

void AdaptiveExploration::review(const StateSample* sample, Budget& budget) {
  next_review_ = std::max(tuning::kSmallExplorationCost, 2 * spent());
  learn(tuning::kSmallExplorationRows + spent() / tuning::kCostPerStateOfExpansion +
            tuning::kStatesOfExpansionPerLongRun * active_->cuts().overlong,
        budget);
  learn_stops();
  for (Exploration* const exploration : {static_.get(), dynamic_.get()}) {
    if (exploration != nullptr) restart_if_better(*exploration, budget);
  }
  if (is_decided_ || !can_prove_) return;
  if (!dynamic_) start(true, budget);
  if (spent() < tuning::kSmallExplorationCost || reduction::is_too_broad_for_all_orders(net_, budget)) {
    active_ = dynamic_.get();
    return;
  }
  if (spent() >= next_choice_) choose_active(sample, budget);
}

double AdaptiveExploration::relative_cost_of_proofs(const StateSample* sample, Budget& budget) const {
  if (static_->rows() < tuning::kLeastRowsToSample) return 0;
  const auto cost_with = [&](const Exploration& way) {
    return static_->relative_cost(way.facts(), tuning::kLeastStandbyOrSampleCost + spent() / tuning::kSampleDivisor,
                                  budget, sample);
  };
  return sample == nullptr ? cost_with(*dynamic_) : cost_with(*dynamic_) / cost_with(*static_);
}

/// A sample is taken on one thread, so the worse the dynamic test does in it, the later the next one comes.
void AdaptiveExploration::choose_active(const StateSample* sample, Budget& budget) {
  const auto wait_for = [&, now = spent()](double factor) {
    next_choice_ = static_cast<std::uint64_t>(factor * static_cast<double>(now));
  };
  wait_for(tuning::kUsualGrowthBetweenSamples);
  if (!static_) start(false, budget);
  // After a restart, the active exploration too may have had less than the standby share.
  for (std::unique_ptr<Exploration>* const each : {&dynamic_, &static_}) {
    run_standby(*each, budget);
    if (*each && (*each)->search().complete()) {
      active_ = each->get();
      return;
    }
    if (is_decided_) {
      active_ = static_ ? static_.get() : dynamic_.get();
      return;
    }
  }
  const double cost_of_proofs = relative_cost_of_proofs(sample, budget);
  active_ = cost_of_proofs < 1 ? dynamic_.get() : static_.get();
  // While little has been spent, a late sample wastes little.
  const double shortest_wait = spent() < tuning::kCostForFrequentSamples ? tuning::kUsualGrowthBetweenSamples : 1;
  if (active_ == static_.get())
    wait_for(std::clamp<double>(cost_of_proofs, shortest_wait, tuning::kMostGrowthBetweenSamples));
}

/// When the static test runs into a limit on states or memory, the dynamic test may still stay within it.
bool AdaptiveExploration::fall_back(const LimitReached& limit, Budget& budget) {
  const bool is_for_room = limit.is_local() || limit.limit() == Limit::kMemory;
  if (!options_.reduce || is_decided_ || active_ != static_.get() || !is_for_room) return false;
  is_decided_ = true;
  if (limit.is_local() && active_->rows() >= tuning::kSmallExplorationRows) learn(active_->rows(), budget);
  if (!can_prove_) return false;
  if (!dynamic_ || dynamic_->facts() != facts(true)) start(true, budget);
  active_ = dynamic_.get();
  discarded_ += std::exchange(static_, nullptr)->cost();
  next_search_for_growth_ = tuning::kEdgesBeforeRefusingInfinite;
  proof_of_infinity_.reset();
  return true;
}

}  // namespace causeq
