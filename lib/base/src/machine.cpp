#include "causeq/base/machine.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <thread>

namespace causeq {
namespace {

std::uint64_t page_size() { return static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE)); }

}  // namespace

const ContainerLimits& container_limits() {
  static const ContainerLimits limits = read_container_limits("");
  return limits;
}

std::uint64_t address_space_limit() {
  std::uint64_t least = UINT64_MAX;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) least = std::min<std::uint64_t>(least, limit.rlim_cur);
  }
  return least;
}

std::uint64_t Machine::memory_for_each(std::uint64_t processes) const {
  return std::min(std::min(memory, container.memory) / processes, address_space) / 5 * 4;
}

std::uint64_t Machine::cores_for_each(std::uint64_t processes) const {
  return std::max<std::uint64_t>(1, std::min(cores, container.cores) / processes);
}

const Machine& this_machine() {
  static const Machine machine{static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * page_size(),
                               std::thread::hardware_concurrency(), container_limits(), address_space_limit()};
  return machine;
}

std::uint64_t resident_memory() {
  std::uint64_t mapped = 0;
  std::uint64_t resident = 0;
  return std::ifstream("/proc/self/statm") >> mapped >> resident ? resident * page_size() : peak_memory();
}

std::uint64_t peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return static_cast<std::uint64_t>(usage.ru_maxrss);
#else
  return static_cast<std::uint64_t>(usage.ru_maxrss) * 1024;
#endif
}

}  // namespace causeq
