// What the operating system says about memory and processors.
#pragma once

#include <cstdint>
#include <string>

namespace causeq {

/// The least limits of a process's control groups and their ancestors, in version 1 or 2.
struct ContainerLimits {
  std::uint64_t memory = UINT64_MAX;  ///< in bytes, at which it is killed or throttled
  std::uint64_t cores = UINT64_MAX;   ///< its quota of processor time, rounded up
};

/// Those of this process, as the `proc` and `sys` below `root` give them.
[[nodiscard]] ContainerLimits read_container_limits(const std::string& root);

/// The same for the real root, read once.
[[nodiscard]] const ContainerLimits& container_limits();

/// The bytes of addresses that this process may map for its data, whether or not it uses them.
[[nodiscard]] std::uint64_t address_space_limit();

/// The memory that this process can have: the least of the machine's, its container's and its own limit.
[[nodiscard]] std::uint64_t usable_memory();

/// The bytes that this process has resident now.
[[nodiscard]] std::uint64_t resident_memory();

/// The most bytes that this process has had resident.
[[nodiscard]] std::uint64_t peak_memory();

}  // namespace causeq
