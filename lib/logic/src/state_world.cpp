// A world over a state space. A name stands for the slots that carry its event.
#include <set>

#include "causeq/base/sorted.hpp"
#include "causeq/logic/world.hpp"

namespace causeq::logic {
namespace {

struct Names {
  std::set<Name> members;

  void operator|=(const Names& other) { members.insert(other.members.begin(), other.members.end()); }
};

/// A situation in which no slot carries a name is the number of its state. The others come after the states.
class StateWorld final : public World {
 public:
  explicit StateWorld(const StateSpace& space)
      : World(space.system()),
        space_(space),
        graph_(space.graph()),
        states_(space.state_count()),
        has_causes_(space.options().causes) {}

  [[nodiscard]] bool is_known(Situation situation) const override {
    return index(state_of(situation)) < graph_.state_count();
  }

  void take(Situation situation, const Stage& stage, std::span<const Name> keep,
            std::vector<Transition>& out) override {
    if (!is_known(situation)) return;
    const std::vector<Names> slots = slots_of(situation);
    const bool follows_names = has_causes_ && (!slots.empty() || stage.name != kNo<Name>);
    if (!follows_names && !stage.caused_by.empty()) return;
    for (const Edge edge : graph_.row(state_of(situation))) {
      const LabelId action = fit(stage, has_causes_ ? space_.effect(edge.label).label : edge.label);
      if (action == kNo<LabelId>) continue;
      const Situation target = follows_names ? after(slots, edge, stage, keep) : id_at<Situation>(index(edge.target));
      if (target != kNo<Situation>) out.push_back({target, action, edge});
    }
  }

  [[nodiscard]] Trace trace(std::span<const Transition> run, Budget& budget) override {
    std::vector<Edge> path(run.size());
    std::ranges::transform(run, path.begin(), &Transition::edge);
    return space_.trace(path, budget);
  }

 private:
  enum class NamedId : std::uint32_t {};

  [[nodiscard]] std::span<const std::uint32_t> key_of(Situation situation) const {
    return named_[id_at<NamedId>(index(situation) - states_)];
  }

  [[nodiscard]] StateId state_of(Situation situation) const {
    return id_at<StateId>(index(situation) < states_ ? index(situation) : key_of(situation)[0]);
  }

  [[nodiscard]] std::vector<Names> slots_of(Situation situation) const {
    if (index(situation) < states_) return {};
    const std::span<const std::uint32_t> key = key_of(situation);
    std::vector<Names> slots(key[key.size() - 2] + std::size_t{1});
    for (std::size_t i = 1; i < key.size(); i += 2) slots[key[i]].members.insert(id_at<Name>(key[i + 1]));
    return slots;
  }

  /// The situation after `edge`, or `kNo` if its causes are not those that `stage` asks for.
  Situation after(const std::vector<Names>& slots, Edge edge, const Stage& stage, std::span<const Name> keep) {
    const Flow& flow = space_.effect(edge.label).flow;
    Names event = flow.causes(slots);
    const auto is_cause = [&](Name name) { return event.members.contains(name); };
    if (!std::ranges::all_of(stage.caused_by, is_cause) || std::ranges::any_of(stage.concurrent_with, is_cause)) {
      return kNo<Situation>;
    }
    // The event goes by `kNo` for a moment, to tell it from an earlier one whose name it takes.
    if (stage.name != kNo<Name>) event.members.insert(kNo<Name>);
    const std::vector<Names> target = flow.carry(slots, event);
    std::vector<std::uint32_t> key{index(edge.target)};
    for (std::uint32_t slot = 0; slot < target.size(); ++slot) {
      Names names = target[slot];
      if (!stage.shares_name && stage.name != kNo<Name>) names.members.erase(stage.name);
      if (names.members.erase(kNo<Name>) != 0) names.members.insert(stage.name);
      for (const Name name : names.members) {
        if (stage.type != Stage::Type::kEvent || contains(keep, name)) key.insert(key.end(), {slot, index(name)});
      }
    }
    return key.size() == 1 ? id_at<Situation>(key[0]) : checked_id<Situation>(states_ + index(named_.intern(key)));
  }

  const StateSpace& space_;
  const Graph& graph_;
  std::size_t states_;
  bool has_causes_;
  Interner<NamedId, std::uint32_t> named_;  ///< a state, then pairs of a slot and a name that it carries
};

}  // namespace

std::unique_ptr<World> World::of(const StateSpace& space) { return std::make_unique<StateWorld>(space); }

}  // namespace causeq::logic
