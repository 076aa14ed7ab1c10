// The order of work for a property.
#pragma once

#include "causeq/decide/decide.hpp"

namespace causeq {

/// Fills in all of `decision` but its relation and its time. A limit is not thrown.
void decide_property(Side& side, const Property& property, const DecideOptions& options, Budget& budget,
                     Decision& decision);

}  // namespace causeq
