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
  const bool is_linear = output.format() == "aptc";
  const bool reduction = options.decide.reduction;
  std::optional<LabelledGraph> minimal;
  build_graph(console, operand, [&](Side& side) {
    if (is_linear || !output.finish_from_backend(side, {.minimal_under = *relation, .reduction = reduction}))
      minimal = minimal_graph(side, *relation, reduction, console.budget());
  });
  if (minimal && is_linear) write_linear(console, operand.subject(), *minimal, output);
  if (minimal) output.finish(view_of(*minimal));
  return ExitCode::kPassed;
}

}  // namespace causeq::app
