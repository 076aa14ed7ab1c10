#include "causeq/base/ids.hpp"

#include "causeq/base/errors.hpp"

namespace causeq {

void refuse_id_overflow() {
  throw LimitReached(Limit::kCapacity, "there are more than 4,294,967,294 states, labels or terms to number");
}

}  // namespace causeq
