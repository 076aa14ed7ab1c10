// Decides how much reduction pays, by counting work and never time.
//
// Proofs in each state can make a graph exponentially smaller, or fail all along and make it fifty times slower. So two
// explorations run: one with the *dynamic* confluence test, which tries such proofs, and one with the *static* test,
// which uses only what holds in every state. Either graph is right. The one that a sample shows to be cheaper is
// *active*. The other is on *standby* with a small share of the work, in case the sample was wrong. The first to be
// complete gives the graph.
#pragma once

#include <deque>

#include "exploration.hpp"

namespace causeq {

class AdaptiveExploration {
 public:
  AdaptiveExploration(net::Net& net, ExploreOptions options, Budget& budget);

  /// Until the active exploration has reached `extent`. If it throws, the one that met the fault or limit is active.
  void grow(Extent extent, Budget& budget);

  /// Counts `cost`, which has gone on a search elsewhere, as spent, and holds a review if that makes one due. That
  /// search goes the active one's way, and `sample` shows better than its own states where it has got to.
  void account_for(std::uint64_t cost, const StateSample& sample, Budget& budget);

  [[nodiscard]] const Exploration& active() const { return *active_; }
  /// Set if `grow` has given up because the system is infinite.
  [[nodiscard]] const std::optional<Pump>& proof_of_infinity() const { return proof_of_infinity_; }

 private:
  [[nodiscard]] std::uint64_t spent() const;
  [[nodiscard]] bool is_review_due() const;
  void review(const StateSample* sample, Budget& budget);
  void choose_active(const StateSample* sample, Budget& budget);
  [[nodiscard]] double relative_cost_of_proofs(const StateSample* sample, Budget& budget) const;
  void refuse_if_infinite(Budget& budget);
  void learn(std::size_t states, Budget& budget);
  [[nodiscard]] reduction::NetFacts facts(bool proves) const {
    return {tables_, mail_, proves, proves || all_stops_.empty() ? nullptr : &all_stops_.back()};
  }
  void learn_stops();
  void start(bool proves, Budget& budget);
  void restart_if_better(Exploration& exploration, Budget& budget);
  void run_standby(std::unique_ptr<Exploration>& standby, Budget& budget);
  bool fall_back(const LimitReached& limit, Budget& budget);

  net::Net& net_;
  ExploreOptions options_;
  // All versions are kept, since an exploration may still use an older one. A review adds at most one of each.
  std::deque<reduction::Dependencies> all_tables_;
  std::deque<reduction::MailFacts> all_mail_;
  std::deque<std::set<net::MoveId>> all_stops_;
  const reduction::Dependencies* tables_ = nullptr;
  const reduction::MailFacts* mail_ = nullptr;
  std::uint64_t effort_on_mail_ = 0;  ///< the allowance of the last analysis; `UINT64_MAX` once one has finished
  bool can_prove_ = false;

  std::unique_ptr<Exploration> static_;
  std::unique_ptr<Exploration> dynamic_;
  Exploration* active_ = nullptr;
  bool is_decided_ = false;      ///< whether the choice of a test is final
  std::uint64_t discarded_ = 0;  ///< the cost of explorations that were given up, or are kept elsewhere
  std::uint64_t next_review_ = 0;
  std::uint64_t next_choice_ = 0;
  std::uint64_t next_search_for_growth_;  ///< in `Search::work`
  std::optional<Pump> proof_of_infinity_;
};

}  // namespace causeq
