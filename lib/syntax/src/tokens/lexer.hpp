// Text to tokens.
#pragma once

#include <string_view>
#include <vector>

#include "../findings.hpp"

namespace causeq::syntax {

enum class TokenKind : std::uint8_t {
  kName,    ///< also the words that start a declaration, so that an action may be called `order`
  kSymbol,  ///< punctuation, or a reserved word
  kNumber,
  kString,
  kInvalid,  ///< already reported
  kEnd,
};

struct Token {
  TokenKind kind = TokenKind::kEnd;
  std::uint32_t size = 0;  ///< in bytes
  Position position;
  std::string_view text;  ///< a symbol in its ASCII spelling; a string without its quotes; else as written

  /// 1 for a bracket that opens, -1 for one that closes, and else 0.
  [[nodiscard]] int nesting() const {
    if (kind != TokenKind::kSymbol) return 0;
    return text == "(" || text == "[" || text == "{" ? 1 : text == ")" || text == "]" || text == "}" ? -1 : 0;
  }
  [[nodiscard]] Position end() const { return {position.source, position.offset + size}; }
};

/// The tokens of one of the model's sources, the last of which is `kEnd`. They point into its text.
[[nodiscard]] std::vector<Token> tokenize(const Model& model, SourceId source, Findings& errors);

/// A name with each curly apostrophe or prime made plain, as a word processor may have changed only some.
[[nodiscard]] std::string plain_name(std::string_view text);

[[nodiscard]] std::vector<std::string> reserved_words();

}  // namespace causeq::syntax
