// Wrong runs, siphons, partitions and strategies.
#include "causeq/net/token_game.hpp"
#include "causeq/reduction/siphon_advisor.hpp"
#include "damage.hpp"
#include "evidence/advisor.hpp"

namespace causeq::test {
namespace {

using certify::Keeps;
using certify::Run;

/// Where it has no siphon it makes one up, and it says that mail makes everything inert.
class DamagedReducer final : public certify::Reducer {
 public:
  DamagedReducer(Side& side, std::unique_ptr<certify::Reducer> sound, Keeps keeps, Dice& dice, Budget& budget)
      : net_(side.system().net()),
        sound_(std::move(sound)),
        tables_(side.dependencies(budget)),
        siphons_(net_, tables_.get(), net::Tracking::kCounts, budget),
        has_choices_(keeps != Keeps::kOrder),
        dice_(dice),
        budget_(budget) {}

  void runs(std::span<const net::Tokens> marked, std::span<const net::Value> values, std::vector<Run>& out) override {
    sound_ ? sound_->runs(marked, values, out) : list_events(marked, values, out);
    siphons_.catch_up();
    if (out.empty() || !dice_.strikes()) return;
    Run& run = dice_.one_of(out);
    const auto is_silent = [](const Run& each) { return each.events[0].firing.label() == kTau; };
    const auto silent = std::ranges::find_if(out, is_silent);
    switch (dice_.below(5)) {
      case 0: return dice_.drop_one(out);
      case 1: return dice_.drop_one(run.events);
      case 2: return run.dropped.push_back(dice_.one_of(marked).place);
      case 3: return run.events.push_back(dice_.one_of(out).events[0]);
      default:
        if (silent != out.end()) out = {Run(*silent)};
    }
  }

  [[nodiscard]] bool is_inert_by_mail(const net::Move&) const override { return tables_ != nullptr; }

  const certify::Siphon* siphon(const net::Marking& marking, std::span<const net::Firing> events) override {
    const certify::Siphon* const sound = siphons_.siphon(marking, events);
    if (tables_ == nullptr) return nullptr;
    if (sound != nullptr) {
      siphon_ = *sound;
      if (dice_.strikes()) dice_.drop_one(siphon_.places);
      return &siphon_;
    }
    siphon_ = {};
    for (std::size_t i = 0; i < net_.place_count(); ++i) {
      if (dice_.below(4) != 0) siphon_.places.push_back(id_at<net::PlaceId>(i));
    }
    for (std::size_t i = 0; i < net_.variables.size(); ++i) siphon_.variables.push_back(id_at<net::VariableId>(i));
    return &siphon_;
  }

  void begin_run() override { siphons_.begin_run(); }

 private:
  void list_events(std::span<const net::Tokens> marked, std::span<const net::Value> values, std::vector<Run>& out) {
    State state;
    net_.layout().pack(marked, values, state);
    net::Rules rules(net_, Access::kExclusive, budget_);
    net::TokenGame game;
    game.open(rules, net_.layout(), state);
    const auto count = [&](net::PlaceId place) { return game.count(place); };
    for (const net::Firing& firing : game.firings()) {
      net::Choice choice;
      do out.push_back({{{firing, choice}}});
      while (has_choices_ && net::next_choice(net_, count, firing, choice));
    }
  }

  net::Net& net_;
  std::unique_ptr<certify::Reducer> sound_;
  std::shared_ptr<const reduction::Dependencies> tables_;
  reduction::SiphonAdvisor siphons_;
  bool has_choices_;
  Dice& dice_;
  Budget& budget_;
  certify::Siphon siphon_;
};

enum class Damage : std::uint8_t { kReduction, kRelation };

class DamagedAdvisor final : public EngineAsAdvisor {
 public:
  DamagedAdvisor(const Query& query, Damage damage, Dice& dice, certify::Meter& meter)
      : EngineAsAdvisor(query, meter), query_(query), damage_(damage), dice_(dice) {}

