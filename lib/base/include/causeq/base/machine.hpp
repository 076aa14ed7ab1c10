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

/// What limits a process. Processes that run side by side share all of it but the address space.
struct Machine {
  std::uint64_t memory = 0;
  std::uint64_t cores = 0;
  ContainerLimits container;
  std::uint64_t address_space = UINT64_MAX;

  /// The default limit on memory for each of so many processes: four fifths of what it can have.
  [[nodiscard]] std::uint64_t memory_for_each(std::uint64_t processes) const;
  /// At least 1.
  [[nodiscard]] std::uint64_t cores_for_each(std::uint64_t processes) const;
};

/// As this process finds it, read once.
[[nodiscard]] const Machine& this_machine();

/// The bytes that this process has resident now.
[[nodiscard]] std::uint64_t resident_memory();

/// The most bytes that this process has had resident.
[[nodiscard]] std::uint64_t peak_memory();

}  // namespace causeq
