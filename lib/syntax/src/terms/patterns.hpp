// Sets of events, as `hide` and its kin take them.
#pragma once

#include "../expressions/expressions.hpp"

namespace causeq::syntax {

/// Reads the arguments after `name`, whose symbol is null after an error.
Pattern read_pattern(Cursor& in, Model& model, Scope& scope, const Token& name, const Symbol* symbol, Reads reads);

/// Reads `{a, c(1, _), Api}` or `Api`.
[[nodiscard]] std::vector<Pattern> parse_event_set(Cursor& in, Model& model, Scope& scope, Reads reads);

/// Reads `{a -> b, c(1) -> d}`.
[[nodiscard]] std::vector<Pattern> parse_renaming(Cursor& in, Model& model, Scope& scope);

/// Reads the name of an action that is not a message. `kNo` after an error.
[[nodiscard]] ActionId parse_action_name(Cursor& in, const Scope& scope);

/// Reports an error at `position` unless both actions take arguments of the same sorts. `construct` needs that.
void require_same_parameters(const Cursor& in, Position position, const Action& first, const Action& second,
                             std::string_view construct);

}  // namespace causeq::syntax
