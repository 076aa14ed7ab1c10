#include "xpath.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <pugixml.hpp>
#include <span>

#include "causeq/base/containers.hpp"
#include "schema.hpp"

namespace causeq::bpel {
namespace {

/// The model has a state for each valuation of the atoms of a condition.
constexpr std::size_t kMostAtoms = 4;
/// A subexpression that is nested deeper than this counts as one atom.
constexpr unsigned kDeepestFormula = 50;

/// The functions of XPath 1.0 that need no node; and those that do, together with the node tests.
constexpr std::string_view kScalarFunctions =
    "true false not boolean number string concat contains starts-with string-length substring substring-before "
    "substring-after normalize-space translate floor ceiling round";
constexpr std::string_view kNodeFunctions =
    "count sum last position id lang name local-name namespace-uri node text comment processing-instruction";

struct Lexeme {
  enum class Kind : std::uint8_t { kVariable, kNumber, kString, kName, kFunction, kOperator, kSign };

  Kind kind = Kind::kSign;
  std::string_view text;
  unsigned depth = 0;  ///< how many brackets are around it

  [[nodiscard]] bool is(std::string_view wanted) const { return text == wanted; }
};

using Lexemes = std::span<const Lexeme>;

bool is_numeral(char c) { return '0' <= c && c <= '9'; }

std::size_t length_of_name(std::string_view text) {
  const auto plain = [&](std::size_t from) {
    return static_cast<std::size_t>(std::find_if_not(text.begin() + from, text.end(), is_in_name) - text.begin());
  };
  const std::size_t end = plain(0);
  if (text.substr(end).starts_with(":*")) return end + 2;
  return text.substr(end).starts_with(':') && plain(end + 1) > end + 1 ? plain(end + 1) : end;
}

/// The first lexeme of `text`. As section 3.7 of XPath 1.0 says, `*` and a name are operators after an operand.
std::optional<Lexeme> first_lexeme(std::string_view text, bool follows_operand) {
  using enum Lexeme::Kind;
  const char c = text.front();
  // Two strings in a row are one with a quote in it, in XPath 2.0.
  if (c == '"' || c == '\'') {
    if (follows_operand) return std::nullopt;
    const std::size_t end = text.find(c, 1);
    return end == text.npos ? std::nullopt : std::optional(Lexeme{kString, text.substr(0, end + 1)});
  }
  if (c == '$') return Lexeme{kVariable, text.substr(0, 1 + length_of_name(text.substr(1)))};
  if (is_numeral(c) || (c == '.' && text.size() > 1 && is_numeral(text[1]))) {
    return Lexeme{kNumber, text.substr(0, text.find_first_not_of("0123456789."))};
  }
  for (const std::string_view sign : {"!=", "<=", ">=", "=", "<", ">", "+", "-"}) {
    if (text.starts_with(sign)) return Lexeme{kOperator, text.substr(0, sign.size())};
  }
  for (const std::string_view sign : {"//", "::", "/", "|", "@", ",", "(", ")", "[", "]"}) {
    if (text.starts_with(sign)) return Lexeme{kSign, text.substr(0, sign.size())};
  }
  if (c == '*') return Lexeme{follows_operand ? kOperator : kName, text.substr(0, 1)};
  if (!is_in_name(c)) return std::nullopt;
  const std::string_view name = text.substr(0, length_of_name(text));
  if (follows_operand) return lists("and or div mod", name) ? std::optional(Lexeme{kOperator, name}) : std::nullopt;
  const std::size_t next = text.find_first_not_of(kBlanks, name.size());
  return Lexeme{next != text.npos && text[next] == '(' ? kFunction : kName, name};
}

/// None unless `text` is made of the lexemes of XPath 1.0, with its brackets closed.
std::vector<Lexeme> lexemes_of(std::string_view text, Language language, Budget& budget) {
  if (language == Language::kOther) return {};
  std::vector<Lexeme> all;
  unsigned depth = 0;
  Pacer pacer(budget);
  for (bool follows_operand = false;;) {
    pacer.step();
    text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
    if (text.empty()) return depth == 0 ? all : std::vector<Lexeme>{};
    std::optional<Lexeme> lexeme = first_lexeme(text, follows_operand);
    const bool closes = lexeme && (lexeme->is(")") || lexeme->is("]"));
    if (!lexeme || (closes && depth-- == 0)) return {};
    lexeme->depth = depth;
    if (lexeme->is("(") || lexeme->is("[")) ++depth;
    follows_operand = closes || lexeme->kind <= Lexeme::Kind::kName;
    text.remove_prefix(lexeme->text.size());
    all.push_back(*lexeme);
  }
}

std::string_view text_of(Lexemes lexemes) { return {lexemes.front().text.begin(), lexemes.back().text.end()}; }

std::string key_of(Lexemes lexemes) {
  std::string key;
  for (const Lexeme& lexeme : lexemes) {
    std::string text(lexeme.text);
    if (text.front() == '"' && text.find('\'') == text.npos) text.front() = text.back() = '\'';
    key += key.empty() ? text : " " + text;
  }
  return key;
}

Reads reads_of(Lexemes lexemes) {
  Reads reads;
  for (std::size_t i = 0; i < lexemes.size(); ++i) {
    const std::string_view text = lexemes[i].text;
    // The name of a variable has no dot, so one starts the name of a part.
    if (lexemes[i].kind == Lexeme::Kind::kVariable) reads.variables.emplace(text.substr(1, text.find('.') - 1));
    if (lexemes[i].kind != Lexeme::Kind::kFunction) continue;
    if (text.ends_with(":getVariableProperty") && i + 3 < lexemes.size() &&
        lexemes[i + 2].kind == Lexeme::Kind::kString && lexemes[i + 3].is(",")) {
      reads.variables.insert(normalised(lexemes[i + 2].text.substr(1, lexemes[i + 2].text.size() - 2)));
    } else if (!lists(kScalarFunctions, text) && !lists(kNodeFunctions, text)) {
      reads.is_pure = false;
    }
  }
  return reads;
}

/// Whether pugixml, which has XPath 1.0 on bytes, gives it the value that an engine does, and needs no node for that.
bool is_constant(Lexemes lexemes, Language language) {
  using enum Lexeme::Kind;
  constexpr std::size_t kLongestExactInteger = 9;
  const auto is_short_integer = [](std::string_view text) {
    return std::ranges::all_of(text, is_numeral) && text.size() <= kLongestExactInteger;
  };
  // pugixml is inexact in `round`, and where it turns a number into a string.
  const bool needs_integers = std::ranges::any_of(lexemes, [](const Lexeme& lexeme) {
    return lexeme.kind == kFunction && !lists("true false not boolean number floor ceiling", lexeme.text);
  });
  return std::ranges::all_of(lexemes, [&](const Lexeme& lexeme) {
    const std::string_view text = lexeme.text;
    const bool may_be_inexact =
        lexeme.kind == kNumber ? !is_short_integer(text) : lists("+ - * div mod number floor ceiling round", text);
    if (needs_integers && may_be_inexact) return false;
    if (lexeme.kind == kSign) return lists("( ) ,", text);
    if (lexeme.is("true") || lexeme.is("false")) return lexeme.kind == kFunction;
    if (language == Language::kXPath2) {
      if (lexeme.kind == kOperator) return !lists("* div mod", text);
      return is_short_integer(text);
    }
    // An `&` may be the start of an unexpanded entity, and a function without arguments reads the context node.
    if (lexeme.kind == kString) return std::ranges::all_of(text, [](unsigned char c) { return c < 0x80 && c != '&'; });
    if (lexeme.kind == kFunction) return lists(kScalarFunctions, text) && !(&lexeme)[2].is(")");
    return lexeme.kind == kNumber || lexeme.kind == kOperator;
  });
}

std::optional<pugi::xpath_query> constant_query(Lexemes lexemes, Language language) {
  if (!is_constant(lexemes, language)) return std::nullopt;
  try {
    return pugi::xpath_query(std::string(text_of(lexemes)).c_str());
  } catch (const pugi::xpath_exception&) {
    return std::nullopt;
  }
}

Formula negated(Formula formula, bool does = true) {
  formula.is_negated = formula.is_negated != does;
  return formula;
}

Formula conjunction(std::vector<Formula> operands) {
  std::vector<Formula> flat;
  for (Formula& operand : operands) {
    if (operand.truth() == Truth::kFalse) return std::move(operand);
    if (operand.is_negated || !operand.shown.empty()) {
      flat.push_back(std::move(operand));
    } else {
      move_all(flat, std::move(operand.conjuncts));
    }
  }
  std::ranges::sort(flat, {}, [](const Formula& operand) { return std::tie(operand.key, operand.is_negated); });
  Formula all;
  for (Formula& operand : flat) {
    if (operand.reads.is_pure && !all.conjuncts.empty() && all.conjuncts.back().key == operand.key) {
      if (all.conjuncts.back().is_negated != operand.is_negated) return negated({});
      continue;
    }
    all.key += fmt::format("{}{}({})", all.key.empty() ? "" : " and ", operand.is_negated ? "not" : "", operand.key);
    all.reads.add(operand.reads);
    all.conjuncts.push_back(std::move(operand));
  }
  return all.conjuncts.size() == 1 ? std::move(all.conjuncts.front()) : std::move(all);
}

/// What stands between those of `operators` that are outside all brackets; just the whole if a piece would be empty.
std::vector<Lexemes> split(Lexemes lexemes, std::string_view operators) {
  std::vector<Lexemes> pieces;
  std::size_t first = 0;
  for (std::size_t i = 0; i < lexemes.size(); ++i) {
    const Lexeme& lexeme = lexemes[i];
    if (lexeme.kind != Lexeme::Kind::kOperator || lexeme.depth != lexemes.front().depth) continue;
    if (!lists(operators, lexeme.text)) continue;
    pieces.push_back(lexemes.subspan(first, i - first));
    first = i + 1;
  }
  pieces.push_back(lexemes.subspan(first));
  return std::ranges::any_of(pieces, &Lexemes::empty) ? std::vector{lexemes} : pieces;
}

/// Whether it is one pair of parentheses with something between them.
bool is_enclosed(Lexemes lexemes) {
  return lexemes.size() > 2 && lexemes.front().is("(") &&
         std::ranges::count(lexemes, lexemes.front().depth, &Lexeme::depth) == 2;
}

class FormulaReader {
 public:
  FormulaReader(Language language, Budget& budget) : language_(language), budget_(budget) {}

