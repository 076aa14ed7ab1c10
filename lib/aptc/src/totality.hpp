// Which expressions are sure to have a value.
#pragma once

#include "partial.hpp"

namespace causeq::aptc {

/// False only if `expr`, or a domain, has no fault for any values of the variables and of the locals that `frame` does
/// not know. Without a frame, no local is known.
[[nodiscard]] bool may_fail(const syntax::Model& model, syntax::ExprId expr, const PartialFrame* frame = nullptr);

}  // namespace causeq::aptc
