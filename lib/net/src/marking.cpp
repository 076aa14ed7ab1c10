#include "causeq/net/marking.hpp"

#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/net/token_game.hpp"

namespace causeq::net {
namespace {

using Ref = Flow::Ref;

void admit_slots(std::uint64_t slots) {
  if (slots > 1U << 24) throw LimitReached(Limit::kCapacity, "a state has too many tokens to tell their causes apart");
}

void tidy(Marking::Load& refs) {
  make_set(refs);
  if (!refs.empty() && refs.front() == Flow::kNothing) refs.erase(refs.begin());
}

}  // namespace

bool next_choice(const Net& net, FunctionRef<std::uint32_t(PlaceId)> count, const Firing& firing, Choice& choice) {
  std::size_t first = 0;
  for (const Move* move : firing.moves()) {
    const bool shares_place = first != 0 && move->place() == firing.both[0]->place();
    for (const Arc arc : move->inputs) {
      const std::uint32_t spare = count(arc.place) - arc.weight - (shares_place ? 1 : 0);
      const std::size_t end = first + arc.weight;
      if (spare != 0 && net[arc.place].slots != 0 && arc.place != move->dequeues) {
        // Positions that never decrease within an arc name each set of tokens once.
        choice.resize(std::max(choice.size(), end));
        const auto positions = std::span(choice).subspan(first, arc.weight);
        const auto top = std::ranges::find(positions, spare);
        if (top != positions.begin()) {
          std::fill(top - 1, positions.end(), top[-1] + 1);
          return true;
        }
        std::ranges::fill(positions, 0);
      }
      first = end;
    }
  }
  choice.clear();
  return false;
}

void list_first_slots(const Net& net, std::span<const Tokens> marked, std::vector<std::uint32_t>& slots) {
  slots.clear();
  for (auto slot = static_cast<std::uint32_t>(use_count(net)); const auto [place, count] : marked)
    slots.push_back(std::exchange(slot, slot + count * net[place].slots));
}

inline void Marking::list(PlaceId place) {
  if (const Tokens entry{place, 0}; !std::exchange(spots_[place].listed, true)) listed_.push_back(entry);
}

inline std::uint32_t& Marking::change(PlaceId place) {
  Spot& spot = spots_[place];
  if (const Tokens before{place, spot.count}; !std::exchange(spot.changed, true)) changes_.push_back(before);
  return spot.count;
}

inline void Marking::add(PlaceId place, std::uint32_t tokens) {
  if (index(place) >= spots_.size()) {
    spots_.resize(index(place) + 1);
    if (tracks_causes_) carried_.resize(spots_.size());
  }
  std::uint32_t& count = change(place);
  count = checked_count(std::uint64_t{count} + tokens);
  list(place);
}

/// The marking as `move_tokens` sees it.
struct Marking::Counts : WithoutLoads<Counts> {
  Marking& marking;

