// Has the proof checker confirm what a method has concluded from the graphs that the sides keep. Nothing here is
// trusted: it only tells the checker which rule to try, how to reduce, and which states to relate.
#pragma once

#include "causeq/methods/query.hpp"

namespace causeq {

/// What that is likely to cost at least. Nothing if the graphs are not in this process.
[[nodiscard]] std::optional<Work> work_to_certify(const Query& query);

/// For a yes by `method`, which is `label-order` or a stage of the exact engine. Throws as the rules do.
[[nodiscard]] certify::Certificate certify_by_graphs(const Query& query, Method method, certify::Meter& meter);

/// Of the left side, under the relation of `query`; see certify/rules.hpp.
[[nodiscard]] bool is_certainly_indifferent_to_silent_choices(const Query& query, certify::Meter& meter);

/// For a no: checks the rows of the reduced graphs that it may rest on, from the start on. Throws as the rules do.
void check_reduced_rows(const Query& query, certify::Meter& meter);
void check_reduced_rows(const Side& side, certify::Meter& meter);

}  // namespace causeq
