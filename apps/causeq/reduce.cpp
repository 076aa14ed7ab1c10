#include <fmt/core.h>

#include "causeq/formats/linear.hpp"
#include "causeq/report/wording.hpp"
#include "causeq/space/views.hpp"
#include "commands.hpp"
#include "graph_output.hpp"

namespace causeq::app {
namespace {

void write_linear(Console& console, const Subject& subject, const LabelledGraph& minimal, GraphOutput& output) {
  const Arguments& arguments = console.arguments();
  const LinearSpecification specification =
      linear_specification(minimal, subject.semantics.value_or(syntax::Semantics::kCausal), console.budget());
  if (specification.needs_open && subject.semantics && !arguments.input.open) {
    throw InputError(Diagnostic{.message = "cannot write a linear specification: its sends and receives do not pair up",
                                .notes = {"hide both ends of each message or neither, or give --open"}});
  }
  output(fmt::format("// {} is equivalent under {} to {}\n", specification.start,
                     name(arguments.checks.relations.front()), printable(subject.term)));
  if (specification.needs_open) output("// if it is read with --open, or in `check open`\n");
  output(specification.text);
}

}  // namespace

ExitCode reduce_command(Console& console) {
  const CheckOptions& options = console.arguments().checks;
  if (options.relations.size() != 1) throw InputError("`reduce` takes one relation");
  const auto* const relation = std::get_if<Relation>(&options.relations.front());
  if (relation == nullptr) {
    throw InputError(fmt::format("`reduce` takes a bisimilarity, such as branching-interleaving, and not {}",
                                 name(options.relations.front())));
  }
  GraphOutput output(console, {"aut", "dot", "aptc"});
  Operand& operand = console.operand();
  AnyGraph minimal;
  build_graph(console, operand, [&](Side& side) {
    minimal = any_minimal_graph(side, *relation, options.decide.reduction, console.budget());
  });
  if (output.format() == "aptc") {
    if (const auto* const spread = std::get_if<std::shared_ptr<RemoteGraph>>(&minimal))
      minimal = LabelledGraph{(*spread)->gather(console.budget()), (*spread)->labels()};
    write_linear(console, operand.subject(), std::get<LabelledGraph>(minimal), output);
  }
  output.finish(minimal);
  return ExitCode::kPassed;
}

}  // namespace causeq::app