  Formula read(Lexemes lexemes, unsigned depth) {
    budget_.poll();
    if (const auto query = constant_query(lexemes, language_)) {
      return negated({}, !query->evaluate_boolean(pugi::xml_node()));
    }
    if (depth > kDeepestFormula) return atom_of(lexemes, key_of(lexemes));
    for (const bool is_or : {true, false}) {
      const std::vector<Lexemes> pieces = split(lexemes, is_or ? "or" : "and");
      if (pieces.size() == 1) continue;
      std::vector<Formula> operands;
      operands.reserve(pieces.size());
      for (const Lexemes piece : pieces) operands.push_back(negated(read(piece, depth + 1), is_or));
      return negated(conjunction(std::move(operands)), is_or);
    }
    const bool is_not = lexemes.front().is("not");
    const Lexemes argument = lexemes.subspan(is_not || lexemes.front().is("boolean") ? 1 : 0);
    if (is_enclosed(argument)) return negated(read(argument.subspan(1, argument.size() - 2), depth + 1), is_not);
    return comparison(lexemes, depth);
  }

 private:
  static Formula atom_of(Lexemes lexemes, std::string key) {
    return {.key = std::move(key), .shown = normalised(text_of(lexemes)), .reads = reads_of(lexemes)};
  }

  /// `5 < $x` has the key of `$x > 5`, and `5 = $x` that of `$x = 5`.
  Formula comparison(Lexemes lexemes, unsigned depth) {
    std::vector<Lexemes> sides = split(lexemes, "= !=");
    if (sides.size() == 1) sides = split(lexemes, "< <= > >=");
    if (sides.size() != 2) return atom_of(lexemes, key_of(lexemes));
    std::string sign(lexemes[sides[0].size()].text);
    std::vector keys{key_of(sides[0]), key_of(sides[1])};
    const bool is_equality = sign == "=" || sign == "!=";
    // In XPath 1.0, what is compared with a Boolean is converted to one.
    for (std::size_t i = 0; i < 2 && is_equality && language_ == Language::kXPath1; ++i) {
      if (keys[i] != "true ( )" && keys[i] != "false ( )") continue;
      return negated(read(sides[1 - i], depth + 1), (keys[i] == "true ( )") != (sign == "="));
    }
    if (is_equality ? keys[1] < keys[0] : sign.front() == '<') std::swap(keys[0], keys[1]);
    if (!is_equality) sign.front() = '>';
    return atom_of(lexemes, fmt::format("{} {} {}", keys[0], sign, keys[1]));
  }

