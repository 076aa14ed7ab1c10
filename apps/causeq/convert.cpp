#include "commands.hpp"
#include "graph_output.hpp"

namespace causeq::app {

ExitCode convert_command(Console& console) {
  const std::string& path = console.arguments().operands.front();
  if (kind_by_name(path) != FileKind::kBpel) {
    throw InputError(Diagnostic{.file = path,
                                .message = "`convert` takes a WS-BPEL process, in a file that ends in `.bpel`",
                                .notes = {"`causeq reduce OPERAND -e REL -o FILE.aptc` writes any system as a model"}});
  }
  GraphOutput output(console, {"aptc"});
  const std::string& text = console.inputs().translation(path, console.budget());
  if (output.wanted()) {
    output(text);
  } else {
    console.print(text);
  }
  output.finish();
  return ExitCode::kPassed;
}

}  // namespace causeq::app
