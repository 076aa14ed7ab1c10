#include "causeq/logic/formula.hpp"

#include <boost/container/small_vector.hpp>

#include "causeq/base/containers.hpp"

namespace causeq::logic {
namespace {

bool mentions_names(const Pattern& event) {
  return event.name != kNo<Name> || !event.caused_by.empty() || !event.concurrent_with.empty();
}

/// The coarsest base that sees what `modality` asks.
Base base_of(const Modality& modality, bool whole_steps) {
  switch (modality.shape) {
    case Shape::kEvent: return mentions_names(modality.events[0]) ? Base::kHp : Base::kInterleaving;
    case Shape::kStep: return whole_steps ? Base::kInterleaving : Base::kStep;
    case Shape::kPomset: return Base::kPomset;
    case Shape::kUndo: return Base::kHhp;
    case Shape::kDiverges: break;
  }
  return Base::kInterleaving;
}

/// Whether a silent `abstraction` preserves `modality`, which is `outermost` if it lies under no other.
bool preserves(Abstraction abstraction, const Modality& modality, bool outermost, bool whole_steps) {
  if (modality.shape == Shape::kDiverges) return observes_divergence(abstraction);
  if (modality.shape == Shape::kUndo) return true;
  const auto is_tau = [](const Pattern& event) { return event.action == "tau"; };
  if (std::ranges::any_of(modality.events, is_tau) && !modality.is_silent()) return false;
  if (modality.reach == Reach::kWeak) return true;
  const bool single = modality.shape == Shape::kEvent || (modality.shape == Shape::kStep && whole_steps);
  if (!single || abstraction == Abstraction::kWeak) return false;
  if (modality.reach == Reach::kUntil) return true;
  return outermost && is_rooted(abstraction) && (modality.reach == Reach::kNow || !whole_steps);
}

}  // namespace

bool Modality::is_silent() const {
  return shape == Shape::kEvent && events[0].action == "tau" && !mentions_names(events[0]);
}

Formulas::Formulas() {
  name_sets_.intern({});
  facts_.emplace_back();
}

void Formulas::reserve(std::size_t count) {
  // A small request is ignored: many exact reservations would defeat the doubling of the vectors, and take quadratic
  // time.
  if (count <= facts_.size()) return;
  facts_.reserve(facts_.size() + count);
  operands_.reserve(operands_.size() + 2 * count);
}

FormulaId Formulas::negation(FormulaId operand) {
  return kind(operand) == Kind::kNot ? body(operand) : add({.kind = Kind::kNot}, {&operand, 1});
}

FormulaId Formulas::conjunction(std::vector<FormulaId> operands) {
  std::erase(operands, kTrue);
  make_set(operands);
  if (operands.size() < 2) return operands.empty() ? kTrue : operands[0];
  return add({.kind = Kind::kAnd}, operands);
}

ModalityId Formulas::intern(Modality modality) {
  if (modality.shape == Shape::kStep) std::ranges::sort(modality.events, {}, &Pattern::action);
  for (Pattern& event : modality.events) {
    make_set(event.caused_by);
    make_set(event.concurrent_with);
  }
  const auto [entry, added] = modality_ids_.try_emplace(std::move(modality));
  if (added) entry->second = modalities_.add(&entry->first);
  return entry->second;
}

FormulaId Formulas::modal(ModalityId id, FormulaId body, FormulaId guard) {
  const Modality& modality = *modalities_[id];
  const Name name = modality.shape == Shape::kEvent ? modality.events[0].name : kNo<Name>;
  if (name != kNo<Name> && !std::ranges::binary_search(free_names(body), name)) {
    Modality nameless = modality;
    nameless.events[0].name = kNo<Name>;
    id = intern(std::move(nameless));
  }
  return add({.kind = Kind::kModal, .modality = id}, std::array{body, guard});
}

/// Where the id of such a formula is kept; `kNo` if there is none yet.
FormulaId& Formulas::place_of(const Facts& facts, std::span<const FormulaId> operands) {
  FormulaId& first = facts_[operands.front()].first_user;
  if (first == kNo<FormulaId> || (kind(first) == facts.kind && modality_id(first) == facts.modality &&
                                  std::ranges::equal(this->operands(first), operands))) {
    return first;
  }
  const std::size_t tag = static_cast<std::size_t>(facts.kind) + index(facts.modality);
  boost::container::small_vector<FormulaId, 4> key{checked_id<FormulaId>(tag)};
  append(key, operands);
  const auto [id, added] = keys_.insert({key.data(), key.size()});
  if (added) later_users_.push_back(kNo<FormulaId>);
  return later_users_[id];
}

FormulaId Formulas::add(Facts facts, std::span<const FormulaId> operands) {
  FormulaId& place = place_of(facts, operands);
  if (place != kNo<FormulaId>) return place;
  for (const FormulaId operand : operands) {
    facts.depth = std::max(facts.depth, depth(operand) + (facts.kind == Kind::kModal ? 1 : 0));
  }
  facts.free = free_names_of(facts, operands);
  facts.first_operand = index(checked_id<FormulaId>(operands_.size()));
  facts.operand_count = static_cast<std::uint32_t>(operands.size());
  append(operands_, operands);
  place = checked_id<FormulaId>(facts_.size());
  return facts_.add(facts);
}

Formulas::NameSetId Formulas::free_names_of(const Facts& facts, std::span<const FormulaId> operands) {
  std::vector<Name> names;
  const Modality* const modality = facts.kind == Kind::kModal ? modalities_[facts.modality] : nullptr;
  const bool binds = modality != nullptr && modality->shape == Shape::kEvent;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    std::ranges::copy(free_names(operands[i]), std::back_inserter(names));
    if (binds && i == 0) std::erase(names, modality->events[0].name);
  }
  if (binds) {
    std::ranges::copy(modality->events[0].caused_by, std::back_inserter(names));
    std::ranges::copy(modality->events[0].concurrent_with, std::back_inserter(names));
  }
  if (modality != nullptr && modality->shape == Shape::kUndo) names.push_back(modality->events[0].name);
  make_set(names);
  return names.empty() ? NameSetId{0} : name_sets_.intern(names);
}

