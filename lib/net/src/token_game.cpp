#include "causeq/net/token_game.hpp"

#include "causeq/base/containers.hpp"

namespace causeq::net {
namespace {

/// Offers and messages are paired, so a state may have far more events than tokens.
constexpr std::size_t kEventsBetweenPolls = 1 << 14;

struct PackedMarking : WithoutLoads<PackedMarking> {
  const Layout& layout;
  State& state;

  [[nodiscard]] std::uint32_t count(PlaceId place) const { return layout.count(state, place); }
  void add(PlaceId place, std::uint32_t tokens) { layout.add(state, place, tokens); }
  void remove(PlaceId place, std::uint32_t tokens) { layout.remove(state, place, tokens); }
  void set_count(PlaceId place, std::uint32_t count) { layout.set_count(state, place, count); }
};

}  // namespace

void TokenGame::cover_new_places(const Net& net) {
  if (counts_.size() < net.place_count()) counts_.resize(net.place_count());
}

inline bool TokenGame::is_ready(const Net& net, const Move& move) {
  if (!has_its_tokens(net, move, [&](PlaceId place) { return counts_[place]; })) return false;
  return move.data == nullptr || memo(net).holds(move.data->guard, values_);
}

void TokenGame::open(Rules& rules, const Layout& layout, StateView state) {
  const Net& net = rules.net();
  layout_ = &layout;
  memo_ = nullptr;
  state_ = state;
  for (const Tokens tokens : marked_) counts_[tokens.place] = 0;
  layout.list(state, marked_, values_);
  cover_new_places(net);
  for (const Tokens tokens : marked_) counts_[tokens.place] = tokens.count;
  firings_.clear();
  speakers_.clear();
  listeners_.clear();
  receivers_.clear();

  for (const Tokens tokens : marked_) {
    if (!net[tokens.place].lists_moves()) continue;
    const Rules::Listing listing = rules.listing(tokens.place, values_);
    if (net.may_select) build_receptions(rules, tokens.place, listing.inboxes);
    cover_new_places(net);
    moves_listed_ += 1 + listing.moves.size();
    if (!listing.inboxes.empty()) receivers_.emplace_back(tokens.place, listing.inboxes);
    const auto consider = [&](const Move& move, bool is_sure) {
      if (!is_sure && !is_ready(net, move)) return;
      if (!move.is_offer()) {
        enable(rules, {{&move, nullptr}});
      } else if (move.side == 0) {
        speakers_.push_back(&move);
      } else {
        listeners_.add(move.channel, &move);
      }
    };
    if (!values_.empty() && listing.moves.size() > 2 && listing.moves.front().variant == kNo<VariantId>) {
      memo(net).for_each_candidate(listing.moves, values_, consider);
    } else {
      for (const Move& move : listing.moves) consider(move, false);
    }
  }
  pair_offers(rules);
  if (!receivers_.empty()) pair_mail(rules);
}

/// They tell which messages the thread looks past.
void TokenGame::build_receptions(Rules& rules, PlaceId thread, std::span<const InboxId> inboxes) {
  for (const Tokens tokens : marked_) {
    if (std::ranges::find_first_of(inboxes, rules.net()[tokens.place].inboxes) != inboxes.end())
      rules.receptions(thread, values_, tokens.place);
  }
}

void TokenGame::pair_mail(Rules& rules) {
  const Net& net = rules.net();
  const auto count = [&](PlaceId place) { return counts_[place]; };
  pending_.clear();
  for (auto tokens = marked_.rbegin(); tokens != marked_.rend(); ++tokens) {
    if (net[tokens->place].inboxes.empty() || !is_within_reach(net, tokens->place, count)) continue;
    for (const InboxId inbox : net[tokens->place].inboxes) pending_.add(inbox, tokens->place);
  }
  for (const auto& [thread, inboxes] : receivers_) {
    matches_.clear();
    for (const InboxId inbox : inboxes) pending_.for_each(inbox, [&](PlaceId message) { matches_.push_back(message); });
    if (matches_.size() > 1 && inboxes.size() > 1) make_set(matches_);
    for (const PlaceId message : matches_) {
      const std::span<const Move> moves = rules.receptions(thread, values_, message);
      cover_new_places(net);
      for (const Move& move : moves) {
        if (is_ready(net, move)) enable(rules, {{&move, nullptr}});
      }
    }
  }
}

inline void TokenGame::enable(Rules& rules, Firing firing) {
  if (const Diagnostic* fault = firing.both[0]->fault()) throw InputError(*fault);
  firings_.push_back(firing);
  if (firings_.size() % kEventsBetweenPolls == 0) rules.budget().poll();
}

void TokenGame::pair_offers(Rules& rules) {
  for (const Move* speaker : speakers_) {
    listeners_.for_each(speaker->channel, [&](const Move* listener) {
      const bool two_threads = speaker->place() != listener->place() || counts_[speaker->place()] > 1;
      if (two_threads && meet(*speaker, *listener)) enable(rules, {{speaker, listener}});
    });
  }
}

bool terminates(const Net& net, std::span<const Tokens> marked, std::span<const Value> values) {
  const auto holds = [&](GuardId guard) { return guard == kTrue || net.memo().holds(guard, values); };
  const auto can_end = [&](Tokens tokens) {
    const Place& place = net[tokens.place];
    return !place.lists_moves() || std::ranges::any_of(place.outgoing.endings, holds);
  };
  if (!std::ranges::all_of(marked, can_end)) return false;
  if (!net.source().has_final_markings()) return true;
  boost::container::small_vector<Tokens, 32> in_order(marked.begin(), marked.end());
  std::ranges::sort(in_order, {}, &Tokens::place);
  return net.source().is_final({in_order.data(), in_order.size()});
}

StateView TokenGame::fire(Rules& rules, const Firing& firing) {
  const Net& net = rules.net();
  target_.resize(state_.size());
  for (std::size_t i = 0; i < state_.size(); ++i) target_[i] = state_[i];
  if (!values_.empty() && assigns(firing)) {
    for (const auto [variable, value] : memo(net).assignments(firing, values_))
      layout_->set_value(target_, variable, value);
  }
  PackedMarking marking{{}, *layout_, target_};
  move_tokens(rules, marking, firing);
  return target_;
}

StateView TokenGame::sink() {
  const Tokens only{kSink, 1};
  layout_->pack({&only, 1}, {}, target_);
  return target_;
}

}  // namespace causeq::net
