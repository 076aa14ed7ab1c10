#include "causeq/decide/holds.hpp"

#include "causeq/base/text.hpp"
#include "commands.hpp"

namespace causeq::app {

ExitCode holds_command(Console& console) {
  const Arguments& arguments = console.arguments();
  if (arguments.formula == "-" && arguments.operands.front() == "-") {
    throw InputError("the operand and the formula cannot both come from standard input");
  }
  const std::string formula = arguments.formula == "-" ? read_text("-") : to_utf8(arguments.formula);
  bool truth = false;
  console.operand().examine(console.budget(), [&](Side& side) {
    truth = holds(side, formula, arguments.checks.decide.reduction, console.budget());
  });
  console.report().figures = {{"holds", truth}};
  console.print(truth ? "true\n" : "false\n");
  return truth ? ExitCode::kPassed : ExitCode::kFailed;
}

}  // namespace causeq::app
