#include "signatures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "causeq/syntax/limits.hpp"
#include "depth_first.hpp"
#include "expressions.hpp"

namespace causeq::syntax {
namespace {

/// What the keywords up to `actor` declare.
constexpr std::array kDeclared{Kind::kConstant, Kind::kType,     Kind::kAction,  Kind::kMessage,
                               Kind::kMailbox,  Kind::kVariable, Kind::kProcess, Kind::kActor};

bool has_address(Kind kind) { return kind == Kind::kActor || kind == Kind::kMailbox; }

class SignatureReader {
 public:
  SignatureReader(const std::map<std::string, Cursor>& overrides, Model& model, Scope& scope, Findings& errors)
      : overrides_(overrides), model_(model), scope_(scope), errors_(errors) {
    // `Address` is defined like any type, once the parameters of all actors and mailboxes are known.
    entries_.push_back({&scope.address_type(), std::nullopt});
  }

  Signatures read(std::span<const Declaration> declarations) {
    for (const Declaration& declaration : declarations) {
      if (declaration.keyword <= Keyword::kActor) attempt([&] { declare(declaration); });
    }
    depth_first(
        entries_.size(), [&](std::uint32_t entry) { return needs(entry); },
        [&](std::uint32_t entry) {
          if (!errors_.full()) attempt([&] { define(entries_[entry]); });
          scope_.unbind(0);
        },
        [&](const Nodes& cycle) { report_cycle(cycle); });
    return std::move(result_);
  }

 private:
  struct Entry {
    Symbol* symbol;
    std::optional<Cursor> in;  ///< after the name; none for `Address`
  };

  void declare(const Declaration& declaration) {
    Cursor in = declaration.in;
    const Kind kind = kDeclared[static_cast<std::size_t>(declaration.keyword)];
    const Token& name = in.expect_name(fmt::format("the name of {}", describe(kind)));
    Symbol* const symbol = scope_.declare(name, kind);
    if (symbol == nullptr) return;
    if (kind == Kind::kAction && symbol->name == "Terminate") {
      in.error(name.position, "an action cannot be called `Terminate`",
               {"that label marks termination in `.aut` files"});
    }
    if (kind == Kind::kType && in.at("=") && in.at("{", 1)) return enumeration(*symbol, in);
    symbol->id = reserve(*symbol);
    symbol->declaration = static_cast<std::uint32_t>(entries_.size());
    entries_.push_back({symbol, in});
  }

  /// Gives `symbol` its place in the model, so that ids follow the order of the text.
  std::uint32_t reserve(const Symbol& symbol) {
    const std::string& name = symbol.name;
    switch (symbol.kind) {
      case Kind::kConstant: result_.constants.push_back(name); return 0;
      case Kind::kAction:
      case Kind::kMessage:
        return index(model_.actions.add(
            {.name = name, .is_message = symbol.kind == Kind::kMessage, .position = symbol.position}));
      case Kind::kVariable: return index(model_.variables.add({.name = name}));
      case Kind::kMailbox: return index(model_.addresses.add({.name = name}));
      case Kind::kProcess:
      case Kind::kActor: {
        const ProcessId id = model_.processes.add({.name = name, .position = symbol.position});
        if (symbol.kind == Kind::kActor)
          model_.processes[id].address = model_.addresses.add({.name = name, .actor = id});
        return index(id);
      }
      default: return 0;
    }
  }

  void enumeration(Symbol& symbol, Cursor& in) {
    in.expect("=");
    in.expect("{");
    const EnumId id = model_.enumerations.add({.name = symbol.name});
    symbol.type = {.sort = Sort::kEnum, .enumeration = id};
    in.list("}", [&] {
      const Token& name = in.expect_name("the name of a value");
      Symbol* const member = scope_.declare(name, Kind::kMember);
      if (member == nullptr) return;
      member->value = ++symbol.type.high;
      member->type = symbol.type;
      member->ready = true;
      model_.enumerations[id].members.push_back(member->name);
    });
    symbol.ready = true;
    in.expect_end();
  }

  /// The entries that must be defined before this one.
  [[nodiscard]] Nodes needs(std::uint32_t number) const {
    const Entry& entry = entries_[number];
    Nodes needed;
    if (!entry.in) {
      for (std::uint32_t i = 0; i < entries_.size(); ++i) {
        if (has_address(entries_[i].symbol->kind)) needed.push_back(i);
      }
      return needed;
    }
    const bool has_body = entry.symbol->kind == Kind::kProcess || entry.symbol->kind == Kind::kActor;
    add_needs(*entry.in, has_body, needed);
    if (const Cursor* const value = override_of(*entry.symbol)) add_needs(*value, false, needed);
    return needed;
  }

  void add_needs(Cursor in, bool has_body, Nodes& needed) const {
    for (; !in.done() && !(has_body && in.at("=")); in.take()) {
      if (!in.at(TokenKind::kName) || in.at(":", 1)) continue;
      const Symbol* const symbol = scope_.find(in.peek().text);
      if (symbol == nullptr || symbol->ready || symbol->type.sort == Sort::kEnum) continue;
      if (has_address(symbol->kind)) needed.push_back(0);
      if (symbol->kind <= Kind::kType) needed.push_back(symbol->declaration);
    }
  }

  [[nodiscard]] const Cursor* override_of(const Symbol& symbol) const {
    const auto found = overrides_.find(symbol.name);
    return symbol.kind == Kind::kConstant && found != overrides_.end() ? &found->second : nullptr;
  }

