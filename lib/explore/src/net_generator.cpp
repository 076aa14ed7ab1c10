#include "net_generator.hpp"

#include "causeq/base/parallel.hpp"

namespace causeq {
namespace {

/// In a net that is not fully expanded, a silent run may meet new places for ever.
constexpr std::size_t kEventsInOpenRun = 1024;
constexpr std::size_t kEventsPerThreadInOpenRun = 128;
/// With this many words in the targets of one state, memory is watched between its edges.
constexpr std::size_t kWordsBetweenPolls = 1 << 16;

}  // namespace

NetGenerator::NetGenerator(net::Net& net, ExploreOptions options)
    : net_(net),
      options_(options),
      limits_{net.is_fully_expanded() ? SIZE_MAX : kEventsInOpenRun + kEventsPerThreadInOpenRun * net.breadth,
              net.breadth} {
  if (options.reduce && net.is_fully_expanded()) tables_.emplace(net);
}

void NetGenerator::compile() {
  if (!bit_net_ && !options_.causes && net_.is_fully_expanded() && !may_reduce()) bit_net_ = BitNet::compile(net_);
}

bool NetGenerator::may_reduce() const {
  bool has_silent_move = false;
  const auto note = [&](const net::Move& move) {
    has_silent_move =
        has_silent_move || (options_.observer != nullptr ? !(*options_.observer)(net_, move) : move.label == kTau);
  };
  if (options_.reduce) net_.for_each_move(note);
  return has_silent_move;
}

void NetGenerator::prepare(Budget& budget) {
  budget_ = &budget;
  workers_.resize(std::max<std::size_t>(workers_.size(), worker_count()));
}

NetGenerator::Worker& NetGenerator::worker() {
  std::unique_ptr<Worker>& worker = workers_[worker_index()];
  if (!worker) {
    const auto tracking = [](bool causes) { return causes ? net::Tracking::kCauses : net::Tracking::kCounts; };
    worker = std::make_unique<Worker>(Worker{.marking = net::Marking(tracking(options_.causes))});
    if (options_.reduce)
      worker->confluence.emplace(net_, tables_ ? &*tables_ : nullptr,
                                 tracking(options_.causes || options_.reduce_as_with_causes), limits_,
                                 options_.observer);
  }
  return *worker;
}

bool NetGenerator::expand(StateView state, Access access, Successors& out) {
  if (bit_net_ && bit_net_->expand(state, out)) return true;
  net::Rules rules(net_, access, *budget_);
  try {
    generate(rules, state, out, nullptr);
    return true;
  } catch (const net::NeedsExclusiveAccess&) {
    return false;
  }
}

void NetGenerator::generate(net::Rules& rules, StateView state, Successors& out, const Request* request) {
  Worker& mine = worker();
  net::TokenGame& game = mine.game;
  game.open(rules, state);
  if (options_.causes || options_.reduce || request != nullptr) {
    generate_in_place(rules, mine, state, out, request);
  } else {
    const bool large = game.firings().size() * state.size() > kWordsBetweenPolls;
    for (const net::Firing& firing : game.firings()) {
      if (large) rules.budget().poll();
      out.add(firing.label(), game.fire(rules, firing));
    }
  }
  if (game.terminates(net_)) {
    out.add(kTerminate, game.sink(net_));
    if (request != nullptr) request->journal.emplace_back();
  }
}

void NetGenerator::load(Worker& worker) {
  worker.marking.load(net_, worker.game.marked(), worker.game.values());
  if (worker.confluence) worker.confluence->loaded(worker.marking);
}

bool NetGenerator::mark_confluent(Worker& worker, std::size_t at_most) {
  const std::span<const net::Firing> firings = worker.game.firings();
  worker.confluent.assign(firings.size(), false);
  if (!worker.confluence) return false;
  // Enabled events of one thread are rivals. Seeing that here keeps a wide choice from costing a proof for each.
  worker.doers.clear();
  for (const net::Firing& firing : firings) {
    for (const net::Move* move : firing.moves()) worker.doers.push_back(move->place());
  }
  std::ranges::sort(worker.doers);
  const auto is_contested = [&](const net::Move* move) {
    const auto [first, last] = std::equal_range(worker.doers.begin(), worker.doers.end(), move->place());
    return last - first > 1;
  };
  load(worker);
  std::size_t found = 0;
  for (std::size_t i = 0; i < firings.size() && found < at_most; ++i) {
    if (i % 256 == 255) budget_->poll();
    if (std::ranges::any_of(firings[i].moves(), is_contested)) continue;
    worker.confluent[i] = worker.confluence->is_confluent(worker.marking, firings[i]);
    found += worker.confluent[i] ? 1 : 0;
  }
  return found != 0;
}

bool NetGenerator::has_confluent_event(StateView state, Budget& budget) {
  prepare(budget);
  budget.poll();
  net::Rules rules(net_, Access::kExclusive, budget);
  Worker& mine = worker();
  mine.game.open(rules, state);
  return mark_confluent(mine, 1);
}

/// A stored state keeps all its events, which is what the root condition asks for, and keeps a silent cycle from
/// starving the rest. The confluent ones all lead to states that are equivalent to this one, so one of them will do,
/// provided that its run of confluent events ends in a state that has no more of them. A run that is stopped in a
/// silent cycle does for those that it has taken.
void NetGenerator::generate_in_place(net::Rules& rules, Worker& worker, StateView state, Successors& out,
                                     const Request* request) {
  const std::span<const net::Firing> firings = worker.game.firings();
  if (request != nullptr && std::ranges::none_of(firings, request->wanted)) return;
  Journal* const journal = request == nullptr ? nullptr : &request->journal;
  const auto count = [&](net::PlaceId place) { return net_.layout().count(state, place); };
  const Reach reach = mark_confluent(worker) ? Reach::kEverywhere : Reach::kNearby;
  worker.covered.assign(firings.size(), false);
  std::size_t words = 0;
  for (std::size_t i = 0; i < firings.size(); ++i) {
    if (worker.covered[i] || (request != nullptr && !request->wanted(firings[i]))) continue;
    net::FiredEvent first{firings[i], {}};
    do {
      const bool ended = add_edge(rules, worker, first, reach, out, journal);
      for (std::size_t later = i + 1; worker.confluent[i] && later < firings.size(); ++later) {
        if (worker.confluent[later] && (ended || worker.confluence->has_fired(firings[later])))
          worker.covered[later] = true;
      }
      words += worker.target.size() + worker.key.size();
      if (words > kWordsBetweenPolls) rules.budget().poll();
    } while (options_.causes && net::next_choice(net_, count, first.firing, first.choice));
  }
}

bool NetGenerator::add_edge(net::Rules& rules, Worker& worker, const net::FiredEvent& first, Reach reach,
                            Successors& out, Journal* journal) {
  std::vector<net::FiredEvent>* events = journal == nullptr ? nullptr : &journal->emplace_back(1, first);
  load(worker);
  worker.marking.fire(rules, first.firing, first.choice);
  reduction::Confluence::Run run;
  if (worker.confluence) run = worker.confluence->settle(rules, worker.marking, reach, events);
  if (run.events != 0 && !has_skipped()) skipped_.store(true, std::memory_order_relaxed);
  worker.marking.store(net_, worker.target);
  if (options_.causes && first.firing.label() != kTerminate) {
    worker.key.assign(1, index(first.firing.label()));
    worker.marking.flow().encode(worker.key);
    out.add(worker.key, worker.target);
  } else {
    out.add(first.firing.label(), worker.target);
  }
  return !run.cut;
}

void NetGenerator::expand_some(StateView state, Filter wanted, Successors& out, Journal& journal, Budget& budget) {
  prepare(budget);
  net::Rules rules(net_, Access::kExclusive, budget);
  const Request request{wanted, journal};
  generate(rules, state, out, &request);
}

Effect NetGenerator::effect_of(std::span<const std::uint32_t> key) {
  return {id_at<LabelId>(key.front()), Flow::decode(key.subspan(1))};
}

std::vector<net::FiredEvent> NetGenerator::events_of(StateView state, LabelId label, std::span<const std::uint32_t> key,
                                                     StateView target, Budget& budget) {
  const LabelId action = key.empty() ? label : id_at<LabelId>(key.front());
  Successors edges;
  Journal journal;
  expand_some(
      state, [&](const net::Firing& firing) { return firing.label() == action; }, edges, journal, budget);
  std::span<const std::uint32_t> keys = edges.keys();
  for (std::size_t i = 0; i < journal.size(); ++i) {
    bool same_label = edges.entries()[i].label == label;
    if (edges.entries()[i].label == kNo<LabelId>) same_label = std::ranges::equal(Successors::next_key(keys), key);
    if (same_label && std::ranges::equal(edges.target(i), target)) return std::move(journal[i]);
  }
  throw InternalError("an edge of the graph cannot be replayed");
}

}  // namespace causeq