  certify::Route route(Hand hand, Keeps keeps, net::Tracking tracking) override {
    certify::Route route = EngineAsAdvisor::route(hand, keeps, tracking);
    if (damage_ == Damage::kReduction)
      route.reducer =
          std::make_unique<DamagedReducer>(*query_.sides[hand], std::move(route.reducer), keeps, dice_, query_.budget);
    return route;
  }

  Partition partition(const Graph& graph, Abstraction abstraction) override {
    const std::size_t way = damage_ == Damage::kRelation ? dice_.below(5) : SIZE_MAX;
    Partition partition = EngineAsAdvisor::partition(graph, way == 0 ? Abstraction::kBranching : abstraction);
    const BlockId some = dice_.one_of(partition.blocks);
    if (way == 1) dice_.one_of(partition.blocks) = some;
    if (way == 2) std::ranges::replace(partition.blocks, some, BlockId{0});
    if (way == 3) std::ranges::fill(partition.blocks, BlockId{0});
    return partition;
  }

  std::vector<certify::PositionId> solve(certify::Game& game) override {
    std::vector<certify::PositionId> won = EngineAsAdvisor::solve(game);
    if (damage_ != Damage::kRelation) return won;
    dice_.below(2) == 0 ? dice_.drop_one(won) : won.push_back(certify::PositionId{0});
    return won;
  }

 private:
  Query query_;
  Damage damage_;
  Dice& dice_;
};

/// Tries every rule, also those that do not fit.
certify::Verdict by_some_rule(const certify::Claim& claim, std::size_t which, certify::Advisor& advisor,
                              certify::Meter& meter) {
  if (std::holds_alternative<Preorder>(claim.criterion) && which % 4 != 0)
    return by_games(claim, which % 4 == 1 ? kBases[which / 4 % 4] : claim.bisimilarity().base, advisor, meter);
  const std::array rules{certify::by_state_graphs, certify::by_label_order, certify::by_step_graphs,
                         certify::by_history_graphs};
  return rules[which / 4 % rules.size()](claim, advisor, meter);
}

class DamagedGraphs : public testing::TestWithParam<Damage> {};

TEST_P(DamagedGraphs, ProveNothingFalse) {
  Damages damages;
  const std::uint32_t seeds = std::max(400U, seed_count(4000));
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    Dice dice(seed, 12);
    const bool is_preorder = seed % 3 == 0;
    const std::vector<Preorder> preorders = all_preorders();
    const Criterion criterion =
        is_preorder ? Criterion(dice.one_of(preorders)) : Relation{dice.one_of(kAbstractions), kBases[dice.below(4)]};
    const Question question = is_preorder ? Question::kRefinement : Question::kEquivalence;
    damages.check(model_to_damage(seed).text, question, criterion,
                  [&](Pair& pair, const certify::Claim& claim, certify::Meter& meter) {
                    Findings findings;
                    const Query query{question,  {&pair.side(Hand::kLeft), &pair.side(Hand::kRight)},
                                      criterion, claim.bisimilarity(),
                                      {},        meter.budget(),
                                      findings,  nullptr};
                    for (const Hand hand : kHands) query.sides[hand]->whole(query.view(), meter.budget());
                    DamagedAdvisor advisor(query, GetParam(), dice, meter);
                    return std::optional(by_some_rule(claim, dice.below(16), advisor, meter));
                  });
  }
  damages.print();
  EXPECT_GT(damages.accepted, seeds / 50);
  EXPECT_GT(damages.rejected_true, seeds / 20);
  EXPECT_GT(damages.rejected_false, seeds / 20);
}

INSTANTIATE_TEST_SUITE_P(Random, DamagedGraphs, testing::Values(Damage::kReduction, Damage::kRelation),
                         [](const auto& info) { return info.index == 0 ? "Reduction" : "Relation"; });

}  // namespace
}  // namespace causeq::test
