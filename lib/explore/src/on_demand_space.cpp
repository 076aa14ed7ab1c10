#include "causeq/explore/on_demand_space.hpp"

#include "causeq/certify/rules.hpp"
#include "causeq/explore/tracer.hpp"
#include "causeq/reduction/siphon_advisor.hpp"
#include "net_generator.hpp"

namespace causeq {
namespace {

/// Gives the proof checker edges that have been made already.
class RecordedRuns final : public certify::Reducer {
 public:
  explicit RecordedRuns(certify::Siphons& siphons) : siphons_(siphons) {}

  void runs(std::span<const net::Tokens>, std::span<const net::Value>, std::vector<certify::Run>& out) override {
    out = std::exchange(next, {});
  }
  [[nodiscard]] bool is_inert_by_mail(const net::Move&) const override { return false; }
  [[nodiscard]] const certify::Siphon* siphon(const net::Marking& marking,
                                              std::span<const net::Firing> events) override {
    return siphons_.siphon(marking, events);
  }
  void begin_run() override { siphons_.begin_run(); }

  std::vector<certify::Run> next;

 private:
  certify::Siphons& siphons_;
};

}  // namespace

OnDemandSpace::OnDemandSpace(System& system, ExploreOptions options, const reduction::Dependencies* tables,
                             Budget& budget)
    : system_(system), tables_(tables), budget_(budget) {
  options.reduce = options.reduce && !system.moves_in_steps();
  // Without a silent move there is nothing to prove.
  if (!options.reduce || (tables != nullptr && tables->labelled(kTau).empty())) tables = nullptr;
  generator_ = std::make_unique<NetGenerator>(system.net(), options,
                                              reduction::NetFacts{.tables = tables, .proves = tables != nullptr});
  states_.intern(system.initial());
}

OnDemandSpace::~OnDemandSpace() = default;

std::vector<OnDemandSpace::LinkId> OnDemandSpace::expand(StateId state, FunctionRef<bool(const net::Firing&)> wanted) {
  budget_.poll();
  Successors edges;
  NetGenerator::Journal journal;
  generator_->expand_some(states_[state], wanted, edges, journal, budget_);
  budget_.claim(states_.bytes_to_move(edges.words().size()));
  std::vector<LinkId> made;
  std::span<const std::uint32_t> keys = edges.keys();
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const LabelId label = edges.entries()[i].label;
    Effect effect = label == kNo<LabelId> ? NetGenerator::effect_of(Successors::next_key(keys)) : Effect{label, {}};
    made.push_back(links_.add({std::move(effect), states_.intern(edges.target(i)), std::move(journal[i])}));
  }
  return made;
}

std::vector<LabelId> OnDemandSpace::actions(StateId state) {
  std::vector<LabelId> labels;
  const auto note = [&](const net::Firing& firing) {
    labels.push_back(firing.label());
    return false;
  };
  for (const LinkId termination : expand(state, note)) labels.push_back(links_[termination].effect.label);
  make_set(labels);
  return labels;
}

void OnDemandSpace::check_reduction(std::span<const Answer> answers) {
  if (!generator_->has_skipped() &&
      std::ranges::none_of(answers, [](const Answer& each) { return each.focus.has_value(); }))
    return;
  const net::Tracking tracking = generator_->options().causes ? net::Tracking::kCauses : net::Tracking::kCounts;
  reduction::SiphonAdvisor siphons(system_.net(), tables_, tracking, budget_);
  RecordedRuns recorded(siphons);
  const auto copy_of = [&](StateId id) { return State(states_[id].begin(), states_[id].end()); };
  const auto next = [&](certify::Excerpt& excerpt) {
    if (answers.empty()) return false;
    const Answer& answer = answers.front();
    answers = answers.subspan(1);
    siphons.catch_up();
    excerpt = {copy_of(answer.state), {}, answer.is_asked_for, answer.focus};
    for (const LinkId id : answer.links) {
      const Link& link = links_[id];
      recorded.next.push_back({link.events, {}});
      excerpt.edges.push_back({link.effect.label, link.effect.flow, copy_of(link.target)});
    }
    return true;
  };
  certify::Meter meter(budget_);
  certify::check_reduction(system_, Relation{Abstraction::kRootedDivbranching, Base::kHp}, tracking, recorded, next,
                           meter);
}

Trace OnDemandSpace::trace(std::span<const LinkId> path) {
  if (!path.empty() && links_[path.back()].effect.label == kTerminate) path = path.first(path.size() - 1);
  std::vector<PathEvent> events;
  for (std::uint32_t i = 0; i < path.size(); ++i) {
    for (const net::FiredEvent& event : links_[path[i]].events) events.push_back({event, i});
  }
  const StateId end = path.empty() ? kInitial : links_[path.back()].target;
  return replay_to(system_, events, system_.net().layout(), states_[end], budget_).trace;
}

}  // namespace causeq
