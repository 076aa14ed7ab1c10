#include "causeq/temporal/round_robin.hpp"

#include <random>
#include <unordered_set>

#include "causeq/base/hash.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/net/threads.hpp"
#include "causeq/net/token_game.hpp"

namespace causeq::temporal {
namespace {

using net::Firing;
using End = Outlasting::End;

class RoundRobin {
 public:
  RoundRobin(System& system, Assumptions& assumptions, Schedule schedule, const certify::Slice* slice, Budget& budget)
      : net_(system.net()),
        assumptions_(assumptions),
        schedule_(schedule),
        slice_(slice),
        rules_(net_, Access::kExclusive, budget),
        state_(net_.initial()) {
    open();
  }

  Run make(const Run& own) && {
    if (!follow(own.stem) || (slice_ != nullptr && own.end == End::kOpen)) return {std::move(events_)};
    std::mt19937_64 random(schedule_.seed);
    for (std::size_t i = 0; i < schedule_.random_events && !game_.firings().empty(); ++i)
      fire(game_.firings()[random() % game_.firings().size()]);

    Interner<StateId, Word> starts;
    for (std::vector<std::size_t> lengths; lengths.size() < schedule_.rounds;) {
      const auto [round, is_new] = starts.insert(state_);
      if (!is_new) return closed_at(lengths[index(round)], own.end);
      lengths.push_back(events_.size());
      if (!follow(own.loop)) break;
      play_a_round();
    }
    return {std::move(events_)};
  }

 private:
  [[nodiscard]] Run closed_at(std::size_t stem, End of_slice) const {
    const auto loop = events_.begin() + static_cast<std::ptrdiff_t>(stem);
    const bool terminates = of_slice == End::kTerminates || game_.terminates(net_);
    return {{events_.begin(), loop},
            {loop, events_.end()},
            loop != events_.end() ? End::kLoops
            : terminates          ? End::kTerminates
                                  : End::kRests};
  }

  void open() {
    rules_.budget().poll();
    game_.open(rules_, net_.layout(), state_);
    rules_.budget().spend(tuning::kWorkPerFairEvent + game_.firings().size() + game_.marked().size());
  }

  void fire(Firing event) {
    for (const AssumptionId assumption : duty_of(event).serves) served_.insert(assumption);
    const StateView next = game_.fire(rules_, event);
    state_.assign(next.begin(), next.end());
    events_.push_back(event);
    open();
  }

  bool follow(std::span<const Firing> events) {
    return std::ranges::all_of(events, [&](const Firing& event) {
      if (std::ranges::count(game_.firings(), event) == 0) return false;
      fire(event);
      return true;
    });
  }

  const Assumptions::Duty& duty_of(const Firing& event) {
    const net::Move& move = *event.both[0];
    if (index(move.id) >= duties_.size()) duties_.resize(net_.move_count());
    std::optional<Assumptions::Duty>& duty = duties_[move.id];
    return duty ? *duty : duty.emplace(assumptions_.of(move));
  }

  [[nodiscard]] std::uint64_t lot(std::uint32_t id) const { return mix(mix(schedule_.seed, id), schedule_.seed); }

  /// Whether an event is taken although no assumption asks for it.
  bool is_wanted(const Firing& event) {
    return duty_of(event).is_due || lot(index(event.label())) % 3 < schedule_.seed % 4;
  }

  /// Takes the event with the highest priority among those that `accepts`, if there is one.
  bool take(FunctionRef<bool(const Firing&)> accepts) {
    std::optional<Firing> best;
    for (const Firing& event : game_.firings()) {
      if ((slice_ != nullptr && slice_->has(*event.both[0])) || !accepts(event)) continue;
      if (!best || lot(index(event.both[0]->id)) > lot(index(best->both[0]->id))) best = event;
    }
    if (best) fire(*best);
    return best.has_value();
  }

  /// Each assumption is served once a round: a strong one as soon as it is enabled, a weak one if it still is at the
  /// end.
  void serve(bool weak_ones_too) {
    const auto is_owed = [&](AssumptionId assumption) {
      return (weak_ones_too || assumptions_.is_strong(assumption)) && !served_.contains(assumption);
    };
    while (take([&](const Firing& event) { return std::ranges::any_of(duty_of(event).serves, is_owed); })) continue;
  }

  void play_a_round() {
    served_.clear();
    std::vector<net::Thread> threads;
    for (const Firing& event : game_.firings()) {
      for (const net::Thread thread : threads_of(net_, event)) {
        if (threads.empty() || threads.back() != thread) threads.push_back(thread);
      }
    }
    std::ranges::stable_sort(threads, {}, [&](net::Thread thread) { return lot(index(thread.place)); });
    for (std::size_t next = 0; next < threads.size(); ++next) {
      serve(false);
      const net::Thread thread = threads[next];
      const bool has_moved = take([&](const Firing& event) {
        return std::ranges::count(event.moves(), thread.place, &net::Move::place) != 0 && is_wanted(event) &&
               std::ranges::count(threads_of(net_, event), thread) != 0;
      });
      // The other threads of its token have gone along with it.
      for (std::size_t later = next + 1; has_moved && later < threads.size(); ++later) {
        if (threads[later].place != thread.place) break;
        const net::Threads places = net::after(net_, events_.back(), threads[later], 1);
        threads[later] = places.empty() ? net::Thread{net::kSink} : places.front();
      }
    }
    serve(true);
  }

  net::Net& net_;
  Assumptions& assumptions_;
  Schedule schedule_;
  const certify::Slice* slice_;
  net::Rules rules_;
  net::TokenGame game_;
  State state_;
  std::vector<Firing> events_;
  IdVector<net::MoveId, std::optional<Assumptions::Duty>> duties_;
  std::unordered_set<AssumptionId> served_;  ///< in this round
};

}  // namespace

Run fair_run(System& system, Assumptions& assumptions, Schedule schedule, Budget& budget) {
  return RoundRobin(system, assumptions, schedule, nullptr, budget).make({});
}

Run fair_run(System& system, Assumptions& assumptions, Schedule schedule, const certify::Slice& slice, const Run& own,
             Budget& budget) {
  assert(schedule.random_events == 0);
  return RoundRobin(system, assumptions, schedule, &slice, budget).make(own);
}

}  // namespace causeq::temporal
