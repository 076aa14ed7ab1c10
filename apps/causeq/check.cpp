#include "commands.hpp"

namespace causeq::app {

ExitCode check_command(Console& console) {
  Report& report = console.report();
  run_checks(console.arguments().operands, console.check_options(), console.inputs(), report, console.budget());
  console.print(coverage_text(report, console.style()));
  if (report.has_decisions()) console.print("\n" + summary_text(report, console.style()));
  return report.exit_code();
}

}  // namespace causeq::app
