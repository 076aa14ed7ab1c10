#include "advisor.hpp"

#include "causeq/base/tuning.hpp"
#include "causeq/reduction/representatives.hpp"
#include "causeq/refine/refine.hpp"

namespace causeq {

const StateSpace* space_that_keeps(const Query& query, Hand hand, certify::Keeps keeps) {
  if (query.question == Question::kProperty) return query.findings.search ? &query.findings.search->space() : nullptr;
  const bool reduce = query.view().reduce;
  const Side& side = *query.sides[hand];
  const StateSpace* best = side.find_space({.reduce = reduce});
  if (keeps == certify::Keeps::kOrder) return best;
  for (const ExploreOptions options : {ExploreOptions{.reduce = reduce, .reduce_as_with_causes = true},
                                       ExploreOptions{.causes = true, .reduce = reduce}}) {
    const StateSpace* const space = side.find_space(options);
    if (space != nullptr && (space->complete() || best == nullptr || !best->complete())) best = space;
  }
  return best;
}

certify::Route EngineAsAdvisor::route(Hand hand, certify::Keeps keeps, net::Tracking tracking) {
  const StateSpace* const space = space_that_keeps(query_, hand, keeps);
  if (space == nullptr) return {};
  if (keeps != certify::Keeps::kOrder && !space->preserves_causes()) tracking = net::Tracking::kCauses;
  const reduction::Representatives* const symmetry = space->options().symmetry;
  return {space->reducer(tracking, query_.budget), space->complete() ? SIZE_MAX : space->state_count(),
          symmetry != nullptr ? symmetry->representer() : nullptr};
}

Partition EngineAsAdvisor::partition(const Graph& graph, Abstraction abstraction) {
  meter_.step(graph.edge_count() * tuning::kWorkPerRefinedEdge);
  return refine(graph, abstraction, query_.budget);
}

/// Each challenge is given one answer, and the next only once that has lost.
std::vector<certify::PositionId> EngineAsAdvisor::solve(certify::Game& game) {
  using certify::PositionId;
  enum class DutyId : std::uint32_t {};
  struct Duty {
    PositionId position;
    certify::Game::Challenge untried;  ///< its last answer is the present one
  };
  struct Standing {
    bool is_met = false;
    bool is_lost = false;
    boost::container::small_vector<DutyId, 2> dependants;  ///< the duties whose answer has had it
  };
  IdVector<DutyId, Duty, std::deque<Duty>> duties;
  IdVector<PositionId, Standing> standings;
  std::vector<PositionId> unplayed;
  std::vector<DutyId> unanswered;
  const auto standing = [&](PositionId position) -> Standing& {
    if (index(position) >= standings.size()) standings.resize(index(position) + 1);
    return standings[position];
  };
  const auto meet = [&](PositionId position) {
    if (!std::exchange(standing(position).is_met, true)) unplayed.push_back(position);
  };
  const auto is_lost = [&](PositionId position) { return standing(position).is_lost; };

  for (meet(PositionId{0}); !is_lost(PositionId{0}) && !(unplayed.empty() && unanswered.empty());) {
    meter_.step(tuning::kWorkPerCheckedEdge);
    if (unanswered.empty()) {
      const PositionId position = unplayed.back();
      unplayed.pop_back();
      for (certify::Game::Challenge& challenge : game.challenges(position)) {
        std::ranges::reverse(challenge);
        unanswered.push_back(duties.add({position, std::move(challenge)}));
      }
      continue;
    }
    const DutyId number = unanswered.back();
    unanswered.pop_back();
    auto& [position, untried] = duties[number];
    if (is_lost(position)) continue;
    while (!untried.empty() && std::ranges::any_of(untried.back(), is_lost)) untried.pop_back();
    if (untried.empty()) {
      standing(position).is_lost = true;
      append(unanswered, std::exchange(standing(position).dependants, {}));
      continue;
    }
    for (const PositionId next : untried.back()) {
      meet(next);
      standing(next).dependants.push_back(number);
    }
  }
  std::vector<PositionId> won;
  for (std::size_t i = 0; i < standings.size(); ++i) {
    if (standings[id_at<PositionId>(i)].is_met && !is_lost(id_at<PositionId>(i))) won.push_back(id_at<PositionId>(i));
  }
  return won;
}

std::uint8_t EngineAsAdvisor::colour(std::string_view action) {
  const auto spaces =
      for_both([&](Hand hand) { return query_.sides[hand]->find_space(query_.options_for(Base::kHp, hand)); });
  if (spaces.left == nullptr || spaces.right == nullptr) return 0;
  if (!colours_) colours_ = colour_actions(spaces, query_.budget);
  for (const Hand hand : kHands) {
    const LabelId label = spaces[hand]->labels().find(action);
    if (index(label) < (*colours_)[hand].size()) return static_cast<std::uint8_t>((*colours_)[hand][index(label)]);
  }
  return 0;
}

}  // namespace causeq
