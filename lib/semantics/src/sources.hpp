// The three kinds of system, each as the source of a net.
#pragma once

#include "causeq/semantics/net.hpp"

namespace causeq::net {

[[nodiscard]] std::unique_ptr<Source> model_source(const syntax::Model& model, syntax::TermId term,
                                                   const SystemOptions& options);
[[nodiscard]] std::unique_ptr<Source> petri_source(PetriNet net, const SystemOptions& options);
/// `graph` must outlive the source, and the net must start with the graph's labels.
[[nodiscard]] std::unique_ptr<Source> graph_source(const Graph& graph);

/// `a`, `a and b`, `a, b and c`, or the first few and how many more. Repeated names count once.
[[nodiscard]] std::string some_of(const std::vector<std::string>& names);

}  // namespace causeq::net
