// Seeded random systems of interchangeable threads, and of nearly interchangeable ones.
#pragma once

#include <string>

#include "causeq/base/both.hpp"
#include "causeq/net/petri_net.hpp"
#include "support/chance.hpp"

namespace causeq::test {

/// A model that declares the processes `Left` and `Right`, which differ little if at all. Unless it `is_symmetric`,
/// something in it may tell the ids apart.
[[nodiscard]] std::string random_crowd(Chance& chance, bool is_symmetric);

/// The same for equal workers that share some jobs, and a boss that waits for them in one of several ways.
[[nodiscard]] std::string random_pool(Chance& chance, bool is_symmetric);

struct CrowdProperty {
  std::string text;
  std::string assuming;
};

/// About the actions and variables of such a model. Some name one id.
[[nodiscard]] CrowdProperty random_property(Chance& chance);
[[nodiscard]] CrowdProperty random_formula(Chance& chance);

/// Three copies of a state machine around some shared places, and the same with a small change.
[[nodiscard]] Both<PetriNet> random_crowd_nets(Chance& chance, bool is_symmetric);

}  // namespace causeq::test