  [[nodiscard]] std::uint32_t count(PlaceId place) const { return marking.count(place); }
  void add(PlaceId place, std::uint32_t tokens) {
    marking.add(place, tokens);
    marking.arrivals_.push_back(place);
  }
  void remove(PlaceId place, std::uint32_t tokens) {
    assert(count(place) >= tokens && "only an enabled event fires");
    marking.change(place) -= tokens;
  }
  void set_count(PlaceId place, std::uint32_t count) {
    marking.add(place, 0);
    marking.spots_[place].count = count;
  }
};

void Marking::start(Rules& rules, std::span<const Arc> tokens, std::vector<Value> values) {
  values_ = std::move(values);
  for (const Arc arc : tokens) {
    deliver(rules, *this, arc.place, {});
    if (arc.weight > 1) add(arc.place, arc.weight - 1);
  }
}

void Marking::load(const Net& net, std::span<const Tokens> marked, std::span<const Value> values) {
  for (const Tokens old : changes_) spots_[old.place].changed = false;
  changes_.clear();
  for (const Tokens old : listed_) {
    spots_[old.place] = {};
    if (tracks_causes_) carried_[old.place].clear();
  }
  if (spots_.size() < net.place_count()) {
    spots_.resize(net.place_count());
    if (tracks_causes_) carried_.resize(spots_.size());
  }
  listed_.assign(marked.begin(), marked.end());
  for (const Tokens tokens : marked) spots_[tokens.place] = {tokens.count, true};
  sorted_ = static_cast<std::size_t>(std::ranges::is_sorted_until(marked, {}, &Tokens::place) - marked.begin());
  restart_flow();
  values_.assign(values.begin(), values.end());
  if (!tracks_causes_) {
    loaded_values_ = values_;
    return;
  }

  assert(sorted_ == marked.size());
  uses_.clear();
  std::uint32_t slot = 0;
  while (slot < use_count(net)) uses_.push_back(Flow::slot(slot++));
  for (const Tokens tokens : marked) {
    const std::uint64_t slots = std::uint64_t{tokens.count} * net[tokens.place].slots;
    admit_slots(slot + slots);
    for (std::uint64_t i = 0; i < slots; ++i) carried_[tokens.place].push_back(Flow::slot(slot++));
  }
}

std::span<const Tokens> Marking::marked() {
  const auto by_place = [](Tokens a, Tokens b) { return a.place < b.place; };
  const auto middle = listed_.begin() + static_cast<std::ptrdiff_t>(sorted_);
  std::sort(middle, listed_.end(), by_place);
  merged_.resize(listed_.size());
  std::merge(listed_.begin(), middle, middle, listed_.end(), merged_.begin(), by_place);
  listed_.clear();
  for (const Tokens tokens : merged_) {
    Spot& spot = spots_[tokens.place];
    spot.listed = spot.count != 0;
    if (spot.listed) listed_.push_back({tokens.place, spot.count});
  }
  sorted_ = listed_.size();
  return listed_;
}

void Marking::store(const Layout& layout, State& state) { layout.pack(marked(), values_, state); }

void Marking::store_changes(const Layout& layout, StateView loaded, State& state) {
  assert(!tracks_causes_);
  if (changes_.size() > tuning::kMostChangesStoredInPlace) return store(layout, state);
  state.resize(loaded.size());
  for (std::size_t i = 0; i < loaded.size(); ++i) state[i] = loaded[i];
  // Removals come first, so that an enum field is empty again before it gets its next token.
  for (const auto [place, before] : changes_) {
    if (spots_[place].count < before) layout.remove(state, place, before - spots_[place].count);
  }
  for (const auto [place, before] : changes_) {
    if (spots_[place].count > before) layout.add(state, place, spots_[place].count - before);
  }
  if (!values_.empty()) layout.set_values(state, values_);
}

void Marking::rewind() {
  assert(!tracks_causes_);
  for (const auto [place, before] : changes_) {
    spots_[place].count = before;
    spots_[place].changed = false;
    if (before != 0) list(place);
  }
  changes_.clear();
  arrivals_.clear();
  if (!values_.empty()) values_ = loaded_values_;
}

void Marking::set_tokens(PlaceId place, std::uint32_t count, Load slots) {
  add(place, 0);
  spots_[place].count = count;
  carried_[place] = std::move(slots);
}

void Marking::set_variable(VariableId variable, Value value, Ref last_write, Ref reads_since) {
  values_[index(variable)] = value;
  uses_[use_of(variable, Use::kWrite)] = last_write;
  uses_[use_of(variable, Use::kRead)] = reads_since;
}

void Marking::restart_flow() {
  arrivals_.clear();
  departures_.clear();
  unions_.clear();
  depends_on_.reset();
}

void Marking::put(PlaceId place, const Load& load) {
  add(place, 1);
  arrivals_.push_back(place);
  if (tracks_causes_) carried_[place].insert(carried_[place].end(), load.begin(), load.end());
}

Marking::Load Marking::take_all(std::span<const PlaceId> places) {
  for (const PlaceId place : places) --spots_[place].count;
  if (!tracks_causes_) return {};
  Load refs;
  for (const PlaceId place : places) {
    refs.insert(refs.end(), carried_[place].begin(), carried_[place].end());
    carried_[place].clear();
    departures_.push_back(place);
  }
  return {unite(std::move(refs))};
}

Marking::Load Marking::share(const Net& net, const Load& load, const Fork&, const Fork::Branch& branch) {
  if (load.empty()) return {};
  const std::uint32_t first = branch.first_slot;
  const std::uint32_t slots = net[branch.place].slots;
  return load.size() == 1 ? Load(slots, load.front()) : Load(load.begin() + first, load.begin() + first + slots);
}

Ref Marking::unite(Load refs) {
  tidy(refs);
  if (refs.size() <= 1) return refs.empty() ? Flow::kNothing : refs.front();
  unions_.push_back(std::move(refs));
  return Flow::union_at(static_cast<std::uint32_t>(unions_.size() - 1));
}

/// Takes the loads of the chosen tokens, and returns the causes of the event.
///
/// An event is caused by what its tokens carry, or by the slots that its wiring names; by the first `create` of an
/// actor that it finds created; and by the uses of variables that it comes after.
Marking::Load Marking::take_causes(const Net& net, const Firing& firing, const Choice& choice,
                                   std::array<Load, 2>& threads) {
  Load causes;
  std::size_t chosen = 0;
  for (std::size_t i = 0; i < firing.moves().size(); ++i) {
    const Move& move = *firing.both[i];
    for (const Arc& arc : move.inputs) {
      Load& into = move.wiring && &arc == move.inputs.data() ? threads[i] : causes;
      Load& tokens = carried_[arc.place];
      const std::uint32_t slots = net[arc.place].slots;
      for (std::uint32_t n = 0; n < arc.weight; ++n, ++chosen) {
        assert((chosen < choice.size() ? choice[chosen] + 1 : 1) * std::size_t{slots} <= tokens.size());
        const auto token = tokens.begin() + (chosen < choice.size() ? choice[chosen] * slots : 0);
        into.insert(into.end(), token, token + slots);
        tokens.erase(token, token + slots);
      }
    }
    if (move.wiring) {
      for (const std::uint32_t slot : move.wiring->depends_on) causes.push_back(threads[i][slot]);
    }
    if (move.flag != kNo<PlaceId> && !move.sets_flag) causes.push_back(carried_[move.flag].front());
    for_each_prior_use(move, [&](UseId use) { causes.push_back(uses_[use]); });
  }
  tidy(causes);
  return causes;
}

Marking::Load Marking::causes_of(const Net& net, const Firing& firing, const Choice& choice) {
  boost::container::small_vector<std::pair<PlaceId, Load>, 4> before;
  for (const Move* move : firing.moves()) {
    for (const Arc arc : move->inputs) before.emplace_back(arc.place, carried_[arc.place]);
  }
  std::array<Load, 2> threads;
  Load causes = take_causes(net, firing, choice, threads);
  for (auto& [place, slots] : before) carried_[place] = std::move(slots);
  return causes;
}

/// The event with all its causes.
Ref Marking::add_event(Load causes) {
  if (!depends_on_) {
    depends_on_ = std::move(causes);
    return Flow::kEvent;
  }
  unions_.push_back(std::move(causes));
  return Flow::union_at(static_cast<std::uint32_t>(unions_.size() - 1));
}

void Marking::produce(Rules& rules, const Move& move, const Load& thread, Ref event) {
  for (const Arc& arc : move.outputs) {
    Load load(rules.net()[arc.place].slots, event);
    if (move.wiring && &arc == move.outputs.data()) {
      for (std::size_t slot = 0; slot < move.wiring->targets.size(); ++slot) {
        Load refs;
        for (const std::uint32_t from : move.wiring->targets[slot])
          refs.push_back(from == kByEvent ? event : thread[from]);
        load[slot] = unite(std::move(refs));
      }
    }
    admit_slots(arc.weight);
    for (std::uint32_t n = 0; n < arc.weight; ++n) deliver(rules, *this, arc.place, load);
  }
}

void Marking::reset(PlaceId place) {
  if (count(place) == 0) return;
  change(place) = 0;
  if (!tracks_causes_) return;
  carried_[place].clear();
  departures_.push_back(place);
}

void Marking::requeue(Rules& rules, const Move& move) {
  const PlaceId queue = rules.net()[move.queued()].queue;
  const std::uint32_t order = rules.requeued(move, count(queue));
  add(queue, 0);
  spots_[queue].count = order;
  departures_.push_back(queue);
}

Ref Marking::fire(Rules& rules, const Firing& firing, const Choice& choice) {
  if (assigns(firing)) rules.net().memo().assign(firing, values_);
  if (!tracks_causes_) {
    Counts counts{{}, *this};
    move_tokens(rules, counts, firing);
    return Flow::kNothing;
  }
  std::array<Load, 2> threads;
  const Ref event = add_event(take_causes(rules.net(), firing, choice, threads));
  record_uses(firing, event, Flow::kNothing, uses_, [this](Ref a, Ref b) { return unite({a, b}); });
  for (std::size_t i = 0; i < firing.moves().size(); ++i) {
    for (const Arc arc : firing.both[i]->inputs) {
      assert(count(arc.place) >= arc.weight && "only an enabled event fires");
      spots_[arc.place].count -= arc.weight;
      departures_.push_back(arc.place);
    }
    if (firing.both[i]->context) {
      for (const PlaceId place : firing.both[i]->context->resets) reset(place);
    }
    if (firing.both[i]->queued() != kNo<PlaceId>) requeue(rules, *firing.both[i]);
    produce(rules, *firing.both[i], threads[i], event);
  }
  return event;
}

Flow Marking::flow() {
  assert(tracks_causes_);
  Flow flow;
  for (const Ref ref : depends_on_.value_or(Load{})) flow.depends_on.push_back(Flow::position(ref));
  append(flow.targets, uses_);
  for (const Tokens tokens : marked()) {
    flow.targets.insert(flow.targets.end(), carried_[tokens.place].begin(), carried_[tokens.place].end());
  }
  for (const Load& refs : unions_) flow.unions.emplace_back(refs.begin(), refs.end());
  flow.simplify();
  return flow;
}

}  // namespace causeq::net
