#include "vacuity.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "causeq/aptc/compile.hpp"
#include "causeq/base/containers.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "causeq/syntax/subterms.hpp"
#include "causeq/syntax/values.hpp"
#include "hidden_moves.hpp"
#include "visibility.hpp"

namespace causeq {
namespace {

/// What is wrong with a question, and how to put it.
struct Advice {
  std::string reason;
  std::string remedy;
};

/// Such as " on line 3". Empty for a term on the command line.
std::string place_of(const syntax::Model& model, syntax::TermId term) {
  const syntax::Position position = model.terms[term].position;
  const std::uint32_t line = model.line(position);
  if (line == 0) return {};
  if (position.source == syntax::kModelFile) return fmt::format(" on line {}", line);
  return fmt::format(" on line {} of {}", line, model.sources[position.source].name);
}

Advice advice_on(const syntax::Model& model, const Concealment& concealment) {
  using enum Concealment::Kind;
  const std::string& action = model.actions[concealment.action].name;
  const std::string result = concealment.result == kNo<syntax::ActionId> ? "" : model.actions[concealment.result].name;
  const std::string place = concealment.term == kNo<syntax::TermId> ? "" : place_of(model, concealment.term);
  switch (concealment.kind) {
    case kHide:
      return {fmt::format("`hide`{} makes `{}` silent", place, action),
              fmt::format("take `{}` out of that `hide`, or ask about the term inside it", action)};
    case kShow:
      return {fmt::format("`show`{} makes `{}` silent", place, action),
              fmt::format("add `{}` to that `show`, or ask about the term inside it", action)};
    case kRename:
      return {fmt::format("`rename`{} turns `{}` into `{}`", place, action, result),
              fmt::format("ask about `{}`, or about the term inside that `rename`", result)};
    case kUnless:
      return {fmt::format("`unless`{} makes `{}` silent", place, action), "ask about the first term of that `unless`"};
    case kComm: {
      const bool blocks = model.terms[concealment.term].form == syntax::Form::kBlock;
      return {fmt::format("`{}`{} lets `{}` happen only in a `comm`, which shows as `{}`", blocks ? "block" : "|",
                          place, action, result),
              fmt::format("ask about `{}`", result)};
    }
    case kOpen: {
      const std::string& actor = model.processes[model.terms[concealment.term].process].name;
      return {fmt::format("`open` does not start `{}`, the actor from which `{}` would come", actor, action),
              fmt::format("leave out `open`, or ask about `{}` itself", actor)};
    }
    case kHideOption: break;
  }
  return {fmt::format("`--hide` makes `{}` silent", action),
          fmt::format("take `{}` out of `--hide`: a property needs no hiding to be quick", action)};
}

bool may_assign(const syntax::Model& model, const syntax::Assignment& assignment, syntax::VariableId variable) {
  const syntax::Expr& target = model.exprs[assignment.variable];
  if (target.op == syntax::Op::kVariable) return target.value == index(variable);
  const syntax::VariableFamily& family = model.families[static_cast<syntax::FamilyId>(target.value)];
  return family.first <= variable && index(variable) - index(family.first) < syntax::tuple_count(family.parameters);
}

class VacuityCheck {
 public:
  VacuityCheck(const syntax::Model& model, syntax::TermId term, const syntax::StatedProperty& property,
               const SystemOptions& options, Budget& budget)
      : model_(model), term_(term), property_(property), options_(options), budget_(budget) {}

  void run() && {
    using enum Property::Kind;
    if (property_.kind >= kNever && property_.condition == kNo<syntax::ExprId>)
      check_set(property_.events, SetRole::kEvents);
    if (property_.kind == kIndependent || !property_.causes.empty())
      check_set(property_.causes, property_.kind == kIndependent ? SetRole::kEvents : SetRole::kCauses);
    for (const auto& [set, role] : asked_sets(model_, property_)) check_set(model_.asked_sets[set].patterns, role);
    if (property_.kind == kAlways && options_.open) check_writers();
  }

 private:
  [[nodiscard]] Diagnostic at_term(std::string message, std::vector<std::string> notes) const {
    Diagnostic diagnostic = model_.diagnostic(model_.terms[term_].position, std::move(message));
    diagnostic.notes = std::move(notes);
    return diagnostic;
  }

  [[noreturn]] void refuse(SetRole role, const Advice& advice) const {
    throw InputError(at_term(vacuity_message(property_.kind, property_.text, role, advice.reason), {advice.remedy}));
  }

