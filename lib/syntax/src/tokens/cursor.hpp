// Reading the tokens of one declaration.
#pragma once

#include <span>

#include "lexer.hpp"

namespace causeq::syntax {

/// Thrown to give up on a declaration once its error is reported. The next one is read as usual.
struct Abandoned {};

/// Runs `read`, which may abandon its declaration.
template <class Read>
void attempt(Read read) {
  try {
    read();
  } catch (const Abandoned&) {
    return;
  }
}

class Cursor {
 public:
  /// Reads all of `tokens` but the last, which only says what came instead when something is missing.
  Cursor(std::span<const Token> tokens, Findings& errors) : tokens_(tokens), errors_(&errors) {}

  [[nodiscard]] bool done() const { return at_ + 1 == tokens_.size(); }
  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
  }
  [[nodiscard]] bool at(TokenKind kind) const { return !done() && peek().kind == kind; }
  /// Whether this symbol or word comes next, or `ahead` tokens later.
  [[nodiscard]] bool at(std::string_view text, std::size_t ahead = 0) const {
    return at_ + ahead + 1 < tokens_.size() && peek(ahead).kind != TokenKind::kString && peek(ahead).text == text;
  }
  [[nodiscard]] Position position() const { return peek().position; }
  /// The tokens still to be read.
  [[nodiscard]] std::span<const Token> rest() const { return tokens_.subspan(at_, tokens_.size() - at_ - 1); }

  /// How many tokens ahead the first `symbol` outside brackets is; or else the bracket that closes, or the end.
  [[nodiscard]] std::size_t distance_to(std::string_view symbol, std::size_t from = 0) const;
  /// Whether a name and then this symbol come next.
  [[nodiscard]] bool at_name_and(std::string_view symbol) const { return at(TokenKind::kName) && at(symbol, 1); }

  /// To read a later part first.
  [[nodiscard]] std::size_t mark() const { return at_; }
  void go_to(std::size_t mark) { at_ = mark; }

  const Token& take() {
    errors_->pace();
    return done() ? peek() : tokens_[at_++];
  }
  bool accept(std::string_view text);
  void expect(std::string_view text);
  /// `what` says what the name was to be, such as "an action".
  const Token& expect_name(std::string_view what);
  /// Such as `weak-trace`.
  std::string hyphenated_name(std::string_view what);
  void expect_end() const;

  /// What has been read since `mark`, with one space for each run of blanks and comments.
  [[nodiscard]] std::string text_since(std::size_t mark, const Model& model) const;

  /// Calls `read` for each item of a list with commas, and takes the bracket `close`. The list may be empty.
  template <class Read>
  void list(std::string_view close, Read read) {
    if (accept(close)) return;
    do read();
    while (accept(","));
    if (!accept(close)) expected("`,` or `" + std::string(close) + "`");
  }

  void error(Position position, std::string message, Notes notes = {}) const {
    errors_->add(position, std::move(message), std::move(notes));
  }
  [[noreturn]] void abandon(Position position, std::string message, Notes notes = {}) const;
  /// Abandons, saying that `what` should have come next.
  [[noreturn]] void expected(std::string_view what, Notes notes = {}) const;

 private:
  friend class Nesting;

  std::span<const Token> tokens_;
  Findings* errors_;
  std::size_t at_ = 0;
  std::uint32_t depth_ = 0;
};

/// One level of the parser's recursion. Refuses to go so deep that the stack is at risk.
class Nesting {
 public:
  explicit Nesting(Cursor& in, std::uint32_t levels = 1) : depth_(in.depth_), levels_(levels) {
    check(depth_ += levels, in);
  }
  Nesting(const Nesting&) = delete;
  Nesting& operator=(const Nesting&) = delete;
  ~Nesting() { depth_ -= levels_; }

  static void check(std::uint32_t depth, const Cursor& in);

 private:
  std::uint32_t& depth_;
  std::uint32_t levels_;
};

}  // namespace causeq::syntax
