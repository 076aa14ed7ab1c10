#include "cursor.hpp"

#include <fmt/core.h>

#include "causeq/syntax/limits.hpp"

namespace causeq::syntax {

bool Cursor::accept(std::string_view text) {
  if (!at(text)) return false;
  take();
  return true;
}

std::size_t Cursor::distance_to(std::string_view symbol, std::size_t from) const {
  std::size_t ahead = from;
  for (int open = 0; ahead < rest().size() && (open > 0 || !at(symbol, ahead)); ++ahead) {
    errors_->pace();
    open += peek(ahead).nesting();
    if (open < 0) break;
  }
  return ahead;
}

void Cursor::expect(std::string_view text) {
  if (accept(text)) return;
  Notes notes;
  if (at("=") && (text == "]" || text == ")")) notes = {"write `==` to compare"};
  if (at("=") && text == ":=") notes = {"write `:=` to assign"};
  expected(fmt::format("`{}`", text), std::move(notes));
}

const Token& Cursor::expect_name(std::string_view what) {
  if (at(TokenKind::kName)) return take();
  const bool reserved = at(TokenKind::kSymbol) && peek().text.front() >= 'a' && peek().text.front() <= 'z';
  expected(what, reserved ? Notes{fmt::format("`{}` is a reserved word", peek().text)} : Notes{});
}

void Cursor::expect_end() const {
  if (done()) return;
  if (at(")")) abandon(position(), "this `)` closes nothing");
  expected(errors_->model().sources[position().source].is_file ? "`;`" : "nothing more");
}

void Cursor::abandon(Position position, std::string message, Notes notes) const {
  error(position, std::move(message), std::move(notes));
  throw Abandoned{};
}

void Cursor::expected(std::string_view what, Notes notes) const {
  const Token& found = peek();
  if (found.kind == TokenKind::kInvalid) throw Abandoned{};
  if (found.kind == TokenKind::kEnd) {
    abandon(at_ > 0 ? tokens_[at_ - 1].end() : found.position,
            fmt::format("expected {}, but the text ends here", what));
  }
  const std::string_view quote = found.kind == TokenKind::kString ? "\"" : "`";
  abandon(found.position, fmt::format("expected {0}, but found {1}{2}{1}", what, quote, found.text), std::move(notes));
}

void Nesting::check(std::uint32_t depth, const Cursor& in) {
  if (depth <= kMaxNesting) return;
  in.abandon(in.position(), fmt::format("this is nested more than {} levels deep", kMaxNesting),
             {"give a part of it a name with `proc` or `const`"});
}

std::string Cursor::hyphenated_name(std::string_view what) {
  std::string text(expect_name(what).text);
  while (accept("-")) text.append("-").append(expect_name("the rest of the name").text);
  return text;
}

std::string Cursor::text_since(std::size_t mark, const Model& model) const {
  std::string text;
  std::uint32_t end = tokens_[mark].position.offset;
  for (const Token& token : tokens_.subspan(mark, at_ - mark)) {
    errors_->pace();
    if (token.position.offset > end) text += ' ';
    text.append(model.sources[token.position.source].text, token.position.offset, token.size);
    end = token.end().offset;
  }
  return text;
}

}  // namespace causeq::syntax
