// A WS-BPEL process, or a term over it, as an operand.
#pragma once

#include "causeq/aptc/compile.hpp"
#include "causeq/formats/bpel.hpp"
#include "causeq/run/conditions.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {

class BpelOperand {
 public:
  /// The process must have no name.
  explicit BpelOperand(const std::string& xml, const std::string& term = "Process", const SystemOptions& options = {})
      : parsed_(syntax::parse_model(translate_bpel(xml, "p.bpel", {}, budget_).source, {.terms = {term}})),
        operand_(Operand({}, [this, options](Budget& budget) {
                   return aptc::compile(parsed_.model, parsed_.terms.front(), options, budget);
                 }).with({&parsed_.model, parsed_.terms.front(), options})) {}

  [[nodiscard]] const syntax::ParsedModel& parsed() const { return parsed_; }

  /// Of its model, in which each decision is a silent choice.
  [[nodiscard]] Side& side() { return operand_.side(budget_); }

  [[nodiscard]] Decision decide(Question question, BpelOperand& right, const Criterion& criterion) {
    return start_deciding(question, Both<Operand*>{&operand_, &right.operand_}, criterion, {}, budget_).finish();
  }

  /// None if it is undecided.
  [[nodiscard]] std::optional<bool> holds(const std::string& formula) {
    try {
      return causeq::holds(operand_, formula, {}, budget_);
    } catch (const LimitReached&) {
      return std::nullopt;
    }
  }

 private:
  Budget budget_{{.max_states = 20'000}};
  syntax::ParsedModel parsed_;
  Operand operand_;
};

/// `causes` are the names of the first set of that property, and `events` those of the other or only one.
inline Property property(Property::Kind kind, const std::vector<std::string>& events = {},
                         const std::vector<std::string>& causes = {}) {
  Property result{.kind = kind, .text = std::string(Property::kWords[static_cast<std::size_t>(kind)])};
  for (const std::string& name : events) result.events.push_back({name});
  for (const std::string& name : causes) result.causes.push_back({name});
  return result;
}

}  // namespace causeq::test
