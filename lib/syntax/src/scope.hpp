// What each name stands for.
#pragma once

#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "tokens/lexer.hpp"

namespace causeq::syntax {

enum class Kind : std::uint8_t {
  kConstant,
  kMember,
  kLocal,
  kVariable,
  kFamily,
  kFunction,
  kType,
  kEvents,
  kAction,
  kMessage,
  kProcess,
  kActor,
  kMailbox
};

struct Symbol {
  std::string name;
  Kind kind = Kind::kConstant;
  Position position;
  std::uint32_t id = 0;            ///< in the model's table for its kind (of processes, for an actor); a local's number
  std::uint32_t declaration = 0;   ///< which of the file's declarations defines it
  bool ready = false;              ///< false until its declaration has been read without an error
  Type type;                       ///< a type itself, or the type of a value
  Value value = 0;                 ///< of a constant or member; the number of an alternative
  bool reads_variables = false;    ///< whether the value of a local comes from variables
  bool has_declared_type = false;  ///< whether the value of a local is sure to be of `type`, with its ranges
};

/// Such as "an action".
[[nodiscard]] std::string_view describe(Kind kind);

class Scope {
 public:
  /// Holds `Bool` and `Address` from the start.
  Scope(const Model& model, Findings& errors);

  /// Adds a name of the whole file. Null, with an error, if it is taken.
  Symbol* declare(const Token& name, Kind kind);

  /// Adds a parameter or binder, which shadows any other meaning of its name. Returns its number.
  /// Without a type, after an error, its uses cause no others.
  std::uint32_t bind(const Token& name, const std::optional<Type>& type, bool reads_variables = false);
  /// The same, for a name that has only values of `type`.
  std::uint32_t bind_declared(const Token& name, const std::optional<Type>& type);
  [[nodiscard]] std::uint32_t bound() const { return static_cast<std::uint32_t>(bound_.size()); }
  /// Forgets all but the first `count` parameters and binders.
  void unbind(std::size_t count);

  [[nodiscard]] const Symbol* find(std::string_view name) const;
  [[nodiscard]] const Symbol* find_global(std::string_view name) const;

  /// The symbol, if it is of one of the `kinds` and ready. Otherwise null, and an error has been reported, now or at
  /// its declaration. `what` describes the kinds, such as "an action or a process".
  [[nodiscard]] const Symbol* resolve(const Token& name, std::initializer_list<Kind> kinds,
                                      std::string_view what) const;

  /// A note, if `name` is a near miss of a name of one of these kinds.
  [[nodiscard]] Notes suggest(const Token& name, std::initializer_list<Kind> kinds) const;
  /// The name of a declared type that equals `type`, or else `type` written out.
  [[nodiscard]] std::string name_of(const Type& type) const;

  [[nodiscard]] Symbol& address_type() { return globals_.at("Address"); }

  /// As in `ParseOptions`.
  std::function<EventPatterns(const Source& source, std::size_t offset)> read_labels;

 private:
  const Model& model_;
  Findings& errors_;
  std::unordered_map<std::string, Symbol> globals_;
  std::unordered_map<std::string, std::vector<Symbol>> locals_;  // innermost last
  std::vector<std::string> bound_;
};

}  // namespace causeq::syntax