LargeVector<FormulaId> Formulas::parts(FormulaId root) const {
  std::vector<bool> used(index(root) + 1);
  used.back() = true;
  LargeVector<FormulaId> result;
  for (std::size_t i = used.size(); i-- > 0;) {
    if (!used[i]) continue;
    result.push_back(id_at<FormulaId>(i));
    for (const FormulaId operand : operands(result.back())) used[index(operand)] = true;
  }
  std::ranges::reverse(result);
  return result;
}

bool within(const Formulas& formulas, FormulaId formula, Relation relation, bool whole_steps) {
  const LargeVector<FormulaId> parts = formulas.parts(formula);
  IdVector<FormulaId, bool> nested(index(formula) + 1, false);
  for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
    const bool is_modal = formulas.kind(*part) == Kind::kModal;
    for (const FormulaId operand : formulas.operands(*part)) {
      if (is_modal || nested[*part]) nested[operand] = true;
    }
    if (!is_modal) continue;
    const Modality& modality = formulas.modality(*part);
    if (base_of(modality, whole_steps) > relation.base) return false;
    if (relation.abstraction == Abstraction::kStrong) continue;
    if (!preserves(relation.abstraction, modality, !nested[*part], whole_steps)) return false;
  }
  return true;
}

bool within(const Formulas& formulas, FormulaId formula, Preorder preorder) {
  const auto is_kept = [&](FormulaId part) {
    if (formulas.kind(part) != Kind::kModal)
      return formulas.kind(part) == Kind::kTrue || (formulas.kind(part) == Kind::kAnd && preorder.is_simulation());
    const Modality& modality = formulas.modality(part);
    const bool needs_no_cause = modality.shape != Shape::kPomset &&
                                std::ranges::all_of(modality.events, &std::vector<Name>::empty, &Pattern::caused_by);
    return modality.reach != Reach::kUntil && modality.shape != Shape::kDiverges &&
           (needs_no_cause || preorder.observation != Observation::kSubsumption);
  };
  const Abstraction abstraction = preorder.tau == Tau::kSilent ? Abstraction::kWeak : Abstraction::kStrong;
  return preorder.observation != Observation::kFailuresDivergences &&
         std::ranges::all_of(formulas.parts(formula), is_kept) &&
         within(formulas, formula, Relation{abstraction, preorder.base()});
}

}  // namespace causeq::logic
