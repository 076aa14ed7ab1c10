// A world that makes its states as the formula asks for them, for systems that are too wide to explore.
#include "causeq/explore/on_demand_space.hpp"
#include "causeq/reduction/cone.hpp"
#include "name_tracker.hpp"

namespace causeq::logic {
namespace {

class OnDemandWorld final : public World {
 public:
  OnDemandWorld(System& system, std::shared_ptr<const reduction::Dependencies> tables, ExploreOptions options,
                std::size_t states, Work allowance, MoveFilter silent_moves, Budget& budget)
      : World(system),
        system_labels_(system.labels()),
        tables_(std::move(tables)),
        space_(system, options, tables_.get(), budget),
        budget_(budget),
        has_causes_(options.causes),
        known_states_(states),
        end_(budget.spent() + allowance),
        silent_moves_(std::move(silent_moves)) {
    situations_.intern(std::array{index(kInitial)});
  }

  [[nodiscard]] Knowledge knowledge() const override { return Knowledge::kFirstMade; }
  [[nodiscard]] bool is_known(Situation situation) const override { return index(state_of(situation)) < known_states_; }
  [[nodiscard]] bool uses_focus() const override { return tables_ != nullptr; }

  void take(Situation situation, const Stage& stage, std::span<const Name> keep,
            std::vector<Transition>& out) override {
    if (!is_known(situation) || (!has_causes_ && !stage.caused_by.empty())) return;
    const NameTracker::Slots slots = names_.unpack(situations_[situation].subspan(1));
    const bool follows_names = has_causes_ && (!slots.empty() || stage.name != kNo<Name> || !stage.caused_by.empty());
    Pacer pacer(budget_);
    for (const LinkId id : links(state_of(situation), stage)) {
      pacer.step();
      const OnDemandSpace::Link& link = space_[id];
      const LabelId action = fit(stage, link.effect.label);
      std::vector<std::uint32_t> key{index(link.target)};
      if (action == kNo<LabelId> || (follows_names && !names_.follow(slots, link.effect.flow, stage, keep, key)))
        continue;
      out.push_back({situations_.intern(key), action, {id_at<LabelId>(index(id)), link.target}});
    }
  }

  [[nodiscard]] std::vector<LabelId> actions(Situation situation, bool exact) override {
    std::vector<LabelId> result = space_.actions(state_of(situation));
    for (LabelId& action : result) action = fit({.type = Stage::Type::kAnyEvent, .exact = exact}, action);
    return result;
  }

  [[nodiscard]] Trace trace(std::span<const Transition> run, Ending, Budget&) override {
    std::vector<LinkId> path(run.size());
    std::ranges::transform(run, path.begin(),
                           [](const Transition& each) { return id_at<LinkId>(index(each.edge.label)); });
    return space_.trace(path);
  }

  void check_reduction() override {
    std::vector<OnDemandSpace::Answer> answers;
    for (const auto& [request, links] : links_) {
      answers.push_back({request.state, links, std::bind_front(&OnDemandWorld::is_asked_for, this, request)});
      if (request.focus != kNo<Focus>) answers.back().focus = system_actions(request.focus);
    }
    space_.check_reduction(answers);
  }

 private:
  using LinkId = OnDemandSpace::LinkId;

  /// For the edges of a state that might fit a stage.
  struct Request {
    StateId state;
    LabelId action;  ///< none if any will do
    bool exact;
    Focus focus;

    friend auto operator<=>(const Request&, const Request&) = default;
  };

  [[nodiscard]] StateId state_of(Situation situation) const { return id_at<StateId>(situations_[situation][0]); }

  [[nodiscard]] std::vector<LabelId> system_actions(Focus focus) const {
    std::vector<LabelId> actions;
    for (const LabelId action : actions_of(focus)) actions.push_back(system_labels_.find(labels().text(action)));
    return actions;
  }

  const reduction::Cone& cone_of(Focus focus) {
    if (const auto known = cones_.find(focus); known != cones_.end()) return known->second;
    return cones_.try_emplace(focus, *tables_, system_actions(focus), reduction::Cone::Kind::kInfluence, budget_)
        .first->second;
  }

  [[nodiscard]] bool is_asked_for(const Request& request, const net::Firing& firing) {
    if (request.action == kTau && silent_moves_ && !silent_moves_(*firing.both[0])) return false;
    const Stage::Type type = request.action == kNo<LabelId> ? Stage::Type::kAnyEvent : Stage::Type::kEvent;
    return fit({.type = type, .exact = request.exact, .action = request.action}, firing.label()) != kNo<LabelId>;
  }

  const std::vector<LinkId>& links(StateId state, const Stage& stage) {
    const Request request{state, stage.is_silent() ? kTau : stage.action, stage.exact, stage.focus};
    if (const auto known = links_.find(request); known != links_.end()) return known->second;
    if (budget_.spent() > end_) throw LimitReached(Limit::kCapacity, "a guess takes too long to try");
    const reduction::Cone* const cone = stage.focus == kNo<Focus> ? nullptr : &cone_of(stage.focus);
    std::vector<LinkId> made = space_.expand(state, [&](const net::Firing& firing) {
      return is_asked_for(request, firing) && (cone == nullptr || cone->contains(*firing.both[0]));
    });
    return links_[request] = std::move(made);
  }

  const Labels& system_labels_;
  std::shared_ptr<const reduction::Dependencies> tables_;
  OnDemandSpace space_;
  Budget& budget_;
  bool has_causes_;
  std::size_t known_states_;
  Work end_;
  MoveFilter silent_moves_;
  NameTracker names_;
  Interner<Situation, std::uint32_t> situations_;  ///< a state, then what its slots carry
  std::map<Focus, reduction::Cone> cones_;
  std::map<Request, std::vector<LinkId>> links_;
};

}  // namespace

std::unique_ptr<World> World::on_demand(System& system, std::shared_ptr<const reduction::Dependencies> tables,
                                        ExploreOptions options, std::size_t states, Work allowance,
                                        MoveFilter silent_moves, Budget& budget) {
  return std::make_unique<OnDemandWorld>(system, std::move(tables), options, states, allowance, std::move(silent_moves),
                                         budget);
}

}  // namespace causeq::logic
