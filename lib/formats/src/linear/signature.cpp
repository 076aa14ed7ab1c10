#include "signature.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <charconv>
#include <utility>

#include "causeq/base/errors.hpp"

namespace causeq::linear {
namespace {

constexpr int kMaxDepth = 32;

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
  declare(name, role, arguments);
  return name;
}

bool Signature::read_argument(std::string_view& text, Parameter& parameter, int depth) {
  if (const auto number = take_number(text)) {
    parameter.range = {*number, *number};
    return true;
  }
  if (text.starts_with('[') || text.starts_with('{')) return read_collection(text, parameter, depth + 1);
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

bool Signature::read_collection(std::string_view& text, Parameter& parameter, int depth) {
  const bool is_set = text.front() == '{';
  text.remove_prefix(1);
  parameter = {.collection = is_set ? Collection::kSet : Collection::kList, .parts = std::vector<Parameter>(2)};
  while (!skip(text, is_set ? "}" : "]")) {
    Parameter item;
    if (depth > kMaxDepth || (parameter.longest++ > 0 && !skip(text, ", ")) || !read_argument(text, item, depth))
      return false;
    const bool is_key = !is_set && skip(text, " -> ");
    if (is_key && parameter.longest == 1) parameter.collection = Collection::kMap;
    if (is_key != (parameter.collection == Collection::kMap)) return false;
    if (is_key) widen(parameter.parts[1], std::exchange(item, {}));
    if (is_key && !read_argument(text, item, depth)) return false;
    widen(parameter.parts[0], item);
  }
  return true;
}

void Signature::widen(Parameter& known, const Parameter& seen) {
  known.truth |= seen.truth;
  known.names.insert(seen.names.begin(), seen.names.end());
  if (seen.range) {
    const auto [low, high] = known.range.value_or(*seen.range);
    known.range = {std::min(low, seen.range->first), std::max(high, seen.range->second)};
  }
  if (seen.collection == Collection::kNone) return;
  const bool agrees = known.collection == Collection::kNone || known.collection == seen.collection;
  known.collection = agrees ? seen.collection : Collection::kSeveral;
  known.longest = std::max(known.longest, seen.longest);
  known.parts.resize(seen.parts.size());
  for (std::size_t i = 0; i < seen.parts.size(); ++i) widen(known.parts[i], seen.parts[i]);
}

void Signature::declare(const std::string& name, Role role, const std::vector<Parameter>& arguments) {
  Symbol& symbol = symbols_.try_emplace(name, Symbol{role, arguments}).first->second;
  const bool both_arguments = symbol.role >= Role::kAddress && role >= Role::kAddress;
  if ((symbol.role != role && !both_arguments) || symbol.parameters.size() != arguments.size()) {
    refuse(fmt::format("the labels use `{}` in two ways", name));
  }
  symbol.role = std::min(symbol.role, role);
  for (std::size_t i = 0; i < arguments.size(); ++i) widen(symbol.parameters[i], arguments[i]);
}

/// Names that one parameter has been seen with are of one type. It is `Address` if one of them is an address.
void Signature::find_types(Pacer& pacer) {
  std::vector<const Parameter*> open;
  std::size_t count = 0;
  for (auto& [name, symbol] : symbols_) {
    symbol.type = count++;
    for (const Parameter& parameter : symbol.parameters) open.push_back(&parameter);
  }
  boost::disjoint_sets_with_storage<> types(count);
  for (std::size_t i = 0; i < open.size(); ++i) {
    const Parameter& parameter = *open[i];
    pacer.step(1 + parameter.names.size());
    for (const Parameter& part : parameter.parts) open.push_back(&part);
    for (const std::string& name : parameter.names)
      types.union_set(symbols_.at(name).type, symbols_.at(*parameter.names.begin()).type);
  }
  std::set<std::size_t> addresses;
  for (auto& [name, symbol] : symbols_) {
    symbol.type = types.find_set(symbol.type);
    if (symbol.role == Role::kAddress) addresses.insert(symbol.type);
  }
  std::map<std::size_t, std::size_t> numbers;
  for (auto& [name, symbol] : symbols_) {
    pacer.step();
    if (addresses.contains(symbol.type)) symbol.role = Role::kAddress;
    if (symbol.role == Role::kValue) symbol.type = numbers.try_emplace(symbol.type, numbers.size()).first->second;
  }
  type_count_ = numbers.size();
}

std::string Signature::name_of_type(std::size_t type) const {
  return fresh_prefix("Data") + (type == 0 ? "" : std::to_string(type + 1));
}

std::string Signature::type_of(const std::string& owner, const Parameter& parameter) const {
  const int sorts = int{parameter.range.has_value()} + int{parameter.truth} + int{!parameter.names.empty()} +
                    int{parameter.collection != Collection::kNone};
  if (sorts > 1 || parameter.collection == Collection::kSeveral) {
    refuse(fmt::format("one parameter of `{}` has arguments of two types", owner));
  }
  const auto part = [&](std::size_t i) { return type_of(owner, parameter.parts[i]); };
  if (parameter.collection == Collection::kList) return fmt::format("List({}, {})", part(0), parameter.longest);
  if (parameter.collection == Collection::kSet) return fmt::format("Set({})", part(0));
  if (parameter.collection == Collection::kMap) return fmt::format("Map({}, {})", part(1), part(0));
  if (parameter.range) return fmt::format("{}..{}", parameter.range->first, parameter.range->second);
  // Any type will do for the elements of what is always empty.
  if (parameter.names.empty()) return "Bool";
  const Symbol& example = symbols_.at(*parameter.names.begin());
  return example.role == Role::kAddress ? "Address" : name_of_type(example.type);
}

/// The parameters of a value are fields, which need names.
std::string Signature::declaration(const std::string& name, const Symbol& symbol) const {
  std::string text = name;
  for (std::size_t i = 0; i < symbol.parameters.size(); ++i) {
    text += i == 0 ? "(" : ", ";
    if (symbol.role == Role::kValue) text += fmt::format("{}_{}: ", name, i + 1);
    text += type_of(name, symbol.parameters[i]);
  }
  return symbol.parameters.empty() ? text : text + ")";
}

std::string Signature::list(Role role, std::size_t type, Pacer& pacer) const {
  std::string text;
  for (const auto& [name, symbol] : symbols_) {
    pacer.step();
    if (symbol.role != role || (role == Role::kValue && symbol.type != type)) continue;
    text += (text.empty() ? "" : ", ") + declaration(name, symbol);
  }
  return text;
}

std::string Signature::declarations(Budget& budget) {
  Pacer pacer(budget);
  find_types(pacer);
  std::string text;
  for (std::size_t type = 0; type < type_count_; ++type) {
    text += fmt::format("type {} = {{{}}};\n", name_of_type(type), list(Role::kValue, type, pacer));
  }
  for (const auto& [role, keyword] :
       {std::pair{Role::kAction, "act"}, std::pair{Role::kMessage, "message"}, std::pair{Role::kAddress, "mailbox"}}) {
    if (const std::string names = list(role, 0, pacer); !names.empty()) text += fmt::format("{} {};\n", keyword, names);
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
