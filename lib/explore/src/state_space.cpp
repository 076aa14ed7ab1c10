#include "causeq/explore/state_space.hpp"

#include "causeq/graph/operations.hpp"
#include "net_generator.hpp"
#include "pump.hpp"
#include "tracer.hpp"

namespace causeq {
namespace {

/// The search pauses at this many states, and at each fourfold of it, to take stock.
constexpr std::uint64_t kFirstPause = 1024;
/// It does so sooner if its states take more work than this each, as when a run has left thousands of messages.
constexpr std::uint64_t kWorkOfLargeState = 32;
/// How many edges between states of a few words an infinite system gets, when the user has set no limit.
constexpr std::uint64_t kPatience = 1 << 20;

}  // namespace

class StateSpace::Explorer {
 public:
  Explorer(System& explored, ExploreOptions wanted, Budget& budget)
      : system(explored),
        options(wanted),
        net_(explored.net()),
        stored_(wanted.causes ? nullptr : explored.stored_graph()) {
    if (stored_ != nullptr) return;
    if (reduces()) reduction::expand_net(net_, 0, budget);
    restart(budget);
  }

  bool grow(Extent extent, Budget& budget) {
    grace_ = grace_after(budget);
    grace_.max_memory = UINT64_MAX;
    if (stored_ != nullptr) budget.admit_states(stored_->state_count());
    while (!complete() && !search_->has_reached(extent)) {
      if (search_->has_reached(pause())) take_stock(budget);
      search({std::min(extent.states, pause().states), std::min(extent.work, pause().work)}, budget);
    }
    return complete();
  }

  [[nodiscard]] bool complete() const { return stored_ != nullptr || search_->complete(); }
  [[nodiscard]] const Graph& graph() const { return stored_ != nullptr ? *stored_ : search_->graph(); }
  [[nodiscard]] std::size_t state_count() const {
    return stored_ != nullptr ? stored_->state_count() : search_->state_count();
  }
  [[nodiscard]] StateView state(StateId id) const { return search_->state(id); }
  [[nodiscard]] std::uint64_t work() const { return stored_ != nullptr ? stored_->edge_count() : search_->work(); }
  [[nodiscard]] bool reduced() const { return generator_ && generator_->has_skipped(); }

  [[nodiscard]] Replay replay(std::span<const Edge> path, Budget& budget) const {
    if (!path.empty() && path.back().label == kTerminate) path = path.first(path.size() - 1);
    const StateId end = path.empty() ? kInitial : path.back().target;
    if (stored_ != nullptr) return {stored_trace(path, end)};
    return replay_to(system, events_along(path, budget), search_->state(end), budget);
  }

  [[nodiscard]] std::optional<Replay> replay_observed(std::span<const Edge> path, Budget& budget) const {
    return replay_events(system, observed_and_causes(system, events_along(path, budget), *options.observer, budget),
                         budget);
  }

  [[nodiscard]] std::vector<Edge> path_to_fault(Budget& budget) const {
    return path_to(search_->failed_state(), budget);
  }

