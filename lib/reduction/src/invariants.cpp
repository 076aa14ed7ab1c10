#include "causeq/reduction/invariants.hpp"

#include "causeq/base/tuning.hpp"

namespace causeq::reduction {

using net::PlaceId;

InvariantFinder::InvariantFinder(Incidence net, Budget& budget)
    : net_(std::move(net)),
      budget_(budget),
      pacer_(budget),
      places_(net_.tokens.size()),
      slacks_(net_.transitions.size()) {
  std::size_t arcs = 0;
  for (std::size_t i = 0; i < net_.transitions.size(); ++i) {
    const auto& [takes, puts] = net_.transitions[i];
    for (const net::Arc arc : takes) places_[arc.place].takers.push_back({id_at<TransitionId>(i), arc.weight});
    for (const net::Arc arc : puts) places_[arc.place].suppliers.push_back({id_at<TransitionId>(i), arc.weight});
    pacer_.step(takes.size() + puts.size());
    arcs += takes.size() + puts.size();
  }
  budget_.spend(arcs);
  allowance_ = static_cast<std::int64_t>(tuning::kStepsOfAnyInvariants + tuning::kStepsOfInvariantsPerArc * arcs);
}

void InvariantFinder::step(std::size_t steps) {
  allowance_ -= static_cast<std::int64_t>(steps);
  budget_.spend(steps);
  pacer_.step(steps);
}

void InvariantFinder::count(PlaceId place, int times) {
  for (const auto [taker, weight] : places_[place].takers) {
    slacks_[taker].taken += times * weight;
    slacks_[taker].balance += times * weight;
  }
  for (const auto [supplier, weight] : places_[place].suppliers) slacks_[supplier].balance -= times * weight;
  step(1 + places_[place].takers.size() + places_[place].suppliers.size());
}

void InvariantFinder::add(PlaceId place) {
  places_[place].is_member = true;
  members_.push_back(place);
  tokens_ += net_.tokens[place];
  count(place, 1);
  for (const Use supplier : places_[place].suppliers) agenda_.push_back(supplier.transition);
}

void InvariantFinder::remove_last() {
  const PlaceId place = members_.back();
  places_[place].is_member = false;
  members_.pop_back();
  tokens_ -= net_.tokens[place];
  count(place, -1);
  agenda_.resize(agenda_.size() - places_[place].suppliers.size());
}

/// The first few, breadth first.
std::unordered_map<PlaceId, std::size_t> InvariantFinder::ranks_after(PlaceId place) {
  std::vector<PlaceId> reached{place};
  std::unordered_map<PlaceId, std::size_t> ranks{{place, 0}};
  for (std::size_t i = 0; i < reached.size(); ++i) {
    for (const Use taker : places_[reached[i]].takers) {
      for (const net::Arc arc : net_.transitions[index(taker.transition)].puts) {
        if (reached.size() == tuning::kPlacesNearInvariant) return ranks;
        step(1);
        if (ranks.try_emplace(arc.place, reached.size()).second) reached.push_back(arc.place);
      }
    }
  }
  return ranks;
}

/// Leaves no members behind.
std::vector<PlaceId> InvariantFinder::complete(PlaceId seed, std::uint64_t most_tokens, IsUsable is_usable) {
  struct Choice {
    std::size_t position;         ///< in the agenda
    std::vector<PlaceId> inputs;  ///< that are still to be tried, the best last
  };
  std::optional<std::unordered_map<PlaceId, std::size_t>> ranks;
  const auto rank = [&](PlaceId place) {
    if (!ranks) ranks = ranks_after(seed);
    return ranks->contains(place) ? ranks->at(place) : SIZE_MAX;
  };
  std::vector<Choice> choices;
  std::size_t dead_ends = 0;
  std::size_t position = 0;
  bool has_failed = tokens_ > most_tokens;
  while (position < agenda_.size() && !has_failed) {
    const TransitionId transition = agenda_[position];
    if (slacks_[transition].taken >= 0 && slacks_[transition].balance >= 0) {
      ++position;
      continue;
    }
    Choice choice{position};
    for (const net::Arc arc : net_.transitions[index(transition)].takes) {
      step(1);
      if (!places_[arc.place].is_member && tokens_ + net_.tokens[arc.place] <= most_tokens && is_usable(arc.place))
        choice.inputs.insert(choice.inputs.begin(), arc.place);
    }
    std::ranges::stable_sort(choice.inputs, std::greater{}, rank);
    dead_ends += choice.inputs.empty() ? 1 : 0;
    choices.push_back(std::move(choice));
    while (choices.size() > 1 && choices.back().inputs.empty()) {
      choices.pop_back();
      remove_last();
    }
    has_failed = choices.back().inputs.empty() || dead_ends > tuning::kDeadEndsOfInvariant || allowance_ < 0;
    if (has_failed) break;
    position = choices.back().position;
    add(choices.back().inputs.back());
    choices.back().inputs.pop_back();
  }
  std::vector<PlaceId> found = has_failed ? std::vector<PlaceId>{} : members_;
  while (!members_.empty()) remove_last();
  agenda_.clear();
  return found;
}

std::vector<PlaceId> InvariantFinder::bound(PlaceId place, IsUsable is_usable) {
  if (allowance_ < 0) return {};
  add(place);
  return complete(place, 1, is_usable);
}

std::vector<PlaceId> InvariantFinder::shadow(PlaceId place, IsUsable is_usable) {
  if (allowance_ < 0) return {};
  count(place, -1);
  for (const Use taker : places_[place].takers) agenda_.push_back(taker.transition);
  std::vector<PlaceId> found =
      complete(place, net_.tokens[place], [&](PlaceId other) { return other != place && is_usable(other); });
  count(place, 1);
  return found;
}

}  // namespace causeq::reduction
