// Refuses a property that cannot fail because of how it is put.
#pragma once

#include "causeq/base/budget.hpp"
#include "causeq/net/system.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq {

/// Throws InputError if a set of `property` can match no event of `term`, compiled under `options`, whatever it does.
void refuse_vacuous(const syntax::Model& model, syntax::TermId term, const syntax::StatedProperty& property,
                    const SystemOptions& options, Budget& budget);

}  // namespace causeq
