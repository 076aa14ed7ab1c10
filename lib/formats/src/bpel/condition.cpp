#include "condition.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "causeq/base/errors.hpp"

namespace causeq::bpel {
namespace {

using Op = Condition::Op;

constexpr unsigned kDeepestCondition = 50;

Condition constant(bool value) { return {value ? Op::kTrue : Op::kFalse}; }

Condition negation(Condition operand) {
  if (operand.truth() != Truth::kUnknown) return constant(operand.truth() == Truth::kFalse);
  return {Op::kNot, {std::move(operand)}};
}

class ConditionParser {
 public:
  ConditionParser(std::string_view text, FunctionRef<LinkId(std::string_view)> link_named)
      : rest_(text), link_named_(link_named) {
    advance();
  }

  Condition whole() {
    Condition condition = chain(Op::kOr, 0);
    if (!token_.empty()) unexpected();
    return condition;
  }

 private:
  void advance() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(kBlanks), rest_.size()));
    std::size_t size = rest_.starts_with("!=") ? 2 : 1;
    if (!rest_.empty() && (rest_.front() == '$' || is_in_name(rest_.front()))) {
      while (size < rest_.size() && is_in_name(rest_[size])) ++size;
    }
    token_ = rest_.substr(0, size);
    rest_.remove_prefix(token_.size());
  }

  bool accept(std::string_view token) {
    if (token_ != token) return false;
    advance();
    return true;
  }

  void expect(std::string_view token) {
    if (!accept(token)) unexpected();
  }

  [[noreturn]] void unexpected() const {
    if (token_.empty()) throw InputError("this join condition ends too early");
    throw InputError(
        fmt::format("`{}` is not translated here; a join condition is made of `$link`, `and`, `or`, "
                    "`not()`, `boolean()`, `true()`, `false()`, `=` and `!=`",
                    token_));
  }

  /// Reads operands that are joined by `op`, which is `or` or `and`.
  Condition chain(Op op, unsigned depth) {
    Condition all{op};
    do {
      all.operands.push_back(op == Op::kOr ? chain(Op::kAnd, depth) : equality(depth));
    } while (accept(op == Op::kOr ? "or" : "and"));
    return all;
  }

  Condition equality(unsigned depth) {
    Condition left = primary(depth);
    for (bool equal = false; (equal = accept("=")) || accept("!=");) {
      left = {Op::kEqual, {std::move(left), primary(++depth)}};
      if (!equal) left = negation(std::move(left));
    }
    return left;
  }

  Condition primary(unsigned depth) {
    if (depth > kDeepestCondition) {
      throw InputError(fmt::format("this join condition is nested more than {} levels deep", kDeepestCondition));
    }
    if (token_.starts_with('$')) {
      const LinkId link = link_named_(token_.substr(1));
      if (link == kNo<LinkId>) throw InputError(fmt::format("`{}` is not a link into this activity", token_));
      advance();
      return {.op = Op::kLink, .link = link};
    }
    const std::string_view function = token_;
    const bool is_constant = accept("true") || accept("false");
    if (function == "not" || function == "boolean") advance();
    expect("(");
    Condition inner = is_constant ? constant(function == "true") : chain(Op::kOr, depth + 1);
    expect(")");
    return function == "not" ? negation(std::move(inner)) : std::move(inner);
  }

  std::string_view rest_;
  std::string_view token_;  ///< empty at the end
  FunctionRef<LinkId(std::string_view)> link_named_;
};

}  // namespace

bool Condition::reads(LinkId wanted) const {
  return link == wanted || std::ranges::any_of(operands, [&](const Condition& part) { return part.reads(wanted); });
}

Condition parse_condition(std::string_view text, FunctionRef<LinkId(std::string_view)> link_named) {
  return ConditionParser(text, link_named).whole();
}

Condition simplified(const Condition& condition, FunctionRef<Truth(LinkId)> status) {
  if (condition.op == Op::kLink && status(condition.link) != Truth::kUnknown) {
    return constant(status(condition.link) == Truth::kTrue);
  }
  if (condition.operands.empty()) return condition;
  std::vector<Condition> operands;
  operands.reserve(condition.operands.size());
  for (const Condition& operand : condition.operands) operands.push_back(simplified(operand, status));
  if (condition.op == Op::kNot) return negation(std::move(operands.front()));
  if (condition.op == Op::kEqual) {
    if (operands[0].truth() != Truth::kUnknown) std::swap(operands[0], operands[1]);
    if (operands[1].truth() == Truth::kUnknown) return {Op::kEqual, std::move(operands)};
    return operands[1].truth() == Truth::kTrue ? std::move(operands[0]) : negation(std::move(operands[0]));
  }
  const bool neutral = condition.op == Op::kAnd;
  std::erase_if(operands, [&](const Condition& operand) { return operand.op == constant(neutral).op; });
  if (std::ranges::find(operands, constant(!neutral).op, &Condition::op) != operands.end()) return constant(!neutral);
  if (operands.size() > 1) return {condition.op, std::move(operands)};
  return operands.empty() ? constant(neutral) : std::move(operands.front());
}

Truth truth_of(std::string_view text) {
  try {
    const Condition condition = parse_condition(text, [](std::string_view) { return kNo<LinkId>; });
    return simplified(condition, [](LinkId) { return Truth::kUnknown; }).truth();
  } catch (const InputError&) {
    return Truth::kUnknown;
  }
}

std::optional<std::uint32_t> number_of(std::string_view text) {
  if (text.size() > 2 && text.front() == text.back() && (text.front() == '"' || text.front() == '\'')) {
    text = text.substr(1, text.size() - 2);
  }
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

std::string expression_of(const Condition& condition, FunctionRef<std::string(LinkId)> variable) {
  if (condition.op == Op::kLink) return variable(condition.link);
  if (condition.operands.empty()) return condition.op == Op::kTrue ? "true" : "false";
  std::string text = condition.op == Op::kNot ? "!" : "";
  for (const Condition& operand : condition.operands) {
    if (&operand != &condition.operands.front()) {
      text += condition.op == Op::kAnd ? " && " : condition.op == Op::kOr ? " || " : " == ";
    }
    const std::string part = expression_of(operand, variable);
    text += operand.operands.size() > 1 ? "(" + part + ")" : part;
  }
  return text;
}

}  // namespace causeq::bpel
