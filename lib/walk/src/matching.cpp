#include "matching.hpp"

#include <unordered_set>

namespace causeq::walk {
namespace {

bool precedes(const Event& a, const Event& b) { return std::tie(a.name, a.causes) < std::tie(b.name, b.causes); }

class Matcher {
 public:
  Matcher(Position& position, std::uint32_t since) : position_(position), since_(since) {}

  std::vector<Edge> match(Seed seed) && {
    const Hand hand = seed.hand;
    start_from(seed);
    // Each side needs a partner for every event of the other, and must stay persistent with them.
    for (Both<std::size_t> seen{0, 0}; seen.left < sets_.left.size() || seen.right < sets_.right.size();) {
      const Hand side = seen[hand] < sets_[hand].size() ? hand : other(hand);
      make_persistent(side);
      const std::size_t first = events_[side].size();
      for (; seen[side] < sets_[side].size(); ++seen[side])
        append(events_[side], events_of(side, sets_[side][seen[side]]));
      for (std::size_t i = first; i < events_[side].size(); ++i) {
        if (!add_partners(side, events_[side][i])) throw Stuck(lack_of_partner(side, events_[side][i]));
      }
    }
    return pair_events();
  }

 private:
  [[nodiscard]] bool is_recent(Hand hand, TransitionId id) const { return position_[hand][id].taken_at >= since_; }

  /// Small sets make few positions. So while another enabled event could lead to a further rival of the seed, that
  /// event becomes the seed.
  void start_from(Seed seed) {
    Walker& walker = position_[seed.hand];
    Transitions& set = sets_[seed.hand];
    std::unordered_set<TransitionId> tried;
    while (true) {
      set = {seed.transition};
      walker.add_rivals(set);
      const Transitions threats = walker.threats_to(set);
      if (threats.empty()) proved_[seed.hand] = set.size();
      for (const TransitionId id : set) {
        walker.pace();
        tried.insert(id);
      }
      const auto next = std::ranges::find_if(
          threats, [&](TransitionId id) { return !tried.contains(id) && !is_recent(seed.hand, id); });
      if (next == threats.end()) return;
      seed.transition = *next;
    }
  }

  void make_persistent(Hand hand) {
    Transitions& set = sets_[hand];
    while (proved_[hand] != set.size()) {
      position_[hand].add_rivals(set);
      proved_[hand] = set.size();
      append(set, position_[hand].threats_to(set));
    }
  }

  std::vector<Event> events_of(Hand hand, TransitionId id) {
    Walker& walker = position_[hand];
    assert(walker[id].name != kNo<NameId> && "a transition is named as soon as it is enabled");
    assert(walker.is_silent(id) == walker[id].is_choice && "no inert transition is left enabled");
    std::vector<Event> events;
    for (net::Choice& choice : walker.choices(id)) {
      Causes causes = walker.causes_of(id, choice);
      events.push_back({id, std::move(choice), walker[id].name, std::move(causes)});
    }
    return events;
  }

  /// All enabled events with this name.
  std::vector<Event> named(Hand hand, NameId name) {
    std::vector<Event> events;
    for (const TransitionId id : position_.names().bearers(hand, name)) {
      if (position_[hand].is_enabled(id)) move_all(events, events_of(hand, id));
    }
    return events;
  }

  /// Adds to the other set every transition that can answer `event`, so that two of them cannot go unnoticed.
  bool add_partners(Hand hand, const Event& event) {
    Transitions& set = sets_[other(hand)];
    bool found = false;
    for (const Event& answer : named(other(hand), event.name)) {
      if (answer.causes != event.causes) continue;
      found = true;
      position_[hand].pace(set.size());
      if (std::ranges::count(set, answer.transition) == 0) set.push_back(answer.transition);
    }
    return found;
  }

  Obstacle lack_of_partner(Hand hand, const Event& event) {
    const Hand defender = other(hand);
    const std::vector<Event> answers = named(defender, event.name);
    if (!answers.empty())
      return position_.obstacle(Obstacle::Kind::kOtherCauses, hand, event, defender, &answers.front());
    const auto is_rival = [&](const Event& each) { return each.transition != event.transition; };
    const auto rival = std::ranges::find_if(events_[hand], is_rival);
    const bool matters = position_[hand].is_silent(event.transition) && rival != events_[hand].end();
    return position_.obstacle(Obstacle::Kind::kNoPartner, hand, event, hand, matters ? &*rival : nullptr);
  }

  /// No two events of a side may agree in name and causes, or the pairing could depend on the order of the walk.
  void require_no_twins(Hand hand) {
    std::ranges::sort(events_[hand], precedes);
    const auto twin = std::ranges::adjacent_find(events_[hand], std::not_fn(precedes));
    if (twin != events_[hand].end())
      throw Stuck(position_.obstacle(Obstacle::Kind::kTwins, hand, twin[0], hand, &twin[1]));
  }

  std::vector<Edge> pair_events() {
    for (const Hand hand : kHands) require_no_twins(hand);
    assert(events_.left.size() == events_.right.size());
    std::vector<Edge> edges;
    edges.reserve(events_.left.size());
    for (std::size_t i = 0; i < events_.left.size(); ++i)
      edges.push_back({std::move(events_.left[i]), std::move(events_.right[i])});
    return edges;
  }

  Position& position_;
  std::uint32_t since_;
  Both<Transitions> sets_;
  Both<std::size_t> proved_{0, 0};  ///< the size at which each set was last known to be persistent
  Both<std::vector<Event>> events_;
};

}  // namespace

std::vector<Edge> match(Position& position, Seed seed, std::uint32_t since) {
  return Matcher(position, since).match(seed);
}

}  // namespace causeq::walk
