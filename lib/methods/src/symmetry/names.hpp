#pragma once

#include "causeq/certify/symmetry.hpp"

namespace causeq {

/// For each block, something that the user knows each of its ids by: an actor, a variable, a place or a value.
[[nodiscard]] std::vector<std::vector<std::string>> names_of_ids(const certify::Symmetry& symmetry, Budget& budget);
/// The same for each place that starts with several threads or tokens.
[[nodiscard]] std::vector<std::vector<std::string>> names_of_equal_tokens(net::Net& net, Budget& budget);

}  // namespace causeq
