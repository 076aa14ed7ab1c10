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
          Diagnostic{.file = kPropertyName, .message = fmt::format("several places are called `{}`", word)});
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

/// Holds the sets of a property against the labels of a file.
class SetCheck {
 public:
  SetCheck(std::string_view text, const Property& property, const System& system, const Alphabet& alphabet,
           Inputs& inputs, Budget& budget)
      : text_(text),
        property_(property),
        alphabet_(alphabet),
        actions_(alphabet.actions(system, budget)),
        inputs_(inputs),
        budget_(budget) {}

  /// `mentions` are the members of `set` as they were written.
  void check(std::span<const EventPattern> set, std::span<const logic::Mention> mentions, SetRole role) {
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
      each.message = can_match ? unmatched_member_message(property_.text, each.message)
                               : vacuity_message(property_.kind, property_.text, role, each.message);
    }
    if (!silenced.empty()) throw InputError(std::move(silenced));
  }

 private:
  [[nodiscard]] Diagnostic at(const logic::Mention& mention, const std::string& message,
                              std::vector<std::string> notes) const {
    return logic::diagnostic_in(text_, kPropertyName, mention.position, message, std::move(notes));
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

  std::string_view text_;
  const Property& property_;
  const Alphabet& alphabet_;
  std::vector<std::string_view> actions_;
  Inputs& inputs_;
  Budget& budget_;
  std::optional<NearMisses> near_misses_;
};

}  // namespace

Property stored_property(const std::string& text, System& system, const Alphabet& alphabet, Inputs& inputs,
                         Budget& budget) {
  std::vector<logic::Mention> mentions;
  Property property = logic::parse_property(text, mentions);
  if (property.kind == Property::Kind::kAlways)
    return invariant_on_places(text, system.net().source().place_names(), budget);
  const std::size_t start = text.find(property.text);
  if (const auto error = empty_set_error(property.kind, property.text, !property.events.empty()))
    throw InputError(logic::diagnostic_in(text, kPropertyName, start, error->message, error->notes));
  if (mentions.empty()) return property;
  SetCheck sets(text, property, system, alphabet, inputs, budget);
  sets.check(property.events, std::span(mentions).last(property.events.size()), SetRole::kEvents);
  sets.check(property.causes, std::span(mentions).first(property.causes.size()), SetRole::kCauses);
  if (property.kind == Property::Kind::kExclusive && system.stored_graph() != nullptr && !system.labels().has_steps()) {
    inputs.warn(logic::diagnostic_in(text, kPropertyName, start,
                                     "this graph has no steps, so no two of its events are concurrent",
                                     {"ask about the model or the net, or write its graph with `explore --as step`"}));
  }
  return property;
}

}  // namespace causeq
