#pragma once

#include <deque>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "causeq/formats/bpel.hpp"
#include "causeq/formats/stored.hpp"
#include "causeq/run/cluster_link.hpp"
#include "causeq/run/operand.hpp"
#include "causeq/syntax/parse.hpp"

namespace causeq {

struct InputOptions {
  std::vector<syntax::Definition> definitions;
  std::optional<syntax::Semantics> semantics;
  bool open = false;
  std::vector<std::string> hidden;
  /// Lists as the user wrote them, each with its part of `hidden`. In a graph or a net, a list may be one label.
  std::map<std::string, std::vector<std::string>> hidden_lists;
  bool ignore_header = false;
  bool final_markings = false;
  bool hash = false;  ///< whether the report will show the inputs' hashes
  std::function<void(const Diagnostic&)> on_warning;
  ClusterLink* cluster = nullptr;  ///< if large graphs are to be spread
  /// In place of the file system, for `replica`.
  std::function<std::string(const std::string& path)> read_shared;
};

/// Reads the files of one command, owns what they hold, and notes them and their warnings in the command's report.
/// Use one of its ways to read, once. They throw InputError, also for a definition that no model can use.
/// A model keeps the budget that it was read with, which must outlive these inputs.
class Inputs {
 public:
  Inputs(InputOptions options, Report& report) : options_(std::move(options)), report_(report) {}

  /// The models at `paths`. A folder stands for the `.aptc` files below it. The errors of all come together.
  [[nodiscard]] std::vector<const syntax::Model*> models(std::span<const std::string> paths, Budget& budget);

  /// One operand for each of `texts`. If reading a file reaches a limit, its operand throws that when it is used.
  [[nodiscard]] std::span<Operand> operands(std::span<const std::string> texts, Budget& budget);

  /// The one operand `text`, and `property` as a property of it.
  [[nodiscard]] std::pair<Operand&, Property> operand_and_property(const std::string& text, const std::string& property,
                                                                   Budget& budget);

  /// The system that another rank has made in this way.
  [[nodiscard]] System replica(const Recipe& recipe, Budget& budget);
  /// The `always` property of that system which has this text.
  [[nodiscard]] Property invariant(const std::string& text, System& system, Budget& budget);

  /// The `.bpel` file at `path` as the text of a model.
  [[nodiscard]] const std::string& translation(const std::string& path, Budget& budget);

  /// A term of one of the `models`.
  [[nodiscard]] Operand term(const syntax::Model& model, syntax::TermId term, std::string text, bool open) const;

  void warn(Diagnostic warning);

  /// Warns if the two `operands` have been found to differ, and have labels that differ only in spaces.
  void compare_spellings();

  [[nodiscard]] const InputOptions& options() const { return options_; }

 private:
  const syntax::ParsedModel& read_model(const std::string& path, std::vector<std::string> terms, Budget& budget);
  std::vector<Operand> terms_of(const std::string& path, const std::vector<std::string>& terms, Budget& budget);
  [[noreturn]] void ask_for_term(const std::string& path, Budget& budget);
  std::string bytes_of(const std::string& path, Budget& budget);
  syntax::Source model_source(const std::string& path, Budget& budget);
  BpelModel bpel_model(const std::string& path, BpelNames names, Budget& budget);
  Operand::Maker compiler(const syntax::Model& model, syntax::TermId term, bool open) const;
  [[nodiscard]] std::shared_ptr<Remote> remote(const syntax::Model& model, syntax::TermId term, bool open) const;
  Operand stored(const OperandName& name, Budget& budget);
  Operand::Maker cut_short(const LimitReached& limit);
  System system_of(AutFile file, Budget& budget);
  System system_of(PnmlFile file, Budget& budget);
  Operand watched(Subject subject, Operand::Maker make, std::shared_ptr<Remote> remote);
  [[nodiscard]] std::vector<std::string> hidden_labels() const;
  void report_unmatched_names();
  void report_unmatched();

  InputOptions options_;
  Report& report_;
  std::string property_;  ///< to be read with the model
  std::deque<syntax::ParsedModel> models_;
  std::map<const syntax::Model*, Recipe> recipes_;  ///< with no term chosen
  std::vector<Operand> operands_;
  std::vector<std::string> constants_;
  std::vector<std::string> actions_;  ///< to suggest from
  std::set<std::string> matched_;     ///< those of the hidden names that something matches
  bool is_cut_short_ = false;         ///< whether a limit stopped the reading of a file, whose names are then unknown
};

}  // namespace causeq
