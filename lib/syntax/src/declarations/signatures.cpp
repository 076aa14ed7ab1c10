#include "declarations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <unordered_set>

#include "causeq/base/digraph.hpp"
#include "definitions.hpp"

namespace causeq::syntax {
namespace {

/// What the keywords up to `actor` declare.
constexpr std::array kDeclared{Kind::kConstant, Kind::kType,     Kind::kEvents,   Kind::kAction,  Kind::kMessage,
                               Kind::kMailbox,  Kind::kVariable, Kind::kFunction, Kind::kProcess, Kind::kActor};

bool has_address(Kind kind) { return kind == Kind::kActor || kind == Kind::kMailbox; }
bool has_term(Kind kind) { return kind == Kind::kProcess || kind == Kind::kActor; }

/// The tokens before the body of a function or a process, or before the state of an actor.
std::size_t length_of_header(const Cursor& in) {
  const std::size_t state = in.distance_to(";", 1);
  return in.at("(") && in.at(";", state) ? state : in.distance_to("=");
}

/// The names that are used from `first` to `end` tokens ahead. Fields, and names declared by a following `:`, are no
/// uses.
std::vector<std::string_view> names_in(const Cursor& in, std::size_t first, std::size_t end) {
  std::vector<std::string_view> names;
  for (std::size_t i = first; i < end; ++i) {
    const bool is_field = i > 0 && in.at(".", i - 1);
    if (in.peek(i).kind == TokenKind::kName && !is_field && !in.at(":", i + 1)) names.push_back(in.peek(i).text);
  }
  return names;
}

/// The names that the body of a function uses, other than its parameters.
std::vector<std::string_view> names_in_body(const Cursor& in, std::size_t header) {
  std::unordered_set<std::string_view> parameters;
  for (std::size_t i = 0; i < header; ++i) {
    if (in.at(":", i + 1)) parameters.insert(in.peek(i).text);
  }
  std::vector<std::string_view> names = names_in(in, header, in.rest().size());
  std::erase_if(names, [&](std::string_view name) { return parameters.contains(name); });
  return names;
}

class NameReader {
 public:
  NameReader(const std::map<std::string, Cursor>& overrides, Model& model, Scope& scope, Findings& errors)
      : overrides_(overrides), model_(model), scope_(scope), errors_(errors), definer_(model, scope, errors) {
    // `Address` is defined like any type, once the parameters of all actors and mailboxes are known.
    entries_.push_back({&scope.address_type(), std::nullopt});
  }

  std::vector<std::string> read(std::span<const Declaration> declarations) {
    for (const Declaration& declaration : declarations) {
      if (declaration.keyword <= Keyword::kActor) attempt([&] { declare(declaration); });
    }
    Digraph needs{entries_.size()};
    for (Digraph::Node entry = 0; entry < entries_.size(); ++entry) {
      for (const Digraph::Node needed : needs_of(entry)) needs.arcs.emplace_back(entry, needed);
    }
    depth_first(
        needs, [&](Digraph::Node entry) { in_fresh_scope([&] { define(entry); }); },
        [&](const Digraph::Nodes& cycle) { report_cycle(cycle); }, model_.budget);
    // The search reports only its first hundred cycles, and harmless ones of recursive functions may use those up.
    for (const Entry& entry : entries_) {
      const bool is_defined = entry.is_body ? model_.functions[id_at<FunctionId>(entry.symbol->id)].body != kNo<ExprId>
                                            : entry.symbol->ready;
      if (!is_defined && errors_.empty()) report_circular(*entry.symbol, {});
    }
    for (const Entry& entry : entries_) {
      if (!has_term(entry.symbol->kind) || !entry.header) continue;
      in_fresh_scope([&] { definer_.process_body(id_at<ProcessId>(entry.symbol->id), *entry.header); });
    }
    return std::move(constants_);
  }

 private:
  /// One thing to define. A function has two entries: one for its header, and the next for its body.
  struct Entry {
    Symbol* symbol;
    std::optional<Cursor> in;  ///< after the name; none for `Address`
    bool is_body = false;
    std::vector<Symbol*> members;  ///< of a type whose alternatives have fields
    std::optional<Header> header;
    bool is_circular = false;
  };

