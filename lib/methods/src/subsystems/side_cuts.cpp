#include "side_cuts.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <map>

#include "causeq/base/tuning.hpp"

namespace causeq {
namespace {

using reduction::Subsystem;

/// The closed ones that lie in no other, unless that is all there is.
std::vector<std::size_t> outermost_closed(const SideCuts& side, Depth depth) {
  std::vector<std::size_t> found;
  std::vector<bool> is_covered(side.size());
  for (std::size_t i = 0; i < side.size(); ++i) {
    is_covered[i] = side[i].parent != Subsystem::kNoParent && is_covered[side[i].parent];
    if (!side[i].is_closed() && depth == Depth::kOutsideOpenOnes) is_covered[i] = true;
    if (is_covered[i] || !side[i].is_closed() || side[i].actions.empty() || side.is_all(side[i]) || !side.is_left(i))
      continue;
    found.push_back(i);
    is_covered[i] = true;
  }
  return found;
}

/// They must start together, and end in one join if in any.
bool can_be_united(const SideCuts& side, std::span<const std::size_t> positions) {
  std::vector<net::PlaceId> joins;
  for (const std::size_t each : positions) {
    if (side[each].forks != side[positions[0]].forks || side[each].starts_at_once != side[positions[0]].starts_at_once)
      return false;
    if (!side[each].exits.empty()) joins.push_back(pending_place(side.net(), side[each].exits.front()));
  }
  make_set(joins);
  return !positions.empty() && joins.size() <= 1;
}

/// The actions and the ports of subsystems, as numbers that mean the same on both sides.
class Vocabulary {
 public:
  enum class Word : std::uint32_t {};

  std::vector<Word> of(const SideCuts& side, const Subsystem& subsystem, Budget& budget) {
    const net::Net& net = side.net();
    std::vector<Word> words;
    words.reserve(subsystem.actions.size() + subsystem.ports.size());
    for (const LabelId action : subsystem.actions) words.push_back(words_.intern(net.labels.text(action)));
    Pacer pacer(budget);
    for (const net::Move* port : subsystem.ports) {
      pacer.step();
      const std::string action = net.source().describe(net, {{port, nullptr}}).action;
      words.push_back(words_.intern((port->side == 0 ? "<" : ">") + action));
    }
    budget.spend(subsystem.ports.size() * tuning::kWorkPerNetItem);
    budget.poll();
    make_set(words);
    return words;
  }

