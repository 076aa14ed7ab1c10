#include "causeq/net/unfolding.hpp"

#include "causeq/base/containers.hpp"
#include "causeq/net/marking.hpp"
#include "causeq/net/token_game.hpp"

namespace causeq {

using net::PlaceId;

/// The token game once more, with names for loads. A name is an event, a branch of a name, or a set of those.
class Unfolding::NamedMarking {
 public:
  using Load = std::vector<NameId>;

  NamedMarking(Unfolding& unfolding, net::Rules& rules, Configuration& configuration)
      : names_(unfolding.names_), events_(unfolding.events_), rules_(rules), net_(rules.net()), now_(configuration) {}

  void start() {
    now_.variables.assign(net::use_count(net_), unite({}));
    produce(net_.initial_tokens(), {}, unite({}));
  }

  EventId fire(const net::Firing& firing, const net::Choice& choice) {
    std::array<Load, 2> threads;
    const EventId event = identify(firing, choice, threads);
    const NameId self = names_.intern(std::array<std::uint32_t, 2>{kEvent, index(event)});
    now_.events.insert(std::ranges::lower_bound(now_.events, event), event);
    for (std::size_t i = 0; i < firing.moves().size(); ++i) {
      const net::Move& move = *firing.both[i];
      held_ = i == 0 && firing.moves().size() == 2 ? firing.both[1]->place() : kNo<PlaceId>;
      produce(move.outputs, move.naming == kNo<net::NamingId> ? Load{} : threads_of(move.naming, threads[i], self),
              self);
    }
    net::record_uses(firing, self, unite({}), now_.variables, [this](NameId a, NameId b) { return unite({a, b}); });
    return event;
  }

  // For `deliver`. A token without slots is listed as one name, which nothing reads.
  [[nodiscard]] std::uint32_t count(PlaceId place) const {
    return now_.tokens.contains(place) || place == held_ ? 1 : 0;
  }
  void put(PlaceId place, const Load& load) { append(now_.tokens[place], load.empty() ? Load{unite({})} : load); }

  Load take_all(std::span<const PlaceId> places) {
    Load all;
    for (const PlaceId place : places) append(all, take(place, 0));
    return {unite(all)};
  }

  Load share(const net::Net&, const Load& load, const net::Fork& fork, const net::Fork::Branch& branch) {
    if (fork.naming != kNo<net::NamingId>) return threads_of(fork.naming, load, kNo<NameId>);
    return {load.begin() + branch.first_slot, load.begin() + branch.first_slot + net_[branch.place].slots};
  }

 private:
  enum Tag : std::uint32_t { kEvent, kBranch, kSet };

  NameId branch(NameId parent, std::uint32_t operand) {
    return names_.intern(std::array<std::uint32_t, 3>{kBranch, index(parent), operand});
  }

  NameId unite(const Load& parts) {
    std::vector<std::uint32_t> members;
    for (const NameId part : parts) {
      if (names_[part].front() == kSet) {
        append(members, names_[part].subspan(1));
      } else {
        members.push_back(index(part));
      }
    }
    make_set(members);
    if (members.size() == 1) return id_at<NameId>(members.front());
    members.insert(members.begin(), kSet);
    return names_.intern(members);
  }

  NameId name_of(std::span<const std::uint32_t> lineage, const Load& slots, NameId event) {
    Load parts;
    for (const std::uint32_t member : lineage) {
      if (net::Lineages::is_branch(member)) {
        const net::Lineages::Branch from = (*net_.lineages)[member];
        parts.push_back(branch(name_of(from.parent, slots, event), from.operand));
      } else {
        parts.push_back(member == net::kByEvent ? event : slots[member]);
      }
    }
    return unite(parts);
  }

  Load threads_of(net::NamingId naming, const Load& slots, NameId event) {
    const auto lineages = net_.lineages->naming(naming);
    Load threads;
    for (const auto lineage : std::span(lineages).subspan(1)) threads.push_back(name_of(lineage, slots, event));
    return threads;
  }

