#include "graph_output.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "causeq/formats/dot.hpp"
#include "causeq/report/wording.hpp"

namespace causeq::app {
namespace {

std::string ending_of(const std::string& path) {
  std::string ending = std::filesystem::path(path).extension();
  for (char& c : ending) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return ending == ".gv" ? "dot" : ending.empty() ? ending : ending.substr(1);
}

void protect_model(const std::string& operand, const std::string& output) {
  const OperandName input = parse_operand(operand);
  std::error_code ignored;
  if (input.kind != FileKind::kAut && std::filesystem::equivalent(input.path, output, ignored)) {
    throw InputError(Diagnostic{.file = output, .message = "the output would replace the input"});
  }
}

}  // namespace

GraphOutput::GraphOutput(Console& console, const std::vector<std::string>& formats) : console_(console) {
  const Arguments& arguments = console.arguments();
  if (arguments.output.empty()) {
    if (!arguments.format.empty()) throw InputError("--format needs -o FILE, or -o - for standard output");
    return;
  }
  format_ = arguments.format.empty() ? ending_of(arguments.output) : arguments.format;
  if (format_.empty()) format_ = formats.front();
  if (std::find(formats.begin(), formats.end(), format_) == formats.end()) {
    throw InputError(Diagnostic{
        .file = arguments.output,
        .message = fmt::format("this can be written as .{}, but not as .{}", joined(formats, " or ."), format_),
        .notes = {format_ == "gz" ? "to compress it, use `-o - | gzip`" : "choose another ending, or give --format"}});
  }
  if (arguments.silent_label != "tau" && format_ != "aut") throw InputError("--silent-label goes with an .aut file");
  protect_model(arguments.operands.front(), arguments.output);
  file_.emplace(arguments.output, console.budget());
}

void GraphOutput::finish(const Graph& graph, const Labels& labels) {
  const SilentLabel silent = console_.arguments().silent_label == "i" ? SilentLabel::kI : SilentLabel::kTau;
  if (format_ == "aut") write_aut(graph, labels, *this, console_.budget(), silent);
  if (format_ == "dot") write_dot(graph, labels, *this, console_.budget());
  finish();
  console_.report().figures = {{"states", std::uint64_t{graph.state_count()}}, {"transitions", graph.edge_count()}};
  console_.print(
      fmt::format("{}, {}\n", counted(graph.state_count(), "state"), counted(graph.edge_count(), "transition")));
}

void GraphOutput::finish() {
  if (file_) file_->commit();
}

}  // namespace causeq::app
