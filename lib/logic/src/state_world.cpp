// A world over a state space. A name stands for the slots that carry its event.
#include "causeq/base/containers.hpp"
#include "causeq/logic/world.hpp"

namespace causeq::logic {
namespace {

enum class NameSetId : std::uint32_t {};
using NameSets = Interner<NameSetId, Name>;
constexpr NameSetId kNoNames{0};

/// The names that a slot carries. Most slots pass theirs on unchanged, which then costs one number.
struct Carried {
  NameSetId id = kNoNames;
  NameSets* sets = nullptr;

  [[nodiscard]] std::vector<Name> names() const {
    return id == kNoNames ? std::vector<Name>{} : std::vector((*sets)[id].begin(), (*sets)[id].end());
  }

  void operator|=(const Carried& other) {
    if (id == kNoNames) *this = other;
    if (other.id == kNoNames || other.id == id) return;
    std::vector<Name> both = names();
    append(both, (*sets)[other.id]);
    make_set(both);
    id = sets->intern(both);
  }
};

bool any_step(const Labels& labels) {
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (labels.is_step(id_at<LabelId>(i))) return true;
  }
  return false;
}

/// A situation in which no slot carries a name is the number of its state. The others come after the states.
class StateWorld final : public World {
 public:
  explicit StateWorld(const StateSpace& space)
      : World(space.system()),
        space_(space),
        graph_(space.graph()),
        states_(space.state_count()),
        has_causes_(space.options().causes),
        has_steps_(any_step(space.labels())) {
    sets_.intern({});
  }

  [[nodiscard]] bool is_known(Situation situation) const override {
    return index(state_of(situation)) < graph_.state_count();
  }

  void take(Situation situation, const Stage& stage, std::span<const Name> keep,
            std::vector<Transition>& out) override {
    if (!is_known(situation)) return;
    // Most of the work on a large graph is in its silent edges, which stand first in their rows.
    if (!has_causes_ && !has_steps_ && stage.is_silent()) {
      for (const Edge edge : silent_edges(graph_.row(state_of(situation)))) {
        out.push_back({id_at<Situation>(index(edge.target)), kTau, edge});
      }
      return;
    }
    const std::vector<Carried> slots = slots_of(situation);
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

  [[nodiscard]] std::vector<Carried> slots_of(Situation situation) {
    std::vector<Carried> slots;
    if (index(situation) < states_) return slots;
    for (const std::uint32_t set : key_of(situation).subspan(1)) slots.push_back({id_at<NameSetId>(set), &sets_});
    return slots;
  }

  /// The situation after `edge`, or `kNo` if its causes are not those that `stage` asks for.
  Situation after(const std::vector<Carried>& slots, Edge edge, const Stage& stage, std::span<const Name> keep) {
    const Flow& flow = space_.effect(edge.label).flow;
    Carried event = flow.causes(slots);
    const auto is_cause = [&](Name name) { return std::ranges::binary_search(sets_[event.id], name); };
    if (!std::ranges::all_of(stage.caused_by, is_cause) || std::ranges::any_of(stage.concurrent_with, is_cause)) {
      return kNo<Situation>;
    }
    // The event goes by `kNo` for a moment, to tell it from an earlier one whose name it takes.
    if (stage.name != kNo<Name>) event |= {sets_.intern({&kNo<Name>, 1}), &sets_};
    std::vector<std::uint32_t> key{index(edge.target)};
    for (const Carried& slot : flow.carry(slots, event)) {
      key.push_back(index(stage.type == Stage::Type::kEvent ? renamed(slot, stage, keep) : slot.id));
    }
    while (key.size() > 1 && key.back() == index(kNoNames)) key.pop_back();
    return key.size() == 1 ? id_at<Situation>(key[0]) : checked_id<Situation>(states_ + index(named_.intern(key)));
  }

  NameSetId renamed(const Carried& slot, const Stage& stage, std::span<const Name> keep) {
    if (slot.id == kNoNames) return kNoNames;
    std::vector<Name> names = slot.names();
    if (!stage.shares_name) std::erase(names, stage.name);
    std::ranges::replace(names, kNo<Name>, stage.name);
    std::erase_if(names, [&](Name name) { return !std::ranges::binary_search(keep, name); });
    make_set(names);
    return sets_.intern(names);
  }

  const StateSpace& space_;
  const Graph& graph_;
  std::size_t states_;
  bool has_causes_;
  bool has_steps_;
  NameSets sets_;
  Interner<NamedId, std::uint32_t> named_;  ///< a state, then what each slot carries, up to the last that has a name
};

}  // namespace

std::unique_ptr<World> World::of(const StateSpace& space) { return std::make_unique<StateWorld>(space); }

}  // namespace causeq::logic
