#include "outline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

#include "causeq/base/spelling.hpp"

namespace causeq::syntax {
namespace {

constexpr std::array<std::string_view, 13> kKeywords{"const", "type",      "act",   "message", "mailbox",
                                                     "var",   "proc",      "actor", "comm",    "conflict",
                                                     "order", "semantics", "check"};

std::optional<Keyword> keyword(std::string_view text) {
  const auto* const found = std::ranges::find(kKeywords, text);
  return found == kKeywords.end() ? std::nullopt : std::optional(static_cast<Keyword>(found - kKeywords.begin()));
}

bool is(const Token& token, std::string_view symbol) {
  return token.kind == TokenKind::kSymbol && token.text == symbol;
}

/// Inside a declaration no name is followed by another, except by the `by` of a check.
bool starts_declaration(std::span<const Token> tokens) {
  return tokens[0].kind == TokenKind::kName &&
         (tokens[1].kind == TokenKind::kString || (tokens[1].kind == TokenKind::kName && tokens[1].text != "by")) &&
         keyword(tokens[0].text);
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
void add_items(Keyword word, std::span<const Token> tokens, Findings& errors, std::vector<Declaration>& result) {
  const bool single = word == Keyword::kProc || word == Keyword::kActor || word >= Keyword::kSemantics;
  std::size_t first = 1;
  int open = 0;
  for (std::size_t i = 1; i < tokens.size(); ++i) {
    if (is(tokens[i], "(") || is(tokens[i], "{")) ++open;
    if (is(tokens[i], ")") || is(tokens[i], "}")) --open;
    if (i + 1 < tokens.size() && (single || open > 0 || !is(tokens[i], ","))) continue;
    result.push_back({word, tokens[0].position, Cursor(tokens.subspan(first, i + 1 - first), errors)});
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
    std::size_t end = 1;
    while (tokens[end].kind != TokenKind::kEnd && !is(tokens[end], ";") && !starts_declaration(tokens.subspan(end))) {
      ++end;
    }
    if (const std::optional<Keyword> word = opening_keyword(tokens.front(), errors)) {
      if (!is(tokens[end], ";") && tokens[end - 1].kind != TokenKind::kInvalid) {
        errors.add(tokens[end - 1].end(), "expected `;` at the end of this declaration");
      }
      add_items(*word, tokens.first(end + 1), errors, result);
    }
    tokens = tokens.subspan(end);
  }
  return result;
}

}  // namespace causeq::syntax
