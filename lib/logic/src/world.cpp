#include "causeq/logic/world.hpp"

#include "causeq/base/sorted.hpp"

namespace causeq::logic {
namespace {

/// Steps and pomsets name their events with numbers that no formula uses.
Name private_name(std::size_t position) { return id_at<Name>(UINT32_MAX - 1 - position); }

/// Turns the direct causes of each event of a pomset into its relation to every earlier one.
void order_as_pomset(const Modality& pomset, std::vector<Stage>& stages) {
  std::vector<std::vector<bool>> below;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    below.emplace_back(i);
    for (const Name cause : pomset.events[i].caused_by) below[i][index(cause)] = true;
    stages[i] = {.exact = stages[i].exact, .action = stages[i].action, .name = private_name(i)};
    for (std::size_t j = i; j-- > 0;) {
      (below[i][j] ? stages[i].caused_by : stages[i].concurrent_with).push_back(private_name(j));
      for (std::size_t k = 0; below[i][j] && k < j; ++k) below[i][k] = below[i][k] || below[j][k];
    }
  }
}

}  // namespace

Need need_of(const Formulas& formulas, FormulaId formula, bool moves_in_steps) {
  Need need = Need::kStates;
  for (const FormulaId part : formulas.parts(formula)) {
    if (formulas.kind(part) != Kind::kModal) continue;
    const Shape shape = formulas.modality(part).shape;
    if (shape == Shape::kUndo) return Need::kUnfolding;
    const bool is_causal = shape == Shape::kPomset || (shape == Shape::kStep && !moves_in_steps);
    if (is_causal || !formulas.free_names(part).empty()) need = Need::kCauses;
  }
  return need;
}

void World::read_next_label() {
  const LabelId exact = labels_.import(system_.labels(), id_at<LabelId>(readings_.size()));
  readings_.push_back({exact, labels_.without_tau(exact)});
}

std::vector<Stage> World::event_stages(const Modality& modality) {
  std::vector<Stage> stages;
  std::vector<LabelId> actions;
  for (const Pattern& event : modality.events) {
    actions.push_back(labels_.action(event.action));
    stages.push_back({.exact = modality.reach == Reach::kNext,
                      .action = actions.back(),
                      .name = event.name,
                      .caused_by = event.caused_by,
                      .concurrent_with = event.concurrent_with});
  }
  if (modality.shape == Shape::kPomset) order_as_pomset(modality, stages);
  if (modality.shape != Shape::kStep) return stages;
  if (system_.moves_in_steps()) return {{.exact = stages[0].exact, .action = labels_.step(actions)}};
  for (Stage& stage : stages) {
    stage.name = private_name(0);
    stage.shares_name = &stage != stages.data();
    if (stage.shares_name) stage.concurrent_with = {stage.name};
  }
  return stages;
}

std::vector<Stage> World::stages(const Modality& modality) {
  using enum Stage::Type;
  if (modality.shape == Shape::kDiverges) return {{.type = kSilentForEver}};
  if (modality.shape == Shape::kUndo) return {{.type = kUndo, .name = modality.events[0].name}};
  if (modality.reach == Reach::kNext || modality.reach == Reach::kNow) return event_stages(modality);

  std::vector<Stage> stages{{.type = kSilentEvents}};
  if (modality.is_silent()) {
    if (modality.reach == Reach::kUntil) stages.push_back({.type = kMaybeSilent});
    return stages;
  }
  for (Stage& stage : event_stages(modality)) {
    stages.push_back(std::move(stage));
    if (modality.reach == Reach::kWeak) stages.push_back({.type = kSilentEvents});
  }
  return stages;
}

}  // namespace causeq::logic
