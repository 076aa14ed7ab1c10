// An `.aut` file in pieces of whole lines, for a caller that stores the transitions itself. Several parsers may
// each take some of the pieces.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "causeq/formats/aut.hpp"

namespace causeq {

struct AutHeader {
  std::uint64_t initial = 0;
  std::uint64_t transitions = 0;
  /// Every state's number must be below this.
  std::uint64_t state_limit = 0;
  std::uint64_t line = 0;
};

/// A file of which only the header has been read.
struct AutText {
  AutHeader header;
  /// The next whole lines, which are valid until the next call. Empty at the end. Throws InputError.
  FunctionRef<std::string_view()> next_piece;
};

/// Reads what follows the header. If it returns nothing, it has taken no piece, and the file is read as usual.
using AutBodyReader = std::function<std::optional<AutFile>(const AutText&)>;

/// What all parsers must know of a piece.
struct AutPieceFacts {
  /// One that its parser has met for the first time.
  struct NewLabel {
    std::string written;
    std::uint64_t line = 0;  ///< within the piece, from 0
    bool is_utf8 = true;     ///< whether that line is
  };

  std::uint64_t lines = 0;  ///< before any error
  std::uint64_t transitions = 0;
  std::vector<NewLabel> new_labels;
  std::optional<Diagnostic> error;
};

/// One of the parsers of a file. State numbers may have 64 bits.
class AutPieceParser {
 public:
  AutPieceParser(const AutHeader& header, const std::string& name, const AutOptions& options, Budget& budget);
  AutPieceParser(const AutPieceParser&) = delete;
  AutPieceParser& operator=(const AutPieceParser&) = delete;
  ~AutPieceParser();

  [[nodiscard]] const AutPieceFacts& parse(std::string_view lines);

  /// Takes the facts of each piece of any parser, in the order of the file, so that all number the labels alike and
  /// throw the same InputError. An own piece must be accepted before the next is parsed.
  void accept(const AutPieceFacts& facts, bool is_own);

  /// Of the last own piece.
  void for_each_transition(FunctionRef<void(std::uint64_t source, LabelId label, std::uint64_t target)> visit) const;

  /// The file without its graph. `hiding` is set to what the labels that were visited become, or left empty.
  [[nodiscard]] AutFile finish(std::vector<LabelId>& hiding) &&;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace causeq
