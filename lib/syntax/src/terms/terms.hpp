// Terms: parsed, resolved and type-checked in one pass.
//
// These forms are written as what they stand for:
//
//   if(c, p, q)               [c] . p + [!c] . q
//   assert(c)                 if(c, tau, failure)
//   A ? M(x: T) when c . p    sum(x: T, [c] . A ? M(x) . p)
//   become(x = e)             a call with all the arguments
//   m[k] := v                 m := m[k := v]
//   sum(i: s, p)              sum(i: T, [i in s] . p), if s reads variables
//   sum(i: T, j: U, p)        sum(i: T, sum(j: U, p)), and likewise for the other binders
#pragma once

#include "../expressions/expressions.hpp"

namespace causeq::syntax {

/// Recursive descent. What does not recurse is kept out of line, so that each level of nesting takes little stack.
class TermParser {
 public:
  /// `enclosing` is the process whose body it reads. Its parameters are the first locals.
  TermParser(Cursor& in, Model& model, Scope& scope, ProcessId enclosing = kNo<ProcessId>)
      : in_(in), model_(model), scope_(scope), enclosing_(enclosing), expressions_(in, model, scope) {}

  /// Reads one term and adds it to the model. After an error the term may be malformed.
  TermId choice();

 private:
  // terms.cpp: operators
  TermId merge();
  TermId sequence();
  TermId primary();
  TermId operation(Form form);
  TermId bound(Form form, Position position);
  TermId conditional();
  TermId chain(Form form, Position position, std::vector<TermId> operands);
  TermId guard(const Typed& condition);
  TermId either(Position position, const Typed& condition, TermId then, TermId otherwise);
  TermId quantified(Form form, Position position, const Typed& domain, std::uint32_t binder, TermId body);
  [[nodiscard]] bool at_built_in(std::string_view word) const;
  void report_mixed(std::string_view first, std::string_view second) const;
  void refuse_another_term() const;

  // atoms.cpp: events and calls
  TermId atom();
  /// The symbol after the address that comes next, or nothing if none does.
  [[nodiscard]] std::string_view mail_sign() const;
  /// Appends a receive to `operands`. If it binds names, it appends their sum, over all the rest of the sequence.
  void receive(std::vector<TermId>& operands);
  std::optional<Typed> received_argument(const Token& message, const Type* wanted, std::vector<Typed>& domains);
  void named(Term& term);
  void apply_named(Term& term, Kind kind);
  void apply(Term& term, const Token& name, const Symbol* symbol);
  void assignments(Term& term);
  TermId become();
  TermId assertion();

  Cursor& in_;
  Model& model_;
  Scope& scope_;
  ProcessId enclosing_;
  ExpressionParser expressions_;
};

}  // namespace causeq::syntax
