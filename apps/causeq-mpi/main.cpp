// `causeq` on the ranks of an MPI job.
#include <fmt/core.h>

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "causeq/base/machine.hpp"
#include "causeq/base/parallel.hpp"
#include "causeq/ranks/ranks.hpp"
#include "mpi_transport.hpp"
#include "program.hpp"

namespace causeq::app {
namespace {

/// What the user has left open is shared out among the ranks of one machine.
void share_the_machine(Arguments& arguments, cluster::Rank neighbours) {
  if (!arguments.limits.max_memory) arguments.limits.max_memory = Budget().max_memory() / neighbours;
  if (arguments.threads != 0) return;
  with_threads(
      0, [&] { arguments.threads = std::clamp(std::thread::hardware_concurrency() / neighbours, 1U, worker_count()); });
}

/// Mail comes and goes in large blocks, which glibc would keep, and which would then count against the limit on memory.
/// It may keep a few small ones, or each round would fault their pages in again.
void return_large_blocks() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 8 << 20);
#endif
}

std::string traffic_text(const ranks::TrafficReport& report, cluster::Rank ranks) {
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

ExitCode lead(cluster::Team& team, MpiTransport& transport, Invocation& invocation, ranks::Settings settings) {
  Arguments& arguments = invocation.arguments;
  arguments.limits.on_poll = [&transport] { transport.listen(); };
  settings.limits = arguments.limits;
  settings.limits.interrupt = &interrupted;
  const std::unique_ptr<ranks::Leader> leader = ranks::Leader::of(team, settings);
  arguments.input.cluster = leader.get();
  const ExitCode code = run_invocation(invocation);
  const ranks::TrafficReport traffic = leader->dismiss();
  if (arguments.cluster->shows_traffic) std::fputs(traffic_text(traffic, team.size()).c_str(), stderr);
  return code;
}

}  // namespace
}  // namespace causeq::app

int main(int argc, char** argv) {
  using namespace causeq;
  app::reserve_standard_descriptors();
  app::MpiTransport transport(argc, argv, app::interrupted);
  app::handle_signals();
  app::return_large_blocks();
  cluster::Team team(transport);
  app::Invocation invocation{{.cluster = app::ClusterArguments{}}};
  app::read_command_line(argc, argv, invocation);
  app::Arguments& arguments = invocation.arguments;
  app::share_the_machine(arguments, transport.neighbours());

  // Only the leader has an exit code to give, so that the launcher passes that on.
  ExitCode code = ExitCode::kPassed;
  bool agrees = true;
  try {
    ranks::agree_to_start(team, release(), std::vector<std::string>(argv + 1, argv + argc));
  } catch (const InputError&) {
    agrees = false;
    invocation.usage_error = std::current_exception();
  }
  const ranks::Settings settings{
      arguments.input, {.max_memory = arguments.limits.max_memory}, arguments.cluster->threshold};
  if (!agrees) {
    if (team.leads()) code = app::run_invocation(invocation);
  } else if (team.leads()) {
    code = app::lead(team, transport, invocation, settings);
  } else {
    with_threads(arguments.threads, [&] { ranks::serve(team, settings); });
  }
  transport.finish();
  std::exit(static_cast<int>(code));
}
