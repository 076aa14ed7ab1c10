// Infers the shapes of the expressions that a net evaluates as it runs; see net/diagram.hpp. What is evaluated in
// making the net needs none, since it shows in the places and moves.
//
// Theorem. Let a renaming keep the fixed shapes, the ranges, the literals and the variables that are named outright.
// Then it commutes with the evaluation of each expression that has been added, and with its having a fault. A limit on
// its steps is no fault.
//
// Proof. By induction. Only order, arithmetic and positions tell scalars apart, and each fixes its shape. So does a
// list that is made in the order of a set, and a `forall` or an `exists` that may stop just before a fault.
#pragma once

#include <set>

#include "causeq/net/diagram.hpp"
#include "causeq/syntax/evaluate.hpp"

namespace causeq::aptc {

class Scalarsets {
 public:
  Scalarsets(const syntax::Model& model, net::Shapes& shapes);

  // First everything is added. Throws LimitReached where calls are nested very deeply.

  net::ShapeId add(syntax::ExprId expr);
  net::ShapeId shape_of(syntax::VariableId variable);
  /// For what reads `variable` in ways that are not known.
  void fix(syntax::VariableId variable);

  // Then it is drawn.

  /// Draws what the expressions name, and the variables of the model. Those that are not used stay fixed.
  void draw_variables(net::DataDiagram& data, net::Diagram& diagram);
  /// An expression that has been added, with the values of its locals. Closures with another `tag` get another colour.
  net::NodeId draw(syntax::Value tag, syntax::ExprId expr, const syntax::Environment& closure, net::Diagram& diagram);

 private:
  /// Holds a scalar, or the elements of a collection. It is of use only for integers and addresses.
  struct Interval {
    double low = 0;
    double high = 0;
  };
  struct Typed {
    net::ShapeId shape;
    Interval interval;
  };
  struct Local {
    Typed typed;
    const syntax::Type* type = nullptr;  ///< if it is free
  };
  using Locals = std::map<syntax::Value, Local>;
  struct Body {
    Locals locals;
    net::ShapeId result;
    bool may_fail = true;
  };
  struct Family {
    std::vector<net::ShapeId> parameters;
    net::ShapeId values;
  };

  Typed infer(syntax::ExprId id, Locals& locals);
  Typed infer_operator(const syntax::Expr& expr, std::span<const Typed> operands);
  Typed infer_arithmetic(const syntax::Expr& expr, std::span<const Typed> operands);
  Typed infer_structure(const syntax::Expr& expr, std::span<const Typed> operands);
  Typed infer_binder(const syntax::Expr& expr, Locals& locals);
  Typed infer_call(const syntax::Expr& expr, std::span<const Typed> operands);
  /// Notes that `given` is checked against `type`, and goes into `shape`.
  void pass(Typed given, const syntax::Type& type, net::ShapeId shape);
  void pass_all(std::span<const Typed> given, std::span<const syntax::Type> types, const Family& family);
  Family& family(std::map<syntax::Value, Family>& known, syntax::Value number, std::span<const syntax::Type> types);
  void link_tuple(net::NodeId node, const Family& family, std::span<const syntax::Type> types, std::uint64_t number,
                  net::Diagram& diagram);
  [[nodiscard]] Interval interval_of(const syntax::Type& type, syntax::Value value) const;
  [[nodiscard]] static Interval interval_of(const syntax::Type& type);
  [[nodiscard]] static Interval hull(Interval one, Interval other);

  const syntax::Model& model_;
  net::Shapes& shapes_;
  net::ShapeId addresses_;
  net::ShapeId numbers_;  ///< fixed, and also of truth values
  IdVector<syntax::VariableId, syntax::FamilyId> family_of_;
  std::map<syntax::Value, Family> variable_families_;
  std::map<syntax::Value, Family> address_families_;
  std::map<syntax::VariableId, net::ShapeId> single_variables_;
  std::set<syntax::VariableId> named_;
  std::vector<std::pair<const syntax::Expr*, net::ShapeId>> literals_;
  std::map<syntax::ExprId, Body> roots_;
  std::map<syntax::Value, Body> functions_;
  bool may_fail_ = false;  ///< whether anything since it was last cleared may have a fault
  std::size_t depth_ = 0;
  Pacer pacer_{model_.budget};
};

}  // namespace causeq::aptc
