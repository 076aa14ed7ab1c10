// Sets of events of one action, as far as the constants in a model's text tell them apart.
#pragma once

#include <optional>
#include <set>
#include <span>

#include "causeq/syntax/model.hpp"

namespace causeq {

/// The events of `action` whose arguments fit `arguments`, and none of `except`.
struct EventRange {
  /// One for each parameter: its value, or nothing for any.
  using Arguments = std::vector<std::optional<syntax::Value>>;

  syntax::ActionId action = kNo<syntax::ActionId>;
  Arguments arguments;
  std::set<Arguments> except;
};

/// The arguments of an event, or of a member of a set.
struct WrittenArguments {
  EventRange::Arguments values;
  bool is_exact = true;  ///< false if one depends on parameters or variables, and is taken to be any
};

[[nodiscard]] WrittenArguments written_arguments(const syntax::Model& model, syntax::ActionId action,
                                                 std::span<const syntax::ExprId> arguments);

/// The arguments that fit both those of `range` and `arguments`. Nothing if no event of `range` has such.
[[nodiscard]] std::optional<EventRange::Arguments> overlap(const syntax::Model& model, const EventRange& range,
                                                           const EventRange::Arguments& arguments, Pacer& pacer);

}  // namespace causeq
