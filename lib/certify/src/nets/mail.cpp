#include "mail.hpp"

#include "causeq/base/tuning.hpp"

namespace causeq::certify {
namespace {

/// None if `move` takes only its thread.
PlaceId message_of(const Move& move) { return move.inputs.size() > 1 ? move.inputs[1].place : kNo<PlaceId>; }

bool take_token(std::vector<PlaceId>& tokens, PlaceId place) {
  const auto found = std::ranges::find(tokens, place);
  if (found == tokens.end()) return false;
  tokens.erase(found);
  return true;
}

}  // namespace

Mail::Mail(const net::Net& net, const Structure& structure, IsSilent is_silent, Meter& meter)
    : net_(net), structure_(structure), is_silent_(std::move(is_silent)), meter_(meter) {
  find_markable_places();
}

bool Mail::is_stale(const net::Marking& marking, PlaceId message) {
  return net_[message].role == net::Role::kMessage && net_[message].queue == kNo<PlaceId> &&
         tokens_in(approach(marking, message, Takers::kButDiscards), marking) == 0;
}

bool Mail::is_inert(const net::Marking& marking, const Move& move) {
  const PlaceId message = message_of(move);
  if (message == kNo<PlaceId> || !is_silent_(move) || !transaction(move)) return false;
  if (is_discard(move) && is_stale(marking, message)) return true;
  Approach& all = approach(marking, message, Takers::kAll);
  return tokens_in(all, marking) == 1 &&
         (all.commuting.contains(&move) || commutes(move, all, approach(marking, message, Takers::kButDiscards)));
}

// ---- Moves that never have their tokens are left out of all that follows.

void Mail::find_markable_places() {
  is_markable_.resize(net_.place_count());
  std::vector<PlaceId> open;
  const auto mark = [&](PlaceId place) {
    if (!is_markable_[place]) open.push_back(place);
    is_markable_[place] = true;
  };
  for (const net::Arc arc : net_.initial_tokens()) mark(arc.place);
  while (!open.empty()) {
    const PlaceId id = open.back();
    const net::Place& place = net_[id];
    open.pop_back();
    for (const Move* taker : structure_[id].takers) {
      meter_.step(taker->inputs.size());
      if (!is_live(*taker)) continue;
      for (const net::Arc arc : taker->outputs) mark(arc.place);
    }
    if (place.fork) {
      for (const net::Fork::Branch branch : place.fork->branches) mark(branch.place);
      if (place.fork->overflow != kNo<PlaceId>) mark(place.fork->overflow);
    }
    const auto is_markable = [&](PlaceId input) -> bool { return is_markable_[input]; };
    if (place.join != kNo<net::JoinId> && std::ranges::all_of(net_.joins[place.join].inputs, is_markable))
      mark(net_.joins[place.join].output);
  }
}

bool Mail::is_live(const Move& move) const {
  return std::ranges::all_of(move.inputs, [&](net::Arc arc) -> bool { return is_markable_[arc.place]; });
}

// ---- Transactions

bool Mail::has_inert_move(PlaceId place) const {
  const std::vector<Move>& moves = net_[place].outgoing.moves;
  return !moves.empty() && net::is_unrivalled(net_, moves[0]) && moves[0].flag == kNo<PlaceId> && is_silent_(moves[0]);
}

bool Mail::has_finished(const net::Marking& marking, const Move& move) {
  const std::optional<Effect>& effect = transaction(move);
  const auto is_marked = [&](PlaceId place) { return marking.count(place) != 0; };
  if (!effect || std::ranges::any_of(effect->passed, is_marked)) return false;
  if (!effect->enters_a_region || !structure_.has_copies()) return true;
  // It may have gone on in a copy of that.
  meter_.step(marking.listed().size());
  return std::ranges::none_of(marking.listed(), [&](net::Tokens listed) {
    return is_marked(listed.place) && net_[listed.place].in_region && has_inert_move(listed.place);
  });
}

/// Nothing unless it is short, and the same in every marking.
const std::optional<Mail::Effect>& Mail::transaction(const Move& move) {
  const auto [entry, is_new] = transactions_.try_emplace(&move);
  if (!is_new) return entry->second;
  const auto takes_one = [](net::Arc arc) { return arc.weight == 1; };
  const bool takes_little = std::ranges::all_of(move.inputs, takes_one) && move.inputs.size() <= 2 &&
                            (move.inputs.size() == 1 || net_[message_of(move)].role == net::Role::kMessage);
  const bool is_plain = !move.is_offer() && !move.data && !move.context && move.flag == kNo<PlaceId> &&
                        move.variant == kNo<net::VariantId>;
  if (!takes_little || !is_plain) return entry->second;

  Effect effect;
  std::vector<net::RegionId> entered;
  const Move* next = &move;
  for (std::size_t length = 0;; ++length) {
    meter_.step(tuning::kWorkPerTabledMove);
    if (next->enqueues != kNo<PlaceId>) effect.queued.push_back(next->enqueues);
    const auto is_put = [&](net::Arc arc) { return takes_one(arc) && put(arc.place, effect, entered); };
    if (length > tuning::kMostTokensPerTransaction || !std::ranges::all_of(next->outputs, is_put)) return entry->second;
    const auto thread = std::ranges::find_if(effect.tokens, [&](PlaceId place) { return has_inert_move(place); });
    next = thread == effect.tokens.end() ? nullptr : net_[*thread].outgoing.moves.data();
    if (next == nullptr) break;
    effect.passed.push_back(*thread);
    effect.tokens.erase(thread);
  }
  // Which copy of a region it gets depends on the marking. That does not matter if it leaves nothing there.
  const auto is_in_a_copy = [&](PlaceId place) {
    return std::ranges::find_first_of(net_[place].regions, entered) != net_[place].regions.end();
  };
  effect.enters_a_region = !entered.empty();
  if (std::ranges::none_of(effect.tokens, is_in_a_copy)) entry->second = std::move(effect);
  return entry->second;
}

/// As `net::deliver` does, among the tokens of `effect` alone. Returns false if a region would overflow.
bool Mail::put(PlaceId id, Effect& effect, std::vector<net::RegionId>& entered) const {
  const net::Place& place = net_[id];
  if (place.fork) {
    const net::RegionId region = place.fork->region;
    const auto is_in_region = [&](PlaceId token) { return std::ranges::count(net_[token].regions, region) != 0; };
    if (std::ranges::any_of(effect.tokens, is_in_region)) return false;
    if (region != kNo<net::RegionId>) entered.push_back(region);
    return std::ranges::all_of(place.fork->branches,
                               [&](net::Fork::Branch branch) { return put(branch.place, effect, entered); });
  }
  effect.tokens.push_back(id);
  if (place.join == kNo<net::JoinId>) return effect.tokens.size() <= tuning::kMostTokensPerTransaction;
  std::vector<PlaceId> rest = effect.tokens;
  const net::Join& join = net_.joins[place.join];
  if (!std::ranges::all_of(join.inputs, [&](PlaceId input) { return take_token(rest, input); })) return true;
  effect.tokens = std::move(rest);
  return put(join.output, effect, entered);
}

bool Mail::is_discard(const Move& move) {
  const std::optional<Effect>& effect = transaction(move);
  return effect && is_silent_(move) && move.inputs.size() == 2 && move.dequeues == kNo<PlaceId> &&
         effect->tokens == std::vector{move.place()};
}

/// What two transactions leave, if the first leaves the thread of the second. Only the order within each queue counts.
std::optional<Mail::Effect> Mail::in_a_row(const Move& first, const Move& second) {
  meter_.step(tuning::kWorkPerTabledMove);
  std::optional<Effect> both = transaction(first);
  const std::optional<Effect>& rest = transaction(second);
  if (!both || !rest || !take_token(both->tokens, second.place())) return std::nullopt;
  append(both->tokens, rest->tokens);
  append(both->queued, rest->queued);
  std::ranges::sort(both->tokens);
  std::ranges::stable_sort(both->queued, {}, [&](PlaceId message) { return net_[message].queue; });
  return both;
}

// ---- Which tokens lead to the takers of a message

/// An actor that exists is not created again, so nothing leads through such a move.
Mail::Approach& Mail::approach(const net::Marking& marking, PlaceId message, Takers takers) {
  std::vector<PlaceId> flags = approach(message, takers, {}).flags;
  meter_.step(tuning::kWorkPerProofStep + flags.size());
  std::erase_if(flags, [&](PlaceId flag) { return marking.count(flag) == 0; });
  return approach(message, takers, flags);
}

Mail::Approach& Mail::approach(PlaceId message, Takers takers, const std::vector<PlaceId>& set_flags) {
  const auto [entry, is_new] = approaches_.try_emplace({message, takers, set_flags});
  Approach& result = entry->second;
  if (!is_new) return result;
  std::unordered_set<PlaceId> seen;
  const auto add = [&](PlaceId place) {
    meter_.step(tuning::kWorkPerProofStep);
    if (is_markable_[place] && seen.insert(place).second) result.places.push_back(place);
  };
  for (const Move* taker : structure_[message].takers) {
    if (is_live(*taker) && (takers == Takers::kAll || !is_discard(*taker))) add(taker->place());
  }
  for (std::size_t i = 0; i < result.places.size(); ++i) {
    const Structure::OfPlace& suppliers = structure_[result.places[i]];
    for (const Move* sender : suppliers.senders) {
      if (!is_live(*sender) || (sender->sets_flag && std::ranges::binary_search(set_flags, sender->flag))) continue;
      if (sender->sets_flag) result.flags.push_back(sender->flag);
      add(sender->place());
    }
    std::ranges::for_each(suppliers.forks, add);
    for (const net::JoinId join : suppliers.joins) {
      const std::vector<PlaceId>& inputs = net_.joins[join].inputs;
      if (std::ranges::all_of(inputs, [&](PlaceId input) -> bool { return is_markable_[input]; })) add(inputs.back());
    }
  }
  std::ranges::sort(result.places);
  make_set(result.flags);
  return result;
}

std::uint64_t Mail::tokens_in(const Approach& approach, const net::Marking& marking) {
  meter_.step(std::min(approach.places.size(), marking.listed().size()));
  std::uint64_t tokens = 0;
  if (approach.places.size() <= marking.listed().size()) {
    for (const PlaceId place : approach.places) tokens += marking.count(place);
  } else {
    for (const net::Tokens listed : marking.listed())
      tokens += approach.has(listed.place) ? marking.count(listed.place) : 0;
  }
  return tokens;
}

// ---- Theorem 2

bool Mail::commutes(const Move& receive, Approach& all, const Approach& heeding) {
  std::unordered_set<const Move*> assumed{&receive};
  for (Moves open{&receive}; !open.empty();) {
    const Move& each = *open.back();
    open.pop_back();
    if (!is_silent_(each) || !net_[each.place()].outgoing.endings.empty()) return false;
    for (const Move* rival : structure_[each.place()].takers) {
      // Two receives from one queue are not enabled together, unless they take the same message.
      const bool is_behind = each.dequeues != kNo<PlaceId> && rival->dequeues != kNo<PlaceId> &&
                             each.dequeues != rival->dequeues &&
                             net_[each.dequeues].queue == net_[rival->dequeues].queue;
      if (rival == &each || is_behind || !is_live(*rival)) continue;
      const Move* const later = receive_after(*rival, each, all);
      if (later == nullptr) return false;
      const bool is_stale = is_discard(*later) && !heeding.has(later->place());
      if (!is_stale && !all.commuting.contains(later) && assumed.insert(later).second) open.push_back(later);
    }
  }
  all.commuting.merge(assumed);
  return true;
}

/// The r' of the theorem, or null.
const Move* Mail::receive_after(const Move& rival, const Move& receive, const Approach& all) {
  const std::optional<Effect>& after_rival = transaction(rival);
  const std::optional<Effect>& after_receive = transaction(receive);
  const auto leads_on = [&](PlaceId place) { return all.has(place); };
  if (!after_rival || !after_receive || message_of(rival) == message_of(receive) ||
      std::ranges::count_if(after_rival->tokens, leads_on) != 1)
    return nullptr;
  const Moves& sequels = structure_[*std::ranges::find_if(after_rival->tokens, leads_on)].takers;
  const auto later =
      std::ranges::find(sequels, message_of(receive), [](const Move* move) { return message_of(*move); });
  const std::optional<Effect> effect = later == sequels.end() ? std::nullopt : in_a_row(rival, **later);
  meter_.step(sequels.size());
  if (!effect || !leads_on((*later)->place())) return nullptr;
  const auto answers = [&](const Move* answer) {
    if (message_of(*answer) != message_of(rival)) return false;
    const bool looks_alike =
        is_silent_(rival) ? is_silent_(*answer) : !is_silent_(*answer) && answer->label == rival.label;
    return looks_alike && in_a_row(receive, *answer) == effect;
  };
  const auto has_answer = [&](PlaceId place) {
    return net_[place].lists_moves() && std::ranges::any_of(structure_[place].takers, answers);
  };
  return std::ranges::any_of(after_receive->tokens, has_answer) ? *later : nullptr;
}

}  // namespace causeq::certify
