// Breadth-first search never gets deep in a wide system, and a run does at once. Lengths follow the sequence of Luby,
// Sinclair and Zuckerman, which spends equally on each scale. Random speeds, and priorities as in Burckhardt's PCT, let
// some threads get far ahead of others, which a uniform choice hardly ever does.
#include <fmt/core.h>

#include "causeq/base/tuning.hpp"
#include "causeq/methods/methods.hpp"
#include "monitor.hpp"
#include "schedules.hpp"

namespace causeq {
namespace {

/// 1, 1, 1, 1, 4, 1, 1, 1, 1, 4, ..., 16, ...
class Lengths {
 public:
  std::size_t next() {
    const std::size_t scale = scale_;
    scale_ = (runs_ + 1) % (scale_ * kBase) == 0 ? scale_ * kBase : 1;
    if (scale_ == 1) ++runs_;
    return scale * tuning::kShortestRandomRun;
  }

 private:
  static constexpr std::size_t kBase = 4;
  std::size_t runs_ = 0;
  std::size_t scale_ = 1;
};

/// The random runs of one side.
class Sampler {
 public:
  Sampler(System& system, std::unique_ptr<Monitor> monitor, Budget& budget)
      : runner_(system, budget), monitor_(std::move(monitor)) {}

  [[nodiscard]] Work work() const { return work_; }
  [[nodiscard]] bool has_done_enough() const { return length_ >= tuning::kRandomRunsOfLongest * longest(); }

  [[nodiscard]] std::size_t longest() const {
    return std::min(tuning::kLongestRandomRun, runner_.budget().limits().max_states.value_or(UINT64_MAX));
  }

  Task<std::optional<Outcome>> try_run() {
    length_ = lengths_.next();
    const std::size_t length = std::min(length_, longest());
    Work before = runner_.budget().spent();
    WatchedRun run(runner_, *monitor_, schedule(length));
    for (std::size_t counted = 0; run.is_open() && run.events().size() < length;) {
      while (run.is_open() && run.events().size() < length &&
             runner_.budget().spent() - before < tuning::kWorkBetweenPausesOfRun)
        run.take(runner_.next());
      uses_.resize(runner_.system().net().move_count());
      for (; counted < run.events().size(); ++counted) ++uses_[run.events()[counted].both[0]->id];
      if (!run.is_open() || counted >= length) break;
      work_ += runner_.budget().spent() - before;
      co_yield Pause{};
      before = runner_.budget().spent();
    }
    std::optional<Run> found = std::move(run).end();
    std::optional<Outcome> outcome;
    if (found) outcome = shorten_and_confirm(runner_, *monitor_, std::move(*found), Method::kRandomRuns);
    work_ += runner_.budget().spent() - before + tuning::kWorkPerTurn;
    co_return outcome;
  }

 private:
  /// Each length gets each kind of schedule in turn.
  Runner::Schedule schedule(std::size_t length) {
    const std::size_t turn = turns_[length]++;
    return [this, turn, seed = random_()](const net::Move& move, Runner::Key now) {
      const auto band = static_cast<Runner::Key>(turn % 5 == 4 ? Monitor::Urgency::kUsual : monitor_->urgency(move));
      return band * kKeyBand + key(turn, seed, move, now) % kKeyBand;
    };
  }

  /// A speed for each place; the least used move first; a priority for each move; or a uniform choice.
  Runner::Key key(std::size_t turn, std::uint64_t seed, const net::Move& move, Runner::Key now) {
    const auto fixed_for_run = [&](std::uint32_t id) { return mix(mix(seed, id), seed); };
    switch (turn % 4) {
      case 0: return after_random_delay(now, random_, fixed_for_run(index(move.place())) % tuning::kSpeedsOfThreads);
      case 1: return (index(move.id) < uses_.size() ? Runner::Key{uses_[move.id]} << 16 : 0) + random_() % (1 << 16);
      case 2: return fixed_for_run(index(move.id));
      default: return after_random_delay(now, random_);
    }
  }

  Runner runner_;
  std::unique_ptr<Monitor> monitor_;
  Random random_;
  Lengths lengths_;
  std::size_t length_ = 0;  ///< that the last run was to have
  Work work_ = 0;
  IdVector<net::MoveId, std::uint32_t> uses_;
  std::map<std::size_t, std::size_t> turns_;
};

}  // namespace

Task<Outcome> methods::random_runs(Query query) {
  std::deque<Sampler> samplers;
  for (const Hand hand : query.implementations()) {
    samplers.emplace_back(query.system(hand),
                          query.question == Question::kProperty ? property_monitor(query) : trace_monitor(query, hand),
                          query.budget);
  }
  // Each side gets the same work, since it may cost far more to follow the runs of one than those of the other.
  while (true) {
    Sampler& sampler = *std::ranges::min_element(samplers, {}, &Sampler::work);
    if (sampler.has_done_enough())
      co_return Outcome::gave_up(fmt::format("it found nothing in runs of up to {} events", sampler.longest()));
    try {
      std::optional<Outcome> outcome = co_await sampler.try_run();
      if (outcome) co_return std::move(*outcome);
    } catch (const InputError& fault) {
      co_return Outcome::gave_up(fault);
    }
    co_yield Pause{};
  }
}

}  // namespace causeq
