#include "causeq/base/machine.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <string>

namespace causeq {
namespace {

std::uint64_t page_size() { return static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE)); }

std::uint64_t limit_in(const std::string& path) {
  std::uint64_t bytes = 0;
  return std::ifstream(path) >> bytes ? bytes : UINT64_MAX;
}

/// The least memory limit of this process's control groups and their ancestors, in version 1 or 2.
std::uint64_t container_limit() {
  std::uint64_t least = UINT64_MAX;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    std::string path = line.substr(line.rfind(':') + 1) + "/";
    for (auto slash = path.rfind('/'); slash != std::string::npos; slash = path.rfind('/')) {
      path.resize(slash);
      least = std::min(least, limit_in(unified ? "/sys/fs/cgroup" + path + "/memory.max"
                                               : "/sys/fs/cgroup/memory" + path + "/memory.limit_in_bytes"));
    }
  }
  return least;
}

std::uint64_t measure_usable_memory() {
  std::uint64_t least = std::min(static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * page_size(), container_limit());
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) least = std::min<std::uint64_t>(least, limit.rlim_cur);
  }
  return least;
}

}  // namespace

std::uint64_t usable_memory() {
  static const std::uint64_t bytes = measure_usable_memory();
  return bytes;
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
