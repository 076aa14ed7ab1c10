// What a user names on the command line: `FILE.aut`, `FILE.pnml`, `FILE.bpel` or `FILE.aptc:TERM`.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "causeq/base/function_ref.hpp"
#include "causeq/report/report.hpp"
#include "causeq/run/alphabet.hpp"
#include "causeq/run/backend.hpp"

namespace causeq {

enum class FileKind : std::uint8_t { kModel, kAut, kPnml, kBpel };

/// Whether such a file has declarations, over which an operand may give a term.
[[nodiscard]] constexpr bool has_terms(FileKind kind) { return kind == FileKind::kModel || kind == FileKind::kBpel; }

/// What the ending of `path` says, in upper or lower case. `.aut.gz` is `kAut`, and `.pnml.gz` is `kPnml`.
[[nodiscard]] std::optional<FileKind> kind_by_name(std::string_view path);

struct OperandName {
  FileKind kind = FileKind::kAut;
  std::string path;
  std::string term;  ///< of a model; empty if the user gave none
};

/// Paths and terms may both hold colons, so this asks the file system which colon ends the path. A file whose name
/// does not tell its kind is PNML if it starts as XML does, and `.aut` otherwise. What a pipe or a gzipped file holds
/// shows only when it is read.
[[nodiscard]] OperandName parse_operand(const std::string& text);

/// A system that is made when it is first needed, with all that has been worked out about it.
class Operand {
 public:
  using Maker = std::function<System(Budget&)>;

  Operand(Subject subject, Maker make, SideMaker make_side = {})
      : subject_(std::move(subject)), make_(std::move(make)), make_side_(std::move(make_side)) {}

  [[nodiscard]] const Subject& subject() const { return subject_; }

  [[nodiscard]] const Alphabet& alphabet() const { return alphabet_; }
  [[nodiscard]] Operand with(Alphabet alphabet) && {
    alphabet_ = std::move(alphabet);
    return std::move(*this);
  }

  [[nodiscard]] Side& side(Budget& budget);

  /// The labels met so far; none unless the system has been made.
  [[nodiscard]] const Labels* labels() const { return made_ ? &made_->system.labels() : nullptr; }

  /// Calls `work` with the side. If that reaches a limit, the LimitReached also says what was growing.
  void examine(Budget& budget, FunctionRef<void(Side&)> work);

  /// Frees all that can be made again. A file is not read twice, since it may be a pipe.
  void release();

 private:
  struct Made {
    Made(System made, const SideMaker& make_side)
        : system(std::move(made)), side(make_side ? make_side(system) : std::make_unique<Side>(system)) {}
    System system;
    std::unique_ptr<Side> side;
  };

  Subject subject_;
  Alphabet alphabet_;
  Maker make_;
  SideMaker make_side_;
  std::unique_ptr<Made> made_;
};

}  // namespace causeq
