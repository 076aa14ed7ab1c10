// As much of XPath as it takes to see what an expression reads, whether it is constant, and when two are the same.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "causeq/base/budget.hpp"
#include "condition.hpp"

namespace causeq::bpel {

enum class Language : std::uint8_t { kXPath1, kXPath2, kOther };

/// The language that an `expressionLanguage` or a `queryLanguage` names. XPath 1.0 is the default.
[[nodiscard]] Language language_named(std::string_view uri);

/// What the value of an expression depends on.
struct Reads {
  std::set<std::string> variables;
  /// Whether that is all. Otherwise it may also read any other variable, the clock, or anything else.
  bool is_pure = true;

  void add(const Reads& more);
};

struct Expression {
  std::string key;  ///< equal only for expressions that mean the same, given their variables and namespace prefixes
  Reads reads;
  std::optional<double> number;  ///< its value as a number, if it is constant
};

/// A condition as a Boolean combination of *atoms*, which are not looked into: an atom, or a conjunction of two or more
/// formulas in the order of their keys, or a constant, which is the empty conjunction. Each may be negated.
///
/// `$x <= 5` is not the negation of `$x > 5`, nor `$x != 5` of `$x = 5`: all are false if `$x` selects no node.
struct Formula {
  bool is_negated = false;
  std::string key;    ///< as in `Expression`, without the negation; empty for a constant
  std::string shown;  ///< an atom as it is written
  Reads reads;
  std::vector<Formula> conjuncts;

  [[nodiscard]] Truth truth() const {
    return !key.empty() ? Truth::kUnknown : is_negated ? Truth::kFalse : Truth::kTrue;
  }
  /// Each once, in the order of their keys.
  [[nodiscard]] std::vector<const Formula*> atoms() const;
};

/// A text that is not understood is no error. It is then impure, and its own key.
[[nodiscard]] Expression expression_of(std::string_view text, Language language, Budget& budget);

/// The same as a condition. It has only a few atoms, and just one if it is impure.
[[nodiscard]] Formula formula_of(std::string_view text, Language language, Budget& budget);

}  // namespace causeq::bpel