  void report_cycle(Nodes cycle) {
    if (cycle.front() == 0) std::rotate(cycle.begin(), cycle.begin() + 1, cycle.end());
    std::vector<std::string> names;
    for (const std::uint32_t entry : cycle) names.push_back(entries_[entry].symbol->name);
    Notes notes{show_cycle(names, " needs ")};
    if (std::ranges::find(cycle, 0U) != cycle.end()) {
      notes.emplace_back("an actor or mailbox cannot take an address as a parameter; send the address in a message");
    }
    errors_.add(entries_[cycle.front()].symbol->position,
                fmt::format("`{}` is defined in terms of itself", names.front()), std::move(notes));
  }

  void define(Entry& entry) {
    Symbol& symbol = *entry.symbol;
    if (!entry.in) return number_addresses(symbol);
    Cursor& in = *entry.in;
    switch (symbol.kind) {
      case Kind::kProcess:
      case Kind::kActor: return process(symbol, in);
      case Kind::kConstant: constant(symbol, in); break;
      case Kind::kVariable: variable(symbol, in); break;
      case Kind::kType:
        in.expect("=");
        symbol.type = type(in);
        break;
      case Kind::kMailbox: model_.addresses[id_at<AddressId>(symbol.id)].parameters = types(in); break;
      default: model_.actions[id_at<ActionId>(symbol.id)].parameters = types(in);
    }
    symbol.ready = true;
    in.expect_end();
  }

  /// Abandons the declaration if an error, which has been reported, left nothing in `read`.
  template <class T>
  static T known(const std::optional<T>& read) {
    if (!read) throw Abandoned{};
    return *read;
  }

  Type type(Cursor& in) { return known(ExpressionParser(in, model_, scope_).type()); }

  std::vector<Type> types(Cursor& in) {
    std::vector<Type> result;
    if (!in.accept("(")) return result;
    in.list(")", [&] {
      if (in.at(":", 1)) in.abandon(in.position(), "only the type of a parameter is written here, without a name");
      result.push_back(type(in));
    });
    return result;
  }

  void constant(Symbol& symbol, Cursor& in) {
    in.expect("=");
    ExpressionParser parser(in, model_, scope_);
    const Place place{Reads::kConstants, "a constant"};
    Typed value = parser.expression(place);
    symbol.type = known(value.type);
    if (const Cursor* const replacement = override_of(symbol)) {
      Cursor other = *replacement;
      value = ExpressionParser(other, model_, scope_).expression(place);
      other.expect_end();
      if (!parser.require(value, symbol.type, fmt::format("`{}`", symbol.name))) throw Abandoned{};
    }
    symbol.value = known(parser.constant(value));
  }

  void variable(Symbol& symbol, Cursor& in) {
    in.expect(":");
    symbol.type = type(in);
    if (!in.accept("=")) in.expected("`=` and an initial value");
    ExpressionParser parser(in, model_, scope_);
    const Typed initial = parser.expression({Reads::kConstants, "an initial value"});
    if (!parser.require(initial, symbol.type, fmt::format("the value of `{}`", symbol.name))) throw Abandoned{};
    const Value value = known(parser.constant(initial));
    if (!symbol.type.contains(value)) {
      in.error(initial.start, fmt::format("the initial value {} of `{}` is not in {}..{}", value, symbol.name,
                                          symbol.type.low, symbol.type.high));
    }
    model_.variables[id_at<VariableId>(symbol.id)] = {symbol.name, symbol.type, value};
  }

  void process(Symbol& symbol, Cursor& in) {
    const auto id = id_at<ProcessId>(symbol.id);
    Process& process = model_.processes[id];
    std::vector<Token> names;
    const auto parameter = [&] {
      const Token& name = names.emplace_back(in.expect_name("the name of a parameter"));
      if (!in.accept(":")) in.expected("`:` and a type", {"parameters are written as in `P(i: Type)`"});
      const Symbol* const earlier = scope_.find(name.text);
      if (earlier != nullptr && earlier->kind == Kind::kLocal) {
        in.error(name.position, fmt::format("`{}` has two parameters called `{}`", symbol.name, name.text));
      }
      scope_.bind(name, process.parameters.emplace_back(type(in)));
    };
    if (in.accept("(")) in.list(")", parameter);
    if (symbol.kind == Kind::kActor) model_.addresses[process.address].parameters = process.parameters;
    symbol.ready = true;
    in.expect("=");
    result_.bodies.push_back({id, std::move(names), in});
  }

  void number_addresses(Symbol& address_type) {
    std::uint64_t count = 0;
    for (AddressFamily& family : model_.addresses) {
      family.first = static_cast<Value>(count);
      std::uint64_t size = 1;
      for (const Type& parameter : family.parameters) size = std::min(size * parameter.size(), kMaxTypeSize + 1);
      count += size;
      if (count <= kMaxTypeSize) continue;
      errors_.add(scope_.find(family.name)->position,
                  fmt::format("with `{}` the model has more than {} addresses", family.name, kMaxTypeSize));
      return;
    }
    address_type.type.high = static_cast<Value>(count) - 1;
    address_type.ready = true;
  }

  const std::map<std::string, Cursor>& overrides_;
  Model& model_;
  Scope& scope_;
  Findings& errors_;
  std::vector<Entry> entries_;
  Signatures result_;
};

}  // namespace

Signatures read_signatures(std::span<const Declaration> declarations, const std::map<std::string, Cursor>& overrides,
                           Model& model, Scope& scope, Findings& errors) {
  return SignatureReader(overrides, model, scope, errors).read(declarations);
}

}  // namespace causeq::syntax
