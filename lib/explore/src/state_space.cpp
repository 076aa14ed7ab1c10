#include "causeq/explore/state_space.hpp"

#include "adaptive_exploration.hpp"
#include "causeq/certify/rules.hpp"
#include "causeq/explore/tracer.hpp"
#include "causeq/graph/operations.hpp"
#include "real_ids.hpp"
#include "reducer.hpp"

namespace causeq {
namespace {

std::span<const Edge> without_termination(std::span<const Edge> path) {
  return !path.empty() && path.back().label == kTerminate ? path.first(path.size() - 1) : path;
}

StateId end_of(std::span<const Edge> path) { return path.empty() ? kInitial : path.back().target; }

/// Adds an event of a stored graph.
void add_stored_event(Trace& trace, std::string_view label) {
  const auto position = static_cast<std::uint32_t>(trace.entries.size());
  Trace::Entry& entry = trace.entries.emplace_back();
  entry.event.label = entry.event.action = label;
  if (position != 0) entry.causes = {position - 1};
  entry.edge = position;
}

}  // namespace

void Trace::spell_out(Budget* budget) {
  if (!sequel) return;
  entries.reserve(length());
  Pacer pacer(budget);
  for (const LabelId label : sequel->events) {
    pacer.step();
    add_stored_event(*this, sequel->labels.text(label));
  }
  sequel.reset();
}

class StateSpace::Explorer {
 public:
  Explorer(System& explored, ExploreOptions wanted, Budget& budget)
      : system(explored), options(wanted), stored_(wanted.causes ? nullptr : explored.stored_graph()) {
    // A system that moves in steps has a single thread, so its net is as large as its graph.
    wanted.reduce = wanted.reduce && !system.moves_in_steps();
    if (stored_ == nullptr) adaptive_.emplace(system.net(), wanted, budget);
  }

  Explorer(System& explored, ExploreOptions wanted, TracedQuotient quotient)
      : system(explored), options(wanted), quotient_(std::move(quotient)), stored_(&quotient_->graph) {}

  bool grow(Extent extent, Budget& budget) {
    grace_ = grace_after(budget);
    grace_.max_memory = UINT64_MAX;
    if (stored_ != nullptr) {
      budget.admit_states(stored_->state_count());
      return true;
    }
    try {
      adaptive_->grow(extent, budget);
    } catch (const InputError& error) {
      Diagnostic diagnostic = error.diagnostics().front();
      std::vector<std::string>& run = diagnostic.run.emplace();
      for (Trace::Entry& entry : replay(path_to_fault(budget), budget).trace.entries) {
        run.push_back(std::move(entry.event.action));
      }
      throw InputError(diagnostic);
    }
    return complete();
  }

  [[nodiscard]] const Exploration& active() const { return adaptive_.value().active(); }
  [[nodiscard]] const Search& search() const { return active().search(); }
  [[nodiscard]] bool complete() const { return stored_ != nullptr || search().complete(); }
  [[nodiscard]] const Graph& graph() const { return stored_ != nullptr ? *stored_ : search().graph(); }
  [[nodiscard]] std::size_t state_count() const {
    return stored_ != nullptr ? stored_->state_count() : search().state_count();
  }
  [[nodiscard]] std::uint64_t edge_count() const {
    return stored_ != nullptr ? stored_->edge_count() : search().edge_count();
  }
  [[nodiscard]] std::uint64_t work() const { return stored_ != nullptr ? stored_->edge_count() : search().work(); }
  [[nodiscard]] bool reduced() const { return stored_ == nullptr && active().has_skipped(); }

  [[nodiscard]] Replay replay(std::span<const Edge> path, Budget& budget) const {
    path = without_termination(path);
    if (quotient_) return {quotient_->trace(path, {}, budget)};
    if (stored_ != nullptr) return {stored_trace(path, path.size(), budget)};
    if (options.symmetry != nullptr) {
      std::optional<Replay> real = replay_events(system, events_along(path, budget), budget);
      if (!real) throw InternalError("a path of representatives cannot be replayed");
      return std::move(*real);
    }
    return replay_to(system, events_along(path, budget), active().layout(), search().state(end_of(path)), budget);
  }

