#include "graph_output.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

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

std::optional<GraphSyntax> GraphOutput::syntax() const {
  if (format_ == "aut") return console_.arguments().silent_label == "i" ? GraphSyntax::kAutWithI : GraphSyntax::kAut;
  return format_ == "dot" ? std::optional(GraphSyntax::kDot) : std::nullopt;
}

void GraphOutput::finish(GraphView graph) {
  if (const std::optional<GraphSyntax> chosen = syntax()) write_graph(*chosen, graph, *this, console_.budget());
  finish(graph.graph.state_count(), graph.graph.edge_count());
}

void GraphOutput::finish(const AnyGraph& graph) {
  if (const auto* const here = std::get_if<LabelledGraph>(&graph)) return finish(view_of(*here));
  const RemoteGraph& spread = *std::get<std::shared_ptr<RemoteGraph>>(graph);
  if (const std::optional<GraphSyntax> chosen = syntax())
    console_.inputs().options().cluster->write(spread, *chosen, *this, console_.budget());
  finish(spread.size().states, spread.size().transitions);
}

void GraphOutput::finish(std::uint64_t states, std::uint64_t transitions) {
  finish();
  console_.report().figures = {{"states", states}, {"transitions", transitions}};
  console_.print(fmt::format("{}, {}\n", counted(states, "state"), counted(transitions, "transition")));
}

void GraphOutput::finish() {
  if (file_) file_->commit();
}

}  // namespace causeq::app
