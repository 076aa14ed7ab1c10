#include "outline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

#include "causeq/base/spelling.hpp"

namespace causeq::syntax {
namespace {

constexpr std::array<std::string_view, 16> kKeywords{"const", "type",      "events", "act",   "message", "mailbox",
                                                     "var",   "fun",       "proc",   "actor", "comm",    "conflict",
                                                     "order", "semantics", "import", "check"};
/// The words that follow a name inside a declaration.
constexpr std::array<std::string_view, 8> kInfixWords{"by",   "is",        "in",       "not",
                                                      "when", "satisfies", "violates", "assuming"};

std::optional<Keyword> keyword(std::string_view text) {
  const auto* const found = std::ranges::find(kKeywords, text);
  return found == kKeywords.end() ? std::nullopt : std::optional(static_cast<Keyword>(found - kKeywords.begin()));
}

bool is(const Token& token, std::string_view symbol) {
  return token.kind == TokenKind::kSymbol && token.text == symbol;
}

bool is_word(const Token& token, std::string_view word) { return token.kind == TokenKind::kName && token.text == word; }

bool starts_selective(std::span<const Token> tokens) {
  return is_word(tokens[0], "selective") && (is_word(tokens[1], "fifo") || is_word(tokens[1], "pairwise") ||
                                             is_word(tokens[1], "actor") || is_word(tokens[1], "mailbox"));
}

bool starts_declaration(std::span<const Token> tokens) {
  if (tokens[0].kind != TokenKind::kName) return false;
  if (starts_selective(tokens)) return true;
  const bool names_something =
      tokens[1].kind == TokenKind::kString ||
      (tokens[1].kind == TokenKind::kName && std::ranges::count(kInfixWords, tokens[1].text) == 0);
  return names_something && (keyword(tokens[0].text) || is_word(tokens[0], "fifo") || is_word(tokens[0], "pairwise"));
}

/// Takes `fifo` or `pairwise fifo` off the front of `tokens`.
Discipline take_discipline(std::span<const Token>& tokens, Findings& errors) {
  const Position start = tokens.front().position;
  const bool pairwise = is_word(tokens.front(), "pairwise");
  if (pairwise) tokens = tokens.subspan(1);
  const bool fifo = is_word(tokens.front(), "fifo");
  if (fifo) tokens = tokens.subspan(1);
  if (!pairwise && !fifo) return Discipline::kBag;
  if (!fifo) errors.add(start, "write `pairwise fifo`");
  if (!is_word(tokens.front(), "actor") && !is_word(tokens.front(), "mailbox")) {
    errors.add(start, "only an `actor` or a `mailbox` can be `fifo`");
  }
  return pairwise ? Discipline::kPairwiseFifo : Discipline::kFifo;
}

/// The position of the `;` that ends the first declaration, or of what stands in its place. Another `;` may stand among
/// the parameters of a process.
std::size_t end_of_declaration(std::span<const Token> tokens, Findings& errors) {
  bool may_have_state = is_word(tokens[0], "actor") || is_word(tokens[0], "proc");
  std::size_t end = 1;
  for (int open = 0; tokens[end].kind != TokenKind::kEnd && !starts_declaration(tokens.subspan(end)); ++end) {
    errors.pace();
    open += tokens[end].nesting();
    if (is(tokens[end], "=") && open == 0) may_have_state = false;
    if (!is(tokens[end], ";")) continue;
    const bool state_follows = tokens[end + 1].kind == TokenKind::kName && is(tokens[end + 2], ":");
    if (!std::exchange(may_have_state, false) || open != 1 || !state_follows) break;
  }
  return end;
}

/// A misspelt keyword is reported, and then taken for the one that it resembles.
std::optional<Keyword> opening_keyword(const Token& first, Findings& errors) {
  if (first.kind == TokenKind::kName && keyword(first.text)) return keyword(first.text);
  if (first.kind == TokenKind::kInvalid) return std::nullopt;
  const std::vector<std::string> words(kKeywords.begin(), kKeywords.end());
  Notes notes = did_you_mean(first.text, words);
  if (notes.empty()) {
    std::string list = words.front();
    for (std::size_t i = 1; i < words.size(); ++i) list += ", " + words[i];
    notes = {"a declaration starts with one of: " + list};
  }
  errors.add(first.position, fmt::format("expected a declaration, but found `{}`", first.text), std::move(notes));
  return keyword(closest_name(first.text, words).value_or(""));
}

/// `tokens` run from the keyword to the `;`, or to what stands in its place.
void add_items(Keyword word, Discipline discipline, bool is_selective, std::span<const Token> tokens, Findings& errors,
               std::vector<Declaration>& result) {
  const bool single =
      (word >= Keyword::kFun && word <= Keyword::kActor) || word == Keyword::kSemantics || word == Keyword::kCheck;
  std::size_t first = 1;
  int open = 0;
  for (std::size_t i = 1; i < tokens.size(); ++i) {
    errors.pace();
    open += tokens[i].nesting();
    if (i + 1 < tokens.size() && (single || open > 0 || !is(tokens[i], ","))) continue;
    result.push_back(
        {word, tokens[0].position, Cursor(tokens.subspan(first, i + 1 - first), errors), discipline, is_selective});
    first = i + 1;
  }
}

}  // namespace

std::vector<Declaration> outline(std::span<const Token> tokens, Findings& errors) {
  std::vector<Declaration> result;
  while (tokens.front().kind != TokenKind::kEnd && !errors.full()) {
    if (is(tokens.front(), ";")) {
      tokens = tokens.subspan(1);
      continue;
    }
    const Position start = tokens.front().position;
    const bool is_selective = starts_selective(tokens);
    if (is_selective) tokens = tokens.subspan(1);
    const Discipline discipline = take_discipline(tokens, errors);
    if (is_selective && discipline == Discipline::kBag)
      errors.add(start, "`selective` goes before `fifo` or `pairwise fifo`",
                 {"from a bag, a receive takes any message that matches"});
    if (tokens.front().kind == TokenKind::kEnd) break;
    const std::size_t end = end_of_declaration(tokens, errors);
    if (const std::optional<Keyword> word = opening_keyword(tokens.front(), errors)) {
      if (!is(tokens[end], ";") && tokens[end - 1].kind != TokenKind::kInvalid) {
        errors.add(tokens[end - 1].end(), "expected `;` at the end of this declaration");
      }
      add_items(*word, discipline, is_selective, tokens.first(end + 1), errors, result);
    }
    tokens = tokens.subspan(end);
  }
  return result;
}

}  // namespace causeq::syntax
