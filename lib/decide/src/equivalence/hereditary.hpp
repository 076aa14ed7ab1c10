// The base hhp: hp, closed under undoing. It is undecidable with cycles (Jurdziński, Nielsen and Srba).
#pragma once

#include "../outcome.hpp"

namespace causeq {

/// Exact without cycles. With them it may pass the query on, and then hp holds.
Outcome compare_hereditarily(const Query& query);

}  // namespace causeq
