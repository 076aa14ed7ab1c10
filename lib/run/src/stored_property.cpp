#include "stored_property.hpp"

#include <fmt/core.h>

#include "causeq/base/spelling.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/logic/text.hpp"
#include "causeq/net/net.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "near_misses.hpp"
#include "vacuity.hpp"

namespace causeq {
namespace {

constexpr const char* kPropertyName = "<property>";

/// Those that `text` names, or nearly does, so that the error suggests them.
std::vector<Invariant::Place> places_in(const std::string& text, const std::vector<std::string>& names,
                                        Budget& budget) {
  std::vector<Invariant::Place> places;
  for (const std::string& word : syntax::names_in(text, budget)) {
    budget.poll();
    const auto place = std::ranges::find(names, closest_name(word, names).value_or(word));
    if (place == names.end() || syntax::names_in(*place, budget) != std::vector{*place}) continue;
    if (std::ranges::count(places, *place, &Invariant::Place::name) == 0)
      places.push_back({static_cast<std::uint32_t>(place - names.begin()), *place});
  }
  return places;
}

/// Lets `condition`, which reads a variable of `parsed` for each of `places`, read their tokens instead.
void count_tokens(Invariant& condition, const std::shared_ptr<const syntax::ParsedModel>& parsed,
                  std::span<const Invariant::Place> places, const std::vector<std::string>& names) {
  for (const std::uint32_t variable : condition.variables) {
    const Invariant::Place& place = condition.places.emplace_back(places[variable]);
    if (std::ranges::count(names, place.name) > 1)
      throw InputError(
          Diagnostic{.file = kPropertyName, .message = fmt::format("several places are called `{}`", place.name)});
  }
  condition.closure.reset();
  condition.holds = [parsed, holds = std::move(condition.holds), read = std::exchange(condition.variables, {})](
                        std::span<const data::Value> tokens, Inspector* inspector) {
    boost::container::small_vector<data::Value, 64> values(parsed->model.variables.size());
    for (std::size_t i = 0; i < read.size(); ++i) values[read[i]] = tokens[i];
    return holds({values.data(), values.size()}, inspector);
  };
}

/// Holds the sets of a property against the labels of a file.
class SetCheck {
 public:
  SetCheck(const Property& property, const System& system, const Alphabet& alphabet, Inputs& inputs, Budget& budget)
      : property_(property),
        alphabet_(alphabet),
        actions_(alphabet.actions(system, budget)),
        inputs_(inputs),
        budget_(budget) {}

  /// `mentions` are the members of `set` as they were written in `source`, where the set or its property is at `start`.
  void check(std::span<const EventPattern> set, std::span<const logic::Mention> mentions, SetRole role,
             const syntax::Source& source, std::size_t start) {
    source_ = &source;
    if (set.empty() && role != SetRole::kCauses) {
      const Diagnostic error = empty_set_error(property_.kind, property_.text, role);
      throw InputError(at({.position = start}, error.message, error.notes));
    }
    bool can_match = false;
    std::vector<Diagnostic> silenced;  // each with its reason for a message
    for (std::size_t i = 0; i < set.size(); ++i) {
      if (mentions[i].action == "tau") {
        silenced.push_back(
            at(mentions[i], "a silent event is in no set", {"ask about a visible label, or `divergence-free`"}));
      } else if (first_match(actions_, set[i])) {
        can_match = true;
      } else if (const auto hidden = first_match(alphabet_.hidden, set[i])) {
        silenced.push_back(at(mentions[i], fmt::format("`--hide` makes `{}` silent", *hidden),
                              {"take it out of `--hide`: a property needs no hiding to be quick"}));
      } else if (const auto silent = first_match(alphabet_.silent, set[i])) {
        silenced.push_back(at(mentions[i], fmt::format("the file makes the transition `{}` silent", *silent),
                              {"make it visible in the file, or ask about its places with `always`"}));
      } else {
        check_absent(mentions[i]);
      }
    }
    for (Diagnostic& each : silenced) {
      each.message = can_match ? unmatched_member_message(property_.text, role, each.message)
                               : vacuity_message(property_.kind, property_.text, role, each.message);
    }
    if (!silenced.empty()) throw InputError(std::move(silenced));
  }

 private:
  [[nodiscard]] Diagnostic at(const logic::Mention& mention, const std::string& message,
                              std::vector<std::string> notes) const {
    return logic::diagnostic_in(source_->text, source_->name, mention.position, message, std::move(notes));
  }

  template <class Actions>
  [[nodiscard]] std::optional<std::string_view> first_match(const Actions& actions, const EventPattern& member) const {
    Pacer pacer(budget_);
    for (const std::string_view action : actions) {
      pacer.step();
      if (matches(action, member)) return action;
    }
    return std::nullopt;
  }

