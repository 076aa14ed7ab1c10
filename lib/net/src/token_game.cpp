#include "causeq/net/token_game.hpp"

#include "causeq/base/containers.hpp"

namespace causeq::net {
namespace {

constexpr std::uint32_t kNoListener = UINT32_MAX;

/// A marking for `deliver` whose tokens carry nothing.
struct PackedMarking {
  struct Load {};

  const Layout& layout;
  State& state;

  [[nodiscard]] std::uint32_t count(PlaceId place) const { return layout.count(state, place); }
  void put(PlaceId place, Load) { layout.add(state, place, 1); }
  Load take_all(std::span<const PlaceId> places) {
    for (const PlaceId place : places) layout.remove(state, place, 1);
    return {};
  }
  static Load share(const Net&, Load, const Fork&, const Fork::Branch&) { return {}; }
};

}  // namespace

void TokenGame::open(Rules& rules, StateView state) {
  const Net& net = rules.net();
  const auto count = [&](PlaceId place) { return net.layout().count(state, place); };
  state_ = state;
  net.layout().unpack(state, marked_, values_);
  for (const Listener& listener : listeners_) first_listener_[listener.move->channel] = kNoListener;
  firings_.clear();
  speakers_.clear();
  listeners_.clear();
  receivers_.clear();

  for (const Tokens tokens : marked_) {
    const Rules::Listing listing = rules.listing(tokens.place, values_);
    if (!listing.inboxes.empty()) receivers_.emplace_back(tokens.place, listing.inboxes);
    for (const Move& move : listing.moves) {
      if (!is_ready(net, move, count, values_)) continue;
      if (!move.is_offer()) {
        enable({{&move, nullptr}});
      } else if (move.side == 0) {
        speakers_.push_back(&move);
      } else {
        if (index(move.channel) >= first_listener_.size()) first_listener_.resize(net.channel_count, kNoListener);
        const auto position = static_cast<std::uint32_t>(listeners_.size());
        listeners_.push_back({&move, std::exchange(first_listener_[move.channel], position)});
      }
    }
  }
  pair_offers(net);
  if (!receivers_.empty()) pair_mail(rules);
}

void TokenGame::pair_mail(Rules& rules) {
  const Net& net = rules.net();
  const auto count = [&](PlaceId place) { return net.layout().count(state_, place); };
  pending_.clear();
  for (const Tokens tokens : marked_) {
    if (net[tokens.place].inboxes.empty() || !is_at_front(net, tokens.place, count)) continue;
    for (const InboxId inbox : net[tokens.place].inboxes) pending_.emplace_back(inbox, tokens.place);
  }
  std::ranges::sort(pending_);
  for (const auto& [thread, inboxes] : receivers_) {
    matches_.clear();
    for (const InboxId inbox : inboxes) {
      auto next = std::ranges::lower_bound(pending_, std::pair(inbox, PlaceId{}));
      for (; next != pending_.end() && next->first == inbox; ++next) matches_.push_back(next->second);
    }
    make_set(matches_);
    for (const PlaceId message : matches_) {
      for (const Move& move : rules.receptions(thread, values_, message)) {
        if (is_ready(net, move, count, values_)) enable({{&move, nullptr}});
      }
    }
  }
}

void TokenGame::enable(Firing firing) {
  if (const Diagnostic* fault = firing.both[0]->fault()) throw InputError(*fault);
  firings_.push_back(firing);
}

void TokenGame::pair_offers(const Net& net) {
  for (const Move* speaker : speakers_) {
    if (index(speaker->channel) >= first_listener_.size()) continue;
    for (std::uint32_t at = first_listener_[speaker->channel]; at != kNoListener; at = listeners_[at].next) {
      const Move* listener = listeners_[at].move;
      const bool two_threads =
          speaker->place() != listener->place() || net.layout().count(state_, speaker->place()) > 1;
      if (two_threads && meet(*speaker, *listener)) enable({{speaker, listener}});
    }
  }
}

bool terminates(const Net& net, std::span<const Tokens> marked, std::span<const Value> values) {
  const auto holds = [&](GuardId guard) { return guard == kTrue || net.source().holds(guard, values); };
  const auto can_end = [&](Tokens tokens) {
    const Place& place = net[tokens.place];
    return !place.lists_moves() || std::ranges::any_of(place.outgoing.endings, holds);
  };
  return std::ranges::all_of(marked, can_end) && (!net.source().has_final_markings() || net.source().is_final(marked));
}

StateView TokenGame::fire(Rules& rules, const Firing& firing) {
  const Net& net = rules.net();
  target_.resize(state_.size());
  for (std::size_t i = 0; i < state_.size(); ++i) target_[i] = state_[i];
  if (!values_.empty() && assigns(firing)) {
    target_values_ = values_;
    net.source().assign(firing, target_values_);
    net.layout().set_values(target_, target_values_);
  }
  PackedMarking marking{net.layout(), target_};
  // The second partner stays in its place until the first has arrived, so that its region is seen to be in use.
  for (const Move* move : firing.moves()) {
    if (move->queued() != kNo<PlaceId>) {
      const PlaceId queue = net[move->queued()].queue;
      net.layout().set_count(target_, queue, rules.requeued(*move, marking.count(queue)));
    }
    for (const Arc arc : move->inputs) net.layout().remove(target_, arc.place, arc.weight);
    if (move->context) {
      for (const PlaceId place : move->context->resets) net.layout().set_count(target_, place, 0);
    }
    for (const Arc arc : move->outputs) {
      const Role role = net[arc.place].role;
      if (role == Role::kFork || role == Role::kJoin) {
        deliver(rules, marking, arc.place, {});
      } else {
        net.layout().add(target_, arc.place, arc.weight);
      }
    }
  }
  return target_;
}

StateView TokenGame::sink(const Net& net) {
  const Tokens only{kSink, 1};
  net.layout().pack({&only, 1}, {}, target_);
  return target_;
}

}  // namespace causeq::net
