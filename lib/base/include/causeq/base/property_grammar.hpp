// The grammar of properties:
//
//   deadlock-free | divergence-free | error-free | never(SET) | reaches(SET) | exclusive(SET) | causes(SET, SET)
//   | always(CONDITION)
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

/// Reads what follows the word of `property.kind`, and fills in `causes` and `events` by `read_set`.
template <class Tokens, class AnyProperty, class ReadSet, class ReadCondition>
void read_property_arguments(Tokens& in, AnyProperty& property, ReadSet read_set, ReadCondition read_condition) {
  using enum Property::Kind;
  if (property.kind < kNever) return;
  in.expect("(");
  if (property.kind == kCauses) {
    property.causes = read_set();
    in.expect(",");
  }
  if (property.kind == kAlways) {
    read_condition();
  } else {
    property.events = read_set();
  }
  in.expect(")");
}

}  // namespace causeq
