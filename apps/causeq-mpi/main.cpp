// `causeq` on the ranks of an MPI job.
#include <fmt/core.h>

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "causeq/base/machine.hpp"
#include "causeq/base/parallel.hpp"
#include "causeq/cluster/job.hpp"
#include "causeq/cluster/tuning.hpp"
#include "mpi_transport.hpp"
#include "program.hpp"
#include "values.hpp"

namespace causeq::app {
namespace {

struct ClusterOptions {
  std::uint64_t threshold = cluster::tuning::kSpreadFrom;
  bool shows_traffic = false;
};

/// Parsing the command line fills in `options`.
Program mpi_program(ClusterOptions& options) {
  const auto read_threshold = [&options](const std::string& text) {
    options.threshold = parse_count("--spread-from", text, 0, UINT64_MAX / 2);
  };
  return {.name = "causeq-mpi",
          .threads_help = "For each rank; default: its share of the cores",
          .memory_help = "For each rank, such as 4G; default: its share of 80% of the machine",
          .extra_group = "Cluster",
          .extra_options = {{"--spread-from", "Graphs with fewer transitions stay on one rank; default: 250000", "N",
                             read_threshold},
                            {.name = "--traffic",
                             .help = "Print the rounds, bytes, balance and memory of the ranks",
                             .flag = &options.shows_traffic}},
          .is_relayed = true};
}

/// Unless the user has chosen, the ranks of one machine share its cores, as far as the launcher has not bound them.
unsigned threads_of_a_rank(unsigned chosen, const MpiTransport& transport) {
  if (!transport.allows_threads()) return 1;
  if (chosen != 0) return chosen;
  unsigned allowed = 1;
  with_threads(0, [&] { allowed = worker_count(); });
  return static_cast<unsigned>(std::min<std::uint64_t>(allowed, this_machine().cores_for_each(transport.neighbours())));
}

/// Mail comes and goes in large blocks, which glibc would keep, and which would then count against the limit on memory.
/// It may keep a few small ones, or each round would fault their pages in again.
void return_large_blocks() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 8 << 20);
#endif
}

std::string traffic_text(const cluster::TrafficReport& report, cluster::Rank ranks) {
  std::string text =
      fmt::format("{:<10} {:>10} {:>16} {:>16} {:>8}\n", "phase", "rounds", "bytes sent", "transitions", "balance");
  for (const auto& [phase, rounds, bytes, transitions, most] : report.phases) {
    text += fmt::format("{:<10} {:>10} {:>16}", phase, rounds, bytes);
    if (transitions != 0)
      text += fmt::format(" {:>16} {:>8.3f}", transitions,
                          static_cast<double>(most * ranks) / static_cast<double>(transitions));
    text += '\n';
  }
  return text + fmt::format("largest of {} ranks: {} KiB at its peak, {} KiB at its start\n", ranks,
                            report.peak_memory >> 10, report.idle_memory >> 10);
}

ExitCode coordinate(cluster::Team& team, MpiTransport& transport, Invocation& invocation, cluster::Settings settings,
                    bool shows_traffic) {
  Arguments& arguments = invocation.arguments;
  arguments.limits.on_poll = [&transport] { transport.listen(); };
  settings.limits = arguments.limits;
  settings.limits.interrupt = &interrupted;
  const std::unique_ptr<cluster::Coordinator> coordinator = cluster::Coordinator::of(team, settings);
  arguments.input.backend = coordinator.get();
  const ExitCode code = run_invocation(invocation);
  const cluster::TrafficReport traffic = coordinator->dismiss();
  if (shows_traffic) std::fputs(traffic_text(traffic, team.size()).c_str(), stderr);
  return code;
}

/// Whether all ranks can work together. If not, the `invocation` has the reason. All ranks call it once.
bool all_start(cluster::Team& team, const MpiTransport& transport, std::span<const std::string> words, bool has_threads,
               Invocation& invocation) try {
  cluster::agree_to_start(team, release(), words);
  const cluster::Tally lacks = team.tally({has_threads ? 0U : 1U, transport.allows_threads() ? 0U : 1U});
  if (lacks.sum(0) != 0) {
    throw LimitReached(Limit::kMemory,
                       fmt::format("the system refused rank {} the memory to start", lacks.greatest(0)));
  }
  if (team.is_root() && lacks.sum(1) != 0) {
    std::fputs("causeq: warning: the MPI library does not allow threads, so its ranks start none\n", stderr);
  }
  return true;
} catch (const std::runtime_error&) {
  invocation.usage_error = std::current_exception();
  return false;
}

/// Only the root rank has an exit code to give, so that the launcher passes that on.
ExitCode take_part(MpiTransport& transport, std::span<const std::string> words, const ClusterOptions& options,
                   Invocation& invocation) {
  cluster::Team team(transport);
  Arguments& arguments = invocation.arguments;
  if (!arguments.limits.max_memory)
    arguments.limits.max_memory = this_machine().memory_for_each(transport.neighbours());
  const cluster::Settings settings{arguments.input, {.max_memory = arguments.limits.max_memory}, options.threshold};
  // A rank that serves has its threads before it agrees to start, since later it could not tell the others.
  bool has_threads = false;
  try {
    arguments.threads = threads_of_a_rank(arguments.threads, transport);
    with_threads(arguments.threads, [&] {
      has_threads = true;
      if (!team.is_root() && all_start(team, transport, words, true, invocation)) cluster::serve(team, settings);
    });
  } catch (const std::bad_alloc&) {
    if (has_threads) throw;
  }
  if (team.is_root()) {
    const bool starts = all_start(team, transport, words, has_threads, invocation);
    return starts ? coordinate(team, transport, invocation, settings, options.shows_traffic)
                  : run_invocation(invocation);
  }
  if (!has_threads) all_start(team, transport, words, false, invocation);
  return ExitCode::kPassed;
}

}  // namespace
}  // namespace causeq::app

int main(int argc, char** argv) {
  using namespace causeq;
  app::reserve_standard_descriptors();
  app::MpiTransport transport(argc, argv, app::interrupted);
  app::handle_signals();
  app::return_large_blocks();
  app::ClusterOptions options;
  app::Invocation invocation{{.program = app::mpi_program(options)}};
  app::read_command_line(argc, argv, invocation);
  const ExitCode code = app::take_part(transport, std::vector<std::string>(argv + 1, argv + argc), options, invocation);
  transport.finish();
  std::exit(static_cast<int>(code));
}
