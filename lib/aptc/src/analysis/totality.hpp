// Which expressions are sure to have a value. Sums and products may overflow, so each part of an expression gets a
// bound on its magnitude.
#pragma once

#include <unordered_map>

#include "partial.hpp"

namespace causeq::aptc {

/// Where the value of a local comes from: it ranges over a type or a range, or a `let` defines it, or nothing is known.
struct Local {
  const syntax::Type* type = nullptr;
  syntax::ExprId definition = kNo<syntax::ExprId>;
  syntax::ExprId range = kNo<syntax::ExprId>;
};

class Totality {
 public:
  explicit Totality(const syntax::Model& model) : model_(model) {}

  /// Says which `locals` are around `expr`. Their definitions and ranges must have been declared before.
  void declare(syntax::ExprId expr, std::span<const Local> locals);

  /// False only if `expr`, or a domain, has no fault for any values of the variables and of the locals that `frame`
  /// does not know. Without a frame, no local is known.
  [[nodiscard]] bool may_fail(syntax::ExprId expr, const PartialFrame* frame = nullptr) const {
    return !magnitude_of(expr, frame);
  }

 private:
  /// None if there may be a fault.
  using Magnitude = std::optional<double>;

  [[nodiscard]] Magnitude magnitude_of(syntax::ExprId id, const PartialFrame* frame) const;
  [[nodiscard]] Magnitude from_operands(syntax::ExprId id, std::span<const double> operands,
                                        const PartialFrame* frame) const;
  [[nodiscard]] Magnitude of_member(const syntax::Expr& indexed, const PartialFrame* frame) const;
  [[nodiscard]] Partial value_of(syntax::ExprId id, const PartialFrame* frame) const;

  const syntax::Model& model_;
  std::unordered_map<syntax::ExprId, double> locals_;  ///< for each occurrence
};

}  // namespace causeq::aptc
