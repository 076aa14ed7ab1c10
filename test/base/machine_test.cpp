#include "causeq/base/machine.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <fstream>
#include <map>
#include <thread>

#include "causeq/base/parallel.hpp"

namespace causeq {
namespace {

using Found = std::pair<std::uint64_t, std::uint64_t>;

/// The memory and the cores, in a file system that has just these files.
Found limits_with(const std::map<std::string, std::string>& files) {
  namespace fs = std::filesystem;
  const fs::path root = fs::path(testing::TempDir()) / ("causeq-root-" + std::to_string(getpid()));
  for (const auto& [path, content] : files) {
    fs::create_directories((root / path).parent_path());
    std::ofstream(root / path) << content << '\n';
  }
  const ContainerLimits limits = read_container_limits(root);
  fs::remove_all(root);
  return {limits.memory, limits.cores};
}

TEST(ControlGroups, APathMayHoldColons) {
  const std::string group = "/system.slice/pod1.slice:cri-containerd:42";
  EXPECT_EQ(limits_with({{"proc/self/cgroup", "0::" + group},
                         {"sys/fs/cgroup" + group + "/memory.max", "5000"},
                         {"sys/fs/cgroup" + group + "/cpu.max", "200000 100000"}}),
            Found(5000, 2));
  EXPECT_EQ(limits_with({{"proc/self/cgroup", "5:pids:/x\n4:memory:" + group},
                         {"sys/fs/cgroup/memory" + group + "/memory.limit_in_bytes", "6000"}}),
            Found(6000, UINT64_MAX));
}

TEST(ControlGroups, TheLeastOfAllAncestorsCounts) {
  EXPECT_EQ(limits_with({{"proc/self/cgroup", "0::/a/b"},
                         {"sys/fs/cgroup/a/b/memory.max", "9000"},
                         {"sys/fs/cgroup/a/b/memory.high", "max"},
                         {"sys/fs/cgroup/a/b/cpu.max", "max 100000"},
                         {"sys/fs/cgroup/a/memory.high", "7000"},
                         {"sys/fs/cgroup/a/other/memory.max", "1"},
                         {"sys/fs/cgroup/cpu.max", "250000 100000"}}),
            Found(7000, 3));
  EXPECT_EQ(limits_with({{"proc/self/cgroup", "0::/"}, {"sys/fs/cgroup/cpu.max", "1000 100000"}}),
            Found(UINT64_MAX, 1));
}

TEST(ControlGroups, AreFoundWhereverTheyAreMounted) {
  EXPECT_EQ(limits_with({{"proc/self/cgroup", "3:cpu,cpuacct:/docker/7/job\n2:cpuset:/\n0::/u"},
                         {"proc/self/mountinfo",
                          "1 0 0:1 /docker/7 /my\\040cpu rw shared:3 - cgroup cgroup rw,cpu,cpuacct\n"
                          "2 0 0:2 / /sets rw - cgroup cgroup rw,cpuset\n"
                          "3 0 0:1 /docker/77 /other rw - cgroup cgroup rw,cpu,cpuacct\n"
                          "4 0 0:3 / /unified rw - cgroup2 cgroup2 rw"},
                         {"my cpu/cpu.cfs_quota_us", "-1"},
                         {"my cpu/cpu.cfs_period_us", "100000"},
                         {"my cpu/job/cpu.cfs_quota_us", "200000"},
                         {"my cpu/job/cpu.cfs_period_us", "50000"},
                         {"other/cpu.cfs_quota_us", "1"},
                         {"other/cpu.cfs_period_us", "1"},
                         {"unified/u/memory.max", "8000"}}),
            Found(8000, 4));
}

TEST(ControlGroups, AnAncestorThatCannotBeSeenCounts) {
  EXPECT_EQ(limits_with({{"proc/self/cgroup", "4:memory:/"},
                         {"sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712"},
                         {"sys/fs/cgroup/memory/memory.stat",
                          "cache 1\nhierarchical_memory_limit 6000\nhierarchical_memsw_limit 9000\ntotal_rss 2"}}),
            Found(6000, UINT64_MAX));
}

TEST(Machine, ProcessesShareAllButTheirAddressSpaces) {
  Machine machine{.memory = 8000, .cores = 64};
  const auto each_of = [&](std::uint64_t processes) {
    return Found(machine.memory_for_each(processes), machine.cores_for_each(processes));
  };
  EXPECT_EQ(each_of(4), Found(1600, 16));
  machine.address_space = 1000;
  EXPECT_EQ(each_of(4), Found(800, 16));
  machine.container = {.memory = 2000, .cores = 8};
  EXPECT_EQ(each_of(1), Found(800, 8));
  EXPECT_EQ(each_of(4), Found(400, 2));
  EXPECT_EQ(each_of(20), Found(80, 1));
}

TEST(ControlGroups, MayBeMissing) { EXPECT_EQ(limits_with({}), Found(UINT64_MAX, UINT64_MAX)); }

// Each task waits for all the others, so the loop ends only if every thread takes one.
TEST(Threads, AllOfThemWorkInEachLoop) {
  with_threads(5, [] {
    for (int loop = 0; loop < 3; ++loop) {
      std::atomic<unsigned> present = 0;
      parallel_for(worker_count(), 1, [&](std::size_t, std::size_t) {
        present |= 1U << worker_index();
        while (present != (1U << worker_count()) - 1) std::this_thread::yield();
      });
      EXPECT_EQ(present, 0b11111);
      std::this_thread::sleep_for(std::chrono::milliseconds(20));  // the others fall asleep
    }
  });
}

}  // namespace
}  // namespace causeq
