#pragma once

#include <optional>

#include "causeq/space/views.hpp"
#include "console.hpp"

namespace causeq::app {

/// Calls `work` with the side of `operand`. If that reaches a limit, the report says how far the graph had got.
void build_graph(Console& console, Operand& operand, FunctionRef<void(Side&)> work);

/// The file that `-o` names, if any. It is opened before the work, and put in place by `finish`.
class GraphOutput {
 public:
  /// Throws InputError unless the format is one of `formats`, the first of which is the default.
  GraphOutput(Console& console, const std::vector<std::string>& formats);

  [[nodiscard]] bool wanted() const { return file_.has_value(); }
  [[nodiscard]] const std::string& format() const { return format_; }

  void operator()(std::string_view text) const;

  /// Writes `graph` if that is wanted and the format is `aut` or `dot`, finishes, and reports its size.
  void finish(GraphView graph);
  /// The same for a graph that a backend holds. Returns false, and writes nothing, if none does.
  [[nodiscard]] bool finish_from_backend(Side& side, const WantedGraph& wanted);
  /// For a graph that has been written, or is not wanted.
  void finish(std::uint64_t states, std::uint64_t transitions);
  void finish();

 private:
  [[nodiscard]] std::optional<GraphSyntax> syntax() const;

  Console& console_;
  std::string format_;
  bool may_reach_a_log_ = false;
  mutable std::optional<OutputFile> file_;
};

}  // namespace causeq::app
