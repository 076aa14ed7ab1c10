// What the operating system says about memory.
#pragma once

#include <cstdint>

namespace causeq {

/// The memory that this process can have: the least of the machine's, its container's and its own limit.
[[nodiscard]] std::uint64_t usable_memory();

/// The bytes that this process has resident now.
[[nodiscard]] std::uint64_t resident_memory();

/// The most bytes that this process has had resident.
[[nodiscard]] std::uint64_t peak_memory();

}  // namespace causeq
