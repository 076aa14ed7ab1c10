#include "adaptive_exploration.hpp"

namespace causeq {
namespace {

/// Up to this cost and so many rows, the thorough exploration is left alone. Reviews then come at each doubling.
constexpr std::uint64_t kSmallCost = 1 << 18;
constexpr std::size_t kFewRows = 1024;
/// Fewer rows make no sample.
constexpr std::size_t kFewestRows = 8;

// The shares of all that has been spent which may go on the exploration that trails, on a sample, and on the mail.
constexpr std::uint64_t kTrailingShare = 128;
constexpr std::uint64_t kSampleShare = 256;
constexpr std::uint64_t kMailShare = 8;
/// What each may take in any case.
constexpr std::uint64_t kFreeEffort = 1 << 16;
constexpr std::uint64_t kFreeEffortOnMail = 1 << 21;
/// So much earns as much expansion of the net as a state does in `expand_net`.
constexpr std::uint64_t kCostPerState = 1 << 14;
/// A run is stopped for its length only because the net is not whole, so expansion may then take most of the time.
constexpr std::uint64_t kStatesPerOverlongRun = 8;

/// How many edges between states of a few words an infinite system gets, when the user has set no limit.
constexpr std::uint64_t kPatience = 1 << 20;

}  // namespace

AdaptiveExploration::AdaptiveExploration(net::Net& net, ExploreOptions options, Budget& budget)
    : net_(net), options_(options), next_search_for_growth_(kFewRows) {
  const bool is_told = options.confluence_test != ConfluenceTest::kAdaptive;
  if (options.reduce) learn(is_told ? kFewRows : 0, budget);
  start(can_prove_ && options.confluence_test != ConfluenceTest::kStatic, budget);
  is_decided_ = is_told;
}

std::uint64_t AdaptiveExploration::spent() const {
  return discarded_ + (quick_ ? quick_->cost() : 0) + (thorough_ ? thorough_->cost() : 0);
}

bool AdaptiveExploration::is_review_due() const {
  if (!options_.reduce || options_.confluence_test != ConfluenceTest::kAdaptive || leader_->rows() < kFewestRows)
    return false;
  if (leader_->facts().proves && leader_->is_thin()) return false;
  return next_review_ == 0 ? spent() >= kSmallCost || leader_->rows() >= kFewRows : spent() >= next_review_;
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
      leader_->step(is_untried ? std::max(kFewestRows, leader_->rows()) : SIZE_MAX, budget);
    } catch (const LimitReached& limit) {
      if (!fall_back(limit, budget)) throw;
    }
  }
  if (leader_->search().complete()) (leader_ == quick_.get() ? thorough_ : quick_).reset();
}

void AdaptiveExploration::account_for(std::uint64_t cost, const StateSample& sample, Budget& budget) {
  discarded_ += cost;
  if (is_review_due()) review(leader_ == quick_.get() ? &sample : nullptr, budget);
}

void AdaptiveExploration::refuse_if_infinite(Budget& budget) {
  if (!budget.limits().max_states && leader_->search().work() >= kPatience)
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
  const std::uint64_t effort = kFreeEffortOnMail + spent() / kMailShare;
  const bool keeps_causes = options_.causes || options_.reduce_as_with_causes;
  if (states == 0 || keeps_causes || net_.has_contexts() || effort / 2 < effort_on_mail_) return;
  reduction::MailFacts mail(*tables_, options_.observer, effort, budget);
  effort_on_mail_ = mail.is_complete() ? UINT64_MAX : effort;
  if (!mail.is_empty()) mail_ = &all_mail_.emplace_back(std::move(mail));
}

/// A silent cycle that runs keep going round costs much and saves little, so the quick way breaks it.
void AdaptiveExploration::learn_stops() {
  constexpr std::size_t kRowsPerCut = 64;
  std::set<net::MoveId> stops = all_stops_.empty() ? std::set<net::MoveId>{} : all_stops_.back();
  const std::size_t known = stops.size();
  for (const auto& [move, cuts] : leader_->cuts().in_cycles) {
    if (cuts * kRowsPerCut >= leader_->rows()) stops.insert(move);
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
  constexpr std::uint64_t kLittle = 4 * kSmallCost;
  const reduction::NetFacts known = facts(exploration.facts().proves);
  if (known == exploration.facts() ||
      (!known.proves && known.mail == nullptr && known.stops == exploration.facts().stops))
    return;
  if (exploration.cost() <= std::max(kLittle, spent() / kTrailingShare) || exploration.rows() < kFewestRows ||
      exploration.relative_cost(known, kFreeEffort + spent() / kSampleShare, budget) < 0.5) {
    start(known.proves, budget);
  }
}

void AdaptiveExploration::let_trail(std::unique_ptr<Exploration>& trailer, Budget& budget) {
  const std::uint64_t allowed = kFreeEffort + spent() / kTrailingShare;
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

void AdaptiveExploration::review(const StateSample* sample, Budget& budget) {
  next_review_ = std::max(kSmallCost, 2 * spent());
  learn(kFewRows + spent() / kCostPerState + kStatesPerOverlongRun * leader_->cuts().overlong, budget);
  learn_stops();
  for (Exploration* const exploration : {quick_.get(), thorough_.get()}) {
    if (exploration != nullptr) renew(*exploration, budget);
  }
  if (is_decided_ || !can_prove_) return;
  if (!thorough_) start(true, budget);
  if (spent() < kSmallCost || reduction::is_too_broad_for_all_orders(net_, budget)) {
    leader_ = thorough_.get();
    return;
  }
  if (spent() >= next_choice_) choose_leader(sample, budget);
}

double AdaptiveExploration::relative_cost_of_proofs(const StateSample* sample, Budget& budget) const {
  if (quick_->rows() < kFewestRows) return 0;
  const auto cost_with = [&](const Exploration& way) {
    return quick_->relative_cost(way.facts(), kFreeEffort + spent() / kSampleShare, budget, sample);
  };
  return sample == nullptr ? cost_with(*thorough_) : cost_with(*thorough_) / cost_with(*quick_);
}

/// A sample is taken on one thread, so the further the thorough way is behind, the later the next one comes.
void AdaptiveExploration::choose_leader(const StateSample* sample, Budget& budget) {
  constexpr double kUsualWait = 3;
  constexpr double kLongestWait = 7;
  constexpr std::uint64_t kWorthHaste = 8 * kSmallCost;
  const auto wait_for = [&, now = spent()](double factor) {
    next_choice_ = static_cast<std::uint64_t>(factor * static_cast<double>(now));
  };
  wait_for(kUsualWait);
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
  const double shortest_wait = spent() < kWorthHaste ? kUsualWait : 1;
  if (leader_ == quick_.get()) wait_for(std::clamp(cost_of_proofs, shortest_wait, kLongestWait));
}

/// Where the quick exploration has too many states, the thorough one may not.
bool AdaptiveExploration::fall_back(const LimitReached& limit, Budget& budget) {
  const bool is_for_room = limit.is_local() || limit.limit() == Limit::kMemory;
  if (!options_.reduce || is_decided_ || leader_ != quick_.get() || !is_for_room) return false;
  is_decided_ = true;
  if (limit.is_local() && leader_->rows() >= kFewRows) learn(leader_->rows(), budget);
  if (!can_prove_) return false;
  if (!thorough_ || thorough_->facts() != facts(true)) start(true, budget);
  leader_ = thorough_.get();
  discarded_ += std::exchange(quick_, nullptr)->cost();
  next_search_for_growth_ = kFewRows;
  proof_of_infinity_.reset();
  return true;
}

}  // namespace causeq
