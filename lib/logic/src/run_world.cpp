// A world of one run. A situation is how many of its events have happened.
#include "causeq/explore/tracer.hpp"
#include "causeq/logic/world.hpp"

namespace causeq::logic {
namespace {

class RunWorld final : public World {
 public:
  RunWorld(System& system, std::span<const net::Firing> run, Budget& budget)
      : World(system), explored_(system), path_(path_of(run)) {
    for (const net::Firing& event : run) actions_.push_back(event.label());
    if (replay(path_.size(), budget).end.terminated) actions_.push_back(kTerminate);
  }

  [[nodiscard]] bool is_known(Situation) const override { return true; }

  void take(Situation situation, const Stage& stage, std::span<const Name>, std::vector<Transition>& out) override {
    assert(stage.caused_by.empty() && stage.concurrent_with.empty());
    const LabelId action = index(situation) < actions_.size() ? fit(stage, actions_[index(situation)]) : kNo<LabelId>;
    if (action != kNo<LabelId>) out.push_back({id_at<Situation>(index(situation) + 1), action, {}});
  }

  [[nodiscard]] Trace trace(std::span<const Transition> run, Ending, Budget& budget) override {
    return replay(std::min(run.size(), path_.size()), budget);
  }

 private:
  Trace replay(std::size_t length, Budget& budget) {
    std::optional<Replay> replayed = replay_events(explored_, std::span(path_).first(length), budget);
    if (!replayed) throw InternalError("a run that was found cannot be replayed");
    return std::move(replayed->trace);
  }

  System& explored_;
  std::vector<PathEvent> path_;
  std::vector<LabelId> actions_;
};

}  // namespace

std::unique_ptr<World> World::of_run(System& system, std::span<const net::Firing> run, Budget& budget) {
  return std::make_unique<RunWorld>(system, run, budget);
}

}  // namespace causeq::logic
