#include "net_generator.hpp"

#include "causeq/base/parallel.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq {
namespace {

/// With this many words in the targets of one state, memory is watched between its edges.
constexpr std::size_t kWordsBetweenPolls = 1 << 16;

}  // namespace

NetGenerator::NetGenerator(net::Net& net, ExploreOptions options, reduction::NetFacts facts)
    : PackedGenerator(net.layout()),
      net_(net),
      options_(options),
      facts_(facts),
      limits_{net.is_fully_expanded()
                  ? SIZE_MAX
                  : tuning::kEventsPerRunInPartialNet + tuning::kEventsPerThreadInPartialNet * net.breadth,
              net.breadth} {}

std::unique_ptr<NetGenerator> NetGenerator::fork() const {
  auto twin = std::make_unique<NetGenerator>(net_, options_, facts_);
  twin->limits_ = limits_;
  twin->set_layout(layout());
  twin->use(bit_net());
  return twin;
}

std::optional<BitNet> NetGenerator::compile(Budget& budget) {
  if (options_.causes || facts_.proves || options_.symmetry != nullptr || !net_.is_fully_expanded())
    return std::nullopt;
  prepare(budget);
  net::Rules rules(net_, Access::kExclusive, budget);
  std::optional<reduction::Confluence>& confluence = worker().confluence;
  return BitNet::compile(
      net_, [&](net::PlaceId place) { return !confluence || confluence->needs_no_reduction(rules, place); },
      [](const net::Firing& firing) { return firing.label(); });
}

std::uint64_t NetGenerator::reduction_work() const {
  std::uint64_t work = 0;
  for (const std::unique_ptr<Worker>& worker : workers_) {
    if (worker && worker->confluence) work += worker->confluence->work();
  }
  return work;
}

Work NetGenerator::work_per_edge() const {
  const Work to_represent = options_.symmetry != nullptr ? options_.symmetry->symmetry().work_per_state() : 0;
  if (options_.causes) return to_represent + tuning::kWorkPerCausalEdge;
  return to_represent + (facts_.proves ? tuning::kWorkPerEdgeWithProofs
                         : bit_net()   ? 1
                                       : tuning::kWorkPerTokenGameEdge);
}

Work NetGenerator::work_beside_edges() const {
  std::uint64_t listed = 0;
  for (const std::unique_ptr<Worker>& worker : workers_) listed += worker ? worker->game.moves_listed() : 0;
  return reduction_work() * tuning::kWorkPerProofStep + listed / tuning::kMovesListedPerWork;
}

reduction::Cuts NetGenerator::cuts() const {
  reduction::Cuts all;
  for (const std::unique_ptr<Worker>& worker : workers_) {
    if (!worker || !worker->confluence) continue;
    for (const auto& [move, count] : worker->confluence->cuts().in_cycles) all.in_cycles[move] += count;
    all.overlong += worker->confluence->cuts().overlong;
  }
  return all;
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
      worker->confluence.emplace(net_, facts_, tracking(options_.causes || options_.reduce_as_with_causes), limits_,
                                 options_.observer);
    if (options_.symmetry != nullptr) worker->representer = options_.symmetry->representer();
  }
  return *worker;
}

bool NetGenerator::expand(StateView state, Access access, Successors& out) {
  if (bit_net() && bit_net()->expand(state, out)) return true;
  net::Rules rules(net_, access, *budget_);
  try {
    if (options_.symmetry == nullptr) {
      generate(rules, state, out, nullptr);
      return true;
    }
    Worker& mine = worker();
    mine.real_edges.clear();
    generate(rules, state, mine.real_edges, nullptr);
    add_representatives(rules, mine, out);
    return true;
  } catch (const net::NeedsExclusiveAccess&) {
    return false;
  }
}

void NetGenerator::add_representatives(net::Rules& rules, Worker& worker, Successors& out) {
  const Successors& edges = worker.real_edges;
  std::span<const std::uint32_t> keys = edges.keys();
  Pacer pacer(rules.budget());
  for (std::size_t i = 0; i < edges.size(); ++i) {
    pacer.step();
    const LabelId label = edges.entries()[i].label;
    const auto key = label == kNo<LabelId> ? Successors::next_key(keys) : std::span<const std::uint32_t>();
    worker.target.assign(edges.target(i).begin(), edges.target(i).end());
    worker.key.assign(key.begin(), key.end());
    if (label != kTerminate) represent(rules, worker);
    key.empty() ? out.add(label, worker.target) : out.add(worker.key, worker.target);
  }
}

const certify::Permutation& NetGenerator::represent(net::Rules& rules, Worker& worker) {
  if (worker.key.empty()) return worker.representer->represent({0, rules, layout(), worker.target}, worker.source);
  Flow flow = effect_of(worker.key).flow;
  const certify::Permutation& permutation = worker.representer->represent({0, rules, layout(), worker.target, &flow});
  worker.key.resize(1);
  flow.encode(worker.key);
  return permutation;
}

