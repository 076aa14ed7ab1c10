#include "partial.hpp"

#include <algorithm>

namespace causeq::aptc {

void PartialFrame::bind(std::size_t number, Partial value) {
  values_.resize(number);
  known_.resize(number);
  values_.push_back(value.value_or(0));
  known_.push_back(value.has_value());
}

void PartialFrame::bind_all(std::span<const Partial> values) {
  for (std::size_t i = 0; i < values.size(); ++i) bind(i, values[i]);
}

void PartialFrame::bind_initial_state(const syntax::Process& process) {
  if (values_.size() == process.parameters.size()) return;
  for (const syntax::ExprId initial : process.initial_state) bind(values_.size(), value(initial));
}

std::vector<Partial> PartialFrame::locals() const {
  std::vector<Partial> all(values_.size());
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (known_[i]) all[i] = values_[i];
  }
  return all;
}

bool PartialFrame::knows(syntax::ExprId expr) const {
  const syntax::Expr& node = model_->exprs[expr];
  if (node.reads_variables) return false;
  // A local beyond the known ones is bound inside the expression itself.
  const auto local = static_cast<std::size_t>(node.value);
  if (node.op == syntax::Op::kLocal) return local >= known_.size() || known_[local];
  return std::ranges::all_of(node.operands, [&](syntax::ExprId operand) { return knows(operand); });
}

Partial PartialFrame::value(syntax::ExprId expr) const try {
  return knows(expr) ? Partial(syntax::evaluate(*model_, expr, {values_, {}, self_})) : std::nullopt;
} catch (const InputError&) {
  return std::nullopt;
}

std::optional<std::vector<syntax::Value>> PartialFrame::values(syntax::ExprId domain, std::size_t most) const try {
  const syntax::Expr& node = model_->exprs[domain];
  if (!knows(domain) || (node.op == syntax::Op::kAll && node.type.size() > most)) return std::nullopt;
  std::vector<syntax::Value> all = syntax::values_of(*model_, domain, {values_, {}, self_});
  return all.size() <= most ? std::optional(std::move(all)) : std::nullopt;
} catch (const InputError&) {
  return std::nullopt;
}

}  // namespace causeq::aptc
