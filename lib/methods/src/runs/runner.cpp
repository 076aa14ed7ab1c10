#include "runner.hpp"

#include "causeq/base/tuning.hpp"

namespace causeq {
namespace {

constexpr auto kComesLater = [](const auto& a, const auto& b) {
  return std::pair(a.key, a.move->id) > std::pair(b.key, b.move->id);
};

}  // namespace

Runner::Runner(System& system, Budget& budget)
    : system_(system), net_(system.net()), rules_(system.net(), Access::kExclusive, budget) {}

void Runner::restart(Schedule schedule) {
  schedule_ = std::move(schedule);
  now_ = 0;
  std::vector<net::Tokens> changed(marking_.changes().begin(), marking_.changes().end());
  if (std::exchange(is_consistent_, false)) {
    marking_.rewind();
    for (Item& item : agenda_) item.key = schedule_(*item.move, now_);
    std::ranges::make_heap(agenda_, kComesLater);
  } else {
    std::vector<net::Value> values;
    net_.layout().unpack(net_.initial(), changed, values);
    marking_.load(net_, changed, values);
    agenda_.clear();
    waiting_for_variables_.clear();
    for (Watch& each : watches_) each.waiting.clear();
    for (const net::Move* move : moves_) consider(*move);
  }
  work_ += agenda_.size();
  for (const net::Tokens tokens : changed) note_change(tokens.place);
  wake_for_variables();
  is_consistent_ = true;
  settle_accounts();
}

std::optional<net::Firing> Runner::next() {
  is_consistent_ = false;
  std::optional<net::Firing> event;
  while (!event && !agenda_.empty()) {
    std::ranges::pop_heap(agenda_, kComesLater);
    const auto [key, move] = agenda_.back();
    agenda_.pop_back();
    if (put_to_wait(*move)) continue;
    event = event_of(*move);
    if (event) {
      now_ = key;
      push({schedule_(*move, now_), move});
    } else {
      standing_[move->id] = Standing::kLonely;
    }
  }
  is_consistent_ = true;
  return event;
}

std::optional<net::Firing> Runner::event_of(const net::Move& move) {
  ++work_;
  if (!is_ready(move)) return std::nullopt;
  if (!move.is_offer()) return net::Firing{{&move, nullptr}};
  std::optional<std::pair<Key, net::Firing>> first;
  for (const net::Move* partner : offers(move.channel, 1 - move.side)) {
    ++work_;
    const net::Firing firing = net::communication(move, *partner);
    if (enables(firing) && meet(move, *partner)) {
      const Key key = schedule_(*partner, now_);
      if (!first || key < first->first) first.emplace(key, firing);
    } else if (standing_[partner->id] == Standing::kLonely && put_to_wait(*partner)) {
      standing_[partner->id] = Standing::kListed;  // or both might be lonely when both are ready again
    }
  }
  return first ? std::optional(first->second) : std::nullopt;
}

bool Runner::is_ready(const net::Move& move) const {
  return marking_.count(move.place()) != 0 && net_.lists(move, marking_.values()) &&
         net::is_ready(net_, move, marking_);
}

bool Runner::enables(const net::Firing& firing) const {
  const auto [one, two] = firing.both;
  if (two == nullptr) return is_ready(*one);
  return (one->place() != two->place() || marking_.count(one->place()) > 1) && is_ready(*one) && is_ready(*two);
}

void Runner::fire(const net::Firing& firing) {
  assert(enables(firing));
  if (const Diagnostic* const fault = firing.both[0]->fault()) throw InputError(*fault);
  is_consistent_ = false;
  const std::size_t arrived = marking_.arrivals().size();
  marking_.fire(rules_, firing, {});
  for (std::size_t i = arrived; i < marking_.arrivals().size(); ++i) note_change(marking_.arrivals()[i]);
  for (const net::Move* move : firing.moves()) {
    if (move->queued() != kNo<net::PlaceId>) note_change(net_[move->queued()].queue);
    // Only a context can wait for fewer tokens.
    for (const net::Arc arc : move->inputs) {
      if (net_[arc.place].in_context) note_change(arc.place);
    }
    if (!move->context) continue;
    for (const net::PlaceId place : move->context->resets) note_change(place);
  }
  if (net::assigns(firing)) wake_for_variables();
  is_consistent_ = true;
  work_ += tuning::kWorkPerRandomEvent;
  settle_accounts();
}

std::span<const net::Move* const> Runner::labelled(LabelId label) const {
  return index(label) < labelled_.size() ? std::span(labelled_[label]) : std::span<const net::Move* const>{};
}

bool Runner::terminates() {
  const std::span<const net::Tokens> marked = marking_.marked();
  work_ += marked.size();
  return net::terminates(net_, marked, marking_.values()) ||
         std::ranges::any_of(labelled(kTerminate), [&](const net::Move* move) { return is_ready(*move); });
}

StateView Runner::state() {
  marking_.store(net_.layout(), state_);
  work_ += marking_.listed().size();
  return state_;
}

void Runner::note_change(net::PlaceId place) {
  ++watch(place).changes;
  wake(watch(place).waiting);
  if (marking_.count(place) == 0) return;
  if (net_[place].lists_moves()) meet_moves_of(place);
  // By position, since a reception may make the net grow.
  for (std::size_t i = 0; i < net_[place].inboxes.size(); ++i) {
    const net::InboxId inbox = net_[place].inboxes[i];
    for (std::size_t j = 0; index(inbox) < listeners_.size() && j < listeners_[inbox].size(); ++j, ++work_) {
      const net::PlaceId thread = listeners_[inbox][j];
      if (marking_.count(thread) == 0) continue;
      if (std::ranges::binary_search(rules_.listing(thread, marking_.values()).inboxes, inbox))
        add(rules_.receptions(thread, marking_.values(), place));
    }
  }
}

/// Those that it lists now, and its receptions of the messages that are pending. `place` is marked.
void Runner::meet_moves_of(net::PlaceId place) {
  const net::Rules::Listing listing = rules_.listing(place, marking_.values());
  const bool is_new = !std::exchange(watch(place).is_met, true);
  const bool selects = !net_[place].outgoing.selectors.empty();
  if (is_new && selects) selecting_.push_back(place);
  add(listing.moves);
  if (net_.channel_count != 0 && marking_.count(place) > 1) {
    // Equal threads can be each other's partners.
    for (const net::Move& move : listing.moves) {
      if (standing_[move.id] == Standing::kLonely) consider(move);
    }
  }
  for (const net::InboxId inbox : listing.inboxes) {
    if (index(inbox) >= listeners_.size()) listeners_.resize(index(inbox) + 1);
    if (is_new || (selects && std::ranges::count(listeners_[inbox], place) == 0)) listeners_[inbox].push_back(place);
    for (std::size_t i = 0; i < net_[inbox].messages.size(); ++i) {
      const net::PlaceId message = net_[inbox].messages[i];
      if (marking_.count(message) != 0) add(rules_.receptions(place, marking_.values(), message));
    }
    work_ += net_[inbox].messages.size() / tuning::kMovesListedPerWork;
  }
}

/// They were made together, and so are all known or all new.
void Runner::add(std::span<const net::Move> moves) {
  ++work_;
  standing_.resize(net_.move_count(), Standing::kUnknown);
  if (moves.empty() || standing_[moves.front().id] != Standing::kUnknown) return;
  labelled_.resize(net_.labels.size());
  Pacer pacer(budget());
  for (const net::Move& move : moves) {
    pacer.step();
    standing_[move.id] = Standing::kListed;
    moves_.push_back(&move);
    labelled_[move.label].push_back(&move);
    if (move.is_offer()) offers(move.channel, move.side).push_back(&move);
  }
  for (const net::Move& move : moves) consider(move);
}

void Runner::wake(Moves& waiting) {
  if (waiting.empty()) return;
  woken_.assign(waiting.begin(), waiting.end());
  waiting.clear();
  for (const net::Move* move : woken_) consider(*move);
}

void Runner::wake_for_variables() {
  wake(waiting_for_variables_);
  work_ += selecting_.size() / tuning::kMovesListedPerWork;
  for (const net::PlaceId place : selecting_) {
    if (marking_.count(place) != 0) meet_moves_of(place);
  }
}

void Runner::consider(const net::Move& move) {
  standing_[move.id] = Standing::kListed;
  // In a stored graph, termination is a move.
  if (move.label != kTerminate && !put_to_wait(move)) push({schedule_(move, now_), &move});
}

/// Of several places that it lacks, it waits for the one that has changed least often.
bool Runner::put_to_wait(const net::Move& move) {
  ++work_;
  settle_accounts();
  net::PlaceId lacking = kNo<net::PlaceId>;
  const auto lack = [&](net::PlaceId place) {
    const std::uint64_t changes = watch(place).changes;
    if (lacking == kNo<net::PlaceId> || changes < watches_[lacking].changes) lacking = place;
  };
  const auto count = [&](net::PlaceId place) { return marking_.count(place); };
  for (const net::Arc arc : move.inputs) {
    if (count(arc.place) < arc.weight) lack(arc.place);
  }
  for (const auto bound : move.context ? std::span(move.context->bounds) : std::span<const net::Context::Bound>{}) {
    if (count(bound.place) < bound.least || count(bound.place) > bound.most) lack(bound.place);
  }
  if (move.dequeues != kNo<net::PlaceId> && !net::is_within_reach(net_, move.dequeues, count))
    lack(net_[move.dequeues].queue);
  if (move.flag != kNo<net::PlaceId> && (count(move.flag) == 0) != move.sets_flag) lack(move.flag);

  const bool depends_on_variables = move.data != nullptr || move.variant != kNo<net::VariantId>;
  if (lacking == kNo<net::PlaceId> && depends_on_variables) ++work_;
  if (lacking == kNo<net::PlaceId> && (!depends_on_variables || is_ready(move))) return false;
  (lacking == kNo<net::PlaceId> ? waiting_for_variables_ : watches_[lacking].waiting).push_back(&move);
  return true;
}

Runner::Watch& Runner::watch(net::PlaceId place) {
  if (index(place) >= watches_.size()) watches_.resize(net_.place_count());
  return watches_[place];
}

Runner::Moves& Runner::offers(net::ChannelId channel, int side) {
  if (offers_.size() < 2 * net_.channel_count) offers_.resize(2 * net_.channel_count);
  return offers_[2 * std::size_t{index(channel)} + static_cast<std::size_t>(side)];
}

void Runner::push(Item item) {
  ++work_;
  agenda_.push_back(item);
  std::ranges::push_heap(agenda_, kComesLater);
}

void Runner::settle_accounts() {
  constexpr Work kWorkBetweenPolls = 1024;
  if (work_ < kWorkBetweenPolls) return;
  budget().spend(std::exchange(work_, 0));
  budget().poll();
}

}  // namespace causeq
