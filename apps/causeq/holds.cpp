#include "causeq/base/text.hpp"
#include "causeq/logic/text.hpp"
#include "causeq/run/conditions.hpp"
#include "causeq/run/formula_labels.hpp"
#include "commands.hpp"

namespace causeq::app {
namespace {

ExitCode decide_property(Console& console, const std::string& property) {
  Report& report = console.report();
  run_property(console.arguments().operands.front(), property, console.check_options(), console.inputs(), report,
               console.budget());
  console.print(coverage_text(report, console.style()));
  const ExitCode code = report.exit_code();
  if (code != ExitCode::kUndecided) report.figures = {{"holds", code == ExitCode::kPassed}};
  return code;
}

bool decide_formula(Console& console, Operand& operand, const std::string& formula) {
  DecideOptions options = console.arguments().checks.decide;
  try {
    return holds(operand, formula, options, console.budget());
  } catch (const certify::Rejected& fault) {
    console.inputs().warn({.message = std::string("the proof checker has rejected a reduction: ") + fault.what(),
                           .notes = {"it was not used. That is a fault of Causeq: please report this model"}});
    options.reduction = false;
    return holds(operand, formula, options, console.budget());
  }
}

}  // namespace

ExitCode holds_command(Console& console) {
  const Arguments& arguments = console.arguments();
  if (arguments.formula == "-" && arguments.operands.front() == "-") {
    throw InputError("the operand and the formula cannot both come from standard input");
  }
  const std::string formula = arguments.formula == "-" ? read_text("-", console.budget()) : to_utf8(arguments.formula);
  if (logic::is_property(formula)) return decide_property(console, formula);
  if (!arguments.destinations.junit.empty() || !arguments.destinations.html.empty() ||
      !arguments.input.assuming.empty() || arguments.checks.coverage) {
    throw InputError("--junit, --html, --assuming and --coverage go with a property, and not with a witness formula");
  }
  Operand& operand = console.operand();
  for (Diagnostic& warning : check_labels(formula, operand, console.budget()))
    console.inputs().warn(std::move(warning));
  const bool truth = decide_formula(console, operand, formula);
  console.report().figures = {{"holds", truth}};
  console.print(truth ? "true\n" : "false\n");
  return truth ? ExitCode::kPassed : ExitCode::kFailed;
}

}  // namespace causeq::app
