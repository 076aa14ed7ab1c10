#include "scope.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "causeq/base/spelling.hpp"
#include "causeq/syntax/values.hpp"

namespace causeq::syntax {
namespace {

bool among(std::initializer_list<Kind> kinds, Kind kind) { return std::ranges::find(kinds, kind) != kinds.end(); }

bool is_built_in(const std::string& name) { return name == "Bool" || name == "Address"; }

}  // namespace

std::string_view describe(Kind kind) {
  constexpr std::array<std::string_view, 13> kNames{
      "a constant", "a value",  "a parameter",     "a variable", "a family of variables",
      "a function", "a type",   "a set of events", "an action",  "a message",
      "a process",  "an actor", "a mailbox"};
  return kNames[static_cast<std::size_t>(kind)];
}

Scope::Scope(const Model& model, Findings& errors) : model_(model), errors_(errors) {
  globals_["Bool"] = {.name = "Bool", .kind = Kind::kType, .ready = true, .type = {.sort = Sort::kBool, .high = 1}};
  globals_["Address"] = {.name = "Address", .kind = Kind::kType, .type = {.sort = Sort::kAddress}};
}

Symbol* Scope::declare(const Token& name, Kind kind) {
  const std::string plain = plain_name(name.text);
  const auto [entry, fresh] =
      globals_.try_emplace(plain, Symbol{.name = plain, .kind = kind, .position = name.position});
  if (fresh) return &entry->second;
  const Symbol& other = entry->second;
  const SourceId source = other.position.source;
  const std::string file = source == name.position.source ? "" : " of " + model_.sources[source].name;
  errors_.add(name.position, is_built_in(plain) ? fmt::format("`{}` is a built-in type", plain)
                                                : fmt::format("`{}` is already declared as {}, on line {}{}", plain,
                                                              describe(other.kind), model_.line(other.position), file));
  return nullptr;
}

std::uint32_t Scope::bind(const Token& name, const std::optional<Type>& type, bool reads_variables) {
  const auto number = static_cast<std::uint32_t>(bound_.size());
  const std::string& plain = bound_.emplace_back(plain_name(name.text));
  locals_[plain].push_back({.name = plain,
                            .kind = Kind::kLocal,
                            .position = name.position,
                            .id = number,
                            .ready = type.has_value(),
                            .type = type.value_or(Type{}),
                            .reads_variables = reads_variables});
  return number;
}

std::uint32_t Scope::bind_declared(const Token& name, const std::optional<Type>& type) {
  const std::uint32_t number = bind(name, type);
  locals_.at(bound_.back()).back().has_declared_type = true;
  return number;
}

void Scope::unbind(std::size_t count) {
  for (; bound_.size() > count; bound_.pop_back()) {
    const auto entry = locals_.find(bound_.back());
    entry->second.pop_back();
    if (entry->second.empty()) locals_.erase(entry);
  }
}

const Symbol* Scope::find(std::string_view name) const {
  const auto local = locals_.find(plain_name(name));
  return local == locals_.end() ? find_global(name) : &local->second.back();
}

const Symbol* Scope::find_global(std::string_view name) const {
  const auto global = globals_.find(plain_name(name));
  return global == globals_.end() ? nullptr : &global->second;
}

const Symbol* Scope::resolve(const Token& name, std::initializer_list<Kind> kinds, std::string_view what) const {
  const Symbol* const symbol = find(name.text);
  if (symbol != nullptr && among(kinds, symbol->kind)) return symbol->ready ? symbol : nullptr;
  if (errors_.full()) return nullptr;
  Notes notes = suggest(name, kinds);
  if (symbol == nullptr) {
    if (notes.empty()) notes = {fmt::format("{} is expected here", what)};
    errors_.add(name.position, fmt::format("`{}` is not declared", name.text), std::move(notes));
  } else {
    errors_.add(name.position, fmt::format("`{}` is {}, not {}", name.text, describe(symbol->kind), what),
                std::move(notes));
  }
  return nullptr;
}

std::string Scope::name_of(const Type& type) const {
  const Symbol* first = nullptr;
  errors_.pace(globals_.size());
  for (const auto& [name, symbol] : globals_) {
    if (symbol.kind != Kind::kType || symbol.type != type) continue;
    if (first == nullptr || symbol.position.offset < first->position.offset) first = &symbol;
  }
  return first != nullptr ? first->name : show_type(model_, type);
}

Notes Scope::suggest(const Token& token, std::initializer_list<Kind> kinds) const {
  const std::string name = plain_name(token.text);
  std::vector<std::string> candidates;
  for (const auto& [other, symbol] : globals_) {
    errors_.pace();
    if (other != name && among(kinds, symbol.kind)) candidates.push_back(other);
  }
  std::ranges::sort(candidates);
  if (among(kinds, Kind::kLocal)) candidates.insert(candidates.begin(), bound_.rbegin(), bound_.rend());
  if (among(kinds, Kind::kLocal) || among(kinds, Kind::kProcess)) {
    for (std::string& word : reserved_words()) candidates.push_back(std::move(word));
    candidates.insert(candidates.end(), {"become", "self", "assert", "interrupt", "forall", "exists"});
  }
  std::erase(candidates, name);
  return did_you_mean(name, candidates);
}

}  // namespace causeq::syntax