  /// Quotes that a name does not need vouch for its spelling, but not for the form of a label, which the file decides.
  void check_absent(const logic::Mention& mention) {
    if (!near_misses_) near_misses_.emplace(actions_, alphabet_, budget_);
    const std::optional<std::string_view> other_form = near_misses_->in_other_form(mention);
    const std::optional<std::string_view> near = other_form ? other_form : near_misses_->in_other_spelling(mention);
    const std::string message = fmt::format("`{}` in the property matches no action", mention.action);
    if (!near) return inputs_.warn(at(mention, message, {}));
    const std::string name = pattern_of(*near).name;
    std::vector<std::string> notes{fmt::format("for that label, write `{}`", logic::action_text(std::string(*near)))};
    if (const std::string head = name.substr(0, name.find(" !")); head != *near && is_named(*near, head))
      notes.back() += fmt::format(", or `{}` for any arguments", logic::action_text(head));
    const bool can_be_meant = !other_form && logic::action_text(mention.action) == mention.action;
    if (can_be_meant && !mention.is_quoted) notes.emplace_back("if it is spelt as you mean it, put it in quotes");
    const Diagnostic diagnostic = at(mention, fmt::format("{}, but nearly matches `{}`", message, *near), notes);
    if (!can_be_meant || !mention.is_quoted) throw InputError(diagnostic);
    inputs_.warn(diagnostic);
  }

  const syntax::Source* source_ = nullptr;
  const Property& property_;
  const Alphabet& alphabet_;
  std::vector<std::string_view> actions_;
  Inputs& inputs_;
  Budget& budget_;
  std::optional<NearMisses> near_misses_;
};

/// Reads the property as that of a model which has a variable for each place that it names.
Property formula_on_places(const std::string& text, System& system, const Alphabet& alphabet, Inputs& inputs,
                           Budget& budget) {
  const std::vector<std::string> names = system.net().source().place_names();
  const std::vector<Invariant::Place> places = places_in(text, names, budget);
  std::string declarations;
  for (const Invariant::Place& place : places) declarations += fmt::format("var {}: 0..1 = 0;\n", place.name);
  std::vector<logic::Mention> mentions;
  const auto read_labels = [&](const syntax::Source& source, std::size_t offset) {
    mentions.clear();
    return logic::parse_event_set(source.text, source.name, offset, mentions);
  };
  const auto parsed = std::make_shared<const syntax::ParsedModel>(syntax::parse_model(
      "<places>", declarations,
      {.property = text, .budget = &budget, .assuming = inputs.options().assuming, .read_labels = read_labels}));
  const syntax::Model& model = parsed->model;
  const auto idle = std::ranges::find(model.exprs, syntax::Op::kIdle, &syntax::Expr::op);
  if (idle != model.exprs.end())
    throw InputError(model.diagnostic(idle->position, "`idle` speaks of actors, which a net or a graph does not have"));

  Property property = syntax::bind(model, *parsed->property);
  if (property.has_condition()) count_tokens(property.invariant, parsed, places, names);
  for (Invariant& condition : property.formula.conditions) count_tokens(condition, parsed, places, names);
  std::optional<SetCheck> sets;
  for (const auto& [id, role] : asked_sets(model, *parsed->property)) {
    const syntax::AskedSet& set = model.asked_sets[id];
    const syntax::Source& source = model.sources[set.position.source];
    EventPatterns labels = read_labels(source, set.position.offset);
    for (EventPattern& label : labels)
      std::ranges::replace_if(
          label.arguments, [&](const std::string& each) { return set.bound.contains(each); }, "_");
    if (!sets) sets.emplace(property, system, alphabet, inputs, budget);
    sets->check(labels, mentions, role, source, set.position.offset);
  }
  return property;
}

}  // namespace

Property stored_property(const std::string& text, System& system, const Alphabet& alphabet, Inputs& inputs,
                         Budget& budget) {
  if (!logic::has_only_sets(text)) return formula_on_places(text, system, alphabet, inputs, budget);
  std::vector<logic::Mention> mentions;
  Property property = logic::parse_property(text, mentions);
  if (property.kind < Property::Kind::kNever) return property;
  const syntax::Source source{.name = kPropertyName, .text = text};
  const std::size_t start = text.find(property.text);
  SetCheck sets(property, system, alphabet, inputs, budget);
  sets.check(property.events, std::span(mentions).last(property.events.size()), SetRole::kEvents, source, start);
  sets.check(property.causes, std::span(mentions).first(property.causes.size()),
             property.kind == Property::Kind::kIndependent ? SetRole::kEvents : SetRole::kCauses, source, start);
  if (property.kind == Property::Kind::kExclusive && system.stored_graph() != nullptr && !system.labels().has_steps()) {
    inputs.warn(logic::diagnostic_in(text, kPropertyName, start,
                                     "this graph has no steps, so no two of its events are concurrent",
                                     {"ask about the model or the net, or write its graph with `explore --as step`"}));
  }
  return property;
}

}  // namespace causeq
