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

/// A side knows its size better than the latest progress report does.
void note_unfinished_spaces(const Side& side, Report::Explored& explored) {
  for (const ExploreOptions options : std::initializer_list<ExploreOptions>{
           {}, {.kept = Kept::kTree}, {.reduce = true}, {.causes = true}, {.causes = true, .reduce = true}}) {
    if (side.find_space(options) == nullptr) continue;
    const Size size = side.explored(options).size;
    if (!size.complete) explored = {"exploring", size.states, size.transitions};
  }
}

}  // namespace

void build_graph(Console& console, Operand& operand, FunctionRef<void(Side&)> work) {
  Side* made = nullptr;
  const auto note_progress = [&] {
    const auto [phase, states, transitions] = console.progress();
    console.report().explored = {std::string(phase), states, transitions};
    if (made != nullptr) note_unfinished_spaces(*made, *console.report().explored);
  };
  try {
    made = &operand.side(console.budget());
    operand.examine(console.budget(), work);
  } catch (const LimitReached&) {
    note_progress();
    throw;
  } catch (const std::bad_alloc&) {
    note_progress();
    throw;
  }
}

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
  may_reach_a_log_ = arguments.output == "-" || follow_links(arguments.output).empty();
  file_.emplace(arguments.output, console.budget());
}

// These formats have no escapes, and the reader may be a program that needs each label as it is.
void GraphOutput::operator()(std::string_view text) const {
  if (may_reach_a_log_ && console_.for_log(text) != text) {
    throw InputError(Diagnostic{.message = "GitHub Actions would take a part of this output for a workflow command",
                                .notes = {"write it to a file, with -o FILE"}});
  }
  file_->write(text);
}

std::optional<GraphSyntax> GraphOutput::syntax() const {
  if (format_ == "aut") return console_.arguments().silent_label == "i" ? GraphSyntax::kAutWithI : GraphSyntax::kAut;
  return format_ == "dot" ? std::optional(GraphSyntax::kDot) : std::nullopt;
}

void GraphOutput::finish(GraphView graph) {
  if (const std::optional<GraphSyntax> chosen = syntax()) write_graph(*chosen, graph, *this, console_.budget());
  finish(graph.graph.state_count(), graph.graph.edge_count());
}

bool GraphOutput::finish_from_backend(Side& side, const WantedGraph& wanted) {
  Backend* const backend = console_.inputs().options().backend;
  const std::optional<Size> size =
      backend != nullptr ? backend->write(side, wanted, syntax(), *this, console_.budget()) : std::nullopt;
  if (size) finish(size->states, size->transitions);
  return size.has_value();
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
