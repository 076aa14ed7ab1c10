#include "lexer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "causeq/base/text.hpp"
#include "causeq/syntax/limits.hpp"

namespace causeq::syntax {
namespace {

using namespace std::string_view_literals;
using Respelling = std::pair<std::string_view, std::string_view>;
using CodeRange = std::pair<char32_t, char32_t>;

constexpr std::array kReserved{"tau"sv,    "delta"sv, "eps"sv,    "sum"sv,    "par"sv, "block"sv,
                               "hide"sv,   "show"sv,  "rename"sv, "theta"sv,  "new"sv, "unless"sv,
                               "shadow"sv, "if"sv,    "true"sv,   "create"sv, "_"sv,   "false"sv};

/// Longer ones first.
constexpr std::array kLongSymbols{"|||"sv, "!<="sv, "||_"sv, "||"sv, "&&"sv, "=="sv, "!="sv, "<="sv,
                                  ">="sv,  "!~"sv,  ":="sv,  "->"sv, ".."sv, "++"sv, "=>"sv};
constexpr std::string_view kShortSymbols = "()[]{},;:=+-*/%<>!?~.|#";

/// The book's symbols, in each of the forms in which typesetters give them.
constexpr std::array<Respelling, 10> kBookSymbols{{{"·", "."},
                                                   {"⋅", "."},
                                                   {"≬", "||"},
                                                   {"∥", "|||"},
                                                   {"∣", "|"},
                                                   {"♯", "#"},
                                                   {"τ", "tau"},
                                                   {"δ", "delta"},
                                                   {"ε", "eps"},
                                                   {"ϵ", "eps"}}};

/// Not accepted, but we can tell what was meant.
constexpr std::array<Respelling, 14> kLookalikes{{{"–", "-"},
                                                  {"—", "-"},
                                                  {"−", "-"},
                                                  {"…", ".."},
                                                  {"→", "->"},
                                                  {"≤", "<="},
                                                  {"≥", ">="},
                                                  {"≠", "!="},
                                                  {"×", "*"},
                                                  {"&", "&&"},
                                                  {"'", "\""},
                                                  {"‘", "\""},
                                                  {"；", ";"},
                                                  {"，", ","}}};

constexpr std::array<CodeRange, 9> kSpaces{{{0x09, 0x0D},
                                            {0x20, 0x20},
                                            {0xA0, 0xA0},
                                            {0x2000, 0x200B},
                                            {0x2028, 0x2029},
                                            {0x202F, 0x202F},
                                            {0x205F, 0x2060},
                                            {0x3000, 0x3000},
                                            {0xFEFF, 0xFEFF}}};

/// All of Unicode but its blocks of punctuation and symbols. Whole blocks need no tables that age with each version.
constexpr std::array<CodeRange, 17> kLetters{{{'A', 'Z'},
                                              {'_', '_'},
                                              {'a', 'z'},
                                              {0xAA, 0xAA},
                                              {0xB5, 0xB5},
                                              {0xBA, 0xBA},
                                              {0xC0, 0xD6},
                                              {0xD8, 0xF6},
                                              {0xF8, 0x1FFF},
                                              {0x2070, 0x209F},
                                              {0x2100, 0x214F},
                                              {0x2C00, 0x2DFF},
                                              {0x3005, 0x3007},
                                              {0x3040, 0xD7FF},
                                              {0xF900, 0xFDFF},
                                              {0x10000, 0x1EFFF},
                                              {0x20000, 0x3FFFF}}};

constexpr std::u32string_view kApostrophes = U"'’′";
constexpr std::u32string_view kJoiners = U"\u200C\u200D";  // inside Persian and Indic words
constexpr std::u32string_view kCurlyQuotes = U"“”„";

template <class Ranges>
bool within(const Ranges& ranges, char32_t code) {
  return std::ranges::any_of(ranges, [&](CodeRange range) { return range.first <= code && code <= range.second; });
}

bool among(std::u32string_view codes, char32_t code) { return codes.find(code) != std::u32string_view::npos; }
bool is_digit(char32_t code) { return '0' <= code && code <= '9'; }
bool continues_name(char32_t code) {
  return within(kLetters, code) || is_digit(code) || among(kApostrophes, code) || among(kJoiners, code);
}

template <class Table>
std::string_view respell(const Table& table, std::string_view text) {
  const auto found = std::ranges::find(table, text, &Respelling::first);
  return found == table.end() ? std::string_view() : found->second;
}

class Lexer {
 public:
  Lexer(std::string_view text, SourceId source, Findings& errors) : text_(text), source_(source), errors_(errors) {}

  Token next() {
    skip_blanks();
    start_ = at_;
    if (at_ == text_.size()) return token(TokenKind::kEnd);
    const char32_t code = peek().code;
    if (within(kLetters, code)) return word();
    if (code == '"' || among(kCurlyQuotes, code)) return string();
    if (!is_digit(code)) return symbol();
    skip_while(is_digit);
    return token(TokenKind::kNumber);
  }

 private:
  [[nodiscard]] std::string_view rest() const { return text_.substr(at_); }
  [[nodiscard]] std::string_view taken() const { return text_.substr(start_, at_ - start_); }
  [[nodiscard]] Character peek() const { return first_character(rest()); }
  [[nodiscard]] Position start() const { return {source_, static_cast<std::uint32_t>(start_)}; }

