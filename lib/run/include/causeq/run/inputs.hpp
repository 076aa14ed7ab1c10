#pragma once

#include <deque>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "causeq/run/operand.hpp"
#include "causeq/syntax/parse.hpp"

namespace causeq {

struct InputOptions {
  std::vector<syntax::Definition> definitions;
  std::optional<syntax::Semantics> semantics;
  bool open = false;
  std::vector<std::string> hidden;
  bool ignore_header = false;
  bool hash = false;  ///< whether the report will show the inputs' hashes
  std::function<void(const Diagnostic&)> on_warning;
};

/// Reads the files of one command, owns what they hold, and notes them and their warnings in the command's report.
/// Use one of its two ways to read, once. Both throw InputError, also for a definition that no model can use.
class Inputs {
 public:
  Inputs(InputOptions options, Report& report) : options_(std::move(options)), report_(report) {}

  /// The models at `paths`. A folder stands for the `.aptc` files below it. The errors of all come together.
  [[nodiscard]] std::vector<const syntax::Model*> models(std::span<const std::string> paths);

  /// One operand for each of `texts`. If reading a file reaches a limit, its operand throws that when it is used.
  [[nodiscard]] std::span<Operand> operands(std::span<const std::string> texts, Budget& budget);

  /// A term of one of the `models`.
  [[nodiscard]] Operand term(const syntax::Model& model, syntax::TermId term, std::string text, bool open) const;

  void warn(Diagnostic warning);

  [[nodiscard]] const InputOptions& options() const { return options_; }

 private:
  const syntax::ParsedModel& read_model(const std::string& path, std::vector<std::string> terms);
  [[noreturn]] void ask_for_term(const std::string& path);
  Operand read_stored(const OperandName& name, Budget& budget);
  System read_graph(const std::string& path, Budget& budget);
  System read_net(const std::string& path, Budget& budget);
  std::string read(const std::string& path, std::size_t max_bytes);
  void report_unmatched();

  InputOptions options_;
  Report& report_;
  std::deque<syntax::ParsedModel> models_;
  std::vector<Operand> operands_;
  std::vector<std::string> constants_;
  std::vector<std::string> actions_;  ///< to suggest from
  std::set<std::string> matched_;     ///< those of the hidden names that something matches
};

}  // namespace causeq
