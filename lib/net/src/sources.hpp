// Petri nets and stored graphs, each as the source of a net.
#pragma once

#include "causeq/net/net.hpp"

namespace causeq::net {

[[nodiscard]] std::unique_ptr<Source> petri_source(PetriNet net, const SystemOptions& options, Budget& budget);
[[nodiscard]] std::unique_ptr<Source> graph_source(LabelledGraph graph);

}  // namespace causeq::net