  void in_fresh_scope(FunctionRef<void()> read) {
    errors_.pace();
    if (!errors_.full()) attempt(read);
    scope_.unbind(0);
  }

  void declare(const Declaration& declaration) {
    Cursor in = declaration.in;
    Kind kind = kDeclared[static_cast<std::size_t>(declaration.keyword)];
    const Token& name = in.expect_name(fmt::format("the name of {}", describe(kind)));
    if (kind == Kind::kVariable && in.at("(")) kind = Kind::kFamily;
    Symbol* const symbol = scope_.declare(name, kind);
    if (symbol == nullptr) return;
    if (kind == Kind::kAction && symbol->name == "Terminate") {
      in.error(name.position, "an action cannot be called `Terminate`",
               {"that label marks termination in `.aut` files"});
    }
    const bool has_members = kind == Kind::kType && in.at("=") && in.at("{", 1);
    if (has_members && !in.at("(", in.distance_to("(", 2))) return enumeration(*symbol, in);
    symbol->id = reserve(*symbol, declaration);
    symbol->declaration = static_cast<std::uint32_t>(entries_.size());
    entries_.push_back({symbol, in});
    if (kind == Kind::kFunction) entries_.push_back({symbol, in, true});
    if (has_members) declare_alternatives(entries_.back(), in);
  }

