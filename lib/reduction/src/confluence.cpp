// When is an event confluent? Each condition here has a test in test/reduction that fails without it.
#include "causeq/reduction/confluence.hpp"

#include "causeq/net/token_game.hpp"

namespace causeq::reduction {
namespace {

using net::Firing;
using net::Move;

/// Termination is a rival like any other.
bool cannot_terminate(const net::Place& thread) { return thread.outgoing.endings.empty(); }

/// A thread whose arguments read variables has other moves for other values.
bool has_fixed_moves(const net::Place& thread) { return thread.outgoing.selectors.empty(); }

/// An error is left for a stored state, which knows the run that leads to it.
bool is_no_error(const Move& move) { return move.fault() == nullptr; }

}  // namespace

bool Confluence::is_silent(const Move& move) const {
  if (observer_ == nullptr) return move.label == kTau;
  if (index(move.id) >= is_observed_.size()) is_observed_.resize(net_.move_count());
  std::optional<bool>& is_observed = is_observed_[move.id];
  if (!is_observed) is_observed = (*observer_)(net_, move);
  return !*is_observed;
}

bool Confluence::is_confluent(const net::Marking& marking, const Firing& firing) {
  for (const Move* move : firing.moves()) {
    if (!is_silent(*move)) return false;
    assert(net::is_ready(net_, *move, marking));
    const net::Place& thread = net_[move->place()];
    if (!cannot_terminate(thread) || !has_fixed_moves(thread) || !is_no_error(*move)) return false;
  }
  if (shares_nothing(marking, *firing.both[0]) || owns_its_queue(*firing.both[0])) return true;
  return covered_ && has_no_choice_of_tokens(marking, firing) && persistence_->holds(marking, {&firing, 1});
}

/// The common case, which needs no knowledge of the rest of the net: a thread's only move, which needs nothing else.
/// It may be a send to a queue; if another thread could send to that, the move would have a variable.
bool Confluence::shares_nothing(const net::Marking& marking, const Move& move) const {
  const net::Outgoing& outgoing = net_[move.place()].outgoing;
  return net::is_local(net_, move) && outgoing.inboxes.empty() &&
         std::ranges::all_of(outgoing.moves, [&](const Move& other) {
           return &other == &move || (other.sets_flag && marking.count(other.flag) != 0);
         });
}

/// Nor does this case: the thread can only receive from one queue, nobody else does, and it has one way to take the
/// message at the front. What others send can only come behind that.
bool Confluence::owns_its_queue(const Move& move) const {
  const net::Outgoing& outgoing = net_[move.place()].outgoing;
  if (outgoing.only_queue == kNo<net::PlaceId> || move.data || move.inputs.size() != 2) return false;
  const auto receptions = net_.known_receptions(move.place(), move.dequeues);
  return receptions &&
         std::ssize(*receptions) + std::ranges::count(outgoing.moves, move.dequeues, &Move::dequeues) == 1;
}

bool Confluence::has_no_choice_of_tokens(const net::Marking& marking, const Firing& firing) const {
  return std::ranges::all_of(firing.moves(), [&](const Move* move) {
    return std::ranges::all_of(persistence_->distinguished_inputs(*move),
                               [&](net::Arc arc) { return marking.count(arc.place) == arc.weight; });
  });
}

}  // namespace causeq::reduction
