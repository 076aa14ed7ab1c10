// Text to a checked model.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "causeq/syntax/model.hpp"

namespace causeq::syntax {

struct Definition {
  std::string name;
  std::string value;
};

struct ParseOptions {
  std::vector<Definition> definitions;  ///< `-D`: these replace the values of constants
  std::optional<Semantics> semantics;   ///< replaces the file's own
  std::vector<std::string> terms;       ///< further terms over the file's declarations
  bool open = false;                    ///< `--open`: mailboxes are bypassed, so unmatched messages get no warning
  /// Gives the name and the text of an imported file. Without it, `import` is refused. `free_conditions` is whether the
  /// `import` says `with free-conditions`.
  std::function<Source(const std::string& path, bool free_conditions)> read_import;
  std::string property;      ///< a further one over the file's declarations, if any
  Budget* budget = nullptr;  ///< must outlive the model, which keeps it
  std::string assuming;      ///< further assumptions, for all properties
  /// For an operand without declarations: reads the set of labels that starts at `offset` in a formula.
  std::function<EventPatterns(const Source& source, std::size_t offset)> read_labels;
};

struct ParsedModel {
  Model model;
  std::vector<TermId> terms;           ///< one for each of `ParseOptions::terms`
  std::vector<std::string> constants;  ///< the names of the file's constants
  std::vector<Diagnostic> warnings;
  std::optional<StatedProperty> property;  ///< that of the options
};

/// Parses and checks `text`, which is UTF-8. Throws one InputError with all the errors that it found.
/// A definition that names no constant of this file is ignored, since it may be meant for another file.
/// Warnings, and the demands of a semantics that replaces the file's own, concern only what will run: the further
/// terms if there are any, else the checks.
[[nodiscard]] ParsedModel parse_model(std::string file_name, std::string text, const ParseOptions& options = {});
[[nodiscard]] ParsedModel parse_model(Source file, const ParseOptions& options);

/// The tokens of `text` that could be declared as names, in order. Faults in the text are passed over.
[[nodiscard]] std::vector<std::string> names_in(const std::string& text, Budget& budget);

}  // namespace causeq::syntax
