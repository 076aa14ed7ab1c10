#include <set>

#include "../seal.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/certify/symmetric_game.hpp"
#include "joint_game.hpp"

namespace causeq::certify {
namespace {

/// A position is a node of the attacker, and all that the defender can be after the same run. Where divergence counts,
/// the attacker must have none.
class SubsetConstruction {
 public:
  SubsetConstruction(JointGraphs& graphs, Preorder preorder, Hand attacker, Meter& meter)
      : graphs_(graphs), preorder_(preorder), meter_(meter), meter_of_rows_(meter.budget()) {
    graphs.forget_positions();
    graphs.intern(graphs.start(attacker));
  }

  /// After `Meter::Spent`, the next call goes on.
  [[nodiscard]] bool is_included() {
    while (silent_.state_count() < graphs_.size()) {
      std::vector<Edge> edges;
      if (!follow(graphs_[id_at<PositionId>(silent_.state_count())], edges)) return false;
      add_row(silent_, edges, meter_of_rows_);
    }
    return preorder_.observation != Observation::kFailuresDivergences ||
           std::ranges::count(on_silent_cycles(silent_, Alphabet(Tau::kSilent), meter_), true) == 0;
  }

 private:
  using Node = JointGraphs::Node;
  using Arrow = JointGraphs::Arrow;

  /// `nodes`, and all that silent arrows lead to.
  std::set<Node> closure(std::span<const Node> nodes) {
    std::set<Node> all(nodes.begin(), nodes.end());
    for (std::vector<Node> open(nodes.begin(), nodes.end()); !open.empty();) {
      const Node node = std::move(open.back());
      open.pop_back();
      for (const Arrow& arrow : graphs_.row(node)) {
        if (!graphs_.is_silent(arrow.action)) continue;
        if (const auto [next, is_new] = all.insert(graphs_.after(node, arrow)); is_new) open.push_back(*next);
      }
    }
    return all;
  }

  bool has_its_refusal(const Node& attacker, const std::set<Node>& defenders) {
    const std::vector<Arrow>& offers = graphs_.row(attacker);
    const auto is_offered = [&](LabelId action) { return std::ranges::count(offers, action, &Arrow::action) != 0; };
    return is_offered(kTau) || std::ranges::any_of(defenders, [&](const Node& defender) {
             return std::ranges::all_of(graphs_.row(defender), is_offered, &Arrow::action);
           });
  }

  bool follow(const JointGraphs::Position& position, std::vector<Edge>& silent_edges) {
    graphs_.release_rows();
    const Node& attacker = position.front();
    const std::set<Node> defenders = closure(std::span(position).subspan(1));
    if (preorder_.observes_refusals() && !has_its_refusal(attacker, defenders)) return false;
    for (const auto [node, attack] : graphs_.attacks(position, attacker.hand)) {
      JointGraphs::Position next{graphs_.after(attacker, *attack)};
      if (graphs_.is_silent(attack->action)) {
        append(next, std::span(position).subspan(1));
        silent_edges.push_back({kTau, StateId{index(graphs_.intern(std::move(next)))}});
        continue;
      }
      for (const Node& defender : defenders) {
        for (const Arrow& answer : graphs_.row(defender)) {
          if (graphs_.answers(defender, answer, attacker, *attack)) next.push_back(graphs_.after(defender, answer));
        }
      }
      if (next.size() == 1) return false;
      graphs_.intern(std::move(next));
    }
    if (graphs_.is_within_step(position)) graphs_.intern(JointGraphs::after_the_step(position));
    return true;
  }

  JointGraphs& graphs_;
  Preorder preorder_;
  Meter& meter_;
  Meter meter_of_rows_;  ///< without an allowance
  Graph silent_;         ///< of the positions that have been followed
};

}  // namespace

/// A simulation implies the inclusion of traces, and needs no sets. So that is tried first, at its narrowest.
class BySymmetricGame::Match {
 public:
  Match(const Claim& claim, Representer& representer, Advisor& advisor, Meter& meter)
      : claim_(claim),
        preorder_(std::get_if<Preorder>(&claim_.criterion)),
        graphs_(claim, representer, advisor, meter),
        advisor_(advisor),
        meter_(meter),
        attackers_(std::span(kHands).first(preorder_ != nullptr && claim.question == Question::kEquivalence ? 2 : 1)) {
    require(fits(claim), "a game does not fit the question");
  }

  Verdict play() {
    for (; !attackers_.empty(); attackers_ = attackers_.subspan(1)) {
      if (!is_defended_against(attackers_.front())) return std::nullopt;
      size += graphs_.size();
      game_.reset();
      subsets_.reset();
      width_ = 1;
    }
    return Seal::on(claim_);
  }

  std::size_t size = 0;

 private:
  bool is_defended_against(Hand attacker) {
    if (preorder_ == nullptr || preorder_->is_simulation()) {
      while (!wins_game(attacker)) {
        if (!game_.value().has_more_answers()) return false;
        game_.reset();
        width_ *= tuning::kGrowthOfAnswersInGames;
      }
      return true;
    }
    if (!subsets_ && !preorder_->observes_refusals() && wins_game(attacker)) return true;
    game_.reset();
    return (subsets_ ? *subsets_ : subsets_.emplace(graphs_, *preorder_, attacker, meter_)).is_included();
  }

  bool wins_game(Hand attacker) {
    return (game_ ? *game_ : game_.emplace(graphs_, claim_, attacker, width_, meter_)).is_won(advisor_);
  }

  Claim claim_;
  const Preorder* preorder_;
  JointGraphs graphs_;
  Advisor& advisor_;
  Meter& meter_;
  std::span<const Hand> attackers_;  ///< those that are left
  std::size_t width_ = 1;
  std::optional<JointGame> game_;
  std::optional<SubsetConstruction> subsets_;
};

bool BySymmetricGame::fits(const Claim& claim) {
  if (claim.question == Question::kProperty) return false;
  const Base base = claim.bisimilarity().base;
  return base == Base::kInterleaving || (base < Base::kHhp && claim.has_causes());
}

BySymmetricGame::BySymmetricGame(const Claim& claim, Representer& representer, Advisor& advisor, Meter& meter)
    : match_(std::make_unique<Match>(claim, representer, advisor, meter)) {}
BySymmetricGame::~BySymmetricGame() = default;

Verdict BySymmetricGame::play() { return match_->play(); }
std::size_t BySymmetricGame::size() const { return match_->size; }

}  // namespace causeq::certify
