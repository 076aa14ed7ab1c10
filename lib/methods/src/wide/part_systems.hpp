// A part of a system, and the system around its parts, each as a system of its own.
#pragma once

#include "causeq/net/system.hpp"
#include "causeq/reduction/parts.hpp"

namespace causeq {

/// Starts as `part` does, and terminates where it would be joined. All arguments must outlive the result.
[[nodiscard]] System part_alone(System& whole, const reduction::Part& part, Budget& budget);

/// The action that stands for the part with this number. No user can write it.
[[nodiscard]] std::string placeholder(std::size_t number);

/// `whole` with a placeholder for each of `parts`. Starting a part that has state a second time is an error.
/// All arguments must outlive the result.
[[nodiscard]] System surroundings(System& whole, std::span<const reduction::Part> parts, Budget& budget);

}  // namespace causeq
