// The definition of hhp bisimilarity, as a game on all configurations. There are finitely many only if no run is
// endless, so divergence plays no part.
#include "../seal.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/certify/rules.hpp"
#include "causeq/net/unfolding.hpp"
#include "games.hpp"

namespace causeq::certify {
namespace {

struct Past {
  std::vector<LabelId> events;

  void operator|=(const Past& other) {
    append(events, other.events);
    make_set(events);
  }
};

/// A state is a configuration of one side, and a label is an event. A position is two states, and the visible events of
/// the first with their images. The first position stands for the root condition.
class UndoingGame final : public Game {
 public:
  UndoingGame(const Claim& claim, Meter& meter)
      : alphabet_(tau_under(claim.bisimilarity().abstraction)),
        transfer_{graph_, alphabet_, claim.bisimilarity().abstraction, meter} {
    alphabet_.use_ranks();
    causes_.resize(index(kTerminate) + 1);
    positions_.intern({});
    for (const Hand hand : kHands) start_[hand] = add_configurations(hand, *claim.systems[hand]);
  }

  std::vector<Challenge> challenges(PositionId position) override {
    require(index(position) < positions_.size(), "a strategy has a position that is none");
    const bool is_root = position == PositionId{0};
    const Triple triple = is_root ? Triple{start_} : read(position);
    std::vector<Challenge> result;
    if (is_root) result.push_back({{intern(triple)}});
    if (is_root && !is_rooted(transfer_.abstraction)) return result;
    for (const Hand hand : kHands) {
      for (const Edge edge : graph_.row(triple.states[hand])) result.push_back(answers(triple, hand, edge, is_root));
    }
    for (const Both<LabelId> last : triple.matched) {
      const auto follows = [&](Both<LabelId> later) { return is_cause(last.left, later.left); };
      if (std::ranges::none_of(triple.matched, follows)) result.push_back({{intern(undone(triple, last))}});
    }
    return result;
  }

 private:
  struct Triple {
    Both<StateId> states;
    boost::container::small_vector<Both<LabelId>, 16> matched;
  };

  StateId add_configurations(Hand hand, System& system) {
    Budget& budget = transfer_.meter.budget();
    const auto key_of = [&](std::vector<LabelId> events) {
      events.insert(events.begin(), id_at<LabelId>(static_cast<std::size_t>(hand)));
      return events;
    };
    Unfolding unfolding(system);
    std::deque<std::tuple<Configuration, std::vector<LabelId>, std::vector<Past>>> open;
    open.emplace_back(unfolding.initial(budget), std::vector<LabelId>(), std::vector<Past>());
    const StateId start = configurations_.intern(key_of({}));
    std::vector<Edge> edges;
    for (; !open.empty(); open.pop_front()) {
      const auto& [configuration, events, slots] = open.front();
      for (Extension& extension : unfolding.extensions(configuration, budget)) {
        transfer_.meter.step(tuning::kWorkPerUndoingAnswer + events.size());
        // The second word tells the event from all others.
        const LabelId event = alphabet_.intern({alphabet_.actions.import(system.labels(), extension.event.label),
                                                1 + 2 * Sight::Ranks{index(extension.id)} + static_cast<int>(hand)});
        Past past = extension.event.flow.causes(slots);
        if (index(event) == causes_.size()) causes_.push_back(past.events);
        past |= {{event}};
        std::vector<LabelId> more = events;
        more.insert(std::ranges::lower_bound(more, event), event);
        const auto [target, is_new] = configurations_.insert(key_of(more));
        if (is_new) open.emplace_back(std::move(extension.target), more, extension.event.flow.carry(slots, past));
        edges.push_back({event, target});
      }
      if (system.terminates(configuration.state, budget)) edges.push_back({kTerminate, start});
      add_row(graph_, edges, transfer_.meter);
    }
    return start;
  }

  [[nodiscard]] bool is_cause(LabelId cause, LabelId effect) const {
    return std::ranges::binary_search(causes_[effect], cause);
  }

  Challenge answers(const Triple& triple, Hand attacker, Edge attack, bool at_once) {
    const Hand defender = other(attacker);
    const auto before = [&](StateId ready) {
      Triple next = triple;
      next.states[defender] = ready;
      return intern(next);
    };
    const auto after = [&](LabelId answer, StateId end) -> std::optional<PositionId> {
      // Nothing is left to ask after termination, so it leads back to the start, which must be won anyway.
      if (attack.label == kTerminate) return PositionId{0};
      Triple next = triple;
      next.states[attacker] = attack.target;
      next.states[defender] = end;
      if (answer == kNo<LabelId>) return intern(next);
      const auto agrees = [&](Both<LabelId> earlier) {
        return is_cause(earlier[attacker], attack.label) == is_cause(earlier[defender], answer);
      };
      if (!std::ranges::all_of(triple.matched, agrees)) return std::nullopt;
      next.matched.emplace_back()[attacker] = attack.label;
      next.matched.back()[defender] = answer;
      return intern(next);
    };
    return at_once ? transfer_.answers_at_once(attack.label, graph_.row(triple.states[defender]), after)
                   : transfer_.answers(attack.label, triple.states[defender], before, after);
  }

  [[nodiscard]] Triple undone(Triple triple, Both<LabelId> last) const {
    triple.matched.erase(std::ranges::find(triple.matched, last.left, &Both<LabelId>::left));
    for (const Hand hand : kHands) {
      const std::span<const LabelId> key = configurations_[triple.states[hand]];
      std::vector<LabelId> rest{key[0]};
      const auto stays = [&](LabelId event) { return event != last[hand] && !is_cause(last[hand], event); };
      std::ranges::copy_if(key.subspan(1), std::back_inserter(rest), stays);
      triple.states[hand] = configurations_.find(rest);
      if (triple.states[hand] == kNo<StateId>) throw InternalError("a part of a configuration is none");
    }
    return triple;
  }

  PositionId intern(Triple triple) {
    transfer_.meter.step(tuning::kWorkPerCheckedEdge + triple.matched.size());
    std::ranges::sort(triple.matched, {}, &Both<LabelId>::left);
    boost::container::small_vector<std::uint32_t, 34> key{index(triple.states.left), index(triple.states.right)};
    for (const auto [left, right] : triple.matched) key.insert(key.end(), {index(left), index(right)});
    return positions_.intern({key.data(), key.size()});
  }

  [[nodiscard]] Triple read(PositionId position) const {
    const std::span<const std::uint32_t> key = positions_[position];
    Triple triple{{id_at<StateId>(key[0]), id_at<StateId>(key[1])}};
    for (std::size_t i = 2; i < key.size(); i += 2)
      triple.matched.push_back({id_at<LabelId>(key[i]), id_at<LabelId>(key[i + 1])});
    return triple;
  }

  Alphabet alphabet_;
  Graph graph_;
  Transfer transfer_;
  Both<StateId> start_{};
  Interner<StateId, LabelId> configurations_;  ///< the side, and then the events
  IdVector<LabelId, std::vector<LabelId>> causes_;
  Interner<PositionId, std::uint32_t> positions_;
};

}  // namespace

Verdict by_configurations(const Claim& claim, Advisor& advisor, Meter& meter) {
  if (!claim.has_causes() || claim.has_whole_steps()) return std::nullopt;
  return without_faults([&]() -> Verdict {
    UndoingGame game(claim, meter);
    require_won(game, advisor, meter);
    return Seal::on(claim);
  });
}

}  // namespace causeq::certify
