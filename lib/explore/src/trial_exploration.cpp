#include "causeq/explore/trial_exploration.hpp"

#include "adaptive_exploration.hpp"
#include "causeq/base/parallel.hpp"
#include "causeq/explore/tracer.hpp"

namespace causeq {
namespace {

/// Enough for a first review, and for a layout.
constexpr Extent kTrialExtent{.states = 1 << 13, .work = 1 << 17};

class NetSuccessors final : public SuccessorFunction {
 public:
  NetSuccessors(System& system, ExploreOptions options, const Exploration& model)
      : system_(system), options_(options), generator_(model.fork_generator()) {
    append(initial_, model.search().state(kInitial));
  }

  void prepare(Budget& budget) override { generator_->prepare(budget); }
  bool expand(StateView state, Access access, Successors& out) override {
    return generator_->expand(state, access, out);
  }
  [[nodiscard]] const State& initial() const override { return initial_; }
  [[nodiscard]] const net::Layout& layout() const override { return generator_->layout(); }
  [[nodiscard]] bool has_skipped() const override { return generator_->has_skipped(); }

  [[nodiscard]] Replay replay(std::span<const PathEdge> path, Budget& budget) override {
    if (!path.empty() && path.back().action == kTerminate) path = path.first(path.size() - 1);
    return replay_to(system_, events_along(path, budget), layout(), path.empty() ? initial_ : path.back().target,
                     budget);
  }

  [[nodiscard]] std::optional<Replay> replay_observed(std::span<const PathEdge> path, Budget& budget) override {
    return replay_events(system_, observed_and_causes(system_, events_along(path, budget), *options_.observer, budget),
                         budget);
  }

 private:
  std::vector<PathEvent> events_along(std::span<const PathEdge> path, Budget& budget) {
    std::vector<PathEvent> events;
    StateView state = initial_;
    for (const PathEdge& taken : path) {
      for (net::FiredEvent& event : events_of(std::exchange(state, taken.target), taken, budget))
        events.push_back({std::move(event), taken.edge});
    }
    return events;
  }

  std::vector<net::FiredEvent> events_of(StateView state, const PathEdge& taken, Budget& budget) {
    prepare(budget);
    Successors edges;
    std::ignore = expand(state, Access::kExclusive, edges);
    std::span<const std::uint32_t> keys = edges.keys();
    for (std::size_t i = 0; i < edges.size(); ++i) {
      const LabelId plain = edges.entries()[i].label;
      const auto key = plain == kNo<LabelId> ? Successors::next_key(keys) : std::span<const std::uint32_t>();
      const LabelId action = key.empty() ? plain : action_of(key);
      if (std::ranges::equal(edges.target(i), taken.target) &&
          (taken.key.empty() || std::ranges::equal(key, taken.key)) && action == taken.action) {
        return generator_->events_of(state, action, key, taken.target, budget).events;
      }
    }
    throw InternalError("an edge of the graph cannot be replayed");
  }

  System& system_;
  ExploreOptions options_;
  std::unique_ptr<NetGenerator> generator_;
  State initial_;
};

}  // namespace

Effect effect_of(std::span<const std::uint32_t> key) { return NetGenerator::effect_of(key); }

struct TrialExploration::Parts {
  System& system;
  ExploreOptions options;
  std::optional<AdaptiveExploration> adaptive;
  bool has_met_fault = false;
};

TrialExploration::TrialExploration(System& system, ExploreOptions options, Budget& budget)
    : parts_(new Parts{system, options}) {
  parts_->options.reduce = options.reduce && !system.moves_in_steps();
  run([&](Budget& quiet) { parts_->adaptive.emplace(system.net(), parts_->options, quiet); }, budget);
}
TrialExploration::~TrialExploration() = default;

void TrialExploration::run(FunctionRef<void(Budget&)> first, Budget& budget) {
  Budget quiet(budget, UINT64_MAX);
  with_threads(1, [&] {
    try {
      first(quiet);
      parts_->adaptive->grow(kTrialExtent, quiet);
    } catch (const InputError&) {
      if (!parts_->adaptive) throw;
      parts_->has_met_fault = true;  // the real search will meet it too, and knows the way there
    }
  });
}

bool TrialExploration::review(std::uint64_t work, const SuccessorFunction& successors, std::span<const State> sample,
                              Budget& budget) {
  const Exploration& active = parts_->adaptive->active();
  if (parts_->has_met_fault || active.search().complete()) return false;
  const reduction::NetFacts before = active.facts();
  const std::uint64_t cost = work * (active.cost() / (1 + active.search().work()));
  run([&](Budget& quiet) { parts_->adaptive->account_for(cost, {successors.layout(), sample}, quiet); }, budget);
  return parts_->adaptive->active().facts() != before;
}

std::unique_ptr<SuccessorFunction> TrialExploration::successors() const {
  return std::make_unique<NetSuccessors>(parts_->system, parts_->options, parts_->adaptive->active());
}

}  // namespace causeq
