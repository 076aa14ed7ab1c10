// Building the graphs of both sides a piece at a time, with a pause after each.
#pragma once

#include "causeq/methods/query.hpp"

namespace causeq {

/// Questions are also tried on unfinished spaces, in rounds. A system within the first is explored whole, and so gets a
/// witness of least depth and exact counts.
[[nodiscard]] Extent first_round(const DecideOptions& options);
[[nodiscard]] Extent next_round(Extent extent);

/// How far a search that has done `work` goes before its next pause.
[[nodiscard]] std::uint64_t next_piece(std::uint64_t work, const DecideOptions& options);

/// Until both sides have reached `extent`. Returns whether both have finished.
Task<bool> explore(Query query, Both<ExploreOptions> options, Extent extent = {});
/// The same for the spaces that the graphs of `base` are made from.
Task<bool> explore(Query query, Base base, Extent extent = {});

// `Side::steps` or `Side::history` is ready after these.

Task<void> build_steps(Query query, Hand hand);
Task<void> build_history(Query query, Hand hand, const Colours& colours);

}  // namespace causeq
