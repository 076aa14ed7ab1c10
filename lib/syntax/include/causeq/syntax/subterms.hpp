// The terms that a term is made of.
#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "causeq/syntax/model.hpp"

namespace causeq::syntax {

/// Which bodies of processes count as part of a term.
enum class Bodies : std::uint8_t { kNone, kCalled, kCalledOrCreated };

/// `term` and all terms within it, each once, breadth first. The time is linear in their number.
[[nodiscard]] std::vector<TermId> subterms(const Model& model, TermId term, Bodies bodies, Budget* budget);

/// From each operand of one of `terms`, and each body that one calls or creates, to that term.
[[nodiscard]] std::unordered_multimap<TermId, TermId> users_among(const Model& model, std::span<const TermId> terms,
                                                                  Budget* budget);

}  // namespace causeq::syntax