  [[nodiscard]] Token token(TokenKind kind, std::string_view text) const {
    return {kind, static_cast<std::uint32_t>(at_ - start_), start(), text};
  }
  [[nodiscard]] Token token(TokenKind kind) const { return token(kind, taken()); }

  template <class Predicate>
  void skip_while(Predicate wanted) {
    for (Character next = peek(); next.size > 0 && wanted(next.code); next = peek()) {
      errors_.pace();
      at_ += next.size;
    }
  }

  void skip_blanks() {
    while (true) {
      skip_while([](char32_t code) { return within(kSpaces, code); });
      start_ = at_;
      if (rest().starts_with("//")) {
        at_ = std::min(text_.find_first_of("\r\n", at_), text_.size());
      } else if (rest().starts_with("/*")) {
        const std::size_t close = text_.find("*/", at_ + 2);
        if (close == std::string_view::npos) errors_.add(start(), "this comment is never closed by `*/`");
        at_ = close == std::string_view::npos ? text_.size() : close + 2;
      } else {
        return;
      }
    }
  }

  Token word() {
    skip_while(continues_name);
    if (const std::string_view plain = respell(kBookSymbols, taken()); !plain.empty()) {
      return token(TokenKind::kSymbol, plain);
    }
    return token(std::ranges::find(kReserved, taken()) == kReserved.end() ? TokenKind::kName : TokenKind::kSymbol);
  }

  /// Plain quotes may hold curly ones. A curly quote is closed by any kind.
  Token string() {
    const bool curly = peek().code != '"';
    at_ += peek().size;
    const std::size_t first = at_;
    bool escaped = false;
    skip_while([&](char32_t code) {
      const bool closes = !escaped && (code == '"' || (curly && among(kCurlyQuotes, code)));
      escaped = !escaped && code == '\\';
      return !closes && code != '\n' && code != '\r';
    });
    const std::string_view content = text_.substr(first, at_ - first);
    if (at_ == text_.size() || peek().code == '\n' || peek().code == '\r') {
      errors_.add(start(), "this name has no closing `\"` on its line");
      return token(TokenKind::kInvalid);
    }
    at_ += peek().size;
    return token(TokenKind::kString, content);
  }

  Token symbol() {
    for (const std::string_view symbol : kLongSymbols) {
      if (!rest().starts_with(symbol)) continue;
      at_ += symbol.size();
      return token(TokenKind::kSymbol);
    }
    const Character character = peek();
    at_ += character.size;
    if (kShortSymbols.find(taken()) != std::string_view::npos) return token(TokenKind::kSymbol);
    if (const std::string_view plain = respell(kBookSymbols, taken()); !plain.empty()) {
      return token(TokenKind::kSymbol, plain);
    }
    const auto code = static_cast<std::uint32_t>(character.code);
    const bool printable = (code > 0x20 && code < 0x7F) || code > 0xA0;
    const std::string_view meant = respell(kLookalikes, taken());
    Notes notes = meant.empty() ? Notes{} : Notes{fmt::format("did you mean `{}`?", meant)};
    if (taken() == "^") {
      notes = {"there is no operator for powers; write `power(2, k)`, and declare",
               "`fun power(b: 0..9, k: 0..9): 0..1000000000 = if(k == 0, 1, b * power(b, k - 1));`"};
    }
    errors_.add(start(),
                fmt::format("unexpected character {}(U+{:04X})", printable ? fmt::format("`{}` ", taken()) : "", code),
                std::move(notes));
    return token(TokenKind::kInvalid);
  }

  std::string_view text_;
  SourceId source_;
  Findings& errors_;
  std::size_t start_ = 0;
  std::size_t at_ = 0;
};

void move_to_original(Token& token, const Translation& translation) {
  const auto after = std::ranges::upper_bound(translation.marks, token.position.offset, {}, &Translation::Mark::offset);
  token.position.offset = std::prev(after)->original;
  token.size = 0;
}

}  // namespace

std::vector<Token> tokenize(const Model& model, SourceId source, Findings& errors) {
  const std::optional<Translation>& translation = model.sources[source].translation;
  Lexer lexer(translation ? translation->text : model.sources[source].text, source, errors);
  std::vector<Token> tokens;
  do {
    errors.pace();
    tokens.push_back(lexer.next());
    if (translation) move_to_original(tokens.back(), *translation);
    if (errors.full()) errors.raise();
    if (tokens.size() > kMaxTokens) {
      throw InputError(Diagnostic{.file = model.sources[source].name,
                                  .message = fmt::format("the model has more than {} names and symbols", kMaxTokens)});
    }
  } while (tokens.back().kind != TokenKind::kEnd);
  return tokens;
}

std::string plain_name(std::string_view text) {
  std::string name;
  while (!text.empty()) {
    const Character next = first_character(text);
    name += among(kApostrophes, next.code) ? "'" : text.substr(0, next.size);
    text.remove_prefix(next.size);
  }
  return name;
}

std::vector<std::string> reserved_words() { return {kReserved.begin(), kReserved.end()}; }

}  // namespace causeq::syntax
