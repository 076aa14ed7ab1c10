// A checked model: every name is resolved, every expression is well typed, and recursion is guarded.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "causeq/base/budget.hpp"
#include "causeq/base/errors.hpp"
#include "causeq/base/ids.hpp"
#include "causeq/base/per_thread.hpp"
#include "causeq/base/question.hpp"
#include "causeq/data/store.hpp"
#include "causeq/syntax/translation.hpp"

namespace causeq::syntax {

class CallCache;

using data::EnumId;
using data::Sort;
using data::Type;
using data::Value;
using data::Variable;
using data::VariableId;

enum class SourceId : std::uint32_t {};
enum class ExprId : std::uint32_t {};
enum class TermId : std::uint32_t {};
enum class ActionId : std::uint32_t {};
enum class AddressId : std::uint32_t {};
enum class ProcessId : std::uint32_t {};
enum class FunctionId : std::uint32_t {};
enum class FamilyId : std::uint32_t {};
enum class AskedSetId : std::uint32_t {};

/// The model's file, a file that it imports, or a piece of the command line.
struct Source {
  std::string name;
  std::string text;                        ///< UTF-8
  std::vector<std::uint32_t> line_starts;  ///< the offset of each line
  bool is_file = true;
  std::optional<Translation> translation;  ///< is read in place of `text`, into which all positions still point
};

/// The first source. After it come the imported files, and then pieces of the command line.
inline constexpr SourceId kModelFile{0};

struct Position {
  SourceId source{};
  std::uint32_t offset = 0;  ///< in bytes
};

struct Enumeration {
  std::string name;
  std::vector<std::string> members;  ///< none if they have fields, which are then in its type
};

enum class Op : std::uint8_t {
  kLiteral,  ///< `value`; constants and members are folded to this
  kLocal,    ///< the parameter or binder number `value`: parameters first, then enclosing binders, outermost first
  kSelf,
  kVariable,  ///< the variable whose id is `value`
  kIndexed,   ///< a variable of the family whose id is `value`, with the operands as its index
  kAddress,   ///< the address in the family whose id is `value`, with the operands as arguments
  kCall,      ///< of the function whose id is `value`

  // Only in a property.
  kPending,  ///< the mail at its first operand; with the set `value`, if that is not negative, only that of its member
  kEnabled,  ///< of the set `value`
  kIdle,
  kEvents,  ///< the set `value`. From here on, they are true of moments, and cannot be evaluated
  kAlways,
  kEventually,
  kUntil,
  kLeadsTo,

  kNegate,
  kNot,

  // These three evaluate only the operands that they need.
  kAnd,
  kOr,
  kIf,

  kAdd,
  kSubtract,
  kMultiply,
  kDivide,
  kModulo,
  kMin,
  kMax,
  kEqual,
  kNotEqual,
  kLess,
  kLessEqual,
  kGreater,
  kGreaterEqual,

  kConstruct,  ///< the alternative number `value`, with the operands as its fields
  kIs,         ///< whether the operand is the alternative number `value`
  kField,      ///< the field number `value`
  kItems,      ///< the list or set of the operands, or the map that has them for its keys in order
  kAt,         ///< `xs[i]`, `m[k]`
  kUpdate,     ///< `xs[i := v]`, `m[k := v]`
  kLength,
  kHead,
  kTail,
  kLeast,
  kGreatest,
  kTotal,
  kConcatenate,
  kIn,
  kSubset,
  kProperSubset,
  kUnion,
  kDifference,
  kIntersection,

  // The last operand is the body. Each other one binds a local, from number `value` on, unless it is a `kWhere`.
  kLet,  ///< to its value. In the following four, it is a *domain*: a list, a set, a `kAll` or a `kRange`
  kForall,
  kExists,
  kCount,
  kCollect,  ///< the list, set or map of the values of the body

  kWhere,  ///< skips the values so far unless its operand holds
  kAll,    ///< the values of `type`
  kRange,  ///< the integers from one operand to the other
};

struct Expr {
  Op op = Op::kLiteral;
  Value value = 0;
  std::vector<ExprId> operands;
  Position position;
  Type type;                     ///< only its sort counts, but for the keys of a map and in a `kAll`
  bool reads_variables = false;  ///< also through a local that it binds
  bool reads_family = false;
  bool reads_self = false;
  Looks looks = Looks::kAtValues;
  bool is_temporal = false;
  bool has_declared_type = false;  ///< whether its value is sure to be of `type`, with its ranges
  bool is_inhabited = false;       ///< whether, as a domain, it has been seen to have a value for all parameters

