#include "causeq/net/lookout.hpp"

#include "causeq/graph/operations.hpp"

namespace causeq::net {

void Lookout::look_at(const Layout& layout, StateView state) {
  layout_ = &layout;
  state_ = state;
  is_open_ = false;
  layout.list(state, marked_, values_);
}

void Lookout::look_at(StateId stored) {
  assert(net_.source().stored_graph() != nullptr);
  layout_ = nullptr;
  stored_ = stored;
}

bool Lookout::holds(const Invariant& condition) {
  counts_.clear();
  for (const Invariant::Place& place : condition.places)
    counts_.push_back(layout_->count(state_, id_at<PlaceId>(place.number)));
  return condition.holds(counts_.empty() ? values_ : counts_, this);
}

std::vector<Binding> Lookout::readings(const Invariant& condition) const {
  std::vector<Binding> result;
  result.reserve(condition.places.size() + condition.variables.size());
  for (const Invariant::Place& place : condition.places)
    result.push_back({place.name, std::to_string(layout_->count(state_, id_at<PlaceId>(place.number)))});
  for (const std::uint32_t variable : condition.variables)
    result.push_back(net_.source().describe(id_at<VariableId>(variable), values_[variable]));
  return result;
}

std::int64_t Lookout::pending(const Wanted& wanted) {
  const auto fits = [](const std::optional<Value>& asked, Value given) { return asked.value_or(given) == given; };
  std::int64_t count = 0;
  for (const Tokens tokens : marked_) {
    if (net_[tokens.place].role != Role::kMessage) continue;
    const Letter letter = net_.source().letter(tokens.place);
    if (letter.address != wanted.address || letter.name != wanted.name.value_or(letter.name)) continue;
    if (wanted.arguments.empty() || std::ranges::equal(wanted.arguments, letter.arguments, fits)) count += tokens.count;
  }
  return count;
}

void Lookout::open() {
  assert(budget_ != nullptr);
  if (is_open_) return;
  Rules rules(net_, Access::kExclusive, *budget_);
  game_.open(rules, *layout_, state_);
  is_open_ = true;
}

bool Lookout::enables(const EventPatterns& events) {
  IdVector<LabelId, bool>& known = sets_[events];
  const auto is_in_set = [&](LabelId label) -> bool {
    while (known.size() <= index(label))
      known.push_back(count_in(events, net_.labels, id_at<LabelId>(known.size())) != 0);
    return known[label];
  };
  if (layout_ == nullptr)
    return std::ranges::any_of(net_.source().stored_graph()->row(stored_), is_in_set, &Edge::label);
  open();
  return std::ranges::any_of(game_.firings(), is_in_set, &Firing::label) ||
         (is_in_set(kTerminate) && game_.terminates(net_));
}

bool Lookout::is_idle() {
  assert(budget_ != nullptr);
  return std::ranges::all_of(marked_, [&](Tokens tokens) {
    const Role role = net_[tokens.place].role;
    return role == Role::kThread ? net_.source().is_idle(tokens.place, values_, *budget_) : role != Role::kMessage;
  });
}

}  // namespace causeq::net