  /// Gives `symbol` its place in the model, so that ids follow the order of the text.
  std::uint32_t reserve(const Symbol& symbol, const Declaration& declaration) {
    const std::string& name = symbol.name;
    AddressFamily address{.name = name, .discipline = declaration.discipline, .is_selective = declaration.is_selective};
    switch (symbol.kind) {
      case Kind::kConstant: constants_.push_back(name); return 0;
      case Kind::kAction:
      case Kind::kMessage:
        return index(model_.actions.add(
            {.name = name, .is_message = symbol.kind == Kind::kMessage, .position = symbol.position}));
      case Kind::kFunction: return index(model_.functions.add({.name = name}));
      case Kind::kMailbox: return index(model_.addresses.add(std::move(address)));
      case Kind::kProcess:
      case Kind::kActor: {
        const ProcessId id = model_.processes.add({.name = name, .position = symbol.position});
        if (symbol.kind == Kind::kActor) {
          address.actor = id;
          model_.processes[id].address = model_.addresses.add(std::move(address));
        }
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
      if (in.at(":")) in.abandon(name.position, "a record is one alternative with fields, as in `{entry(term: Term)}`");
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

  /// Their fields are read with the type, which reports any error of form.
  void declare_alternatives(Entry& entry, Cursor in) {
    in.go_to(in.mark() + 2);
    while (in.at(TokenKind::kName)) {
      Symbol* const member = scope_.declare(in.peek(), Kind::kMember);
      if (member != nullptr) {
        member->value = std::ssize(entry.members);
        member->declaration = entry.symbol->declaration;
      }
      entry.members.push_back(member);
      in.go_to(in.mark() + in.distance_to(","));
      if (!in.accept(",")) break;
    }
  }

  /// The entries that must be defined before this one.
  [[nodiscard]] Digraph::Nodes needs_of(std::uint32_t number) const {
    errors_.pace();
    const Entry& entry = entries_[number];
    Digraph::Nodes needed;
    if (!entry.in) {
      for (std::uint32_t i = 0; i < entries_.size(); ++i) {
        if (has_address(entries_[i].symbol->kind)) needed.push_back(i);
      }
      return needed;
    }
    const Cursor& in = *entry.in;
    const bool has_body = has_term(entry.symbol->kind) || entry.symbol->kind == Kind::kFunction;
    const std::size_t header = has_body ? length_of_header(in) : in.rest().size();
    if (entry.is_body) needed.push_back(number - 1);
    for (const std::string_view name : entry.is_body ? names_in_body(in, header) : names_in(in, 0, header)) {
      add_needs(entry, name, needed);
    }
    if (const Cursor* const value = override_of(*entry.symbol)) {
      for (const std::string_view name : names_in(*value, 0, value->rest().size())) add_needs(entry, name, needed);
    }
    return needed;
  }

  void add_needs(const Entry& entry, std::string_view name, Digraph::Nodes& needed) const {
    errors_.pace();
    const Symbol* const symbol = scope_.find(name);
    if (symbol == nullptr) return;
    const bool is_own = symbol->declaration == entry.symbol->declaration;
    if (symbol->kind == Kind::kFunction && !(is_own && entry.is_body)) needed.push_back(symbol->declaration + 1);
    // In `actor Map(m: Map(...))`, the inner `Map` is the built-in type and not the actor.
    const bool may_be_type = has_address(entry.symbol->kind) && (name == "Map" || name == "Set" || name == "List");
    if (has_address(symbol->kind) && !may_be_type) needed.push_back(0);
    const bool is_read_with_it = is_own && (entry.is_body || symbol->kind == Kind::kMember);
    if (symbol->ready || symbol->type.sort == Sort::kEnum || is_read_with_it) return;
    const Kind last = entry.symbol->kind == Kind::kEvents ? Kind::kMessage : Kind::kType;
    if (symbol->kind <= last) needed.push_back(symbol->declaration);
  }

  [[nodiscard]] const Cursor* override_of(const Symbol& symbol) const {
    const auto found = overrides_.find(symbol.name);
    return symbol.kind == Kind::kConstant && found != overrides_.end() ? &found->second : nullptr;
  }

  void report_cycle(Digraph::Nodes cycle) {
    if (std::ranges::all_of(cycle, [&](std::uint32_t entry) { return entries_[entry].is_body; })) return;
    if (cycle.front() == 0) std::rotate(cycle.begin(), cycle.begin() + 1, cycle.end());
    std::vector<std::string> names;
    for (const std::uint32_t entry : cycle) names.push_back(entries_[entry].symbol->name);
    Notes notes{show_cycle(names, " needs ")};
    if (std::ranges::find(cycle, 0U) != cycle.end()) {
      notes.emplace_back(
          "an address cannot be part of an address; send the address in a message, or keep it in the state of an "
          "actor");
    } else if (!entries_[cycle.front()].members.empty()) {
      notes.emplace_back("every type is finite; for a sequence, use `List(Type, MAX)`");
    }
    report_circular(*entries_[cycle.front()].symbol, std::move(notes));
    for (const std::uint32_t entry : cycle) entries_[entry].is_circular = true;
  }

  void report_circular(const Symbol& symbol, Notes notes) {
    errors_.add(symbol.position, fmt::format("`{}` is defined in terms of itself", symbol.name), std::move(notes));
  }

  void define(std::uint32_t number) {
    Entry& entry = entries_[number];
    Symbol& symbol = *entry.symbol;
    if (entry.is_circular && symbol.kind == Kind::kConstant) return;
    if (entry.is_body) {
      if (const std::optional<Header>& header = entries_[number - 1].header)
        definer_.function_body(id_at<FunctionId>(symbol.id), *header);
      return;
    }
    if (!entry.in) {
      definer_.addresses(symbol);
      symbol.ready = true;
      return;
    }
    Cursor in = *entry.in;
    switch (symbol.kind) {
      case Kind::kProcess:
      case Kind::kActor: entry.header = definer_.process_header(symbol, in); break;
      case Kind::kFunction: entry.header = definer_.function_header(symbol, in); break;
      case Kind::kConstant: definer_.constant(symbol, in, override_of(symbol)); break;
      case Kind::kVariable:
      case Kind::kFamily: definer_.variable(symbol, in); break;
      case Kind::kType: in.at("{", 1) ? definer_.variant(symbol, in, entry.members) : definer_.type(symbol, in); break;
      case Kind::kEvents: definer_.events(symbol, in); break;
      case Kind::kMailbox: definer_.mailbox(symbol, in); break;
      default: definer_.action(symbol, in);
    }
    symbol.ready = true;
    if (!entry.header) in.expect_end();
  }

  const std::map<std::string, Cursor>& overrides_;
  Model& model_;
  Scope& scope_;
  Findings& errors_;
  Definer definer_;
  std::vector<Entry> entries_;
  std::vector<std::string> constants_;
};

}  // namespace

std::vector<std::string> read_names(std::span<const Declaration> declarations,
                                    const std::map<std::string, Cursor>& overrides, Model& model, Scope& scope,
                                    Findings& errors) {
  return NameReader(overrides, model, scope, errors).read(declarations);
}

}  // namespace causeq::syntax
