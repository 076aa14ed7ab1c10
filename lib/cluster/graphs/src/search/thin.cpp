#include "thin.hpp"

#include "causeq/cluster/arrange.hpp"
#include "own_states.hpp"

namespace causeq::cluster {

bool Lookahead::is_due(std::uint64_t level_size) {
  thin_levels_ = level_size <= tuning::kThinLevel ? thin_levels_ + 1 : 0;
  return thin_levels_ >= tuning::kThinLevels;
}

std::vector<StateView> Lookahead::search(Team& team, std::vector<Word> mine,
                                         FunctionRef<const Successors&(StateView)> expand) {
  seen_.clear();
  for (std::span<const Word> rest : team.all_gather(std::move(mine))) {
    while (!rest.empty()) seen_.intern(take_counted(rest));
  }
  roots_ = seen_.size();
  levels_ = 0;
  try {
    for (std::size_t next = 0, end = 0, words = 0;
         next < std::min(seen_.size(), roots_ + reach_) && words < tuning::kMostWordsAhead; ++next) {
      if (next == end) {
        end = seen_.size();
        ++levels_;
      }
      const Successors& made = expand(seen_[id_at<StateId>(next)]);
      words += made.words().size();
      for (std::size_t i = 0; i < made.size(); ++i) seen_.intern(made.target(i));
    }
  } catch (const InputError&) {
    levels_ = 0;  // the search will meet the fault again when it gets to that state
  }
  std::vector<StateView> found;
  for (std::size_t i = roots_; i < seen_.size(); ++i) found.push_back(seen_[id_at<StateId>(i)]);
  return found;
}

std::uint64_t Lookahead::review(std::uint64_t gained) {
  reach_ = std::clamp(4 * gained >= seen_.size() - roots_ ? 2 * reach_ : reach_ / 2, tuning::kFewestStatesAhead,
                      tuning::kMostStatesAhead);
  return std::min<std::uint64_t>(levels_, gained);
}

void bring_neighbours_together(Team& team, Findings& found) {
  const std::vector<Rank> destinations = neighbourhoods(team, found.slice);
  found.slice = moved(team, found.slice, destinations);
  Mail<Word> out = team.mail<Word>();
  Mail<Word> in;
  make_set(found.suspects);
  for (std::size_t i = 0; i < destinations.size(); ++i) {
    out[destinations[i]].push_back(std::ranges::binary_search(found.suspects, id_at<StateId>(i)) ? 1 : 0);
    put_counted(out[destinations[i]], found.states[i]);
  }
  found.states = {};
  found.suspects.clear();
  team.exchange(out, in);
  for (std::span<const Word> rest : in) {
    while (!rest.empty()) {
      if (take_one(rest) != 0) found.suspects.push_back(id_at<StateId>(found.states.size()));
      add_state(found.states, take_counted(rest), team.budget());
    }
  }
}

}  // namespace causeq::cluster
