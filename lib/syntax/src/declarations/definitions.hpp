// What follows the name in a declaration. All that it mentions has been defined before.
#pragma once

#include "../expressions/expressions.hpp"

namespace causeq::syntax {

/// The parameters of a function or a process whose body is still to be read.
struct Header {
  std::vector<Token> parameters;
  Cursor in;  ///< at the `=`, or at the `;` before the state of an actor
};

class Definer {
 public:
  Definer(Model& model, Scope& scope, Findings& errors) : model_(model), scope_(scope), errors_(errors) {}

  /// `replacement` is the value that `-D` gives it, if any.
  void constant(Symbol& symbol, Cursor& in, const Cursor* replacement);
  void type(Symbol& symbol, Cursor& in);
  /// `members` are the symbols of its alternatives; null for one whose name was taken.
  void variant(Symbol& symbol, Cursor& in, std::span<Symbol* const> members);
  void events(Symbol& symbol, Cursor& in);
  void action(Symbol& symbol, Cursor& in);
  void mailbox(Symbol& symbol, Cursor& in);
  void variable(Symbol& symbol, Cursor& in);
  /// Defines `Address`, once the parameters of all actors and mailboxes are known.
  void addresses(Symbol& symbol);

  Header function_header(Symbol& symbol, Cursor& in);
  void function_body(FunctionId id, Header header);
  Header process_header(Symbol& symbol, Cursor& in);
  void process_body(ProcessId id, Header header);

 private:
  Type read_type(Cursor& in);
  std::vector<Type> read_types(Cursor& in);
  std::vector<Type> read_indices(Cursor& in);
  /// Reads `name: Type`, and appends to both lists.
  void read_parameter(std::string_view owner, Cursor& in, std::vector<Token>& names, std::vector<Type>& types);
  void read_state(Process& process, Header& header);

  Model& model_;
  Scope& scope_;
  Findings& errors_;
};

}  // namespace causeq::syntax