  [[nodiscard]] bool binds() const { return op >= Op::kLet && op <= Op::kCollect; }
};

struct Function {
  std::string name;
  std::vector<Type> parameters;
  Type result;
  ExprId body = kNo<ExprId>;
  std::vector<ExprId> accesses;  ///< the variables and the calls in its body
  /// Whether it was read before a function that it calls. The `reads_` flags within its body may then be too low.
  bool is_recursive = false;
};

/// The variables of one `var` with parameters, or those that mirror one state parameter of an actor for the properties
/// that look at it. They are numbered with the last argument running fastest.
struct VariableFamily {
  std::string name;
  std::vector<Type> parameters;
  VariableId first{};
};

/// An action or a message. They share their ids because sets list both.
struct Action {
  std::string name;
  std::vector<Type> parameters;
  bool is_message = false;
  Position position;
};

/// How an address holds its mail.
enum class Discipline : std::uint8_t { kBag, kFifo, kPairwiseFifo };

/// The addresses of one `actor` or `mailbox` declaration.
struct AddressFamily {
  std::string name;
  std::vector<Type> parameters;
  Value first = 0;                   ///< the value of its first address
  ProcessId actor = kNo<ProcessId>;  ///< none for a mailbox
  Discipline discipline = Discipline::kBag;
  bool is_selective = false;  ///< whether a receive looks past the messages in a queue that its thread does not accept
};

struct Process {
  std::string name;
  std::vector<Type> parameters;  ///< for an actor, those of its address and then its state
  std::vector<std::string> parameter_names;
  std::vector<ExprId> initial_state;        ///< each may read the parameters before it
  std::map<std::size_t, FamilyId> mirrors;  ///< of the parameters that a property looks at
  TermId body = kNo<TermId>;
  AddressId address = kNo<AddressId>;  ///< none for a `proc`
  Position position;
};

struct Assignment {
  ExprId variable;  ///< a `kVariable` or a `kIndexed`
  ExprId value;
};

/// One member of a set of events. Without arguments it matches any; an argument that is `kNo` stands for `_`.
struct Pattern {
  ActionId action;
  std::vector<ExprId> arguments;
  ActionId renamed_to = kNo<ActionId>;  ///< in `rename` only; it has the same parameters
};

/// An `events` declaration.
struct EventSet {
  std::string name;
  std::vector<Pattern> patterns;
};

enum class Form : std::uint8_t {
  kDelta,
  kEps,      ///< also a bare `shadow`
  kTau,      ///< assignments
  kAction,   ///< action, arguments, assignments
  kSend,     ///< subject (the address), action, arguments, assignments
  kReceive,  ///< the same
  kShadow,   ///< action, arguments
  kGuard,    ///< subject
  kFailure,  ///< what an `assert` does if its condition is false
  kCall,     ///< process, arguments; these may leave out the state of an actor
  kCreate,   ///< process, arguments
  // Two or more operands, as written: brackets are kept, and a chain associates to the left.
  kChoice,  ///< is_conditional
  kSequence,
  kMerge,      ///< `||`
  kParallel,   ///< `|||`
  kCommMerge,  ///< `|`
  kLeftMerge,  ///< `||_`
  // One operand.
  kSum,     ///< subject (a domain), binder
  kPar,     ///< the same
  kFor,     ///< the same
  kLet,     ///< subject (the value), binder
  kBlock,   ///< patterns
  kHide,    ///< patterns
  kShow,    ///< patterns
  kRename,  ///< patterns
  kTheta,
  kNew,
  // Two operands.
  kUnless,
  kInterrupt,
};

/// Each form uses the fields named beside it. A term's operands have smaller ids than it has.
struct Term {
  Form form = Form::kDelta;
  Position position;
  std::vector<TermId> operands;
  ActionId action = kNo<ActionId>;
  ProcessId process = kNo<ProcessId>;
  ExprId subject = kNo<ExprId>;
  std::vector<ExprId> arguments;
  std::vector<Assignment> assignments;
  std::vector<Pattern> patterns;
  std::uint32_t binder = 0;  ///< the number of the local that it binds
  /// Whether a choice is an `if` that parameters decide, so that it is never made at run time.
  bool is_conditional = false;
};

enum class Semantics : std::uint8_t { kCausal, kLockstep };

struct Communication {
  ActionId left;
  ActionId right;
  ActionId result;
};

/// A set of events in a formula or an assumption. Its arguments may read bound names.
struct AskedSet {
  Position position;
  std::vector<Pattern> patterns;
  /// In their place, for an operand without declarations; and the bound names among the arguments of these.
  EventPatterns labels;
  std::map<std::string, ExprId> bound;
};

struct StatedAssumption {
  enum class Kind : std::uint8_t { kOptional, kWeak, kStrong, kDelivery };

