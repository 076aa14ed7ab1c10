#include "tables.hpp"

#include "causeq/base/hash.hpp"
#include "causeq/net/token_game.hpp"

namespace causeq::certify {

bool Tables::add_event(Skeleton::Transition& transition) {
  const net::Firing firing = transition.origin;
  move_ = firing.both[0];
  Uses uses;
  for (const net::Move* move : firing.moves()) add_uses(*move, uses);
  return add(transition, uses, [&] {
    if (!std::ranges::all_of(firing.moves(), [&](const net::Move* move) { return is_ready(*move); })) return false;
    if (const Diagnostic* fault = firing.both[0]->fault()) throw InputError(*fault);
    if (net::assigns(firing)) draft_.net.memo().assign(firing, values_);
    return true;
  });
}

bool Tables::add_ending(Skeleton::Transition& transition, net::GuardId guard) {
  if (guard == net::kTrue) return true;
  move_ = nullptr;
  Uses uses;
  for (const net::VariableId variable : draft_.net.source().variables_of(guard)) uses[variable] = kWatches;
  return add(transition, uses, [&] { return draft_.net.memo().holds(guard, values_); });
}

void Tables::try_alone(const net::Move& offer) {
  move_ = &offer;
  Uses uses;
  add_uses(offer, uses);
  Skeleton::Transition alone{draft_.kind({}), {{Skeleton::Arc::Type::kTakes, 0, offer.place()}}};
  if (add(alone, uses, [&] { return is_ready(offer); }) && draft_.purpose == Draft::Purpose::kShape)
    draft_.transitions.push_back(std::move(alone));
}

void Tables::add_uses(const net::Move& move, Uses& uses) const {
  for (const net::VariableId selector : draft_.net[move.place()].outgoing.selectors) uses[selector] |= kWatches;
  if (!move.data) return;
  for (const net::VariableId read : move.data->reads) uses[read] |= kReads;
  for (const net::VariableId written : move.data->writes) uses[written] |= kWrites;
}

bool Tables::is_ready(const net::Move& move) const {
  return draft_.net.lists(move, values_) && (!move.data || draft_.net.memo().holds(move.data->guard, values_));
}

/// It is first asked for before anything is assigned to the variable.
const Tables::Domain& Tables::domain_of(net::VariableId variable) {
  const auto [entry, is_new] = domains_.try_emplace(variable);
  Domain& domain = entry->second;
  if (!is_new) return domain;
  const data::Type& type = draft_.net.variables[index(variable)].type;
  const std::uint64_t size = draft_.usage != nullptr ? draft_.usage->values(variable).size() : type.size();
  if (size > tuning::kMostValuationsOfSkeleton) throw Unfit("a variable has too many values", move_);
  draft_.step(size);
  data::Store& store = *draft_.net.store;
  if (draft_.usage != nullptr) {
    domain.values.assign(draft_.usage->values(variable).begin(), draft_.usage->values(variable).end());
    std::ranges::sort(domain.values, [&](net::Value a, net::Value b) { return std::is_lt(store.compare(type, a, b)); });
  }
  while (domain.values.size() < size) domain.values.push_back(store.nth(type, domain.values.size()));
  for (std::uint32_t i = 0; i < size; ++i) domain.positions[domain.values[i]] = i;
  draft_.places[draft_.place_of(variable)] = {draft_.kind({Draft::kVariable, size}),
                                              domain.positions.at(values_[index(variable)]), true};
  return domain;
}

/// A valuation is a number with a digit for each column. Its entry is 0, or one more than the valuation afterwards.
std::vector<std::uint64_t> Tables::tabulate(std::vector<Column>& columns, Action action) {
  std::uint64_t count = 1;
  for (const Column& column : columns) {
    count *= column.domain->values.size();
    if (count > tuning::kMostValuationsOfSkeleton) throw Unfit("the variables of an event have too many values", move_);
  }
  draft_.step(count * (1 + columns.size()));
  std::vector<std::uint64_t> table(count);
  // What would give a variable a value that it never has cannot happen.
  const auto has_known_value = [&](const Column& column) {
    return column.domain->positions.contains(values_[index(column.variable)]);
  };
  for (std::uint64_t valuation = 0; valuation < count; ++valuation) {
    std::uint64_t rest = valuation;
    for (const Column& column : columns) {
      values_[index(column.variable)] = column.domain->values[rest % column.domain->values.size()];
      rest /= column.domain->values.size();
    }
    try {
      if (!action() || !std::ranges::all_of(columns, has_known_value)) continue;
    } catch (const InputError&) {
      draft_.may_have_fault = draft_.usage == nullptr;
      table[valuation] = draft_.purpose == Draft::Purpose::kShape ? UINT64_MAX : 0;
      draft_.step(tuning::kStepsOfSkeletonPerFault);
      continue;
    }
    table[valuation] = 1;
    std::uint64_t unit = 1;
    for (Column& column : columns) {
      const std::uint64_t after = column.domain->positions.at(values_[index(column.variable)]);
      column.profile += mix(mix(1, 1 + valuation / unit % column.domain->values.size()), 1 + after);
      table[valuation] += unit * after;
      unit *= column.domain->values.size();
    }
  }
  return table;
}

bool Tables::add(Skeleton::Transition& transition, const Uses& uses, Action action) {
  std::vector<Column> columns;
  for (const auto& [variable, use] : uses) columns.push_back({variable, use, &domain_of(variable)});
  std::vector<std::uint64_t> table = tabulate(columns, action);
  if (std::ranges::count(table, 0) == std::ssize(table)) return false;
  if (columns.empty() && table.front() == 1) return true;
  // Any order of the columns is sound. This one seldom depends on the order of declarations.
  const auto rank = [](const Column& column) { return std::pair(column.use, column.profile); };
  if (!std::ranges::is_sorted(columns, {}, rank)) {
    std::ranges::stable_sort(columns, {}, rank);
    table = tabulate(columns, action);
  }
  std::vector<std::uint64_t> description{Draft::kTable, index(transition.kind), columns.size()};
  for (std::uint32_t i = 0; i < columns.size(); ++i) {
    description.push_back(columns[i].use);
    transition.arcs.push_back(
        {Skeleton::Arc::Type::kTests, Draft::kFirstColumn + i, draft_.place_of(columns[i].variable)});
  }
  append(description, table);
  transition.kind = draft_.kinds.descriptions.intern(description);
  tidy(transition.arcs);
  return true;
}

}  // namespace causeq::certify
