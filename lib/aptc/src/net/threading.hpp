// What a transition does to each thread of a term that is not split.
#pragma once

#include "../rules/running.hpp"

namespace causeq::aptc {

/// Of an event of `term` that comes after its slots `doers`, and leaves `threads`.
[[nodiscard]] std::shared_ptr<const net::Threading> threading_of(const Terms& terms, TermRef term,
                                                                 const net::Causes& doers,
                                                                 std::span<const Lineage> threads);

}  // namespace causeq::aptc
