// Events are compared by name, which leaves out the scope of a partner link and the namespace of a fault.
#pragma once

#include "causeq/base/both.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq::conditions {

/// Throws InputError if processes of the two models have an event of one name that differs in those. A model is null
/// for an operand that has none.
void refuse_namesakes(Both<const syntax::Model*> models, Budget& budget);

}  // namespace causeq::conditions
