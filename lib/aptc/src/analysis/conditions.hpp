// What the guards of an opening say about parameters that have no values yet, and whether two such conditions can hold
// together. Integer expressions become linear forms. Anything else, such as `f(i)` or `i % 2`, is a symbol of its own,
// of which only this is known: equal expressions have equal values.
#pragma once

#include <map>
#include <optional>

#include "causeq/base/budget.hpp"
#include "openings.hpp"

namespace causeq::aptc {

class Conditions {
 public:
  using Value = syntax::Value;
  using Symbol = std::size_t;
  using Sum = std::map<Symbol, Value>;  ///< with factors other than 0

  struct Linear {
    Sum sum;
    Value constant = 0;

    friend bool operator<(const Linear& a, const Linear& b) {
      return std::tie(a.sum, a.constant) < std::tie(b.sum, b.constant);
    }
  };

  /// In negation normal form.
  struct Formula {
    enum Kind : std::uint8_t { kAll, kAny, kAtMostZero };

    Kind kind = kAll;
    std::vector<Formula> parts;
    Linear form;
  };

  /// For openings that start where these `locals` are bound.
  Conditions(const syntax::Model& model, std::span<const Local> locals, Pacer& pacer);

  /// A formula that holds wherever all guards of the opening do.
  [[nodiscard]] Formula of(const Opening& opening);

  /// True only if no values satisfy both. All calls share a limit on effort, beyond which the answer is false.
  [[nodiscard]] bool contradict(const Formula& one, const Formula& other);

 private:
  using Frame = std::vector<Linear>;

  struct Interval {
    Value low = INT64_MIN;
    Value high = INT64_MAX;
  };
  using Bounds = std::map<Sum, Interval>;

  Formula formula(syntax::ExprId id, bool holds, const Frame& frame);
  Formula equality(const syntax::Expr& expr, bool holds, const Frame& frame);
  Formula has_a_value(syntax::ExprId domain, const Frame& frame);
  Linear linear(syntax::ExprId id, const Frame& frame);
  Linear length(const Linear& collection);
  Linear symbol(const std::vector<Value>& key);
  Value number_of(const Linear& form);
  Value number_of(const syntax::Type& type);
  /// Returns whether any value is left.
  bool narrow(Bounds& bounds, const Linear& at_most_zero) const;

  const syntax::Model& model_;
  Pacer& pacer_;
  Frame locals_;
  std::map<std::vector<Value>, Symbol> symbols_;
  std::map<Linear, Value> forms_;
  std::vector<const syntax::Type*> types_;
  Bounds given_;
  std::size_t steps_left_ = std::size_t{1} << 18;
};

}  // namespace causeq::aptc