  Language language_;
  Budget& budget_;
};

void add_atoms(const Formula& formula, std::map<std::string_view, const Formula*>& atoms) {
  if (formula.conjuncts.empty() && !formula.key.empty()) atoms.emplace(formula.key, &formula);
  for (const Formula& conjunct : formula.conjuncts) add_atoms(conjunct, atoms);
}

Expression not_understood(std::string_view text) { return {fmt::format("?{}", text), {.is_pure = false}}; }

}  // namespace

Language language_named(std::string_view uri) {
  if (uri.empty() ||
      lists("urn:oasis:names:tc:wsbpel:2.0:sublang:xpath1.0 http://www.w3.org/TR/1999/REC-xpath-19991116", uri)) {
    return Language::kXPath1;
  }
  return uri == "urn:oasis:names:tc:wsbpel:2.0:sublang:xpath2.0" ? Language::kXPath2 : Language::kOther;
}

void Reads::add(const Reads& more) {
  variables.insert(more.variables.begin(), more.variables.end());
  is_pure = is_pure && more.is_pure;
}

std::vector<const Formula*> Formula::atoms() const {
  std::map<std::string_view, const Formula*> by_key;
  add_atoms(*this, by_key);
  std::vector<const Formula*> all;
  all.reserve(by_key.size());
  for (const auto& [its_key, atom] : by_key) all.push_back(atom);
  return all;
}

Expression expression_of(std::string_view text, Language language, Budget& budget) {
  if (text.find_first_not_of(kBlanks) == text.npos) return {};
  const std::vector<Lexeme> lexemes = lexemes_of(text, language, budget);
  if (lexemes.empty()) return not_understood(text);
  Expression expression{key_of(lexemes), reads_of(lexemes)};
  if (const auto query = constant_query(lexemes, language))
    expression.number = query->evaluate_number(pugi::xml_node());
  return expression;
}

Formula formula_of(std::string_view text, Language language, Budget& budget) {
  const std::vector<Lexeme> lexemes = lexemes_of(text, language, budget);
  if (lexemes.empty()) {
    Expression whole = not_understood(text);
    return {.key = std::move(whole.key), .shown = normalised(text), .reads = std::move(whole.reads)};
  }
  Formula formula = FormulaReader(language, budget).read(lexemes, 0);
  if (formula.conjuncts.empty() || (formula.reads.is_pure && formula.atoms().size() <= kMostAtoms)) return formula;
  formula.conjuncts.clear();
  formula.shown = formula.is_negated ? fmt::format("not({})", normalised(text)) : normalised(text);
  return formula;
}

}  // namespace causeq::bpel
