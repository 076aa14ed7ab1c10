#include "selection.hpp"

#include <algorithm>
#include <set>

#include "causeq/syntax/limits.hpp"
#include "causeq/syntax/values.hpp"

namespace causeq::aptc {
namespace {

using syntax::Form;

class ReceiveFinder {
 public:
  /// What happens on the paths into a term, from best to worst.
  enum class Start : std::uint8_t {
    kReceives,  ///< each meets a receive of the bound value, or `delta`
    kPasses,    ///< or else gets through without an event
    kOther,
  };

  /// The locals of one process, and which of them hold the bound value.
  struct Scope {
    PartialFrame frame;
    std::vector<std::size_t> holders;
  };

  ReceiveFinder(const syntax::Model& model, const StaticAnalysis& analysis, const syntax::Expr& domain, Budget& budget)
      : model_(model), analysis_(analysis), domain_(domain), budget_(budget) {}

  Start start_of(syntax::TermId id, Scope& scope, std::uint32_t depth) {
    budget_.poll();
    if (++steps_ > kMostSteps || depth > syntax::kMaxNesting) return Start::kOther;
    const syntax::Term& term = model_.terms[id];
    switch (term.form) {
      case Form::kDelta: return Start::kReceives;
      case Form::kEps: return Start::kPasses;
      case Form::kGuard:
        if (!analysis_.waits_for_mail(id) && analysis_.totality().may_fail(term.subject, &scope.frame))
          return Start::kOther;
        return scope.frame.value(term.subject) == 0 ? Start::kReceives : Start::kPasses;
      case Form::kReceive: return add_receive(term, scope) ? Start::kReceives : Start::kOther;
      case Form::kCall: return start_of_call(term, scope, depth + 1);
      case Form::kSum: return start_of_sum(term, scope, depth + 1);
      case Form::kLet: {
        Scope inner = scope;
        inner.frame.bind(term.binder, scope.frame.value(term.subject));
        if (is_held(term.subject, scope)) inner.holders.push_back(term.binder);
        return start_of(term.operands.front(), inner, depth + 1);
      }
      case Form::kSequence:
        for (const syntax::TermId operand : term.operands) {
          if (const Start start = start_of(operand, scope, depth + 1); start != Start::kPasses) return start;
        }
        return Start::kPasses;
      case Form::kChoice:
      case Form::kBlock:
      case Form::kHide:
      case Form::kShow:
      case Form::kRename: {
        Start worst = Start::kReceives;
        for (const syntax::TermId operand : term.operands) worst = std::max(worst, start_of(operand, scope, depth + 1));
        return worst;
      }
      default: return Start::kOther;
    }
  }

  std::vector<SelectingReceive> found;

 private:
  static constexpr std::size_t kMostSteps = 100'000;

  [[nodiscard]] bool is_held(syntax::ExprId id, const Scope& scope) const {
    const syntax::Expr& expr = model_.exprs[id];
    return expr.op == syntax::Op::kLocal &&
           std::ranges::count(scope.holders, static_cast<std::size_t>(expr.value)) != 0;
  }

  /// An argument that is out of range is an error even if no such message is pending. Only expanding the sum finds it.
  [[nodiscard]] bool may_be_out_of_range(const syntax::Type& parameter) const {
    return domain_.op == syntax::Op::kAll && domain_.type.sort == syntax::Sort::kInteger &&
           (domain_.type.low < parameter.low || domain_.type.high > parameter.high);
  }

  bool add_receive(const syntax::Term& term, const Scope& scope) {
    const Partial address = scope.frame.value(term.subject);
    const auto held = std::ranges::find_if(term.arguments, [&](syntax::ExprId each) { return is_held(each, scope); });
    if (!address || held == term.arguments.end()) return false;
    const std::vector<syntax::Type>& types = model_.actions[term.action].parameters;
    SelectingReceive receive{
        {*address, term.action}, static_cast<std::size_t>(held - term.arguments.begin()), term.position};
    if (may_be_out_of_range(types[receive.argument])) return false;
    for (std::size_t i = 0; i < types.size(); ++i) {
      const Partial value = receive.pattern.arguments.emplace_back(scope.frame.value(term.arguments[i]));
      const bool is_faulty =
          scope.frame.knows(term.arguments[i]) && !(value && model_.store->contains(types[i], *value));
      if (is_faulty || model_.exprs[term.arguments[i]].reads_variables) return false;
    }
    if (seen_.emplace(receive.pattern, receive.argument).second) found.push_back(std::move(receive));
    return true;
  }

  /// For an inner `sum`. The address of a receive may depend on its bound name, so if the result is bad while that is
  /// unknown, each of its values is tried.
  Start start_of_sum(const syntax::Term& term, const Scope& scope, std::uint32_t depth) {
    Scope inner = scope;
    inner.frame.bind(term.binder, std::nullopt);
    Start worst = start_of(term.operands.front(), inner, depth);
    const auto values =
        worst == Start::kOther && steps_ < kMostSteps ? scope.frame.values(term.subject, kMostSteps) : std::nullopt;
    if (!values) return worst;
    worst = Start::kReceives;
    for (auto value = values->begin(); value != values->end() && worst != Start::kOther; ++value) {
      inner.frame.bind(term.binder, *value);
      worst = std::max(worst, start_of(term.operands.front(), inner, depth));
    }
    return worst;
  }

  Start start_of_call(const syntax::Term& term, const Scope& scope, std::uint32_t depth) {
    const syntax::Process& process = model_.processes[term.process];
    std::vector<Partial> arguments;
    std::vector<std::size_t> holders;
    for (const syntax::ExprId argument : term.arguments) {
      const syntax::Type& type = process.parameters[arguments.size()];
      if (is_held(argument, scope)) holders.push_back(arguments.size());
      const Partial value = arguments.emplace_back(scope.frame.value(argument));
      if (scope.frame.knows(argument) && !(value && model_.store->contains(type, *value))) return Start::kOther;
    }
    syntax::Value self = scope.frame.self();
    if (process.address != kNo<syntax::AddressId>) {
      std::vector<syntax::Value> known;
      for (const Partial& value : std::span(arguments).first(model_.addresses[process.address].parameters.size())) {
        if (!value) return Start::kOther;
        known.push_back(*value);
      }
      self = syntax::address_of(model_, process.address, known);
    }
    Scope inner{{model_, self}, std::move(holders)};
    inner.frame.bind_all(arguments);
    inner.frame.bind_initial_state(process);
    return start_of(process.body, inner, depth);
  }

  const syntax::Model& model_;
  const StaticAnalysis& analysis_;
  const syntax::Expr& domain_;
  Budget& budget_;
  std::set<std::pair<MailPattern, std::size_t>> seen_;
  std::size_t steps_ = 0;
};

}  // namespace

std::optional<std::vector<SelectingReceive>> selecting_receives(const syntax::Model& model,
                                                                const StaticAnalysis& analysis, const syntax::Term& sum,
                                                                PartialFrame frame, Budget& budget) {
  if (model.is_empty(sum.subject) || analysis.totality().may_fail(sum.subject, &frame)) return std::nullopt;
  frame.bind(sum.binder, std::nullopt);
  ReceiveFinder finder(model, analysis, model.exprs[sum.subject], budget);
  ReceiveFinder::Scope scope{std::move(frame), {sum.binder}};
  if (finder.start_of(sum.operands.front(), scope, 0) != ReceiveFinder::Start::kReceives) return std::nullopt;
  return std::move(finder.found);
}

}  // namespace causeq::aptc