NetGenerator::Worker& NetGenerator::open(net::Rules& rules, StateView state) {
  Worker& mine = worker();
  mine.game.open(rules, layout(), state);
  if (mine.representer && !options_.causes) mine.representer->thin_out(mine.game, rules, layout(), state);
  mine.source = state;
  return mine;
}

inline bool NetGenerator::is_plain(net::Rules& rules, Worker& worker, const net::Firing& firing) const {
  if (options_.causes || facts_.proves) return false;
  const auto needs_no_reduction = [&](const net::Move* move) {
    return move == nullptr || worker.confluence->needs_no_reduction(rules, *move);
  };
  return !worker.confluence || (needs_no_reduction(firing.both[0]) && needs_no_reduction(firing.both[1]));
}

void NetGenerator::generate(net::Rules& rules, StateView state, Successors& out, const Request* request) {
  Worker& mine = open(rules, state);
  net::TokenGame& game = mine.game;
  const auto plain = [&](const net::Firing& firing) { return is_plain(rules, mine, firing); };
  if (request != nullptr || ((options_.causes || options_.reduce) && !std::ranges::all_of(game.firings(), plain))) {
    generate_in_place(rules, mine, out, request);
  } else {
    const bool large = game.firings().size() * state.size() > kWordsBetweenPolls;
    for (const net::Firing& firing : game.firings()) {
      if (large) rules.budget().poll();
      out.add(firing.label(), game.fire(rules, firing));
    }
  }
  if (game.terminates(net_)) {
    out.add(kTerminate, game.sink());
    if (request != nullptr) request->journal.emplace_back();
  }
}

NetGenerator::Reach NetGenerator::load(net::Rules& rules, Worker& worker, std::size_t at_most) {
  worker.marking.load(net_, worker.game.marked(), worker.game.values());
  if (!worker.confluence) return Reach::kNearby;
  worker.confluence->loaded(worker.marking);
  const bool has_confluent =
      worker.confluence->find(rules, worker.marking, worker.game.firings(), worker.confluent, at_most);
  return has_confluent ? Reach::kEverywhere : Reach::kNearby;
}

reduction::Confluence::Run NetGenerator::run_from(net::Rules& rules, Worker& worker, const net::FiredEvent& first,
                                                  Reach reach, std::vector<net::FiredEvent>* events) {
  if (options_.causes) {
    worker.marking.load(net_, worker.game.marked(), worker.game.values());
  } else {
    worker.marking.rewind();
  }
  if (worker.confluence) worker.confluence->rewound();
  if (events != nullptr) events->assign(1, first);
  worker.marking.fire(rules, first.firing, first.choice);
  reduction::Confluence::Run run;
  if (worker.confluence) run = worker.confluence->settle(rules, worker.marking, reach, events);
  worker.key.clear();
  if (!options_.causes) {
    worker.marking.store_changes(layout(), worker.source, worker.target);
    return run;
  }
  worker.marking.store(layout(), worker.target);
  if (first.firing.label() != kTerminate) {
    worker.key.push_back(index(first.firing.label()));
    worker.marking.flow().encode(worker.key);
  }
  return run;
}

