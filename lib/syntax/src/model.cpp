#include "causeq/syntax/model.hpp"

#include <algorithm>
#include <unordered_set>

#include "causeq/base/text.hpp"

namespace causeq::syntax {
namespace {

std::uint32_t line_at(const Source& source, std::uint32_t offset) {
  return static_cast<std::uint32_t>(std::ranges::upper_bound(source.line_starts, offset) - source.line_starts.begin());
}

}  // namespace

Diagnostic Model::diagnostic(Position position, std::string message) const {
  const Source& source = sources[position.source];
  const std::uint32_t number = line_at(source, position.offset);
  const std::uint32_t start = source.line_starts[number - 1];
  const std::string_view rest = std::string_view(source.text).substr(start);
  return {.file = source.name,
          .line = number,
          .column = count_characters(rest.substr(0, position.offset - start)) + 1,
          .message = std::move(message),
          .excerpt = std::string(rest.substr(0, rest.find_first_of("\r\n")))};
}

std::uint32_t Model::line(Position position) const {
  return sources[position.source].is_file ? line_at(sources[position.source], position.offset) : 0;
}

bool Model::is_empty(ExprId domain) const {
  return domain != kNo<ExprId> && exprs[domain].op == Op::kAll && exprs[domain].type.size() == 0;
}

bool Model::is_inhabited(ExprId domain) const {
  if (domain == kNo<ExprId>) return true;  // after an error
  const Expr& expr = exprs[domain];
  if (expr.is_inhabited) return true;
  if (expr.op == Op::kLiteral) return !store->items(expr.value).empty();
  return expr.op == Op::kAll ? expr.type.size() != 0 : expr.op == Op::kItems && !expr.operands.empty();
}

std::vector<FunctionId> Model::callees(FunctionId function) const {
  std::vector<FunctionId> found{function};
  std::unordered_set<FunctionId> seen{function};
  Pacer pacer(budget);
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (const ExprId access : functions[found[i]].accesses) {
      pacer.step();
      const auto callee = static_cast<FunctionId>(exprs[access].value);
      if (exprs[access].op == Op::kCall && seen.insert(callee).second) found.push_back(callee);
    }
  }
  return found;
}

std::vector<ExprId> Model::parts_of(ExprId expr) const {
  std::vector<ExprId> found{expr};
  std::unordered_set<ExprId> seen{expr};
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (const ExprId operand : exprs[found[i]].operands) {
      if (seen.insert(operand).second) found.push_back(operand);
    }
  }
  return found;
}

}  // namespace causeq::syntax
