#include "causeq/run/formula_labels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <unordered_set>

#include "causeq/graph/operations.hpp"
#include "causeq/logic/text.hpp"
#include "model_labels.hpp"
#include "near_misses.hpp"
#include "vacuity.hpp"

namespace causeq {
namespace {

/// Judges the labels of formulas for one operand. Its diagnostics have no place yet.
class LabelCheck {
 public:
  LabelCheck(Operand& operand, Budget& budget) : alphabet_(operand.alphabet()), budget_(budget) {
    if (alphabet_.model != nullptr) {
      declared_.emplace(*alphabet_.model, budget);
      return;
    }
    actions_ = alphabet_.actions(operand.side(budget).system(), budget);
    Pacer pacer(budget);
    for (const std::string_view action : actions_) {
      pacer.step();
      present_.insert(action);
    }
  }

  std::optional<Diagnostic> error(const logic::Mention& mention) {
    budget_.poll();
    if (mention.action == "tau" || present_.contains(mention.action)) return std::nullopt;
    const auto hides = [&](const std::string& name) { return is_named(mention.action, name); };
    // Termination is no action of a model, so there it cannot be hidden.
    if (declared_ && mention.action == "Terminate") return std::nullopt;
    if (std::ranges::any_of(declared_ ? alphabet_.options.hidden : alphabet_.hidden, hides)) {
      return Diagnostic{.message = fmt::format("no event is `{}`, since `--hide` makes it silent", mention.action),
                        .notes = {"take it out of `--hide`"}};
    }
    if (declared_) return declared_->fault_of(mention.action);
    if (!near_misses_) near_misses_.emplace(actions_, alphabet_, budget_);
    std::optional<std::string_view> near = near_misses_->in_other_form(mention);
    if (!near) near = near_misses_->in_other_spelling(mention);
    if (!near || *near == mention.action) return std::nullopt;
    return Diagnostic{.message = fmt::format("no label is `{}`, but `{}` nearly is", mention.action, *near),
                      .notes = {fmt::format("for that label, write `{}`", logic::action_text(std::string(*near)))}};
  }

  /// For a label without an error: why no event has it, if that is so.
  [[nodiscard]] std::optional<std::string> warning(const std::string& label) const {
    std::optional<std::string> reason;
    if (declared_) {
      const syntax::ActionId action = declared_->action_of(label);
      if (action != kNo<syntax::ActionId>)
        reason = why_not_shown(*alphabet_.model, alphabet_.term, action, alphabet_.options, budget_);
    } else if (!present_.contains(label)) {
      reason = std::ranges::count(alphabet_.silent, label) != 0 ? "the file makes that transition silent"
                                                                : "the file has no such label";
    }
    return reason ? std::optional(fmt::format("no event is `{}`, since {}", label, *reason)) : std::nullopt;
  }

 private:
  const Alphabet& alphabet_;
  Budget& budget_;
  std::optional<ModelLabels> declared_;
  // Of a graph or a net.
  std::vector<std::string_view> actions_;
  std::unordered_set<std::string_view> present_;
  std::optional<NearMisses> near_misses_;
};

/// The first mention of each label, bare and in quotes.
std::vector<logic::Mention> first_mentions(std::string_view formula, Budget& budget) {
  std::vector<logic::Mention> mentions = logic::mentions_in_formula(formula, &budget);
  std::array<std::unordered_set<std::string>, 2> seen;
  Pacer pacer(budget);
  std::erase_if(mentions, [&](const logic::Mention& each) {
    pacer.step();
    return !seen[each.is_quoted ? 1 : 0].insert(each.action).second;
  });
  return mentions;
}

}  // namespace

std::vector<Diagnostic> check_labels(std::string_view formula, Operand& operand, Budget& budget) {
  constexpr std::size_t kMostWarnings = 10;
  const std::vector<logic::Mention> mentions = first_mentions(formula, budget);
  // This throws the limit that has stopped the reading of the operand, if one has.
  std::ignore = operand.side(budget);
  LabelCheck check(operand, budget);
  std::vector<Diagnostic> warnings;
  for (const logic::Mention& mention : mentions) {
    const auto placed = [&](const std::string& message, std::vector<std::string> notes) {
      return logic::diagnostic_in(formula, "<formula>", mention.position, message, std::move(notes));
    };
    std::optional<Diagnostic> error = check.error(mention);
    if (mention.is_quoted) {
      // It may be from a witness. But a graph or a net may have a label that can only be written so.
      if (error && operand.alphabet().model == nullptr && warnings.size() < kMostWarnings)
        warnings.push_back(placed(error->message, error->notes));
      continue;
    }
    if (error) {
      error->notes.push_back(fmt::format("to ask about a label that only another system has, put it in quotes: `{}`",
                                         logic::quoted_action_text(mention.action)));
      throw InputError(placed(error->message, error->notes));
    }
    if (warnings.size() == kMostWarnings) continue;
    if (const std::optional<std::string> warning = check.warning(mention.action))
      warnings.push_back(placed(*warning, {}));
  }
  return warnings;
}

void fit_witness(Decision& decision, Operand& left, Operand& right, Budget& budget) try {
  const syntax::Model* const model = left.alphabet().model;
  if (!decision.witness || (model != nullptr && model == right.alphabet().model)) return;
  // The verdict may have been found in the grace after a limit.
  Budget grace(grace_after(budget));
  std::string& formula = decision.witness->formula;
  LabelCheck on_the_left(left, grace);
  LabelCheck on_the_right(right, grace);
  std::set<std::string> foreign;
  for (const logic::Mention& mention : first_mentions(formula, grace)) {
    if (!mention.is_quoted && (on_the_left.error(mention) || on_the_right.error(mention)))
      foreign.insert(mention.action);
  }
  if (foreign.empty()) return;
  logic::Formulas formulas;
  const logic::FormulaId root = logic::parse_formula(formula, formulas, &grace);
  formula = logic::print_formula(formulas, root, &grace, foreign);
} catch (const LimitReached&) {
  return;  // the witness is still true, and `check_labels` says where it needs quotes
}

}  // namespace causeq
