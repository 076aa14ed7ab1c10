#include "linear_signature.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "causeq/base/errors.hpp"

namespace causeq::linear {
namespace {

constexpr int kMaxDepth = 8;

bool skip(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

/// Which characters beyond ASCII are letters is left to the parser, which reads the result.
std::string take_name(std::string_view& text) {
  const auto letter = [](unsigned char c) { return c >= 0x80 || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); };
  if (text.empty() || !letter(text.front())) return {};
  std::string name(text.begin(), std::find_if_not(text.begin(), text.end(), [&](char c) {
                     return letter(c) || c == '\'' || (c >= '0' && c <= '9');
                   }));
  text.remove_prefix(name.size());
  return name;
}

/// Only as numbers print: `007` would read back as another label.
std::optional<std::int64_t> take_number(std::string_view& text) {
  std::int64_t number = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), number).ec != std::errc{}) return std::nullopt;
  return skip(text, std::to_string(number)) ? std::optional(number) : std::nullopt;
}

}  // namespace

void refuse(const std::string& cause) {
  throw InputError(Diagnostic{.message = "cannot write a linear specification: " + cause,
                              .notes = {"an `.aut` file can hold any graph"}});
}

void Signature::add(std::string_view label) {
  std::string_view rest = label;
  const bool mail = label.find_first_of("!?") != std::string_view::npos;
  has_mail_ |= mail;
  const bool read = mail ? read_application(rest, Role::kAddress, 0) && (skip(rest, "!") || skip(rest, "?")) &&
                               read_application(rest, Role::kMessage, 0)
                         : read_application(rest, Role::kAction, 0).has_value();
  if (!read || !rest.empty()) refuse(fmt::format("no event of a model has the label `{}`", label));
}

std::optional<std::string> Signature::read_application(std::string_view& text, Role role, int depth) {
  std::string name = take_name(text);
  if (name.empty() || depth > kMaxDepth) return std::nullopt;
  std::vector<Parameter> arguments;
  if (skip(text, "(")) {
    do {
      if (!read_argument(text, arguments.emplace_back(), depth)) return std::nullopt;
    } while (skip(text, ", "));
    if (!skip(text, ")")) return std::nullopt;
  }
  declare(name, role == Role::kValue && !arguments.empty() ? Role::kAddress : role, arguments);
  return name;
}

bool Signature::read_argument(std::string_view& text, Parameter& parameter, int depth) {
  if (const auto number = take_number(text)) {
    parameter.range = {*number, *number};
    return true;
  }
  std::string_view rest = text;
  if (const std::string word = take_name(rest); word == "true" || word == "false") {
    text = rest;
    parameter.truth = true;
    return true;
  }
  const auto name = read_application(text, Role::kValue, depth + 1);
  if (name) parameter.names.insert(*name);
  return name.has_value();
}

void Signature::declare(const std::string& name, Role role, const std::vector<Parameter>& arguments) {
  Symbol& symbol = symbols_.try_emplace(name, Symbol{role, arguments}).first->second;
  const bool both_arguments = symbol.role >= Role::kAddress && role >= Role::kAddress;
  if ((symbol.role != role && !both_arguments) || symbol.parameters.size() != arguments.size()) {
    refuse(fmt::format("the labels use `{}` in two ways", name));
  }
  symbol.role = std::min(symbol.role, role);
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    Parameter& known = symbol.parameters[i];
    known.truth |= arguments[i].truth;
    known.names.insert(arguments[i].names.begin(), arguments[i].names.end());
    if (const auto seen = arguments[i].range) {
      const auto [low, high] = known.range.value_or(*seen);
      known.range = {std::min(low, seen->first), std::max(high, seen->second)};
    }
  }
}

bool Signature::holds_addresses(const Parameter& parameter) const {
  return std::any_of(parameter.names.begin(), parameter.names.end(),
                     [&](const std::string& name) { return symbols_.at(name).role == Role::kAddress; });
}

void Signature::find_addresses() {
  for (bool changed = true; changed;) {
    changed = false;
    for (const auto& [owner, symbol] : symbols_) {
      for (const Parameter& parameter : symbol.parameters) {
        if (!holds_addresses(parameter)) continue;
        for (const std::string& name : parameter.names) {
          changed |= std::exchange(symbols_.at(name).role, Role::kAddress) != Role::kAddress;
        }
      }
    }
  }
}

std::string Signature::type_of(const std::string& owner, const Parameter& parameter) const {
  if (int{parameter.range.has_value()} + int{parameter.truth} + int{!parameter.names.empty()} > 1) {
    refuse(fmt::format("one parameter of `{}` has arguments of two types", owner));
  }
  if (parameter.range) return fmt::format("{}..{}", parameter.range->first, parameter.range->second);
  if (parameter.truth) return "Bool";
  return holds_addresses(parameter) ? "Address" : fresh_prefix("Data");
}

std::string Signature::list(Role role) const {
  std::string text;
  for (const auto& [name, symbol] : symbols_) {
    if (symbol.role != role) continue;
    text += text.empty() ? name : ", " + name;
    for (const Parameter& parameter : symbol.parameters) {
      text += (&parameter == &symbol.parameters.front() ? "(" : ", ") + type_of(name, parameter);
    }
    if (!symbol.parameters.empty()) text += ')';
  }
  return text;
}

std::string Signature::declarations() {
  find_addresses();
  std::string text;
  if (const std::string values = list(Role::kValue); !values.empty()) {
    text += fmt::format("type {} = {{{}}};\n", fresh_prefix("Data"), values);
  }
  for (const auto& [role, keyword] :
       {std::pair{Role::kAction, "act"}, std::pair{Role::kMessage, "message"}, std::pair{Role::kAddress, "mailbox"}}) {
    if (const std::string names = list(role); !names.empty()) text += fmt::format("{} {};\n", keyword, names);
  }
  return text;
}

std::string Signature::fresh_prefix(std::string stem) const {
  for (;; stem += '_') {
    const auto next = symbols_.lower_bound(stem);
    if (next == symbols_.end() || !next->first.starts_with(stem)) return stem;
  }
}

}  // namespace causeq::linear
