#pragma once

#include <optional>

#include "causeq/decide/views.hpp"
#include "console.hpp"

namespace causeq::app {

/// The file that `-o` names, if any. It is opened before the work, and put in place by `finish`.
class GraphOutput {
 public:
  /// Throws InputError unless the format is one of `formats`, the first of which is the default.
  GraphOutput(Console& console, const std::vector<std::string>& formats);

  [[nodiscard]] bool wanted() const { return file_.has_value(); }
  [[nodiscard]] const std::string& format() const { return format_; }

  void operator()(std::string_view text) const { file_->write(text); }

  /// Writes `graph` if that is wanted and the format is `aut` or `dot`, finishes, and reports its size.
  void finish(GraphView graph);
  void finish(const AnyGraph& graph);
  void finish();

 private:
  [[nodiscard]] std::optional<GraphSyntax> syntax() const;
  void finish(std::uint64_t states, std::uint64_t transitions);

  Console& console_;
  std::string format_;
  mutable std::optional<OutputFile> file_;
};

}  // namespace causeq::app
