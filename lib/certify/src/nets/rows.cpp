#include "rows.hpp"

#include "../seal.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/certify/representer.hpp"

namespace causeq::certify {

Rows::Rows(net::Net& net, Outlook outlook, Reducer* reducer, Representer* representer, Meter& meter)
    : net_(net),
      rules_(net, Access::kExclusive, meter.budget()),
      has_flows_(outlook.tracking == net::Tracking::kCauses),
      reducer_(reducer),
      representer_(representer),
      meter_(meter),
      marking_(outlook.tracking) {
  assert(!has_flows_ || outlook.keeps != Keeps::kOrder);
  if (reducer != nullptr) inertness_.emplace(net, std::move(outlook.is_silent), outlook.keeps, *reducer, meter);
}

void Rows::expand(StateView state, FunctionRef<bool(const Firing&)> is_needed, AddEdge add) {
  game_.open(rules_, net_.layout(), state);
  meter_.step(1 + game_.marked().size() + game_.firings().size());
  if (representer_ != nullptr && !has_flows_) representer_->thin_out(game_, rules_, net_.layout(), state);
  std::vector<std::pair<std::pair<std::uint64_t, net::Choice>, const Run*>> starts;
  if (reducer_ != nullptr) {
    runs_.clear();
    reducer_->runs(game_.marked(), game_.values(), runs_);
    for (const Run& run : runs_) {
      if (!run.events.empty()) starts.emplace_back(key_of(run.events[0].firing, run.events[0].choice), &run);
    }
    std::ranges::sort(starts);
    marking_.load(net_, game_.marked(), game_.values());
  }

  followed_.clear();
  std::vector<Firing> omitted;
  const auto count = [&](PlaceId place) { return game_.count(place); };
  for (const Firing& firing : game_.firings()) {
    const auto number = [](const auto& start) { return start.first.first; };
    if (!is_needed(firing) && !std::ranges::binary_search(starts, number_of(firing), {}, number)) continue;
    net::Choice choice;
    do {
      const auto key = key_of(firing, choice);
      const auto start = std::ranges::lower_bound(starts, key, {}, &decltype(starts)::value_type::first);
      if (reducer_ == nullptr) {
        follow(firing, choice, nullptr, state, add);
      } else if (start != starts.end() && start->first == key) {
        follow(firing, choice, followed_.emplace_back(start->second), state, add);
      } else if (is_needed(firing)) {
        omitted.push_back(firing);
      }
    } while (has_flows_ && net::next_choice(net_, count, firing, choice));
  }
  if (!omitted.empty()) require_overtaken(omitted);
  first_ = {};
  if (game_.terminates(net_)) add(kTerminate, {}, game_.sink());
}

void Rows::load() { has_flows_ ? marking_.load(net_, game_.marked(), game_.values()) : marking_.rewind(); }

void Rows::follow(const Firing& first, const net::Choice& choice, const Run* run, StateView source, AddEdge add) {
  meter_.step(tuning::kWorkPerCheckedEdge + source.size() / 4);
  first_.firing = first;
  first_.choice = choice;
  const bool is_alone = run == nullptr || (run->events.size() == 1 && run->dropped.empty());
  if (is_alone && !has_flows_) return add_edge(first.label(), {}, source, game_.fire(rules_, first), add);
  load();
  marking_.fire(rules_, first, choice);
  if (!is_alone) {
    inertness_.value().begin_run();
    for (const net::FiredEvent& event : std::span(run->events).subspan(1)) {
      require_inert(event.firing);
      marking_.fire(rules_, event.firing, {});
    }
    inertness_.value().end_run(marking_);
    for (const PlaceId message : run->dropped) {
      inertness_.value().require_stale(marking_, message);
      marking_.reset(message);
    }
  }
  if (!has_flows_) {
    marking_.store_changes(net_.layout(), source, target_);
    return add_edge(first.label(), {}, source, target_, add);
  }
  meter_.step(tuning::kWorkPerCausalEdge + game_.marked().size());
  marking_.store(net_.layout(), target_);
  add_edge(first.label(), first.label() == kTerminate ? Flow{} : marking_.flow(), source, target_, add);
}

void Rows::add_edge(LabelId label, Flow flow, StateView source, StateView target, AddEdge add) {
  if (representer_ == nullptr || label == kTerminate) return add(label, flow, target);
  meter_.step(representer_->symmetry().work_per_state());
  representative_.assign(target.begin(), target.end());
  representer_->represent({0, rules_, net_.layout(), representative_, has_flows_ ? &flow : nullptr}, source);
  add(label, flow, representative_);
}

void Rows::require_inert(const Firing& firing) {
  meter_.step(tuning::kWorkPerCheckedEdge);
  inertness_.value().require_inert(marking_, firing, reducer_->is_inert_by_mail(*firing.both[0]));
}

void Rows::require_overtaken(std::span<const Firing> omitted) {
  // The reducer gives the edges that are meant to overtake others no mark, so any that takes the token is tried.
  std::vector<std::pair<PlaceId, const Run*>> taken;
  for (const Run* run : followed_) {
    meter_.step(run->events.size());
    for (const net::FiredEvent& event : run->events) taken.emplace_back(event.firing.both[0]->inputs.back().place, run);
    for (const PlaceId message : run->dropped) taken.emplace_back(message, run);
  }
  std::ranges::sort(taken);
  load();
  inertness_.value().begin_run();
  std::unordered_map<const Run*, bool> is_inert;
  const auto starts_inertly = [&](std::pair<PlaceId, const Run*> taker) {
    const auto [known, is_new] = is_inert.try_emplace(taker.second, false);
    try {
      if (is_new) require_inert(taker.second->events[0].firing);
    } catch (const Rejected&) {
      return false;
    }
    return known->second = known->second || is_new;
  };
  for (const Firing& firing : omitted) {
    require_inert(firing);
    const auto takers = with_key(std::span(std::as_const(taken)), firing.both[0]->inputs.back().place,
                                 &decltype(taken)::value_type::first);
    require(std::ranges::any_of(takers, starts_inertly), "an event is put off, perhaps for ever");
  }
}

}  // namespace causeq::certify