/// A stored state keeps all its events, which is what the root condition asks for, and keeps a silent cycle from
/// starving the rest. The confluent ones all lead to states that are equivalent to this one, so the edge of one
/// will do for those that its run has taken. Any other might be put off for ever, even if the run was not cut: it may
/// have left the tables by which that one is confluent, or met a fault in it.
void NetGenerator::generate_in_place(net::Rules& rules, Worker& worker, Successors& out, const Request* request) {
  const std::span<const net::Firing> firings = worker.game.firings();
  if (request != nullptr && std::ranges::none_of(firings, request->wanted)) return;
  const auto count = [&](net::PlaceId place) { return worker.game.count(place); };
  const Reach reach = load(rules, worker);
  const bool shares = reach == Reach::kEverywhere;
  if (shares) worker.covered.assign(firings.size(), false);
  std::size_t words = 0;
  std::uint64_t words_of_choices = 0;
  net::FiredEvent first;
  Pacer pacer(rules.budget());
  for (std::size_t i = 0; i < firings.size(); ++i) {
    pacer.step();
    if ((shares && worker.covered[i]) || (request != nullptr && !request->wanted(firings[i]))) continue;
    if (!shares && request == nullptr && is_plain(rules, worker, firings[i])) {
      out.add(firings[i].label(), worker.game.fire(rules, firings[i]));
      if ((words += worker.source.size()) > kWordsBetweenPolls) rules.budget().poll();
      continue;
    }
    first.firing = firings[i];
    do {
      const auto run =
          run_from(rules, worker, first, reach, request == nullptr ? nullptr : &request->journal.emplace_back());
      const bool has_dropped = worker.confluence && !worker.confluence->dropped().empty();
      if ((run.events != 0 || has_dropped) && !has_skipped()) skipped_.store(true, std::memory_order_relaxed);
      if (request != nullptr && request->dropped != nullptr)
        request->dropped->push_back(has_dropped ? worker.confluence->dropped() : std::vector<net::PlaceId>());
      if (worker.key.empty()) {
        out.add(first.firing.label(), worker.target);
      } else {
        out.add(worker.key, worker.target);
      }
      for (std::size_t later = i + 1; shares && worker.confluent[i] && later < firings.size(); ++later) {
        if (worker.confluent[later] && worker.confluence->has_taken(firings[later])) worker.covered[later] = true;
      }
      words += worker.target.size() + worker.key.size() + run.events;
      if (words > kWordsBetweenPolls) {
        rules.budget().poll();
        rules.budget().claim(out.bytes_to_move(worker.target.size(), worker.key.size()));
      }
      if (!first.choice.empty() &&
          (words_of_choices += worker.target.size() + worker.key.size()) > rules.budget().limits().max_words_of_choices)
        throw LimitReached(Limit::kCapacity, "an event has too many ways to take its tokens");
    } while (options_.causes && net::next_choice(net_, count, first.firing, first.choice));
  }
}

bool NetGenerator::passes_over(StateView state, Budget& budget) {
  prepare(budget);
  budget.poll();
  net::Rules rules(net_, Access::kExclusive, budget);
  Worker& mine = open(rules, state);
  if (load(rules, mine, 1) == Reach::kNearby) return mine.confluence && mine.confluence->has_dead_letter(mine.marking);
  // A run that goes round a silent cycle may well end where it began.
  const auto position = std::ranges::find(mine.confluent, true) - mine.confluent.begin();
  const net::FiredEvent first{mine.game.firings()[static_cast<std::size_t>(position)], {}};
  return !run_from(rules, mine, first, Reach::kNearby, nullptr).cut;
}

void NetGenerator::expand_some(StateView state, Filter wanted, Successors& out, Journal& journal, Budget& budget) {
  prepare(budget);
  net::Rules rules(net_, Access::kExclusive, budget);
  const Request request{wanted, journal};
  const Work before = work_beside_edges();
  generate(rules, state, out, &request);
  budget.spend(work_beside_edges() - before + (1 + out.size()) * tuning::kWorkPerEdgeOnDemand + state.size() +
               out.words().size() / 4 + out.keys().size());
}

void NetGenerator::list_runs(StateView state, std::vector<certify::Run>& runs, Budget& budget) {
  prepare(budget);
  net::Rules rules(net_, Access::kExclusive, budget);
  Journal journal;
  std::vector<std::vector<net::PlaceId>> dropped;
  const auto all = [](const net::Firing&) { return true; };
  const Request request{all, journal, &dropped};
  Successors unused;
  const Work before = work_beside_edges();
  generate(rules, state, unused, &request);
  budget.spend(work_beside_edges() - before + unused.size() * work_per_edge());
  for (std::size_t i = 0; i < dropped.size(); ++i) runs.push_back({std::move(journal[i]), std::move(dropped[i])});
}

Effect NetGenerator::effect_of(std::span<const std::uint32_t> key) {
  return {id_at<LabelId>(key.front()), Flow::decode(key.subspan(1))};
}

NetGenerator::Passage NetGenerator::events_of(StateView state, LabelId label, std::span<const std::uint32_t> key,
                                              StateView target, Budget& budget) {
  const LabelId action = key.empty() ? label : id_at<LabelId>(key.front());
  prepare(budget);
  net::Rules rules(net_, Access::kExclusive, budget);
  Worker& mine = open(rules, state);
  const auto count = [&](net::PlaceId place) { return mine.game.count(place); };
  const Reach reach = load(rules, mine);
  Passage passage;
  for (const net::Firing& firing : mine.game.firings()) {
    if (firing.label() != action) continue;
    net::FiredEvent first{firing, {}};
    do {
      budget.poll();
      run_from(rules, mine, first, reach, &passage.events);
      if (mine.representer && action != kTerminate) passage.permutation = represent(rules, mine);
      if (std::ranges::equal(mine.key, key) && std::ranges::equal(mine.target, target)) return passage;
    } while (options_.causes && net::next_choice(net_, count, first.firing, first.choice));
  }
  if (action == kTerminate && mine.game.terminates(net_)) return {};
  throw InternalError("an edge of the graph cannot be replayed");
}

}  // namespace causeq
