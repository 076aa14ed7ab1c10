// The thirty relations, each as the greatest set of positions that meets its definition.
#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <set>

#include "twin_view.hpp"

namespace causeq::twin {
namespace {

using Two = std::array<std::size_t, 2>;

/// Two configurations and, for hp and hhp, an isomorphism between their visible events.
struct Position {
  Two nodes{};
  std::set<Two> matching;

  friend bool operator<(const Position& a, const Position& b) {
    return std::tie(a.nodes, a.matching) < std::tie(b.nodes, b.matching);
  }
};

/// `mine` for the side `me`, and `yours` for the other.
Two oriented(std::size_t me, std::size_t mine, std::size_t yours) {
  return me == 0 ? Two{mine, yours} : Two{yours, mine};
}

class Game {
 public:
  Game(const Structure& left, const Structure& right, Relation relation)
      : relation_(relation),
        views_{View(left, relation.abstraction == Abstraction::kStrong),
               View(right, relation.abstraction == Abstraction::kStrong)} {}

  /// Assumes that each position met is related, and withdraws those that break a rule until none does.
  bool solve() {
    do {
      changed_ = false;
      if (!related({}) || (is_rooted(relation_.abstraction) && !(roots_match(0) && roots_match(1)))) return false;
      for (auto& [position, assumed] : assumed_) verify(position, assumed);
    } while (changed_);
    return true;
  }

 private:
  bool related(const Position& position) {
    const auto [entry, fresh] = assumed_.try_emplace(position, true);
    if (fresh) verify(entry->first, entry->second);
    return entry->second;
  }

  bool related(const Position& from, std::size_t me, std::size_t mine, std::size_t yours) {
    return related({oriented(me, mine, yours), from.matching});
  }

  void verify(const Position& position, bool& assumed) {
    if (!assumed || (answers_all(position, 0) && answers_all(position, 1) && survives_undoing(position))) return;
    assumed = false;
    changed_ = true;
  }

  /// Whether the other side can answer everything that the side `me` can do.
  bool answers_all(const Position& at, std::size_t me) {
    const Structure::Configuration& mine = views_[me][at.nodes[me]];
    const auto terminates = [&](std::size_t node) { return views_[1 - me][node].terminated; };
    if (mine.terminated && !after_silence(at, me, terminates)) return false;
    if (!std::ranges::all_of(mine.moves, [&](Structure::Move move) { return answers_event(at, me, move); }))
      return false;
    if (observes_divergence(relation_.abstraction) && !answers_divergence(at, me)) return false;
    return (relation_.base != Base::kStep && relation_.base != Base::kPomset) || answers_runs(at, me);
  }

  /// Whether the other side can silently reach a node that suits and, unless the relation is weak, is still related.
  template <class Suits>
  bool after_silence(const Position& at, std::size_t me, Suits suits) {
    return std::ranges::any_of(views_[1 - me].silently_reached[at.nodes[1 - me]], [&](std::size_t node) {
      return (relation_.abstraction == Abstraction::kWeak || related(at, me, at.nodes[me], node)) && suits(node);
    });
  }

  bool answers_event(const Position& at, std::size_t me, Structure::Move move) {
    if (!views_[me].visible[move.event] && related(at, me, move.target, at.nodes[1 - me])) return true;
    return after_silence(at, me, [&](std::size_t node) { return answers_at_once(at, me, move, node); });
  }

  bool answers_at_once(const Position& at, std::size_t me, Structure::Move move, std::size_t from) {
    const View& you = views_[1 - me];
    return std::ranges::any_of(you[from].moves, [&](Structure::Move answer) {
      if (you.labels[answer.event] != views_[me].labels[move.event]) return false;
      Position next = at;
      if (relation_.base >= Base::kHp && you.visible[answer.event]) {
        const Two events = oriented(me, move.event, answer.event);
        if (!extends(at.matching, events)) return false;
        next.matching.insert(events);
      }
      const auto suits = [&](std::size_t end) { return related(next, me, move.target, end); };
      return relation_.abstraction == Abstraction::kWeak
                 ? std::ranges::any_of(you.silently_reached[answer.target], suits)
                 : suits(answer.target);
    });
  }

  [[nodiscard]] bool extends(const std::set<Two>& matching, const Two& events) const {
    return std::ranges::all_of(matching, [&](const Two& past) {
      return views_[0].structure.events[events[0]].causes[past[0]] ==
             views_[1].structure.events[events[1]].causes[past[1]];
    });
  }

  bool answers_runs(const Position& at, std::size_t me) {
    const bool steps = relation_.base == Base::kStep;
    const std::map<std::string, Nodes>& answers = views_[1 - me].runs(at.nodes[1 - me], steps);
    return std::ranges::all_of(views_[me].runs(at.nodes[me], steps), [&](const auto& run) {
      const auto same = answers.find(run.first);
      return same != answers.end() && std::ranges::all_of(run.second, [&](std::size_t mine) {
               return std::ranges::any_of(same->second,
                                          [&](std::size_t yours) { return related(at, me, mine, yours); });
             });
    });
  }

  /// Every endless silent run meets a node that is related to one which the other side reaches by one or more silent
  /// events. Van Glabbeek, Luttik and Trčka show that this gives the same relation as the usual condition.
  bool answers_divergence(const Position& at, std::size_t me) {
    const View& you = views_[1 - me];
    const Nodes answers = you.reach(you.silent_successors(at.nodes[1 - me]), ~you.visible);
    Nodes endless = views_[me].silently_reached[at.nodes[me]];
    const auto drop_dead_ends = [&] {
      const auto goes_on = [&](std::size_t node) { return endless.contains(node); };
      const auto stops = [&](std::size_t node) {
        return std::ranges::none_of(views_[me].silent_successors(node), goes_on);
      };
      while (std::erase_if(endless, stops) > 0) continue;
    };
    drop_dead_ends();
    std::erase_if(endless, [&](std::size_t mine) {
      return std::ranges::any_of(answers, [&](std::size_t yours) { return related(at, me, mine, yours); });
    });
    drop_dead_ends();
    return !endless.contains(at.nodes[me]);
  }

  bool survives_undoing(const Position& at) {
    return relation_.base != Base::kHhp || std::ranges::all_of(at.matching, [&](const Two& events) {
             const std::optional<std::size_t> left = views_[0].undo(at.nodes[0], events[0]);
             if (!left) return true;
             Position before{{*left, views_[1].undo(at.nodes[1], events[1]).value()}, at.matching};
             before.matching.erase(events);
             return related(before);
           });
  }

  bool roots_match(std::size_t me) {
    return views_[0][0].terminated == views_[1][0].terminated &&
           std::ranges::all_of(views_[me][0].moves,
                               [&](Structure::Move move) { return answers_at_once({}, me, move, 0); });
  }

  Relation relation_;
  std::array<View, 2> views_;
  std::map<Position, bool> assumed_;
  bool changed_ = false;
};

}  // namespace

bool equivalent(const Structure& left, const Structure& right, Relation relation) {
  return Game(left, right, relation).solve();
}

}  // namespace causeq::twin
