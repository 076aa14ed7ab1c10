#include "stored_property.hpp"

#include <fmt/core.h>

#include "causeq/base/spelling.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/logic/text.hpp"
#include "causeq/net/net.hpp"
#include "causeq/syntax/evaluate.hpp"

namespace causeq {
namespace {

/// Reads the expression as that of a model which has a variable for each place that it names.
Property invariant_on_places(const std::string& text, const std::vector<std::string>& names, Budget& budget) {
  std::string declarations;
  std::vector<Invariant::Place> places;
  for (const std::string& word : syntax::names_in(text, budget)) {
    budget.poll();
    // A near miss is declared too, so that the error suggests it.
    const auto place = std::ranges::find(names, closest_name(word, names).value_or(word));
    if (place == names.end() || syntax::names_in(*place, budget) != std::vector{*place}) continue;
    if (std::ranges::count(names, *place) > 1 && *place == word) {
      throw InputError(
          Diagnostic{.file = "<property>", .message = fmt::format("several places are called `{}`", word)});
    }
    if (std::ranges::count(places, *place, &Invariant::Place::name) != 0) continue;
    places.push_back({static_cast<std::uint32_t>(place - names.begin()), *place});
    declarations += fmt::format("var {}: 0..1 = 0;\n", *place);
  }
  const auto parsed = std::make_shared<const syntax::ParsedModel>(
      syntax::parse_model("<places>", declarations, {.property = text, .budget = &budget}));
  Property property = syntax::bind(parsed->model, *parsed->property);
  property.invariant = {.holds = [parsed, holds = property.invariant.holds](
                                     std::span<const data::Value> tokens) { return holds(tokens); },
                        .places = std::move(places)};
  return property;
}

void warn_of_unmatched(const std::vector<EventPattern>& set, const Labels& labels, Inputs& inputs, Budget& budget) {
  std::vector<std::string> actions;
  Pacer pacer(budget);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    pacer.step();
    if (!labels.is_step(id_at<LabelId>(i))) actions.emplace_back(labels.text(id_at<LabelId>(i)));
  }
  for (const EventPattern& pattern : set) {
    pacer.step(actions.size());
    if (std::ranges::any_of(actions, [&](const std::string& action) { return is_named(action, pattern.name); }))
      continue;
    inputs.warn({.message = fmt::format("`{}` in the property matches no action", pattern.name),
                 .notes = did_you_mean(pattern.name, actions)});
  }
}

}  // namespace

Property stored_property(const std::string& text, System& system, Inputs& inputs, Budget& budget) {
  Property property = logic::parse_property(text);
  if (property.kind == Property::Kind::kAlways)
    return invariant_on_places(text, system.net().source().place_names(), budget);
  // A net has met all its labels only once it is whole.
  if (system.stored_graph() == nullptr) system.net().expand_all(SIZE_MAX, budget);
  warn_of_unmatched(property.causes, system.labels(), inputs, budget);
  warn_of_unmatched(property.events, system.labels(), inputs, budget);
  return property;
}

}  // namespace causeq
