// Most bugs need only two or three threads. So all others stand still, and what is left is searched whole.
//
// The threads that move are those of a run that stays with one thread for as long as it does something new, and then
// turns to the one that has been woken last. Each round takes a longer such run.
#include <set>

#include "../runs/monitor.hpp"
#include "../runs/schedules.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/methods/methods.hpp"
#include "instance.hpp"

namespace causeq {
namespace {

/// Runs depth first, until `wants_more` says no to an event.
void run_depth_first(Runner& runner, Random& random, std::size_t length,
                     FunctionRef<bool(const net::Firing&)> wants_more) {
  struct Tally {
    std::map<const net::Move*, std::size_t> uses;
    Runner::Key time = 0;
  };
  const auto tally = std::make_shared<Tally>();
  runner.restart([tally, &random](const net::Move& move, Runner::Key) {
    const auto used = tally->uses.find(&move);
    const bool is_stale =
        used != tally->uses.end() && (move.label != kTau || used->second >= tuning::kUsesOfSilentMove);
    return (is_stale ? 2 : 1) * kKeyBand - (tally->time << 16) - random() % (1 << 16);
  });
  while (tally->time++ < length) {
    const std::optional<net::Firing> event = runner.next();
    if (!event || !wants_more(*event)) return;
    for (const net::Move* move : event->moves()) ++tally->uses[move];
    runner.fire(*event);
  }
}

/// Two sides are restricted to the same few actions, and to the silent events that supply those.
Task<std::optional<Outcome>> compare_few_actions(Query query, Runner& runner, Random& random, std::size_t count,
                                                 std::set<std::vector<std::string>>& tried) {
  std::set<std::string> actions;
  run_depth_first(runner, random, count * tuning::kEventsPerActionOfInstance, [&](const net::Firing& event) {
    if (event.label() != kTau) actions.emplace(runner.system().labels().text(event.label()));
    return actions.size() < count;
  });
  Instance instance;
  instance.free.emplace(actions.begin(), actions.end());
  instance.depth = static_cast<std::uint32_t>(count + 1);
  instance.silent = reduction::Cone::Kind::kSupply;
  if (actions.empty() || !tried.insert(*instance.free).second) co_return std::nullopt;
  Outcome outcome = co_await compare_instances(query, instance, Method::kSmallInstances,
                                               count * count * tuning::kWorkOfSmallInstance);
  if (!outcome.is_settled()) co_return std::nullopt;
  co_return outcome;
}

/// One side is searched breadth first, with only the threads moving that are at one of a few places.
Task<std::optional<Outcome>> search_few_threads(Query query, Runner& runner, Random& random, std::size_t count) {
  std::set<net::PlaceId> places;
  run_depth_first(runner, random, count * tuning::kEventsPerActionOfInstance, [&](const net::Firing& event) {
    for (const net::Move* move : event.moves()) places.insert(move->place());
    return places.size() < 2 * count;
  });
  const auto moves = [&](const net::Move* move) { return places.contains(move->place()); };
  const auto uniformly = [&](const net::Move&, Runner::Key now) { return after_random_delay(now, random); };
  const std::unique_ptr<Monitor> monitor = property_monitor(query);
  Work work = 0;
  Interner<StateId, Word> seen;
  for (std::deque<Run> open(1); !open.empty() && work < count * count * tuning::kWorkOfSmallInstance;
       open.pop_front()) {
    const Work before = query.budget.spent();
    WatchedRun run(runner, *monitor, uniformly);
    run.follow(open.front());
    if (run.is_open() && seen.insert(runner.state()).second) {
      const std::size_t known = open.size();
      for (const net::Move* move : runner.moves()) {
        const std::optional<net::Firing> event = moves(move) ? runner.event_of(*move) : std::nullopt;
        if (event && std::ranges::all_of(event->moves(), moves)) open.emplace_back(open.front()).push_back(*event);
      }
      query.budget.spend(runner.moves().size());
      // These threads are stuck. Whether the system is shows only when the others have moved.
      if (open.size() == known) run.go_on(run.events().size() + tuning::kEventsAfterStuckInstance);
    }
    if (std::optional<Run> found = std::move(run).end())
      co_return shorten_and_confirm(runner, *monitor, std::move(*found), Method::kSmallInstances);
    work += query.budget.spent() - before;
    co_yield Pause{};
  }
  co_return std::nullopt;
}

}  // namespace

Task<Outcome> methods::small_instances(Query query) {
  // An instance of a comparison has all the threads, even those that stand still.
  const std::size_t threads = query.system(Hand::kLeft).net().breadth + query.system(Hand::kRight).net().breadth;
  if (query.question != Question::kProperty) co_yield Pause{.foreseen = tuning::kWorkPerThreadOfInstance * threads};
  Random random;
  std::deque<Runner> runners;
  for (const Hand hand : query.implementations()) runners.emplace_back(query.system(hand), query.budget);
  std::set<std::vector<std::string>> tried;
  for (std::size_t count = 2; count <= tuning::kMostActionsOfInstance; count += 1 + count / 4) {
    for (std::size_t turn = 0; turn < tuning::kInstancesOfEachSize; ++turn) {
      Runner& runner = runners[turn % runners.size()];
      Task<std::optional<Outcome>> search = query.question == Question::kProperty
                                                ? search_few_threads(query, runner, random, count)
                                                : compare_few_actions(query, runner, random, count, tried);
      try {
        std::optional<Outcome> outcome = co_await search;
        if (outcome) co_return std::move(*outcome);
      } catch (const InputError& fault) {
        co_return Outcome::gave_up(fault);
      }
      co_yield Pause{};
    }
  }
  co_return Outcome::gave_up("it found nothing while only a few threads move");
}

}  // namespace causeq
