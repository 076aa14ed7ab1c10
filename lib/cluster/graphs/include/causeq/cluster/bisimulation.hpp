// Bisimilarity of spread graphs by partition refinement, for every abstraction but the weak one. The quotient is spread
// too.
#pragma once

#include "causeq/base/relation.hpp"
#include "causeq/cluster/slice.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq::cluster {

using tuning::Schedule;

struct Minimum {
  Slice slice;
  Buffer<Address> images;  ///< the class of each own state of the original
};

/// As `causeq::minimise`.
[[nodiscard]] Minimum minimise(Team& team, const Slice& slice, Abstraction abstraction, const Schedule& schedule = {});

/// Whether `abstraction` relates the initial states, root condition included.
[[nodiscard]] bool are_related(Team& team, const Slice& left, const Slice& right, LabelMap right_labels,
                               Abstraction abstraction, const Schedule& schedule = {});

}  // namespace causeq::cluster
