#include "persistence.hpp"

#include "../seal.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq::certify {
namespace {

std::size_t side_number(net::ChannelId channel, int side) {
  return 2 * std::size_t{index(channel)} + static_cast<std::size_t>(side);
}

}  // namespace

void Persistence::check(const Structure& structure, const net::Marking& marking, std::span<const Firing> events,
                        const Siphon& siphon, bool keeps_causes) {
  structure_ = &structure;
  marking_ = &marking;
  proof_ = ++clock_;
  stamp(siphon, proof_);
  threads_.clear();
  for (const Firing& firing : events) {
    for (const Move* move : firing.moves()) assume_avoided(*move);
  }
  make_set(threads_);

  has_used_an_assumption_ = false;
  require_closed(siphon);
  // It is then closed whatever happens.
  if (!has_used_an_assumption_ && run_ != 0) stamp(siphon, run_);

  for (const Firing& firing : events) {
    for (const Move* move : firing.moves()) {
      // Through a context, an event can disable another that takes none of its tokens.
      const auto is_in_context = [&](net::Arc arc) { return net_[arc.place].in_context; };
      require(!move->context && std::ranges::none_of(move->inputs, is_in_context) &&
                  std::ranges::none_of(move->outputs, is_in_context),
              "a special arc bears on an event that is said to be independent");
      require_no_other_token(*move, keeps_causes);
      require_no_other_partner(*move, events);
      for (const net::Arc arc : move->inputs) {
        for (const Move* rival : structure[arc.place].takers) require_dead(*rival);
      }
      if (move->sets_flag) {
        for (const Move* rival : structure[move->flag].senders) require_dead(*rival);
      }
      structure.for_each_racer(*move, [&](const Move& rival) { require_dead(rival); });
      for (const VariableId selector : net_[move->place()].outgoing.selectors) {
        for (const Move* writer : structure[selector].writers) require_dead(*writer);
      }
    }
  }
}

void Persistence::stamp(const Siphon& siphon, Stamp with) {
  places_.resize(net_.place_count());
  sides_.resize(2 * net_.channel_count);
  variables_.resize(net_.variables.size());
  const auto mark = [&](auto& stamps, std::size_t at) {
    require(at < stamps.size(), "a siphon has what the net has not");
    if (run_ == 0 || stamps.at(at) != run_) stamps.at(at) = with;
  };
  for (const PlaceId place : siphon.places) mark(places_, index(place));
  for (const auto [channel, side] : siphon.sides) mark(sides_, side_number(channel, side));
  for (const VariableId variable : siphon.variables) mark(variables_, index(variable));
}

/// An avoiding run does not have `move`. Nor, until something has interfered with that, has it an offer of the same
/// thread, a move of it for other values of the variables, or one that needs another front of the same queue.
void Persistence::assume_avoided(const Move& move) {
  assumed_.resize(net_.move_count());
  threads_.push_back(move.place());
  for (const Move* own : (*structure_)[move.place()].takers) {
    meter_.step();
    const bool is_behind = move.dequeues != kNo<PlaceId> && own->dequeues != kNo<PlaceId> &&
                           own->dequeues != move.dequeues && net_[own->dequeues].queue == net_[move.dequeues].queue;
    const bool is_own = own->place() == move.place();
    if (own == &move || is_behind || (is_own && (own->is_offer() || !net_.lists(*own, marking_->values()))))
      assumed_[own->id] = proof_;
  }
}

void Persistence::require_closed(const Siphon& siphon) {
  for (const PlaceId place : siphon.places) {
    const Structure::OfPlace& suppliers = (*structure_)[place];
    for (const Move* sender : suppliers.senders) require_dead(*sender);
    for (const PlaceId fork : suppliers.forks)
      require(is_quiet(fork), "a fork may fill a place that is said to be quiet");
    for (const net::JoinId join : suppliers.joins) {
      meter_.step(net_.joins[join].inputs.size());
      require(std::ranges::any_of(net_.joins[join].inputs, [&](PlaceId input) { return stays_short(input, 1); }),
              "a join may fill a place that is said to be quiet");
    }
  }
  for (const auto [channel, side] : siphon.sides) {
    for (const Move* offer : structure_->offers(channel, side)) {
      meter_.step(tuning::kWorkPerProofStep);
      require(stays_unready(*offer) || is_assumed(*offer), "an offer may get ready where none is said to");
    }
  }
  for (const VariableId variable : siphon.variables) {
    for (const Move* writer : (*structure_)[variable].writers) require_dead(*writer);
  }
}

/// Equal tokens differ in their causes, unless a queue says which is taken. Equal threads also differ if one may be in
/// a copy of a region, or if they could be partners.
void Persistence::require_no_other_token(const Move& move, bool keeps_causes) {
  const bool has_offers = std::ranges::any_of((*structure_)[move.place()].takers, &Move::is_offer);
  require(!has_offers || marking_->count(move.place()) == 1, "two equal threads could be partners");
  for (const net::Arc& arc : move.inputs) {
    const bool is_thread = &arc == move.inputs.data();
    const bool matters =
        (keeps_causes && arc.place != move.dequeues) || (is_thread && (has_offers || net_[arc.place].in_region));
    require(!matters || is_quiet(arc.place), "an equal thread or message may arrive");
  }
}

void Persistence::require_no_other_partner(const Move& move, std::span<const Firing> events) {
  for (const Move* offer : (*structure_)[move.place()].takers) {
    if (!offer->is_offer()) continue;
    for (const Move* partner : structure_->partners(*offer)) {
      meter_.step(tuning::kWorkPerProofStep);
      const bool is_harmless = std::ranges::binary_search(threads_, partner->place())
                                   ? partner->place() == offer->place() || !meet(*offer, *partner) ||
                                         std::ranges::count(events, net::communication(*offer, *partner)) != 0
                                   : stays_unready(*partner);
      require(is_harmless, "a thread may find another partner");
    }
  }
}

void Persistence::require_dead(const Move& move) {
  meter_.step(tuning::kWorkPerProofStep);
  const bool has_no_partner = move.is_offer() && is_quiet(sides_[side_number(move.channel, 1 - move.side)]);
  require(has_no_partner || stays_unready(move) || is_assumed(move), "a move that is said to be dead may happen");
}

bool Persistence::is_assumed(const Move& move) {
  has_used_an_assumption_ = true;
  return assumed_[move.id] == proof_;
}

bool Persistence::stays_unready(const Move& move) const {
  if (std::ranges::any_of(move.inputs, [&](net::Arc arc) { return stays_short(arc.place, arc.weight); })) return true;
  if (move.flag != kNo<PlaceId> && (move.sets_flag ? marking_->count(move.flag) != 0 : stays_short(move.flag, 1)))
    return true;
  return move.data && move.data->guard != net::kTrue && guard_stays_false(move);
}

/// A guard that has a fault is not false.
bool Persistence::guard_stays_false(const Move& move) const try {
  const auto is_constant = [&](VariableId variable) { return is_quiet(variables_[variable]); };
  return std::ranges::all_of(net_.source().variables_of(move.data->guard), is_constant) &&
         !net_.memo().holds(move.data->guard, marking_->values());
} catch (const InputError&) {
  return false;
}

}  // namespace causeq::certify
