// Terms: parsed, resolved and type-checked in one pass.
#pragma once

#include "cursor.hpp"
#include "scope.hpp"

namespace causeq::syntax {

/// Reads one term and adds it to `model`. After an error the term may be malformed.
[[nodiscard]] TermId parse_term(Cursor& in, Model& model, Scope& scope);

/// Reads the name of an action that is not a message. `kNo` after an error.
[[nodiscard]] ActionId parse_action_name(Cursor& in, const Scope& scope);

/// Reports an error at `position` unless both actions take arguments of the same sorts. `construct` needs that.
void require_same_parameters(const Cursor& in, Position position, const Action& first, const Action& second,
                             std::string_view construct);

}  // namespace causeq::syntax
