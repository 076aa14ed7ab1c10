#include "model_labels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "causeq/base/spelling.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/report/wording.hpp"
#include "causeq/syntax/values.hpp"

namespace causeq {
namespace {

/// Where the address of a send or a receive ends, or `npos`. No value is written with these signs.
std::size_t end_of_address(std::string_view label) { return label.find_first_of("!?"); }

template <class Declarations>
Diagnostic undeclared(const std::string& name, std::string_view what, const Declarations& declarations) {
  std::vector<std::string> names;
  names.reserve(declarations.size());
  for (const auto& declaration : declarations) names.push_back(declaration.name);
  return {.message = fmt::format("`{}` is not declared as {}", name, what), .notes = did_you_mean(name, names)};
}

}  // namespace

ModelLabels::ModelLabels(const syntax::Model& model, Budget& budget) : model_(model) {
  Pacer pacer(budget);
  for (std::size_t i = 0; i < model.actions.size(); ++i) {
    pacer.step();
    actions_.emplace(model.actions[id_at<syntax::ActionId>(i)].name, id_at<syntax::ActionId>(i));
  }
}

syntax::ActionId ModelLabels::action_of(std::string_view label) const {
  const auto found = actions_.find(pattern_of(label.substr(end_of_address(label) + 1)).name);
  return found == actions_.end() ? kNo<syntax::ActionId> : found->second;
}

std::optional<Diagnostic> ModelLabels::fault_of(std::string_view label) const {
  if (label == "tau" || label == "Terminate") return std::nullopt;
  const std::size_t sign = end_of_address(label);
  const bool is_mail = sign != std::string_view::npos;
  const EventPattern written = pattern_of(label.substr(sign + 1));
  const syntax::ActionId id = action_of(label);
  if (id == kNo<syntax::ActionId>) return undeclared(written.name, is_mail ? "a message" : "an action", model_.actions);
  const syntax::Action& action = model_.actions[id];
  if (action.is_message && !is_mail) {
    return Diagnostic{.message = fmt::format("`{}` is a message, and no event", action.name),
                      .notes = {fmt::format("write a send or a receive, as in `ADDRESS!{0}` or `ADDRESS?{0}`", label)}};
  }
  if (is_mail && !action.is_message)
    return Diagnostic{.message = fmt::format("`{}` is an action, and no message", action.name)};
  if (is_mail) {
    const EventPattern address = pattern_of(label.substr(0, sign));
    const auto family = std::ranges::find(model_.addresses, address.name, &syntax::AddressFamily::name);
    if (family == model_.addresses.end()) return undeclared(address.name, "an actor or a mailbox", model_.addresses);
    if (std::optional<Diagnostic> fault = fault_of_arguments(address, family->parameters)) return fault;
  }
  return fault_of_arguments(written, action.parameters);
}

std::optional<Diagnostic> ModelLabels::fault_of_arguments(const EventPattern& written,
                                                          std::span<const syntax::Type> parameters) const {
  const std::string note = "a formula names one event, with all its values written out";
  if (written.arguments.size() != parameters.size()) {
    return Diagnostic{.message = fmt::format("`{}` takes {}, not {}", written.name,
                                             counted(parameters.size(), "argument"), written.arguments.size()),
                      .notes = {note}};
  }
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (is_value(written.arguments[i], parameters[i])) continue;
    return Diagnostic{.message = fmt::format("`{}` is no value for `{}`, which takes {}", written.arguments[i],
                                             written.name, syntax::show_type(model_, parameters[i])),
                      .notes = {note}};
  }
  return std::nullopt;
}

/// The reverse of `syntax::show_value`.
bool ModelLabels::is_value(std::string_view text, const syntax::Type& type) const {
  const EventPattern application = pattern_of(text);
  switch (type.sort) {
    case data::Sort::kInteger: {
      syntax::Value value = 0;
      std::from_chars(text.data(), text.data() + text.size(), value);
      return std::to_string(value) == text && model_.store->contains(type, value);
    }
    case data::Sort::kBool: return text == "true" || text == "false";
    case data::Sort::kEnum: return std::ranges::count(model_.enumerations[type.enumeration].members, text) != 0;
    case data::Sort::kAddress: {
      const auto family = std::ranges::find(model_.addresses, application.name, &syntax::AddressFamily::name);
      return family != model_.addresses.end() && !fault_of_arguments(application, family->parameters);
    }
    case data::Sort::kVariant: {
      const std::vector<data::Alternative>& alternatives = type.structure->alternatives;
      const auto alternative = std::ranges::find(alternatives, application.name, &data::Alternative::name);
      const auto fits = [&](const std::string& field, const data::Field& declared) {
        return is_value(field, declared.type);
      };
      return alternative != alternatives.end() && std::ranges::equal(application.arguments, alternative->fields, fits);
    }
    default: return is_collection(text, type);
  }
}

bool ModelLabels::is_collection(std::string_view text, const syntax::Type& type) const {
  constexpr std::string_view kArrow = " -> ";
  const std::string_view brackets = type.sort == data::Sort::kSet ? "{}" : "[]";
  if (text == brackets) return true;
  if (!text.starts_with(brackets.front()) || !text.ends_with(brackets.back())) return false;
  const auto is_item = [&](std::string_view item) {
    if (type.sort != data::Sort::kMap) return is_value(item, type.element());
    // A key may hold arrows of its own.
    for (std::size_t at = item.find(kArrow); at != std::string_view::npos; at = item.find(kArrow, at + 1)) {
      if (is_value(item.substr(0, at), type.key())) return is_value(item.substr(at + kArrow.size()), type.element());
    }
    return false;
  };
  return std::ranges::all_of(pattern_of(fmt::format("({})", text.substr(1, text.size() - 2))).arguments, is_item);
}

}  // namespace causeq
