#pragma once

#include "causeq/formats/aut_pieces.hpp"

namespace causeq {

/// What is known of an `.aut` file apart from its edges. It hears of the pieces in the order of the file, so the
/// labels' numbers and the first error do not depend on who parsed them.
class AutLedger {
 public:
  AutLedger(const AutHeader& header, std::string name, AutOptions options, Budget& budget)
      : header_(header), name_(std::move(name)), options_(std::move(options)), budget_(budget), lines_(header.line) {}

  /// Returns the meaning of each new label. Throws InputError.
  std::vector<LabelId> accept(const AutPieceFacts& facts);

  [[nodiscard]] std::uint64_t transitions() const { return transitions_; }

  /// As `AutPieceParser::finish`. Throws InputError if the header was wrong.
  [[nodiscard]] AutFile finish(std::vector<LabelId>& hiding) &&;

 private:
  AutHeader header_;
  std::string name_;
  AutOptions options_;
  Budget& budget_;
  Labels labels_;
  std::uint64_t lines_;
  std::uint64_t transitions_ = 0;
  std::uint64_t line_of_quoted_i_ = 0;
  std::uint64_t line_of_guess_ = 0;
};

[[noreturn]] void refuse_line(Diagnostic diagnostic, const std::string& file, std::uint64_t line);

}  // namespace causeq
