// The grammar of properties:
//
//   deadlock-free | divergence-free | error-free | never(SET) | exclusive(SET) | causes(SET, SET)
//   | independent(SET, SET) | reaches(GOAL) | always-possible(GOAL) | ends(CONDITION) | FORMULA
//
// A goal is a set or a condition. `always(CONDITION)` is read as a formula.
//
// A set holds the declared actions of a model, or the labels of a graph or a net, which may be any text. So each kind
// of operand brings its own `Tokens`, and reads the arguments itself.
#pragma once

#include <fmt/core.h>

#include "causeq/base/question.hpp"

namespace causeq {

template <class Tokens>
[[nodiscard]] Property::Kind read_property_kind(Tokens& in) {
  const auto start = in.position();
  const std::string word = in.hyphenated_name("a property");
  const std::optional<Property::Kind> kind = Property::kind_named(word);
  if (!kind) in.abandon(start, fmt::format("there is no property `{}`", word), notes_on_properties(word));
  return *kind;
}

/// Reads what follows the word of `property.kind`, and fills in `causes` and `events` by `read_set`. `at_set` says
/// whether a goal is a set.
template <class Tokens, class AnyProperty, class AtSet, class ReadSet, class ReadCondition>
void read_property_arguments(Tokens& in, AnyProperty& property, AtSet at_set, ReadSet read_set,
                             ReadCondition read_condition) {
  using enum Property::Kind;
  if (property.kind < kNever) return;
  in.expect("(");
  if (property.kind == kCauses || property.kind == kIndependent) {
    property.causes = read_set();
    in.expect(",");
  }
  if (property.kind == kEnds || ((property.kind == kReaches || property.kind == kAlwaysPossible) && !at_set())) {
    read_condition();
  } else {
    property.events = read_set();
  }
  in.expect(")");
}

}  // namespace causeq
