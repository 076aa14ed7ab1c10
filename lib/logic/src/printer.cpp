#include <fmt/core.h>

#include "causeq/logic/text.hpp"
#include "scanner.hpp"

namespace causeq::logic {
namespace {

/// A shared part with no more operators than this is easier to read twice than under a name.
constexpr std::uint32_t kSmall = 3;
/// A part that would lie in more parentheses than this gets a name. This also bounds the printer's recursion.
constexpr std::uint32_t kDeep = 12;

std::string name_text(Name name) { return fmt::format("e{}", index(name) + std::uint64_t{1}); }

void append_names(std::string& out, std::string_view lead, const std::vector<Name>& names) {
  for (const Name name : names) {
    out.append(lead).append(name_text(name));
    lead = " and ";
  }
}

std::string move_text(const Modality& modality, const std::set<std::string>& quoted) {
  if (modality.reach == Reach::kWeak && modality.is_silent()) return "";
  std::string out;
  for (const Pattern& event : modality.events) {
    if (!out.empty()) out += modality.shape == Shape::kStep ? " | " : "; ";
    if (event.name != kNo<Name>) out.append(name_text(event.name)).append(": ");
    out += quoted.contains(event.action) ? quoted_action_text(event.action) : action_text(event.action);
    append_names(out, ", caused by ", event.caused_by);
    append_names(out, ", concurrent with ", event.concurrent_with);
  }
  return modality.shape == Shape::kPomset ? "{" + out + "}" : out;
}

class Printer {
 public:
  Printer(const Formulas& formulas, FormulaId root, const std::set<std::string>& quoted, Budget* budget)
      : formulas_(formulas), root_(root), quoted_(quoted), pacer_(budget), number_(index(root) + 1, 0) {}

  std::string print() && {
    const std::vector<FormulaId> named = choose_named_parts();
    for (const FormulaId part : named) {
      out_ += fmt::format("{} F{} = ", part == named.front() ? "let" : ",", number_[part]);
      write(part, false, part);
    }
    if (!named.empty()) out_ += " in ";
    write(root_, false, root_);
    return std::move(out_);
  }

 private:
  using Counts = IdVector<FormulaId, std::uint32_t, LargeVector<std::uint32_t>>;

  [[nodiscard]] bool is_infix(FormulaId formula) const {
    return formulas_.kind(formula) == Kind::kAnd ||
           (formulas_.kind(formula) == Kind::kModal && formulas_.modality(formula).reach == Reach::kUntil);
  }

  const std::string& text_of(FormulaId modal) {
    const auto [entry, added] = moves_.try_emplace(formulas_.modality_id(modal));
    if (added) entry->second = move_text(formulas_.modality(modal), quoted_);
    return entry->second;
  }

  /// Negations are never named, so that they can be printed as boxes and disjunctions.
  [[nodiscard]] FormulaId positive(FormulaId formula) const {
    return formulas_.kind(formula) == Kind::kNot ? formulas_.body(formula) : formula;
  }

  std::vector<FormulaId> choose_named_parts() {
    LargeVector<FormulaId> parts = formulas_.parts(root_);
    std::erase_if(parts, [&](FormulaId part) { return part == Formulas::kTrue || positive(part) != part; });
    Counts uses(number_.size(), 0);
    for (const FormulaId part : parts) {
      for (const FormulaId operand : formulas_.operands(part)) ++uses[positive(operand)];
    }
    Counts size(number_.size(), 0);
    Counts nesting(number_.size(), 0);
    std::vector<FormulaId> named;
    for (const FormulaId part : parts) {
      pacer_.step();
      size[part] = 1;
      for (const FormulaId operand : formulas_.operands(part)) {
        size[part] = std::min(kSmall + 1, size[part] + size[positive(operand)]);
        nesting[part] = std::max(nesting[part], nesting[positive(operand)] + (is_infix(part) ? 1 : 0));
      }
      if ((uses[part] > 1 && size[part] > kSmall) || (uses[part] > 0 && nesting[part] >= kDeep)) {
        named.push_back(part);
        number_[part] = static_cast<std::uint32_t>(named.size());
        size[part] = 1;
        nesting[part] = 0;
      }
    }
    return named;
  }

  /// Writes `formula`, or its negation. `whole` is the part being defined, which needs no name and no parentheses.
  void write(FormulaId formula, bool negated, FormulaId whole = kNo<FormulaId>) {
    for (;; formula = formulas_.body(formula)) {
      pacer_.step();
      if (formulas_.kind(formula) == Kind::kNot) {
        negated = !negated;
        if (whole == formula) whole = formulas_.body(formula);
      } else if (formula == Formulas::kTrue) {
        out_ += negated ? "false" : "true";
        return;
      } else if (number_[formula] != 0 && formula != whole) {
        out_ += fmt::format("{}F{}", negated ? "!" : "", number_[formula]);
        return;
      } else if (is_infix(formula)) {
        write_infix(formula, negated, formula != whole);
        return;
      } else {
        negated = write_prefix(formula, negated);
      }
    }
  }

  /// Returns whether the body is to be negated, as it is after a box.
  bool write_prefix(FormulaId formula, bool negated) {
    const Modality& modality = formulas_.modality(formula);
    const bool has_box = !modality.events.empty() && modality.shape != Shape::kUndo && modality.reach != Reach::kNow;
    const bool box = negated && has_box;
    if (negated && !box) out_ += '!';
    if (modality.shape == Shape::kDiverges) {
      out_ += "diverges ";
    } else if (modality.shape == Shape::kUndo) {
      out_ += fmt::format("undo {} ", name_text(modality.events[0].name));
    } else {
      const std::size_t brackets = modality.reach == Reach::kWeak ? 2 : 1;
      if (modality.reach == Reach::kNow) out_ += "now ";
      out_.append(brackets, box ? '[' : '<').append(text_of(formula)).append(brackets, box ? ']' : '>');
    }
    return box;
  }

  void write_infix(FormulaId formula, bool negated, bool enclosed) {
    const bool is_until = formulas_.kind(formula) == Kind::kModal;
    if (is_until && negated) out_ += '!';
    enclosed = enclosed || (is_until && negated);
    if (enclosed) out_ += '(';
    if (is_until) {
      write(formulas_.guard(formula), false);
      out_ += fmt::format(" until <{}> ", text_of(formula));
      write(formulas_.body(formula), false);
    } else {
      std::string_view separator;
      for (const FormulaId operand : formulas_.operands(formula)) {
        out_ += separator;
        separator = negated ? " || " : " && ";
        write(operand, negated);
      }
    }
    if (enclosed) out_ += ')';
  }

  const Formulas& formulas_;
  FormulaId root_;
  const std::set<std::string>& quoted_;
  Pacer pacer_;
  Counts number_;  ///< of its name; 0 if it has none
  std::map<ModalityId, std::string> moves_;
  std::string out_;
};

}  // namespace

std::string action_text(const std::string& action) {
  std::string bare;
  const bool can_be_bare = !action.empty() && read_bare_action(action, bare) == action.size() && bare == action;
  return can_be_bare ? action : quoted_action_text(action);
}

std::string quoted_action_text(std::string_view action) {
  std::string quoted = "\"";
  for (const char c : action) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c;
  }
  return quoted + '"';
}

std::string print_formula(const Formulas& formulas, FormulaId formula, Budget* budget,
                          const std::set<std::string>& quoted) {
  return Printer(formulas, formula, quoted, budget).print();
}

}  // namespace causeq::logic