  /// An argument that a quantifier gives counts as any.
  void check_set(std::vector<syntax::Pattern> set, SetRole role) {
    if (set.empty()) {
      const Diagnostic error = empty_set_error(property_.kind, property_.text, role);
      throw InputError(at_term(error.message, error.notes));
    }
    const auto is_local = [&](syntax::ExprId part) { return model_.exprs[part].op == syntax::Op::kLocal; };
    for (syntax::Pattern& member : set) {
      for (syntax::ExprId& argument : member.arguments) {
        if (argument != kNo<syntax::ExprId> && std::ranges::any_of(model_.parts_of(argument), is_local))
          argument = kNo<syntax::ExprId>;
      }
    }
    const EventPatterns labels = syntax::patterns_of(model_, {.patterns = set}, {});
    assert(set.size() == labels.size());
    std::vector<syntax::TermId> shown_by;
    std::optional<Concealment> of_a_whole_member;
    std::optional<Concealment> concealment;
    for (std::size_t i = 0; i < set.size(); ++i) {
      budget_.poll();
      Visibility visibility = visibility_of(model_, term_, set[i], options_, budget_);
      // The text leaves it open, as in `hide({work(i)}, work(i))`.
      if (visibility.concealment && !visibility.shown_by.empty() && hides_all(system(), labels[i], budget_))
        visibility.shown_by.clear();
      append(shown_by, visibility.shown_by);
      if (!concealment) concealment = visibility.concealment;
      if (!of_a_whole_member && visibility.shown_by.empty()) of_a_whole_member = visibility.concealment;
    }
    if (!concealment) return;
    Advice advice = advice_on(model_, of_a_whole_member.value_or(*concealment));
    if (shown_by.empty()) refuse(role, advice);
    if (of_a_whole_member)
      throw InputError(at_term(unmatched_member_message(property_.text, role, advice.reason), {advice.remedy}));
    if (property_.kind != Property::Kind::kExclusive || may_be_concurrent(model_, term_, shown_by, budget_)) return;
    advice.reason += ", and no two of the events that show can run side by side";
    refuse(role, advice);
  }

  /// Not that of the check, whose places are numbered in the order in which it meets them.
  System& system() {
    if (!system_) system_.emplace(aptc::compile(model_, term_, options_, budget_));
    return *system_;
  }

  void check_writers() const {
    std::vector<syntax::VariableId> read;
    syntax::add_variables(model_, property_.condition, {}, read);
    make_set(read);
    Pacer pacer(budget_);
    const auto writes = [&](syntax::TermId part) {
      return std::ranges::any_of(model_.terms[part].assignments, [&](const syntax::Assignment& assignment) {
        pacer.step(read.size());
        return std::ranges::any_of(read, [&](syntax::VariableId each) { return may_assign(model_, assignment, each); });
      });
    };
    if (std::ranges::any_of(subterms(model_, term_, syntax::Bodies::kCalled, &budget_), writes)) return;
    const std::vector<syntax::TermId> parts = subterms(model_, term_, syntax::Bodies::kCalledOrCreated, &budget_);
    const auto writer = std::ranges::find_if(parts, writes);
    if (writer == parts.end()) return;
    throw InputError(at_term(fmt::format("`{}` would test only the initial values, since `open` does not start the "
                                         "actor that changes them{}",
                                         property_.text, place_of(model_, *writer)),
                             {"leave out `open`, or ask about that actor itself"}));
  }

  const syntax::Model& model_;
  syntax::TermId term_;
  const syntax::StatedProperty& property_;
  const SystemOptions& options_;
  Budget& budget_;
  std::optional<System> system_;
};

}  // namespace

void refuse_vacuous(const syntax::Model& model, syntax::TermId term, const syntax::StatedProperty& property,
                    const SystemOptions& options, Budget& budget) {
  VacuityCheck(model, term, property, options, budget).run();
}

std::optional<std::string> why_not_shown(const syntax::Model& model, syntax::TermId term, syntax::ActionId action,
                                         const SystemOptions& options, Budget& budget) {
  const Visibility visibility = visibility_of(model, term, {action}, options, budget);
  if (!visibility.concealment || !visibility.shown_by.empty()) return std::nullopt;
  return advice_on(model, *visibility.concealment).reason;
}

std::vector<std::pair<syntax::AskedSetId, SetRole>> asked_sets(const syntax::Model& model,
                                                               const syntax::StatedProperty& property) {
  std::vector<std::pair<syntax::AskedSetId, SetRole>> sets;
  if (property.condition == kNo<syntax::ExprId>) return sets;
  for (const syntax::ExprId part : model.parts_of(property.condition)) {
    const syntax::Expr& expr = model.exprs[part];
    if (expr.op == syntax::Op::kEvents || expr.op == syntax::Op::kEnabled)
      sets.emplace_back(static_cast<syntax::AskedSetId>(expr.value), SetRole::kAtom);
  }
  for (const syntax::StatedAssumption& assumption : property.fairness.assumptions) {
    if (property.kind == Property::Kind::kTemporal && assumption.set != kNo<syntax::AskedSetId>)
      sets.emplace_back(assumption.set, SetRole::kAssumed);
  }
  return sets;
}

std::string vacuity_message(Property::Kind kind, std::string_view text, SetRole role, std::string_view reason) {
  if (role >= SetRole::kAtom) return unmatched_member_message(text, role, reason);
  const bool asks_for_it = kind == Property::Kind::kReaches || kind == Property::Kind::kAlwaysPossible;
  const std::string_view outcome = role == SetRole::kCauses ? "find a cause" : asks_for_it ? "hold" : "fail";
  return fmt::format("`{}` cannot {}, since {}", text, outcome, reason);
}

std::string unmatched_member_message(std::string_view text, SetRole role, std::string_view reason) {
  return fmt::format("{} `{}` matches nothing, since {}", role == SetRole::kAssumed ? "an assumption for" : "a part of",
                     text, reason);
}

Diagnostic empty_set_error(Property::Kind kind, std::string_view text, SetRole role) {
  return {.message = vacuity_message(kind, text, role, "its set of events is empty"),
          .notes = {"name the events in question, as in `{a, put(1, _)}`"}};
}

}  // namespace causeq
