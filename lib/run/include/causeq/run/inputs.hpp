#pragma once

#include <deque>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "causeq/formats/bpel.hpp"
#include "causeq/formats/stored.hpp"
#include "causeq/run/backend.hpp"
#include "causeq/run/operand.hpp"
#include "causeq/syntax/parse.hpp"

namespace causeq {

/// A file that the command must not use. Unlike a fault in a file, it ends the whole command.
class ForbiddenInput : public InputError {
 public:
  using InputError::InputError;
};

struct InputOptions {
  std::vector<syntax::Definition> definitions;
  std::optional<syntax::Semantics> semantics;
  bool open = false;
  std::vector<std::string> hidden;
  /// Lists as the user wrote them, each with its part of `hidden`. In a graph or a net, a list may be one label.
  std::map<std::string, std::vector<std::string>> hidden_lists;
  std::string assuming;        ///< for all formulas
  bool tells_changes = false;  ///< whether the events of a model tell what they do to the states of actors
  bool ignore_header = false;
  /// Whether nets terminate in their final markings. If unset, they do where every operand is a net that declares some.
  std::optional<bool> final_markings;
  bool free_conditions = false;  ///< let the conditions of a WS-BPEL process come out either way
  bool hash = false;             ///< whether the report will show the inputs' hashes
  std::function<void(const Diagnostic&)> on_warning;
  std::function<void(const Diagnostic&)> on_error;  ///< for one that the command survives
  /// Is told of each model, imported ones too, before it is read. It may throw ForbiddenInput.
  std::function<void(const std::string& path)> on_model;
  Backend* backend = nullptr;  ///< without one, all graphs stay in this process
  /// Supplies the bytes of models, and of nets that are rebuilt, in place of the file system.
  std::function<std::string(const std::string& path)> read_file;
};

/// Reads the files of one command, owns what they hold, and notes them and their warnings in the command's report.
/// Use one of its ways to read, once. They throw InputError, also for a definition that no model can use.
/// A model keeps the budget that it was read with, which must outlive these inputs.
class Inputs {
 public:
  Inputs(InputOptions options, Report& report);

  /// The models at `paths`, each once. A folder stands for the `.aptc` files below it. What cannot be read is an error
  /// in the report, and is left out; only if nothing is left are the errors thrown.
  [[nodiscard]] std::vector<const syntax::Model*> models(std::span<const std::string> paths, Budget& budget);

  /// One operand for each of `texts`. If reading a file reaches a limit, its operand throws that when it is used.
  [[nodiscard]] std::span<Operand> operands(std::span<const std::string> texts, Budget& budget);

  /// The one operand `text`, and `property` as a property of it.
  [[nodiscard]] std::pair<Operand&, Property> operand_and_property(const std::string& text, const std::string& property,
                                                                   Budget& budget);

  /// A fresh copy of a system that other inputs have made.
  [[nodiscard]] System rebuild(const SystemSpec& spec, Budget& budget);
  /// The `always` property of that system which has this text.
  [[nodiscard]] Property invariant(const std::string& text, System& system, Budget& budget);

  /// The `.bpel` file at `path` as the text of a model.
  [[nodiscard]] const std::string& translation(const std::string& path, Budget& budget);

  /// A term of one of the `models`.
  [[nodiscard]] Operand term(const syntax::Model& model, syntax::TermId term, std::string text, bool open,
                             const ActorWatch& watch) const;

  void warn(Diagnostic warning);

  /// Whether a limit or an error has stopped the reading of a file, whose names are then unknown.
  [[nodiscard]] bool is_cut_short() const { return is_cut_short_; }

  /// Warns if the two `operands` have been found to differ, and have labels that differ only in spaces.
  void compare_spellings();

  [[nodiscard]] const InputOptions& options() const { return options_; }

 private:
  struct Stored;

  const syntax::ParsedModel& read_model(const std::string& path, std::vector<std::string> terms, Budget& budget);
  std::vector<Operand> terms_of(const std::string& path, const std::vector<std::string>& terms, Budget& budget);
  [[noreturn]] void ask_for_term(const std::string& path, Budget& budget);
  std::string bytes_of(const std::string& path, Budget& budget);
  syntax::Source model_source(const std::string& path, Budget& budget);
  BpelModel bpel_model(const std::string& path, BpelOptions options, Budget& budget);
  [[nodiscard]] Alphabet alphabet_of(const syntax::Model& model, syntax::TermId term, bool open,
                                     ActorWatch watch) const;
  [[nodiscard]] SideMaker side_maker(const Alphabet& alphabet) const;
  void add_stored(std::span<const OperandName> names, std::span<std::optional<Operand>> operands, Budget& budget);
  [[nodiscard]] bool spreads_graphs() const;
  Stored read_stored_file(const OperandName& name, Budget& budget);
  Operand operand_of(Stored stored, bool has_final_markings, Budget& budget);
  Operand::Maker cut_short(const LimitReached& limit);
  [[nodiscard]] static Alphabet alphabet_of(AutFile& file, Budget& budget);
  [[nodiscard]] Alphabet alphabet_of(const PnmlFile& file, Budget& budget) const;
  System system_of(AutFile file, Budget& budget);
  System system_of(PnmlFile file, Budget& budget);
  Operand watched(Subject subject, Operand::Maker make, SideMaker make_side);
  [[nodiscard]] std::vector<std::string> hidden_labels() const;
  void report_unmatched_names();
  void report_unmatched();

  InputOptions options_;
  Report& report_;
  std::string property_;  ///< to be read with the model
  std::deque<syntax::ParsedModel> models_;
  std::map<const syntax::Model*, SystemSpec> specs_;  ///< with no term chosen
  std::vector<Operand> operands_;
  std::vector<std::string> constants_;
  std::vector<std::string> actions_;  ///< to suggest from
  std::set<std::string> matched_;     ///< those of the hidden names that something matches
  bool is_cut_short_ = false;
};

}  // namespace causeq
