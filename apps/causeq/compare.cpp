#include "commands.hpp"

namespace causeq::app {

ExitCode compare_command(Console& console) {
  const std::vector<std::string>& operands = console.arguments().operands;
  run_comparison(Question::kEquivalence, {operands[0], operands[1]}, console.check_options(), console.inputs(),
                 console.report(), console.budget());
  console.print(coverage_text(console.report(), console.style()));
  return console.report().exit_code();
}

}  // namespace causeq::app
