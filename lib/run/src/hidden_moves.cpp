#include "hidden_moves.hpp"

#include "causeq/graph/operations.hpp"
#include "causeq/reduction/dependencies.hpp"

namespace causeq {

bool hides_all(System& system, const EventPattern& events, Budget& budget) {
  /// It builds as much of the net as a check does that has explored so many states.
  constexpr std::size_t kStates = 10'000;
  net::Net& net = system.net();
  if (system.moves_in_steps() || !reduction::expand_net(net, kStates, budget)) return false;
  bool is_shown = false;
  bool is_written = false;
  Pacer pacer(budget);
  net.for_each_move([&](const net::Move& move) {
    pacer.step();
    is_shown = is_shown || matches(net.labels.text(move.label), events);
    if (is_shown || is_written || move.fault() != nullptr) return;
    is_written = matches(net.source().describe(net, {{&move, nullptr}}).action, events);
  });
  return is_written && !is_shown;
}

}  // namespace causeq
