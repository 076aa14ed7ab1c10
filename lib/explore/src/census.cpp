#include "causeq/explore/census.hpp"

#include <map>
#include <set>

#include "causeq/base/tuning.hpp"
#include "causeq/net/token_game.hpp"

namespace causeq {
namespace {

constexpr std::size_t kLongestList = 5;
constexpr std::size_t kLongestListOfChoices = 8;

template <class Entry, class Size>
void keep_largest(std::vector<Entry>& entries, std::size_t count, Size size) {
  std::ranges::stable_sort(entries, std::greater{}, size);
  entries.resize(std::min(entries.size(), count));
}

class CensusTaker {
 public:
  explicit CensusTaker(const StateSpace& space)
      : space_(space),
        net_(space.system().net()),
        values_(net_.variables.size()),
        names_(net_.source().place_names()) {}

  Census run(std::size_t divisor) && {
    census_.states = space_.state_count();
    const std::size_t words = space_.state(id_at<StateId>(census_.states - 1)).size();
    const std::size_t count =
        std::min({census_.states, tuning::kMostCensusStates / divisor, 1 + tuning::kMostCensusWords / divisor / words});
    std::size_t work = 0;
    for (; census_.sampled < count && work < 16 * tuning::kMostCensusWords / divisor; ++census_.sampled) {
      add(id_at<StateId>(census_.sampled * census_.states / count));
      work += marked_.size() + game_.firings().size();
    }
    list_parts();
    list_choices();
    return std::move(census_);
  }

 private:
  using Contents = std::vector<std::pair<net::PlaceId, std::uint32_t>>;
  struct Group {
    std::set<Contents> contents;
    std::uint64_t most = 0;
    std::uint64_t states = 0;  ///< in which it is not empty
  };
  /// What a place stands for.
  struct Meaning {
    Group* process = nullptr;
    Group* mailbox = nullptr;
  };

  /// A thread whose arguments fail, or whose term is too large, has no description.
  Meaning meaning_of(net::PlaceId place) {
    const auto [entry, is_new] = meanings_.try_emplace(place);
    if (!is_new || place == net::kSink) return entry->second;
    Snapshot alone;
    try {
      net_.source().add_to(alone, {place, 1}, state_values_, budget_);
    } catch (const InputError&) {
      return {};
    } catch (const LimitReached&) {
      return {};
    }
    if (!alone.mail.empty()) entry->second.mailbox = &mailboxes_[alone.mail.front().mail.address];
    if (!alone.threads.empty()) {
      const std::string& actor = alone.threads.front().origin.actor;
      if (!actor.empty()) entry->second.process = &processes_[actor.substr(0, actor.find('('))];
    }
    return entry->second;
  }

  void add(StateId state) {
    space_.layout().unpack(space_.state(state), marked_, state_values_);
    if (!marked_.empty() && marked_.front().place == net::kSink) return;
    for (std::size_t i = 0; i < values_.size(); ++i) values_[i].insert(state_values_[i]);
    add_tokens();
    if (!space_.graph().has_row(state)) return;
    net::Rules rules(net_, Access::kExclusive, budget_);
    game_.open(rules, space_.layout(), space_.state(state));
    if (game_.firings().size() < 2) return;
    for (const net::Firing& firing : game_.firings()) {
      auto& [example, count] = events_[firing.both[0]->id];
      if (count++ == 0) example = firing;
    }
  }

  void add_tokens() {
    std::map<Group*, Contents> mail;
    std::map<Group*, std::uint64_t> sizes;
    for (const auto [place, count] : marked_) {
      if (index(place) < names_.size() && !names_[index(place)].empty()) {
        places_[place].contents.insert({{place, count}});
        ++places_[place].states;
      } else if (net_[place].role == net::Role::kQueue) {
        if (Group* const box = meaning_of(net_.queues().front(count)).mailbox) mail[box].emplace_back(place, count);
      } else if (const auto [process, mailbox] = meaning_of(place); process != nullptr) {
        process->contents.insert({{place, 1}});
        sizes[process] += count;
      } else if (mailbox != nullptr) {
        mail[mailbox].emplace_back(place, count);
        sizes[mailbox] += count;
      }
    }
    for (auto& [box, contents] : mail) {
      box->contents.insert(std::move(contents));
      ++box->states;
    }
    for (const auto& [group, size] : sizes) group->most = std::max(group->most, size);
  }

  [[nodiscard]] std::uint64_t with_the_empty_one(const Group& group) const {
    return group.contents.size() + (group.states < census_.sampled ? 1 : 0);
  }

  void list_parts() {
    for (const auto& [name, group] : processes_) census_.processes.push_back({name, group.contents.size(), group.most});
    for (const auto& [address, group] : mailboxes_)
      census_.mailboxes.push_back({address, with_the_empty_one(group), group.most});
    for (const auto& [place, group] : places_)
      census_.variables.push_back({names_[index(place)], with_the_empty_one(group)});
    space_.layout().unpack(space_.state(kInitial), marked_, state_values_);
    std::size_t variable = 0;
    for (const Binding& binding : net_.source().describe(state_values_))
      census_.variables.push_back({binding.name, values_[variable++].size()});
    std::erase_if(census_.variables, [](const Census::Variable& each) { return each.values < 2; });
    keep_largest(census_.processes, kLongestList, &Census::Process::local_states);
    keep_largest(census_.mailboxes, kLongestList, &Census::Mailbox::contents);
    keep_largest(census_.variables, kLongestList, &Census::Variable::values);
  }

  void list_choices() {
    std::map<std::tuple<std::string, std::uint32_t, std::string>, Census::Choice> lines;
    for (const auto& [move, tally] : events_) {
      const auto& [example, count] = tally;
      const EventDescription event = net_.source().describe(net_, example);
      const Origin origin = event.origins.empty() ? Origin{} : event.origins.front();
      Census::Choice& choice = lines
                                   .try_emplace({origin.file, origin.line, origin.line == 0 ? event.action : ""},
                                                Census::Choice{origin, event.action})
                                   .first->second;
      choice.events += count;
      choice.hidden += event.is_hidden() ? count : 0;
      census_.events += count;
    }
    for (auto& [line, choice] : lines) census_.choices.push_back(std::move(choice));
    keep_largest(census_.choices, kLongestListOfChoices, &Census::Choice::events);
  }

  const StateSpace& space_;
  net::Net& net_;
  Budget budget_{{.max_memory = UINT64_MAX}};
  Census census_;
  net::TokenGame game_;
  std::vector<net::Tokens> marked_;
  std::vector<net::Value> state_values_;

  std::map<net::PlaceId, Meaning> meanings_;
  std::map<std::string, Group> processes_;
  std::map<std::string, Group> mailboxes_;
  std::map<net::PlaceId, Group> places_;
  std::vector<std::set<net::Value>> values_;
  std::vector<std::string> names_;  ///< of the places of a Petri net
  std::map<net::MoveId, std::pair<net::Firing, std::uint64_t>> events_;
};

}  // namespace

std::optional<Census> take_census(const StateSpace& space, bool is_hurried) {
  if (space.system().stored_graph() != nullptr) return std::nullopt;
  return CensusTaker(space).run(is_hurried ? tuning::kHurryOfCensus : 1);
}

}  // namespace causeq