  Kind kind;
  Position position;
  AskedSetId set = kNo<AskedSetId>;
  std::vector<ExprId> domains;  ///< of the `forall`s around it
};

struct StatedFairness {
  std::string text;
  std::vector<StatedAssumption> assumptions;
};

/// A property as it is written; see `bind`.
struct StatedProperty {
  Property::Kind kind;
  std::string text;
  std::vector<Pattern> causes;
  std::vector<Pattern> events;
  ExprId condition = kNo<ExprId>;  ///< or the formula
  StatedFairness fairness;
};

struct Check {
  std::string name;
  Position position;
  bool open = false;
  Question question = Question::kEquivalence;
  bool is_negated = false;  ///< by `!~`, `!<=` or `violates`
  TermId left;
  TermId right = kNo<TermId>;  ///< none for properties
  std::string left_text;       ///< as written, on one line
  std::string right_text;
  std::vector<Criterion> relations;  ///< never empty, unless it has properties
  std::vector<StatedProperty> properties;
};

struct Model {
  IdVector<SourceId, Source, std::deque<Source>> sources;  ///< tokens point into them, so they never move
  Semantics semantics = Semantics::kCausal;
  IdVector<EnumId, Enumeration> enumerations;
  IdVector<ActionId, Action> actions;
  IdVector<AddressId, AddressFamily> addresses;
  IdVector<VariableId, Variable> variables;
  VariableId first_mirror = kNo<VariableId>;  ///< the variables from here on are not declared, but mirror actors
  IdVector<FamilyId, VariableFamily> families;
  IdVector<FunctionId, Function> functions;
  IdVector<ProcessId, Process> processes;
  IdVector<ExprId, Expr> exprs;
  IdVector<TermId, Term> terms;
  std::vector<EventSet> event_sets;
  IdVector<AskedSetId, AskedSet> asked_sets;
  /// For reports on a formula: the name that ranges over each domain, and the first part of each `leads-to`.
  std::map<ExprId, std::string> texts;
  std::vector<Communication> communications;  ///< at most one for each unordered pair
  std::vector<std::pair<ActionId, ActionId>> conflicts;
  std::vector<std::pair<ActionId, ActionId>> order;  ///< (below, above), transitively closed
  std::vector<Check> checks;
  std::shared_ptr<data::Store> store = std::make_shared<data::Store>();  ///< grows as expressions are evaluated
  std::shared_ptr<PerThread<CallCache>> call_caches = std::make_shared<PerThread<CallCache>>();
  Budget* budget = nullptr;  ///< if there is one, reading the model polls it, and so does each long evaluation

  /// A message about `position`, with its file, line, column and excerpt.
  [[nodiscard]] Diagnostic diagnostic(Position position, std::string message) const;
  /// 0 on the command line.
  [[nodiscard]] std::uint32_t line(Position position) const;

  /// Whether the domain of a binder is known to have no value, or to have one, whatever the parameters are.
  [[nodiscard]] bool is_empty(ExprId domain) const;
  [[nodiscard]] bool is_inhabited(ExprId domain) const;

  /// `function` and all that it calls, directly or not, as far as their bodies have been read.
  [[nodiscard]] std::vector<FunctionId> callees(FunctionId function) const;
  /// `expr` and all expressions within it, without the bodies of functions.
  [[nodiscard]] std::vector<ExprId> parts_of(ExprId expr) const;
};

}  // namespace causeq::syntax
