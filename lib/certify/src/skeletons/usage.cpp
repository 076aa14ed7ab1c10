// A net behaves as it did if it loses the events that never happen, and the values that its variables never have.
#include "../nets/structure.hpp"
#include "draft.hpp"

namespace causeq::certify {

Usage::Usage(System& system, Meter& meter) : net_(system.net()), meter_(meter), values_(net_.variables.size()) {
  states_.intern(system.initial());
}

void Usage::visit_states(std::size_t count) {
  net::Rules rules(net_, Access::kExclusive, meter_.budget());
  net::TokenGame game;
  State state;
  for (const std::size_t end = visited_ + count; visited_ < end && !is_complete(); ++visited_) {
    state.assign(states_[id_at<StateId>(visited_)].begin(), states_[id_at<StateId>(visited_)].end());
    game.open(rules, net_.layout(), state);
    static_cast<void>(game.terminates(net_));  // for the faults of its guards
    for (std::size_t i = 0; i < values_.size(); ++i) values_.at(i).insert(game.values()[i]);
    meter_.budget().claim(states_.bytes_to_move(game.firings().size() * state.size()));
    for (const Firing& firing : game.firings()) {
      events_.try_emplace(number_of(firing), firing);
      states_.intern(game.fire(rules, firing));
    }
    meter_.step(values_.size() + (1 + game.firings().size()) * (tuning::kWorkPerEdgeOfUsage + state.size()));
    meter_.budget().admit_states(states_.size());
  }
}

}  // namespace causeq::certify
