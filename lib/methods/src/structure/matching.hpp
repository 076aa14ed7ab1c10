// An isomorphism between two skeletons, by colour refinement of both together.
//
// Where the colours leave a choice, it pairs any two nodes of one colour and refines again. It does not go back on
// that, so it may miss an isomorphism between nets that are very regular without being symmetric.
#pragma once

#include <variant>

#include "causeq/base/task.hpp"
#include "causeq/certify/premises.hpp"

namespace causeq {

/// Where the skeletons differ, as nearly as their colours tell.
struct Mismatch {
  Hand hand;
  net::Firing event{};  ///< it has no moves if none is near
};

/// A class for each place, with one place of each side.
using Isomorphism = Both<certify::BySameStructure::Classes>;

Task<std::variant<Isomorphism, Mismatch>> match(Both<const certify::Skeleton*> skeletons, Budget& budget);

}  // namespace causeq
