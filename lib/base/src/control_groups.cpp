// The limits of a Linux container, after cgroups(7), proc_pid_mountinfo(5) and the kernel's guides to control groups.
#include <algorithm>
#include <fstream>
#include <sstream>
#include <vector>

#include "causeq/base/machine.hpp"

namespace causeq {
namespace {

/// Where a hierarchy of groups can be seen, from the group `top` down.
struct Mount {
  std::string controllers;  ///< with commas between them; none for version 2
  std::string folder;
  std::string top;
};

bool lists(const std::string& list, const std::string& item) {
  return ("," + list + ",").find("," + item + ",") != std::string::npos;
}

/// The table of mounts writes a space or a backslash in a path as `\` and three octal digits.
std::string unescaped(std::string path) {
  for (std::size_t at = path.find('\\'); at < path.size() && at + 3 < path.size(); at = path.find('\\', at + 1)) {
    path.replace(at, 4, 1, static_cast<char>((path[at + 1] & 7) << 6 | (path[at + 2] & 7) << 3 | (path[at + 3] & 7)));
  }
  return path;
}

/// The usual ones come first, since some sandboxes do not list theirs.
std::vector<Mount> mounts_below(const std::string& root) {
  std::vector<Mount> mounts{{"", "/sys/fs/cgroup"}, {"memory", "/sys/fs/cgroup/memory"}, {"cpu", "/sys/fs/cgroup/cpu"}};
  std::ifstream table(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(table, line);) {
    const std::size_t dash = line.find(" - cgroup");
    if (dash == std::string::npos) continue;
    std::string skipped;
    std::string type;
    Mount mount;
    std::istringstream(line) >> skipped >> skipped >> skipped >> mount.top >> mount.folder;
    std::istringstream(line.substr(dash)) >> skipped >> type >> skipped >> mount.controllers;
    mount = {type == "cgroup2" ? "" : mount.controllers, unescaped(mount.folder),
             mount.top == "/" ? "" : unescaped(mount.top)};
    if (type == "cgroup2" || lists(mount.controllers, "memory") || lists(mount.controllers, "cpu")) {
      mounts.push_back(std::move(mount));
    }
  }
  return mounts;
}

/// The number in a file, or 0 if there is no limit, which is written `max` or `-1`.
std::uint64_t number_in(const std::string& path) {
  std::int64_t number = 0;
  return std::ifstream(path) >> number && number > 0 ? static_cast<std::uint64_t>(number) : 0;
}

/// Version 1 gives here the least limit of a group and all its ancestors, of which a container may see none.
std::uint64_t inherited_memory_limit(const std::string& group) {
  std::ifstream figures(group + "/memory.stat");
  std::uint64_t value = 0;
  for (std::string name; figures >> name >> value;) {
    if (name == "hierarchical_memory_limit") return value;
  }
  return 0;
}

void tighten(ContainerLimits& limits, const std::string& group, bool unified) {
  const auto limit_in = [&](const char* name) { return number_in(group + name); };
  const auto add_memory = [&](std::uint64_t bytes) {
    if (bytes != 0) limits.memory = std::min(limits.memory, bytes);
  };
  std::uint64_t quota = 0;
  std::uint64_t period = 0;
  if (unified) {
    add_memory(limit_in("/memory.max"));
    add_memory(limit_in("/memory.high"));
    std::ifstream(group + "/cpu.max") >> quota >> period;
  } else {
    add_memory(limit_in("/memory.limit_in_bytes"));
    add_memory(inherited_memory_limit(group));
    quota = limit_in("/cpu.cfs_quota_us");
    if (quota != 0) period = limit_in("/cpu.cfs_period_us");
  }
  if (quota != 0 && period != 0) limits.cores = std::min(limits.cores, (quota - 1) / period + 1);
}

}  // namespace

ContainerLimits read_container_limits(const std::string& root) {
  ContainerLimits limits;
  const std::vector<Mount> mounts = mounts_below(root);
  std::ifstream groups(root + "/proc/self/cgroup");
  // Each line is `NUMBER:CONTROLLERS:PATH`, and the path may hold colons.
  for (std::string number, controllers, path;
       std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, path);) {
    for (const Mount& mount : mounts) {
      const auto both_have = [&](const char* name) {
        return lists(controllers, name) && lists(mount.controllers, name);
      };
      const bool unified = controllers.empty() && mount.controllers.empty();
      if (!unified && !both_have("memory") && !both_have("cpu")) continue;
      if (!(path + "/").starts_with(mount.top + "/")) continue;
      std::string below = path.substr(mount.top.size()) + (path == "/" ? "" : "/");
      for (auto slash = below.rfind('/'); slash != std::string::npos; slash = below.rfind('/')) {
        below.resize(slash);
        tighten(limits, std::string(root).append(mount.folder).append(below), unified);
      }
    }
  }
  return limits;
}

}  // namespace causeq
