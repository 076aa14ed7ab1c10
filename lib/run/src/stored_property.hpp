// A property of a graph or a net, which declares neither actions nor variables.
#pragma once

#include "causeq/run/alphabet.hpp"
#include "causeq/run/inputs.hpp"

namespace causeq {

/// Reads `text`. In an expression, a place stands for the number of its tokens. Throws InputError, also for a set that
/// is empty or all silent, and for a member that only nearly matches a label. Warns of others that match nothing.
[[nodiscard]] Property stored_property(const std::string& text, System& system, const Alphabet& alphabet,
                                       Inputs& inputs, Budget& budget);

}  // namespace causeq
