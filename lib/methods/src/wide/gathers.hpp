// n equal replies can be received in n! orders, each with other causes. If the receiver does nothing until it has them
// all, every order ends alike. So the receives of such a *gather* are replaced by one event that takes all n, and the
// new systems are a question of their own.
#pragma once

#include "causeq/methods/methods.hpp"

namespace causeq {

/// That question is put to all methods, or to one `only`, which then counts as the one that has decided.
Task<Outcome> decide_with_gathers(Query query, std::optional<Method> only = std::nullopt);

}  // namespace causeq
