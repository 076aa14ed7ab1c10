#include "commands.hpp"

namespace causeq::app {

ExitCode spectrum_command(Console& console) {
  const Arguments& arguments = console.arguments();
  Report& report = console.report();
  run_spectrum({arguments.operands[0], arguments.operands[1]}, arguments.checks.decide, console.inputs(), report,
               console.budget());
  console.print(spectrum_text(report.claims.front(), *report.spectrum, console.style()));
  return report.exit_code();
}

}  // namespace causeq::app
