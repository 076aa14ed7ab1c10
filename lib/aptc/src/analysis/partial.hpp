// Expressions over locals of which only some are known.
#pragma once

#include <optional>

#include "causeq/syntax/evaluate.hpp"

namespace causeq::aptc {

/// A value, if it is known.
using Partial = std::optional<syntax::Value>;

/// The locals of one process, and its `self`.
class PartialFrame {
 public:
  PartialFrame(const syntax::Model& model, syntax::Value self) : model_(&model), self_(self) {}

  [[nodiscard]] syntax::Value self() const { return self_; }
  /// Gives the local with this number a value, and drops all later ones.
  void bind(std::size_t number, Partial value);
  void bind_all(std::span<const Partial> values);
  /// Appends the initial state of `process` to the arguments that are bound, if they leave it out.
  void bind_initial_state(const syntax::Process& process);
  [[nodiscard]] std::vector<Partial> locals() const;

  /// Whether `expr` reads no variable, and no local that is unknown.
  [[nodiscard]] bool knows(syntax::ExprId expr) const;
  /// Unknown also if it has a fault.
  [[nodiscard]] Partial value(syntax::ExprId expr) const;
  /// The values of a domain, if they are known and at most `most`.
  [[nodiscard]] std::optional<std::vector<syntax::Value>> values(syntax::ExprId domain, std::size_t most) const;

 private:
  const syntax::Model* model_;
  syntax::Value self_;
  std::vector<syntax::Value> values_;
  std::vector<bool> known_;
};

}  // namespace causeq::aptc