  [[nodiscard]] std::optional<Growth> growth() const {
    Budget grace(grace_);
    std::optional<Pump> pump = proof_of_infinity_;
    try {
      if (!pump && !complete()) pump = pump_so_far(Edges::kAll, grace);
      if (pump) return Growth{pump->surplus, replay(path_to(pump->end, grace), grace).trace};
    } catch (const LimitReached&) {
      if (pump) return Growth{pump->surplus};
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Lasso> silent_growth(Budget& budget) const {
    const std::optional<Pump> pump = complete() ? std::nullopt : pump_so_far(Edges::kSilent, budget);
    if (!pump) return std::nullopt;
    Lasso lasso{path_to(pump->start, budget)};
    lasso.stem = lasso.path.size();
    append(lasso.path, pump->round);
    return lasso;
  }

  System& system;
  const ExploreOptions options;
  IdVector<LabelId, Effect> effects;

 private:
  /// A system that moves in steps has a single thread, so its net is as large as its graph.
  [[nodiscard]] bool reduces() const { return options.reduce && !system.moves_in_steps(); }

  [[nodiscard]] Extent pause() const {
    const bool may_learn = reduces() && !generator_->knows_all();
    return {next_pause_, may_learn ? next_pause_ * kWorkOfLargeState : UINT64_MAX};
  }

  void restart(Budget& budget) {
    ExploreOptions effective = options;
    effective.reduce = reduces();
    auto generator = std::make_unique<NetGenerator>(net_, effective);
    search_ = std::make_unique<Search>(*generator, net_.initial(), "exploring", budget);
    generator_ = std::move(generator);
    proof_of_infinity_.reset();
    effects = {{kTau, {}}, {kTerminate, {}}};
  }

  void take_stock(Budget& budget) {
    const std::uint64_t states = next_pause_;
    if (!budget.limits().max_states && work() >= kPatience && (proof_of_infinity_ = pump_so_far(Edges::kAll, budget))) {
      throw LimitReached(Limit::kStates, "the system has infinitely many states (--max-states makes the search go on)");
    }
    if (reduces() && !generator_->knows_all() && reduction::expand_net(net_, states, budget)) restart(budget);
    generator_->compile();
    next_pause_ *= 4;
  }

  void search(Extent extent, Budget& budget) {
    generator_->prepare(budget);
    try {
      search_->grow(extent, budget);
    } catch (const InputError& error) {
      collect_effects();
      Diagnostic diagnostic = error.diagnostics().front();
      std::vector<std::string>& run = diagnostic.run.emplace();
      for (Trace::Entry& entry : replay(path_to_fault(budget), budget).trace.entries) {
        run.push_back(std::move(entry.event.action));
      }
      throw InputError(diagnostic);
    } catch (const LimitReached&) {
      collect_effects();
      throw;
    }
    collect_effects();
  }

  void collect_effects() {
    while (effects.size() < search_->key_label_count()) {
      effects.push_back(NetGenerator::effect_of(search_->key(id_at<LabelId>(effects.size()))));
    }
  }

  [[nodiscard]] std::vector<Edge> path_to(StateId goal, Budget& budget) const {
    return shortest_path(
               graph(), kInitial, [&](StateId state) { return state == goal; }, budget)
        .value();
  }

  [[nodiscard]] std::optional<Pump> pump_so_far(Edges edges, Budget& budget) const {
    return find_pump(
        net_, *search_, edges, [&](StateId state, Edge edge) { return events_of(state, edge, budget); }, budget);
  }

  [[nodiscard]] std::vector<net::FiredEvent> events_of(StateId state, Edge edge, Budget& budget) const {
    budget.poll();
    const auto key =
        options.causes && edge.label != kTerminate ? search_->key(edge.label) : std::span<const std::uint32_t>{};
    return generator_->events_of(search_->state(state), edge.label, key, search_->state(edge.target), budget);
  }

  [[nodiscard]] std::vector<PathEvent> events_along(std::span<const Edge> path, Budget& budget) const {
    std::vector<PathEvent> events;
    StateId state = kInitial;
    for (std::uint32_t i = 0; i < path.size(); state = path[i++].target) {
      for (net::FiredEvent& event : events_of(state, path[i], budget)) events.push_back({std::move(event), i});
    }
    return events;
  }

  [[nodiscard]] Trace stored_trace(std::span<const Edge> path, StateId end) const {
    Trace trace;
    trace.entries.reserve(path.size());
    for (std::uint32_t i = 0; i < path.size(); ++i) {
      const std::string label(system.labels().text(path[i].label));
      trace.entries.push_back({{label, label}, i == 0 ? std::vector<std::uint32_t>{} : std::vector{i - 1}, i});
    }
    trace.end.terminated = std::ranges::count(stored_->row(end), kTerminate, &Edge::label) != 0;
    return trace;
  }

  net::Net& net_;
  const Graph* stored_;
  std::unique_ptr<NetGenerator> generator_;
  std::unique_ptr<Search> search_;
  std::uint64_t next_pause_ = kFirstPause;
  Limits grace_;  ///< for finding what grows, once the last budget has run out
  std::optional<Pump> proof_of_infinity_;
};

StateSpace::StateSpace(System& system, ExploreOptions options, Budget& budget)
    : explorer_(std::make_unique<Explorer>(system, options, budget)) {}
StateSpace::StateSpace(StateSpace&&) noexcept = default;
StateSpace& StateSpace::operator=(StateSpace&&) noexcept = default;
StateSpace::~StateSpace() = default;

bool StateSpace::grow(Extent extent, Budget& budget) { return explorer_->grow(extent, budget); }
bool StateSpace::complete() const { return explorer_->complete(); }
const Graph& StateSpace::graph() const { return explorer_->graph(); }
std::size_t StateSpace::state_count() const { return explorer_->state_count(); }
StateView StateSpace::state(StateId id) const { return explorer_->state(id); }
std::uint64_t StateSpace::work() const { return explorer_->work(); }
const Labels& StateSpace::labels() const { return explorer_->system.labels(); }
System& StateSpace::system() const { return explorer_->system; }
ExploreOptions StateSpace::options() const { return explorer_->options; }
const Effect& StateSpace::effect(LabelId graph_label) const { return explorer_->effects[graph_label]; }
std::size_t StateSpace::effect_count() const { return explorer_->effects.size(); }
bool StateSpace::reduced() const { return explorer_->reduced(); }
Replay StateSpace::replay(std::span<const Edge> path, Budget& budget) const { return explorer_->replay(path, budget); }
std::optional<Replay> StateSpace::replay_observed(std::span<const Edge> path, Budget& budget) const {
  return explorer_->replay_observed(path, budget);
}
std::vector<Edge> StateSpace::path_to_fault(Budget& budget) const { return explorer_->path_to_fault(budget); }
std::optional<Lasso> StateSpace::silent_growth(Budget& budget) const { return explorer_->silent_growth(budget); }
std::optional<Growth> StateSpace::growth() const { return explorer_->growth(); }

}  // namespace causeq
