// A term of a model as a system. docs/architecture.md follows one term through the steps.
#pragma once

#include "causeq/net/system.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq::aptc {

/// What a system must keep track of so that `properties` can be decided on it.
[[nodiscard]] ActorWatch watch_for(const syntax::Model& model, std::span<const syntax::StatedProperty> properties);

/// `model` must outlive the system.
[[nodiscard]] System compile(const syntax::Model& model, syntax::TermId term, const SystemOptions& options,
                             Budget& budget);

}  // namespace causeq::aptc
