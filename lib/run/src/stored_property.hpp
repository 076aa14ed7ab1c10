// A property of a graph or a net, which declares neither actions nor variables.
#pragma once

#include "causeq/run/inputs.hpp"

namespace causeq {

/// Reads `text`. In `always`, a place stands for the number of its tokens. Warns of members of a set that match
/// nothing. Throws InputError.
[[nodiscard]] Property stored_property(const std::string& text, System& system, Inputs& inputs, Budget& budget);

}  // namespace causeq