 private:
  Interner<Word, char> words_;
};

}  // namespace

SideCuts::SideCuts(const net::Net& net, Budget& budget)
    : net_(net), cuts_(reduction::find_subsystems(net, budget)), is_taken_(size()), has_lost_some_(size()) {}

bool SideCuts::is_left(std::size_t position) const {
  if (has_lost_some_[position]) return false;
  for (; position != Subsystem::kNoParent; position = (*this)[position].parent) {
    if (is_taken_[position]) return false;
  }
  return true;
}

bool SideCuts::lies_within(std::size_t inner, std::size_t outer) const {
  while (inner != Subsystem::kNoParent && inner != outer) inner = (*this)[inner].parent;
  return inner == outer;
}

void SideCuts::take(std::size_t position) {
  is_taken_[position] = true;
  for (; position != Subsystem::kNoParent; position = (*this)[position].parent) has_lost_some_[position] = true;
}

std::vector<Origin> SideCuts::processes_of(const Subsystem& subsystem) const {
  std::vector<Origin> origins;
  for (const std::vector<const net::Move*>& samples : subsystem.processes) {
    std::vector<Origin> named;
    for (const net::Move* move : samples) {
      const EventDescription event = net_.source().describe(net_, {{move, nullptr}});
      Origin& origin = named.emplace_back(event.origins.empty() ? Origin{} : event.origins.front());
      if (origin.actor.empty()) origin.actor = event.action;
    }
    const auto definition = [](const Origin& each) {
      return std::string_view(each.actor).substr(0, each.actor.find('('));
    };
    const auto merit = [&](const Origin& each) {
      return std::pair(std::ranges::count(named, definition(each), definition), each.actor != definition(each));
    };
    origins.push_back(std::ranges::max(named, {}, merit));
  }
  return origins;
}

std::vector<Counterparts> closed_counterparts(const Both<SideCuts*>& sides, Depth depth) {
  const auto found = for_both([&](Hand hand) { return outermost_closed(*sides[hand], depth); });
  const auto number_of = [&](Hand hand, std::size_t i) { return (hand == Hand::kLeft ? 0 : found.left.size()) + i; };
  boost::disjoint_sets_with_storage<> groups(found.left.size() + found.right.size());
  std::map<std::string_view, std::size_t> first_with;
  for (const Hand hand : kHands) {
    for (std::size_t i = 0; i < found[hand].size(); ++i) {
      for (const LabelId action : (*sides[hand])[found[hand][i]].actions) {
        const auto entry = first_with.try_emplace(sides[hand]->net().labels.text(action), number_of(hand, i)).first;
        groups.union_set(entry->second, number_of(hand, i));
      }
    }
  }
  std::map<std::size_t, Counterparts> members;
  for (const Hand hand : kHands) {
    for (std::size_t i = 0; i < found[hand].size(); ++i)
      members[groups.find_set(number_of(hand, i))][hand].push_back(found[hand][i]);
  }
  std::vector<Counterparts> pairs;
  for (auto& [group, pair] : members) {
    if (can_be_united(*sides.left, pair.left) && can_be_united(*sides.right, pair.right))
      pairs.push_back(std::move(pair));
  }
  return pairs;
}

std::vector<Counterparts> open_counterparts(const Both<SideCuts*>& sides, Budget& budget) {
  Vocabulary vocabulary;
  const auto words = for_both([&](Hand hand) {
    const SideCuts& side = *sides[hand];
    std::vector<std::vector<Vocabulary::Word>> all(side.size());
    for (std::size_t i = 0; i < side.size(); ++i) {
      if (!side[i].is_closed() && side.is_left(i)) all[i] = vocabulary.of(side, side[i], budget);
    }
    return all;
  });
  Pacer pacer(budget);
  std::multimap<std::vector<Vocabulary::Word>, std::size_t> by_words;
  std::map<Vocabulary::Word, std::vector<std::size_t>> by_word;
  for (std::size_t i = 0; i < words.right.size(); ++i) {
    if (!words.right[i].empty()) by_words.emplace(words.right[i], i);
    for (const Vocabulary::Word word : words.right[i]) {
      pacer.step();
      if (by_word[word].size() < tuning::kCounterpartsPerWord) by_word[word].push_back(i);
    }
  }
  std::vector<Counterparts> pairs;
  for (std::size_t i = 0; i < words.left.size(); ++i) {
    const std::vector<Vocabulary::Word>& own = words.left[i];
    if (const auto equal = by_words.lower_bound(own); equal != by_words.end() && equal->first == own) {
      pairs.push_back({{{i}, {equal->second}}});
      by_words.erase(equal);
      continue;
    }
    std::map<std::size_t, std::size_t> common;
    for (const Vocabulary::Word word : own) {
      pacer.step();
      for (const std::size_t candidate : by_word[word]) ++common[candidate];
    }
    const auto likeness = [&](const std::pair<const std::size_t, std::size_t>& each) {
      return 100 * each.second / (own.size() + words.right[each.first].size() - each.second);
    };
    const auto best = std::ranges::max_element(common, {}, likeness);
    if (best != common.end() && likeness(*best) >= tuning::kLeastLikenessOfCounterparts)
      pairs.push_back({{{i}, {best->first}}, true});
  }
  return pairs;
}

Subsystem united(const SideCuts& side, std::span<const std::size_t> positions) {
  Subsystem whole = side[positions.front()];
  for (const std::size_t position : positions.subspan(1)) {
    append(whole.entries, side[position].entries);
    append(whole.exits, side[position].exits);
    append(whole.processes, side[position].processes);
    whole.moves += side[position].moves;
  }
  return whole;
}

}  // namespace causeq
