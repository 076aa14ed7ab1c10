// What can be asked of one system. docs/questions.md and docs/liveness.md define it.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "causeq/base/ids.hpp"

namespace causeq {

/// One member of a set of events.
struct EventPattern {
  std::string name;                    ///< as `is_named` takes it
  std::vector<std::string> arguments;  ///< as labels show them, or `_`; none match any

  friend auto operator<=>(const EventPattern&, const EventPattern&) = default;
};
using EventPatterns = std::vector<EventPattern>;

/// Tells an expression what a state holds beyond its variables.
class Inspector {
 public:
  /// Messages, in the numbers of their model.
  struct Wanted {
    std::int64_t address;
    std::optional<std::uint32_t> name;                   ///< none matches any
    std::vector<std::optional<std::int64_t>> arguments;  ///< likewise, each of them and all
  };

  virtual ~Inspector() = default;
  [[nodiscard]] virtual std::int64_t pending(const Wanted& wanted) = 0;
  [[nodiscard]] virtual bool enables(const EventPatterns& events) = 0;
  [[nodiscard]] virtual bool is_idle() = 0;
};

/// What an expression looks at, from least to most.
enum class Looks : std::uint8_t { kAtValues, kAtMail, kAtThreads };

/// A condition on states.
struct Invariant {
  struct Place {
    std::uint32_t number;  ///< in the system's net
    std::string name;
  };
  /// An expression of a model, with the values of the names that are bound around it.
  struct Closure {
    std::uint32_t expression;
    std::vector<std::int64_t> locals;
  };

  /// It is given the values of all variables of a model, or the numbers of tokens in `places`. The inspector may be
  /// null if it looks only at those. May throw InputError.
  std::function<bool(std::span<const std::int64_t>, Inspector*)> holds;
  std::vector<std::uint32_t> variables;  ///< those that it reads, rising
  std::vector<Place> places;             ///< of a Petri net
  Looks looks = Looks::kAtValues;
  std::optional<Closure> closure;  ///< what `holds` evaluates, if that is in the model of the system
};

/// A formula about runs, with its quantifiers spelt out.
struct TemporalFormula {
  enum class PartId : std::uint32_t {};
  enum class Op : std::uint8_t { kEvents, kState, kNot, kAnd, kOr, kAlways, kEventually, kUntil, kLeadsTo };

  struct Part {
    Op op;
    std::vector<PartId> operands;  ///< earlier parts. `kAnd` and `kOr` have any number, so they give the constants
    std::uint32_t atom = 0;        ///< the position of its set or its condition
    std::string bindings;          ///< of the quantifiers around it, such as `i = 1, j = 2`
    std::string premise;           ///< the first part of a `leads-to`, as written
  };

  IdVector<PartId, Part> parts;  ///< the last is the whole
  std::vector<EventPatterns> sets;
  std::vector<Invariant> conditions;

  [[nodiscard]] PartId whole() const { return id_at<PartId>(parts.size() - 1); }
  /// The whole is true just if all of these are.
  [[nodiscard]] std::vector<PartId> conjuncts() const;
  /// All that `part` is made of, with itself last.
  [[nodiscard]] std::vector<PartId> parts_of(PartId part) const;
};

/// What follows `assuming`.
struct Fairness {
  struct Assumption {
    bool is_strong;
    EventPatterns events;
  };

  std::string text;  ///< as written, on one line
  EventPatterns optional;
  std::vector<Assumption> assumptions;
  bool delivery = false;
};

struct Property {
  enum class Kind : std::uint8_t {
    kDeadlockFree,
    kDivergenceFree,
    kErrorFree,
    kNever,
    kReaches,
    kAlways,
    kExclusive,
    kCauses,
    kIndependent,
    kAlwaysPossible,
    kEnds,
    kTemporal,  ///< it has no word
  };
  static constexpr std::array<std::string_view, 11> kWords{"deadlock-free", "divergence-free", "error-free", "never",
                                                           "reaches",       "always",          "exclusive",  "causes",
                                                           "independent",   "always-possible", "ends"};
  /// The further words that a formula may start with.
  static constexpr std::array<std::string_view, 8> kWordsOfFormulas{"eventually", "until",   "leads-to", "forall",
                                                                    "exists",     "enabled", "pending",  "idle"};

  Kind kind = Kind::kDeadlockFree;
  std::string text;      ///< as written, on one line
  EventPatterns causes;  ///< the first set of `causes` and of `independent`
  EventPatterns events;  ///< their second set, or the only one
  Invariant invariant;   ///< if it has an expression instead
  TemporalFormula formula;
  Fairness fairness;  ///< of a formula

  /// The kind that starts with `word`.
  [[nodiscard]] static std::optional<Kind> kind_named(std::string_view word);

  [[nodiscard]] bool has_condition() const { return static_cast<bool>(invariant.holds); }
  [[nodiscard]] bool needs_causes() const { return kind >= Kind::kExclusive && kind <= Kind::kIndependent; }
  /// Whether its verdict depends on nothing but labels and variables along runs from the start. The others are decided
  /// only by exploring, and in one process.
  [[nodiscard]] bool is_plain() const {
    return kind <= Kind::kCauses && invariant.looks == Looks::kAtValues && (kind == Kind::kAlways || !has_condition());
  }
};

/// Notes for the error that `word` starts no property.
[[nodiscard]] std::vector<std::string> notes_on_properties(std::string_view word);

}  // namespace causeq
