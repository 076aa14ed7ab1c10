// When is an event confluent? Each condition here has a test in test/reduction that fails without it.
#include "causeq/reduction/confluence.hpp"

#include "causeq/net/token_game.hpp"

namespace causeq::reduction {
namespace {

using net::Firing;
using net::Move;
using net::PlaceId;

constexpr std::uint64_t kStepsBetweenPolls = 4096;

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

Confluence::PlaceFacts Confluence::compute_facts(net::Rules& rules, PlaceId place) {
  PlaceFacts local{.is_known = true};
  if (const net::Place& thread = rules.expanded(place);
      thread.lists_moves() && cannot_terminate(thread) && has_fixed_moves(thread)) {
    const std::vector<Move>& moves = thread.outgoing.moves;
    const auto is_local = [&](const Move& move) {
      return net::is_local(net_, move) && is_silent(move) && !is_stop(move);
    };
    const bool has_one_use = thread.outgoing.inboxes.empty() && std::ranges::any_of(moves, is_local) &&
                             std::ranges::count(moves, false, &Move::sets_flag) == 1;
    if (has_one_use && moves.size() == 1 && moves[0].flag == kNo<PlaceId>) local.only_move = moves.data();
    local.may_be_confluent = persistence_ || has_one_use || thread.outgoing.only_queue != kNo<PlaceId>;
  }
  if (index(place) >= place_facts_.size()) place_facts_.resize(net_.place_count());
  return place_facts_[place] = local;
}

bool Confluence::needs_no_reduction(net::Rules& rules, PlaceId place) {
  assert(!persistence_);
  if (facts_of(rules, place).may_be_confluent || net_[place].queue != kNo<PlaceId>) return false;
  const MailFacts* const mail = facts_.mail;
  if (mail == nullptr || !facts_.tables->covers(place)) return true;
  const auto is_stopped = [&](net::MoveId move) { return is_stop(facts_.tables->move(move)); };
  return std::ranges::all_of(mail->confluent_takers(place), is_stopped) && !mail->bears_on_dead_letters(place);
}

bool Confluence::compute_needs_no_reduction(net::Rules& rules, const Move& move) {
  const auto leads_to_nothing = [&](net::Arc arc) {
    const net::Role role = net_[arc.place].role;
    return role != net::Role::kFork && role != net::Role::kJoin && needs_no_reduction(rules, arc.place);
  };
  try {
    needs_no_reduction_[move.id] =
        std::ranges::all_of(move.inputs, leads_to_nothing) && std::ranges::all_of(move.outputs, leads_to_nothing);
  } catch (const InputError&) {
    needs_no_reduction_[move.id] = false;  // the fault belongs to the next state
  }
  return needs_no_reduction_[move.id] == true;
}

bool Confluence::find(net::Rules& rules, const net::Marking& marking, std::span<const Firing> firings,
                      std::vector<bool>& confluent, std::size_t at_most) {
  // Enabled events of one thread are rivals. Seeing that here keeps a wide choice from costing a proof for each.
  if (proves()) {
    events_of_.resize(facts_.tables->place_count());
    for (const net::Tokens tokens : marking.listed()) events_of_[tokens.place] = 0;
    for (const Firing& firing : firings) {
      for (const Move* move : firing.moves()) ++events_of_[move->place()];
    }
  }
  const auto has_rival = [&](const Move* move) { return proves() && events_of_[move->place()] > 1; };
  Pacer pacer(rules.budget());
  confluent.assign(firings.size(), false);
  std::size_t found = 0;
  for (std::size_t i = 0; i < firings.size() && found < at_most; ++i) {
    pacer.step();
    const Move& move = *firings[i].both[0];
    if ((knows_mail() && facts_.mail->is_confluent(move) && !is_stop(move)) ||
        (facts_of(rules, move.place()).may_be_confluent && std::ranges::none_of(firings[i].moves(), has_rival) &&
         is_confluent(rules, marking, firings[i]))) {
      confluent[i] = true;
      ++found;
    }
  }
  return found != 0;
}

bool Confluence::is_confluent(net::Rules& rules, const net::Marking& marking, const Firing& firing) {
  for (const Move* move : firing.moves()) {
    if (!is_silent(*move) || is_stop(*move)) return false;
    assert(net::is_ready(net_, *move, marking));
    const net::Place& thread = net_[move->place()];
    if (!cannot_terminate(thread) || !has_fixed_moves(thread) || !is_no_error(*move)) return false;
  }
  if (shares_nothing(marking, *firing.both[0]) || owns_its_queue(*firing.both[0])) return true;
  if (!covered_ || !persistence_ || !has_no_choice_of_tokens(marking, firing)) return false;
  if (work() >= next_poll_) {
    next_poll_ = work() + kStepsBetweenPolls;
    rules.budget().poll();
  }
  return persistence_->holds(marking, {&firing, 1});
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

/// Another case that needs no tables: the thread can only receive from one queue, nobody else does, and it has one way
/// to take the message at the front. What others send can only come behind that.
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

/// `kNo` if the agent has no token.
PlaceId Confluence::place_of(const net::Marking& marking, AgentId agent) const {
  const PlaceId seen = readers_[index(agent)];
  return seen != kNo<PlaceId> && marking.count(seen) != 0 ? seen : kNo<PlaceId>;
}

/// All arrivals must have been followed.
bool Confluence::is_dead_letter(const net::Marking& marking, PlaceId place) const {
  const MailFacts& mail = *facts_.mail;
  if (!mail.bears_on_dead_letters(place) || marking.count(place) == 0 || net_[place].role != net::Role::kMessage)
    return false;
  const AgentId addressee = mail.agents().of(place);
  assert(std::ranges::all_of(marking.listed(), [&](net::Tokens tokens) {
    const std::uint32_t count = net_[tokens.place].role == net::Role::kMessage ? 0 : marking.count(tokens.place);
    return count == 0 || mail.agents().of(tokens.place) != addressee ||
           (count == 1 && tokens.place == place_of(marking, addressee));
  }));
  if (const PlaceId at = place_of(marking, addressee); at != kNo<PlaceId>) return !mail.wants(at, place);
  // It has ended, unless it is still to be started.
  const Agent* agent = &mail.agents().all()[addressee];
  for (; agent->parent != kNo<AgentId>; agent = &mail.agents().all()[agent->parent]) {
    if (place_of(marking, agent->parent) != kNo<PlaceId>) return false;
  }
  return agent->flag == kNo<PlaceId> || marking.count(agent->flag) != 0;
}

bool Confluence::has_dead_letter(const net::Marking& marking) const {
  return knows_mail() && std::ranges::any_of(marking.listed(),
                                             [&](net::Tokens tokens) { return is_dead_letter(marking, tokens.place); });
}

}  // namespace causeq::reduction
