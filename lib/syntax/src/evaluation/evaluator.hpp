// One evaluation of one expression.
#pragma once

#include <boost/container/small_vector.hpp>

#include "causeq/base/function_ref.hpp"
#include "causeq/syntax/evaluate.hpp"

namespace causeq::syntax {

/// What recurses is kept small, and the rest out of line, since a recursive function may go thousands of levels deep.
class Evaluator {
 public:
  Evaluator(const Model& model, const Environment& environment)
      : model_(model),
        store_(*model.store),
        variables_(environment.variables),
        self_(environment.self),
        inspector_(environment.inspector),
        trail_(environment.trail),
        locals_(environment.locals.begin(), environment.locals.end()) {}

  // evaluate.cpp
  Value value(ExprId id);
  Value value_in(ExprId id, const Type& type, std::string_view owner);
  VariableId variable(const Expr& expr);

  // evaluate_binders.cpp
  /// Stops, and returns false, as soon as `visit` does.
  bool for_each_value(ExprId domain, FunctionRef<bool(Value)> visit);
  bool is_among(Value wanted, ExprId domain);
  void add_variables(ExprId id, std::vector<VariableId>& variables);

  // evaluate_observers.cpp
  EventPatterns patterns_of(const AskedSet& set);

 private:
  using Items = std::span<const Value>;
  using NewItems = boost::container::small_vector<Value, 16>;

  // evaluate.cpp: scalars and functions
  Value read(VariableId variable) {
    ++readings_;
    if (trail_ != nullptr) trail_->note(variable);
    return variables_[index(variable)];
  }
  Value compute(const Expr& expr);
  Value call(const Expr& expr);
  Value remembered_call(const Expr& expr, Items arguments);
  Value enter(const Expr& call, Items arguments);
  std::uint64_t tuple_number(const Expr& expr, std::span<const Type> types, std::string_view owner);
  [[nodiscard]] Value arithmetic(const Expr& expr, Value left, Value right) const;
  void require(const Expr& expr, Value given, const Type& type, std::string_view owner) const;
  void spend(const Expr& expr, std::uint64_t steps);
  /// Counts operators and the items that they go through.
  void pace(std::uint64_t work) const {
    if ((work_ += work) >= kWorkPerPoll) poll();
  }
  void poll() const;
  [[noreturn]] void fail(const Expr& expr, std::string_view message) const;
  [[noreturn]] void refuse(const Expr& expr, std::string_view message) const;
  [[noreturn]] void fail_too_deep(const Expr& expr) const;

  // evaluate_structures.cpp
  Value structured(const Expr& expr);
  Value construct(const Expr& expr);
  Value apply(const Expr& expr, std::span<const Value> operands);
  [[nodiscard]] Value field(const Expr& expr, Value record) const;
  [[nodiscard]] std::size_t position(const Expr& expr, Items items, Value key) const;
  [[nodiscard]] bool has(const Type& collection, Items items, Value wanted) const;
  Value aggregate(const Expr& expr, Items items);
  Value combine_sets(const Expr& expr, Items left, Items right);
  /// The value of the type of `expr` with these items, in any order if it is a set.
  Value collect(const Expr& expr, Items given);
  /// The same, for items that are in order.
  Value make(const Expr& expr, Items items);

  // evaluate_binders.cpp
  Value bound(const Expr& expr);
  bool for_each_binding(const Expr& expr, std::size_t operand, std::size_t local, FunctionRef<bool()> visit);
  void add_variables_under(const Expr& expr, std::size_t operand, std::size_t local,
                           std::vector<VariableId>& variables);
  void add_variables_of_call(const Expr& call, std::vector<VariableId>& variables);
  void add_family(const Expr& indexed, std::vector<VariableId>& variables);
  [[nodiscard]] bool has_known_operands(const Expr& expr) const;
  void bind(std::size_t local, Value value);
  void unless_faulty(FunctionRef<void()> work);

  // evaluate_observers.cpp
  Value observe(const Expr& expr);

  [[nodiscard]] const Type& operand_type(const Expr& expr, std::size_t i) const {
    return model_.exprs[expr.operands[i]].type;
  }

  /// An evaluation with less work than this never polls, so it can still help to explain a result when time is up.
  static constexpr std::uint64_t kWorkPerPoll = 1 << 13;

  const Model& model_;
  data::Store& store_;
  std::span<const Value> variables_;
  Value self_;
  Inspector* inspector_;
  data::Trail* trail_;
  boost::container::small_vector<Value, 16> locals_;
  std::size_t frame_ = 0;  ///< where the locals of the present call start
  std::uint32_t calls_ = 0;
  std::uint32_t depth_ = 0;
  std::uint64_t steps_ = 0;
  std::uint64_t readings_ = 0;  ///< of anything but locals
  mutable std::uint64_t work_ = 0;
};

}  // namespace causeq::syntax
