// Firing events, and taking them back. Between commits, each slot of the marking refers to its own in the history.
#include "walker.hpp"

#include "causeq/base/tuning.hpp"
#include "causeq/net/token_game.hpp"

namespace causeq::walk {

using net::PlaceId;
using net::Use;
using net::VariableId;
using SetId = JointHistory::SetId;

Walker::Walker(Hand hand, net::Net& net, const reduction::Dependencies& tables, Tau tau, SharedMaps& maps,
               JointHistory& history, Budget& budget)
    : hand_(hand),
      net_(net),
      tables_(tables),
      tau_(tau),
      maps_(maps),
      history_(history),
      rules_(net, Access::kExclusive, budget),
      confluence_(net, {.tables = &tables, .proves = true}, net::Tracking::kCauses, {}),
      persistence_(net, tables, net::Tracking::kCauses),
      counts_(net.place_count(), 0) {
  assert(tables.place_count() == net.place_count());
  for (std::size_t i = 0; i < net.place_count(); ++i) {
    const net::Place& place = net[id_at<PlaceId>(i)];
    has_copies_ = has_copies_ || (place.fork && place.fork->overflow != kNo<PlaceId>);
  }
  std::vector<net::Tokens> marked;
  net.layout().unpack(net.initial(), marked, values_);
  marking_.load(net, marked, values_);
  confluence_.loaded(marking_);
  for (const auto [place, count] : marked) {
    counts_[place] = count;
    running_ += never_ends(place) ? 1 : 0;
    restore(place);
  }
  initial_counts_ = counts_;
  for (std::size_t i = 0; i < values_.size(); ++i) restore(id_at<VariableId>(i));
}

SlotId Walker::slot(PlaceId place, std::size_t position) {
  return history_.slot(hand_, index(place), static_cast<std::uint32_t>(position));
}

SlotId Walker::slot(net::UseId use) { return history_.slot(hand_, UINT32_MAX, index(use)); }

void Walker::restore(PlaceId place) {
  pace();
  net::Marking::Load slots(std::size_t{counts_[place]} * net_[place].slots);
  for (std::size_t i = 0; i < slots.size(); ++i) slots[i] = Flow::slot(index(slot(place, i)));
  marking_.set_tokens(place, counts_[place], std::move(slots));
}

void Walker::restore(VariableId variable) {
  const auto own = [&](Use use) { return Flow::slot(index(slot(use_of(variable, use)))); };
  marking_.set_variable(variable, values_[variable], own(Use::kWrite), own(Use::kRead));
}

Causes Walker::causes_of(TransitionId id, const net::Choice& choice) {
  assert(!marking_.first_causes() && "only between commits");
  boost::container::small_vector<SetId, 4> parts;
  pace();
  for (const Flow::Ref ref : marking_.causes_of(net_, transitions_[id].firing, choice)) {
    parts.push_back(history_.read(id_at<SlotId>(Flow::position(ref))));
  }
  return history_[history_.unite({parts.data(), parts.size()})];
}

void Walker::fire(TransitionId id, const net::Choice& choice) {
  assert(is_enabled(id));
  const net::Firing firing = transitions_[id].firing;
  marking_.fire(rules_, firing, choice);
  if (net_.place_count() != tables_.place_count()) throw Stuck({Obstacle::Kind::kRegionCopy, firing, hand_});
  for (const net::Move* move : firing.moves()) {
    if (!move->data) continue;
    append(used_, move->data->reads);
    append(used_, move->data->writes);
    append(written_, move->data->writes);
  }
}

Transitions Walker::settle(Transitions woken, std::uint32_t time) {
  // A run of inert events that is much longer than the net is large is taken for a cycle.
  const std::size_t longest_run = tuning::kInertEventsPerWalkEdge + tuning::kInertEventsPerMove * net_.move_count();
  std::size_t fired = 0;
  // Taking one event may kill the rival of another, so those that are left get another turn.
  for (std::size_t before = SIZE_MAX; std::exchange(before, fired) != fired;) {
    Transitions left;
    add_woken(woken);
    for (std::size_t i = 0; i < woken.size(); ++i) {
      const TransitionId id = woken[i];
      pace();
      if (!is_enabled(id)) continue;
      if (!is_inert(id)) {
        left.push_back(id);
        continue;
      }
      if (++fired > longest_run) throw Stuck({Obstacle::Kind::kSilentCycle, transitions_[id].firing, hand_});
      fire(id, {});
      if (time != 0) {
        std::tie(transitions_[id].was_inert, transitions_[id].taken_at) = std::pair(true, time);
        inert_.push_back(transitions_[id].firing);
      }
      woken.push_back(id);  // an equal thread may be left
      add_woken(woken);
    }
    woken = std::move(left);
    make_set(woken);
  }
  return woken;
}

std::vector<PlaceId> Walker::changed_places() const {
  std::vector<PlaceId> places = marking_.arrivals();
  append(places, marking_.departures());
  make_set(places);
  return places;
}

void Walker::commit(std::optional<SetId> event) {
  std::vector<SetId> unions;
  const auto value_of = [&](Flow::Ref ref) {
    if (ref <= Flow::kEvent) return ref == Flow::kEvent ? *event : JointHistory::kNoCauses;
    return Flow::is_union(ref) ? unions[Flow::position(ref)] : history_.read(id_at<SlotId>(Flow::position(ref)));
  };
  const auto unite = [&](const net::Marking::Load& refs) {
    boost::container::small_vector<SetId, 4> parts;
    std::ranges::transform(refs, std::back_inserter(parts), value_of);
    return history_.unite({parts.data(), parts.size()});
  };
  if (!event) event = unite(marking_.first_causes().value_or(net::Marking::Load{}));
  for (const net::Marking::Load& refs : marking_.unions()) unions.push_back(unite(refs));

  std::vector<SharedMaps::Change> changes;
  for (const PlaceId place : changed_places()) {
    const net::Marking::Load& slots = marking_.slots_of(place);
    const std::uint32_t count = marking_.count(place);
    pace(1 + slots.size());
    for (std::size_t i = 0; i < std::size_t{std::max(count, counts_[place])} * net_[place].slots; ++i) {
      history_.write(slot(place, i), value_of(i < slots.size() ? slots[i] : Flow::kNothing));
    }
    if (count == counts_[place]) continue;
    if (never_ends(place)) running_ = running_ + (count != 0 ? 1 : 0) - (counts_[place] != 0 ? 1 : 0);
    token_log_.push_back({place, std::exchange(counts_[place], count)});
    changes.push_back({2 * index(place), count ^ initial_counts_[place]});
  }
  make_set(used_);
  for (const VariableId variable : used_) {
    for (const Use use : {Use::kWrite, Use::kRead}) {
      history_.write(slot(use_of(variable, use)), value_of(marking_.slot_of(use_of(variable, use))));
    }
    const net::Value value = marking_.values()[index(variable)];
    value_log_.emplace_back(variable, std::exchange(values_[variable], value));
    changes.push_back(
        {2 * index(variable) + 1, static_cast<std::uint32_t>(value - net_.variables[index(variable)].initial)});
  }
  committed_ = maps_.changed(committed_, changes);
  discard();
}

void Walker::discard() {
  for (const PlaceId place : changed_places()) restore(place);
  for (const VariableId variable : used_) restore(variable);
  used_.clear();
  written_.clear();
  arrivals_seen_ = 0;
  marking_.restart_flow();
}

void Walker::roll_back(const Checkpoint& checkpoint) {
  for (; token_log_.size() > checkpoint.token_log; token_log_.pop_back()) {
    counts_[token_log_.back().place] = token_log_.back().count;
    restore(token_log_.back().place);
  }
  for (; value_log_.size() > checkpoint.value_log; value_log_.pop_back()) {
    values_[value_log_.back().first] = value_log_.back().second;
    restore(value_log_.back().first);
  }
  running_ = checkpoint.running;
  committed_ = checkpoint.marking;
}

}  // namespace causeq::walk
