#include "causeq/explore/pilot.hpp"

#include "adaptive_exploration.hpp"
#include "causeq/base/parallel.hpp"
#include "causeq/explore/tracer.hpp"

namespace causeq {
namespace {

/// Enough for a first review, and for a layout.
constexpr Extent kFlight{.states = 1 << 13, .work = 1 << 17};

class NetCourse final : public Course {
 public:
  NetCourse(System& system, ExploreOptions options, const Exploration& model)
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

  [[nodiscard]] Replay replay(std::span<const Leg> path, Budget& budget) override {
    if (!path.empty() && path.back().action == kTerminate) path = path.first(path.size() - 1);
    return replay_to(system_, events_along(path, budget), layout(), path.empty() ? initial_ : path.back().target,
                     budget);
  }

  [[nodiscard]] std::optional<Replay> replay_observed(std::span<const Leg> path, Budget& budget) override {
    return replay_events(system_, observed_and_causes(system_, events_along(path, budget), *options_.observer, budget),
                         budget);
  }

 private:
  std::vector<PathEvent> events_along(std::span<const Leg> path, Budget& budget) {
    std::vector<PathEvent> events;
    StateView state = initial_;
    for (const Leg& leg : path) {
      for (net::FiredEvent& event : events_of(std::exchange(state, leg.target), leg, budget))
        events.push_back({std::move(event), leg.edge});
    }
    return events;
  }

  std::vector<net::FiredEvent> events_of(StateView state, const Leg& leg, Budget& budget) {
    prepare(budget);
    Successors edges;
    std::ignore = expand(state, Access::kExclusive, edges);
    std::span<const std::uint32_t> keys = edges.keys();
    for (std::size_t i = 0; i < edges.size(); ++i) {
      const LabelId plain = edges.entries()[i].label;
      const auto key = plain == kNo<LabelId> ? Successors::next_key(keys) : std::span<const std::uint32_t>();
      const LabelId action = key.empty() ? plain : action_of(key);
      if (std::ranges::equal(edges.target(i), leg.target) && (leg.key.empty() || std::ranges::equal(key, leg.key)) &&
          action == leg.action) {
        return generator_->events_of(state, action, key, leg.target, budget);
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

struct Pilot::Parts {
  System& system;
  ExploreOptions options;
  std::optional<AdaptiveExploration> contest;
  bool has_met_fault = false;
};

Pilot::Pilot(System& system, ExploreOptions options, Budget& budget) : parts_(new Parts{system, options}) {
  parts_->options.reduce = options.reduce && !system.moves_in_steps();
  fly([&](Budget& quiet) { parts_->contest.emplace(system.net(), parts_->options, quiet); }, budget);
}
Pilot::~Pilot() = default;

void Pilot::fly(FunctionRef<void(Budget&)> first, Budget& budget) {
  Budget quiet(budget, UINT64_MAX);
  with_threads(1, [&] {
    try {
      first(quiet);
      parts_->contest->grow(kFlight, quiet);
    } catch (const InputError&) {
      if (!parts_->contest) throw;
      parts_->has_met_fault = true;  // the large exploration will meet it too, and knows the way there
    }
  });
}

bool Pilot::review(std::uint64_t work, const Course& course, std::span<const State> sample, Budget& budget) {
  const Exploration& leader = parts_->contest->leader();
  if (parts_->has_met_fault || leader.search().complete()) return false;
  const reduction::NetFacts before = leader.facts();
  const std::uint64_t cost = work * (leader.cost() / (1 + leader.search().work()));
  fly([&](Budget& quiet) { parts_->contest->account_for(cost, {course.layout(), sample}, quiet); }, budget);
  return parts_->contest->leader().facts() != before;
}

std::unique_ptr<Course> Pilot::course() const {
  return std::make_unique<NetCourse>(parts_->system, parts_->options, parts_->contest->leader());
}

}  // namespace causeq
