#include "meter.hpp"

#include <dlfcn.h>
#include <execinfo.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <new>

#include "causeq/base/parallel.hpp"

namespace causeq::test {
namespace {

struct Stack {
  std::array<void*, 16> frames{};
  int depth = 0;
};

// All constant-initialised, since the counters run before `main`.
bool has_seen_a_block = false;
std::uint64_t work_done = 0;
std::uint64_t alarm_at = UINT64_MAX;
std::array<Stack, 8> stacks;
std::size_t stack_count = 0;

[[gnu::noinline]] void note_stack() {
  if (stack_count == stacks.size()) return;
  Stack& stack = stacks[stack_count++];
  stack.depth = backtrace(stack.frames.data(), static_cast<int>(stack.frames.size()));
}

std::string command_that_shows(const Stack& stack) {
  Dl_info program{};
  dladdr(&stacks, &program);
  std::string text = fmt::format("addr2line -Cfpe {}", program.dli_fname);
  for (int i = 1; i < stack.depth; ++i) {
    Dl_info info{};
    if (dladdr(stack.frames[i], &info) == 0 || info.dli_fbase != program.dli_fbase) continue;
    text += fmt::format(" {:#x}", static_cast<char*>(stack.frames[i]) - static_cast<char*>(info.dli_fbase) - 1);
  }
  return text + "\n";
}

}  // namespace

bool counts_blocks() { return has_seen_a_block; }

Reading measure(std::uint64_t bound, Limits limits, FunctionRef<void(Budget&)> work) {
  Reading reading;
  std::uint64_t last_poll = 0;
  const auto end_stretch = [&] {
    reading.longest = std::max(reading.longest, work_done - last_poll);
    last_poll = work_done;
    alarm_at = work_done + bound;
  };
  limits.on_poll = end_stretch;
  Budget budget(limits);
  with_threads(1, [&] {
    const std::uint64_t start = last_poll = work_done;
    stack_count = 0;
    end_stretch();
    work(budget);
    end_stretch();
    alarm_at = UINT64_MAX;
    reading.total = work_done - start;
  });
  for (std::size_t i = 0; i < stack_count; ++i) reading.places += command_that_shows(stacks[i]);
  return reading;
}

}  // namespace causeq::test

#if __has_attribute(no_sanitize_coverage)
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming): the compiler calls it by this name
extern "C" [[gnu::no_sanitize_coverage]] void __sanitizer_cov_trace_pc() {
  using namespace causeq::test;
  has_seen_a_block = true;
  if (++work_done == alarm_at) note_stack();
}
#endif

void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  using namespace causeq::test;
  if (!has_seen_a_block && ++work_done == alarm_at) note_stack();
  return std::malloc(std::max<std::size_t>(size, 1));
}

void* operator new(std::size_t size) {
  void* const memory = operator new(size, std::nothrow);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

// Out of line, or GCC takes `free` for the wrong partner of `new`.
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