  Load take(PlaceId place, std::uint32_t position) {
    Load& tokens = now_.tokens.at(place);
    const std::ptrdiff_t slots = std::max(1U, net_[place].slots);
    const auto first = tokens.begin() + position * slots;
    Load load(first, first + slots);
    tokens.erase(first, first + slots);
    if (tokens.empty()) now_.tokens.erase(place);
    return load;
  }

  /// Takes the event's tokens, and leaves those of its threads in `threads`.
  EventId identify(const net::Firing& firing, const net::Choice& choice, std::array<Load, 2>& threads) {
    Load doers;
    Load others;
    Load variables;
    std::uint32_t transition = UINT32_MAX;
    std::size_t chosen = 0;
    for (std::size_t i = 0; i < firing.moves().size(); ++i) {
      const net::Move& move = *firing.both[i];
      const bool named = move.naming != kNo<net::NamingId>;
      for (const net::Arc& arc : move.inputs) {
        for (std::uint32_t n = 0; n < arc.weight; ++n, ++chosen) {
          append(named && &arc == move.inputs.data() ? threads[i] : others,
                 take(arc.place, chosen < choice.size() ? choice[chosen] : 0));
        }
      }
      if (named) doers.push_back(name_of(net_.lineages->naming(move.naming).front(), threads[i], kNo<NameId>));
      if (!named) transition = index(move.note);
      if (move.flag != kNo<PlaceId> && !move.sets_flag) append(others, now_.tokens.at(move.flag));
      net::for_each_prior_use(move, [&](net::UseId use) { variables.push_back(now_.variables[use]); });
    }
    // Two threads may meet in more than one scope, under different labels. The last word counts the occurrences of a
    // transition that needs no token.
    std::array<std::uint32_t, 6> key{transition,           index(firing.label()),   index(unite(doers)),
                                     index(unite(others)), index(unite(variables)), 0};
    while (std::ranges::binary_search(now_.events, events_.intern(key))) ++key.back();
    return events_.intern(key);
  }

  /// The first output is the thread, if `thread` is not empty. Other tokens are named by their number.
  void produce(const net::Arcs& outputs, const Load& thread, NameId event) {
    std::uint32_t made = 0;  // counts down, to stay clear of the numbers of operands
    for (const net::Arc& arc : outputs) {
      for (std::uint32_t n = 0; n < arc.weight; ++n) {
        if (n % 1024 == 1023) rules_.budget().poll();
        Load load = &arc == outputs.data() ? thread : Load{};
        while (load.size() < net_[arc.place].slots) load.push_back(branch(event, --made));
        net::deliver(rules_, *this, arc.place, load);
      }
    }
  }

  Interner<NameId, std::uint32_t>& names_;
  Interner<EventId, std::uint32_t>& events_;
  net::Rules& rules_;
  const net::Net& net_;
  Configuration& now_;
  PlaceId held_ = kNo<PlaceId>;  ///< of the second partner, which counts as marked until the first has arrived
};

Configuration Unfolding::initial(Budget& budget) {
  net::Rules rules(system_.net(), Access::kExclusive, budget);
  Configuration configuration{.state = system_.initial()};
  NamedMarking(*this, rules, configuration).start();
  return configuration;
}

std::vector<Extension> Unfolding::extensions(const Configuration& configuration, Budget& budget) {
  net::Rules rules(system_.net(), Access::kExclusive, budget);
  std::vector<Extension> result;
  system_.for_each_event(
      configuration.state, budget, [&](const net::Firing& firing, const net::Choice& choice, Event event) {
        Configuration target = configuration;
        target.state = event.target;
        const EventId id = NamedMarking(*this, rules, target).fire(firing, choice);
        // An action that communicates with itself is offered on both sides of its channel.
        if (std::ranges::count(result, id, &Extension::id) == 0)
          result.push_back(
              {id, std::move(event), std::move(target), net::is_unrivalled(system_.net(), *firing.both[0])});
      });
  return result;
}

}  // namespace causeq
