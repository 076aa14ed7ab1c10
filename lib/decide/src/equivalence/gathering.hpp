// n equal replies can be received in n! orders, each with other causes. If the receiver does nothing until it has them
// all, every order ends alike. So the receives of such a *gather* are replaced by one event that takes all n.
//
// That changes nothing that a silent relation sees, provided that a gather never has a message to spare and never meets
// another one. Both are errors of the new system, so any method that proves it equivalent has also ruled them out.
#pragma once

#include "../outcome.hpp"

namespace causeq {

/// If the new systems differ, their witness is tried on the sides themselves.
Outcome compare_with_gathers(const Query& query);

}  // namespace causeq