  [[nodiscard]] Trace outline(std::span<const Edge> path, Ending ending, Budget& budget) const {
    if (quotient_) return quotient_->trace(without_termination(path), ending, budget);
    if (stored_ == nullptr) return replay(path, budget).trace;
    return stored_trace(without_termination(path), Trace::kEntriesOfOutline, budget);
  }

  [[nodiscard]] std::optional<Replay> replay_observed(std::span<const Edge> path, Budget& budget) const {
    return replay_events(system, observed_and_causes(system, events_along(path, budget), *options.observer, budget),
                         budget);
  }

  [[nodiscard]] std::vector<Edge> path_to_fault(Budget& budget) const {
    return path_to(search().failed_state(), budget);
  }

  [[nodiscard]] std::optional<Growth> growth() const {
    Budget grace(grace_);
    std::optional<Pump> pump = complete() ? std::nullopt : adaptive_->proof_of_infinity();
    try {
      if (!pump && !complete()) pump = active().pump(Edges::kAll, grace);
      if (pump) return Growth{pump->surplus, replay(path_to(pump->end, grace), grace).trace};
    } catch (const LimitReached&) {
      if (pump) return Growth{pump->surplus};
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Lasso> silent_growth(Budget& budget) const {
    const std::optional<Pump> pump = complete() ? std::nullopt : active().pump(Edges::kSilent, budget);
    if (!pump) return std::nullopt;
    Lasso lasso{path_to(pump->start, budget)};
    lasso.stem = lasso.path.size();
    append(lasso.path, pump->round);
    return lasso;
  }

  System& system;
  const ExploreOptions options;

 private:
  [[nodiscard]] std::vector<Edge> path_to(StateId goal, Budget& budget) const {
    return shortest_path(
               graph(), kInitial, [&](StateId state) { return state == goal; }, budget)
        .value();
  }

  [[nodiscard]] std::vector<PathEvent> events_along(std::span<const Edge> path, Budget& budget) const {
    std::vector<PathEvent> events;
    StateId state = kInitial;
    RealIds real(options.symmetry);
    for (std::uint32_t i = 0; i < path.size(); state = path[i++].target) {
      for (net::FiredEvent& event : real.follow(active().events_of(state, path[i], budget)))
        events.push_back({std::move(event), i});
    }
    return events;
  }

  [[nodiscard]] Trace stored_trace(std::span<const Edge> path, std::size_t most_entries, Budget& budget) const {
    const std::size_t listed = std::min(most_entries, path.size());
    Trace trace;
    trace.entries.reserve(listed);
    Pacer pacer(budget);
    for (const Edge edge : path.first(listed)) {
      pacer.step();
      add_stored_event(trace, system.labels().text(edge.label));
    }
    if (listed < path.size()) {
      trace.sequel = {system.labels(), std::vector<LabelId>(path.size() - listed)};
      std::ranges::transform(path.subspan(listed), trace.sequel->events.begin(), &Edge::label);
    }
    trace.end.terminated = std::ranges::count(stored_->row(end_of(path)), kTerminate, &Edge::label) != 0;
    return trace;
  }

  std::optional<TracedQuotient> quotient_;
  const Graph* stored_;
  std::optional<AdaptiveExploration> adaptive_;
  Limits grace_;  ///< for finding what grows, once the last budget has run out
};

StateSpace::StateSpace(System& system, ExploreOptions options, Budget& budget)
    : explorer_(std::make_unique<Explorer>(system, options, budget)) {}
StateSpace::StateSpace(System& system, ExploreOptions options, TracedQuotient quotient)
    : explorer_(std::make_unique<Explorer>(system, options, std::move(quotient))) {}
StateSpace::StateSpace(StateSpace&&) noexcept = default;
StateSpace& StateSpace::operator=(StateSpace&&) noexcept = default;
StateSpace::~StateSpace() = default;

bool StateSpace::grow(Extent extent, Budget& budget) { return explorer_->grow(extent, budget); }
bool StateSpace::complete() const { return explorer_->complete(); }
const Graph& StateSpace::graph() const { return explorer_->graph(); }
std::size_t StateSpace::state_count() const { return explorer_->state_count(); }
std::uint64_t StateSpace::edge_count() const { return explorer_->edge_count(); }
StateView StateSpace::state(StateId id) const { return explorer_->search().state(id); }
const net::Layout& StateSpace::layout() const { return explorer_->active().layout(); }
std::uint64_t StateSpace::work() const { return explorer_->work(); }
const Labels& StateSpace::labels() const { return explorer_->system.labels(); }
System& StateSpace::system() const { return explorer_->system; }
ExploreOptions StateSpace::options() const { return explorer_->options; }
const Effect& StateSpace::effect(LabelId graph_label) const { return explorer_->active().effects()[graph_label]; }
std::size_t StateSpace::effect_count() const { return explorer_->active().effects().size(); }
bool StateSpace::is_thin() const { return !complete() && explorer_->active().is_thin(); }
std::unique_ptr<certify::Reducer> StateSpace::reducer(net::Tracking tracking, Budget& budget) const {
  if (!reduced()) return nullptr;
  net::Net& net = system().net();
  std::unique_ptr<NetGenerator> generator = explorer_->active().fork_generator();
  if (tracking == net::Tracking::kCauses && !options().causes) {
    ExploreOptions careful = options();
    reduction::NetFacts facts = generator->facts();
    facts.mail = nullptr;
    careful.causes = true;
    generator = std::make_unique<NetGenerator>(net, careful, facts);
  }
  return std::make_unique<GeneratorAsReducer>(net, std::move(generator), budget);
}

void StateSpace::check_reduction(const Criterion& criterion, certify::Meter& meter) const {
  if (!reduced() || options().kept == Kept::kTree) return;
  std::vector<net::Tokens> marked;
  std::vector<net::Value> values;
  const auto repack = [&](StateId id, State& into) {
    layout().unpack(state(id), marked, values);
    system().net().layout().pack(marked, values, into);
  };
  std::size_t rows = 0;
  const auto next = [&](certify::Excerpt& excerpt) {
    if (rows == graph().state_count()) return false;
    const auto source = id_at<StateId>(rows++);
    repack(source, excerpt.state);
    for (const Edge edge : graph().row(source)) {
      const Effect does = options().causes ? effect(edge.label) : Effect{edge.label, {}};
      repack(edge.target, excerpt.edges.emplace_back(certify::Excerpt::Edge{does.label, does.flow}).target);
    }
    return true;
  };
  const net::Tracking tracking = options().causes ? net::Tracking::kCauses : net::Tracking::kCounts;
  const auto representer = options().symmetry != nullptr ? options().symmetry->representer() : nullptr;
  certify::check_reduction(system(), criterion, tracking, *reducer(tracking, meter.budget()), next, meter,
                           representer.get());
}

bool StateSpace::reduced() const { return explorer_->reduced(); }
Replay StateSpace::replay(std::span<const Edge> path, Budget& budget) const { return explorer_->replay(path, budget); }
Trace StateSpace::outline(std::span<const Edge> path, Ending ending, Budget& budget) const {
  return explorer_->outline(path, ending, budget);
}
std::optional<Replay> StateSpace::replay_observed(std::span<const Edge> path, Budget& budget) const {
  return explorer_->replay_observed(path, budget);
}
std::vector<Edge> StateSpace::path_to_fault(Budget& budget) const { return explorer_->path_to_fault(budget); }
std::optional<Lasso> StateSpace::silent_growth(Budget& budget) const { return explorer_->silent_growth(budget); }
std::optional<Growth> StateSpace::growth() const { return explorer_->growth(); }

}  // namespace causeq
