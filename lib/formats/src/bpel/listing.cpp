#include "listing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>

#include "causeq/base/containers.hpp"

namespace causeq::bpel {
namespace {

using Form = Term::Form;

constexpr std::size_t kIndent = 2;
constexpr std::size_t kWidestIndent = 80;
constexpr std::size_t kCommentColumn = 60;

/// The operators are associative, and `eps` is the unit of all but choice.
Term chained(Form form, Terms operands) {
  Term all{form};
  for (Term& operand : operands) {
    if (operand.form == form) {
      move_all(all.operands, std::move(operand.operands));
    } else if (form == Form::kChoice || !operand.is_eps()) {
      all.operands.push_back(std::move(operand));
    }
  }
  if (all.operands.size() < 2) return all.operands.empty() ? Term{} : std::move(all.operands.front());
  all.place = all.operands.front().place;
  return all;
}

}  // namespace

Term atom(std::string text, Place place, std::string comment) {
  return {Form::kAtom, std::move(text), {}, place, std::move(comment)};
}

Term applied(std::string opening, Place place, Terms operands) {
  return {Form::kOperator, std::move(opening), std::move(operands), place};
}

Term sequence(Terms operands) { return chained(Form::kSequence, std::move(operands)); }
Term merge(Terms operands) { return chained(Form::kMerge, std::move(operands)); }

Term choice(Terms operands) {
  assert(!operands.empty());
  return chained(Form::kChoice, std::move(operands));
}

std::string in_parentheses(const std::vector<std::string>& items) {
  return items.empty() ? "" : fmt::format("({})", fmt::join(items, ", "));
}

void Listing::add(std::string text, Place place) {
  budget_.poll();
  lines_.push_back({std::move(text), place});
}

void Listing::define(const std::string& name, const Term& body, Place place) {
  add(fmt::format("\nproc {} =", name), place);
  write(body, kIndent);
  lines_.back().text += ';';
}

void Listing::start_line(std::string_view text, Place place, std::size_t indent) {
  add(fmt::format("{:{}}{}", "", std::min(indent, kWidestIndent), text), place);
}

// `||` and `+` stand on lines of their own, one level further out than their operands.
void Listing::write(const Term& term, std::size_t indent) {
  if (term.is_eps()) return start_line("eps", lines_.back().place, indent);
  if (term.form == Form::kOperator) return write_enclosed(term.text, term.operands, term.place, indent);
  if (term.form == Form::kAtom) {
    start_line(term.text, term.place, indent);
    lines_.back().comment = term.comment;
  }
  for (const Term& operand : term.operands) {
    if (&operand != &term.operands.front() && term.form == Form::kSequence) {
      lines_.back().text += " .";
    } else if (&operand != &term.operands.front()) {
      start_line(term.form == Form::kMerge ? "||" : "+", term.place, indent - kIndent);
    }
    if (operand.form == Form::kMerge || operand.form == Form::kChoice) {
      write_enclosed("(", {&operand, 1}, operand.place, indent);
    } else {
      write(operand, indent);
    }
  }
}

void Listing::write_enclosed(std::string_view opening, std::span<const Term> operands, Place place,
                             std::size_t indent) {
  start_line(opening, place, indent);
  for (const Term& operand : operands) {
    if (&operand != &operands.front()) start_line(",", place, indent);
    write(operand, indent + kIndent);
  }
  start_line(")", place, indent);
}

syntax::Translation Listing::finish() const {
  syntax::Translation translation;
  for (const Line& line : lines_) {
    budget_.poll();
    translation.marks.push_back({translation.text.size(), line.place.offset});
    translation.text +=
        line.comment.empty() ? line.text : fmt::format("{:{}}  // {}", line.text, kCommentColumn - 2, line.comment);
    translation.text += '\n';
  }
  return translation;
}

}  // namespace causeq::bpel
