// What one command found. The other files of this part put it into words, JSON, XML and HTML.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "causeq/plan/decide.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq {

/// The release, such as `1.0.0`.
[[nodiscard]] std::string_view release();

enum class ExitCode : std::uint8_t { kPassed, kFailed, kBadInput, kUndecided, kInternalError };

/// One side of a check, as a report names it.
struct Subject {
  std::string term;  ///< the path, for a graph or a net
  std::string file;
  std::optional<syntax::Semantics> semantics;  ///< for a model only
  bool has_final_markings_aside = false;       ///< whether it declares some, which the other side rules out
};

/// Bad input that shows only when a check is tried, and that costs no other check its verdict.
struct Fault {
  Diagnostic error;
  std::vector<Criterion> relations;  ///< those of the check that it leaves without a decision
};

/// A `check` statement, or the operands of a command.
struct Claim {
  std::string name;
  std::string file;  ///< where it is stated; empty for operands
  std::uint32_t line = 0;
  bool open = false;
  std::string assuming;  ///< for its formulas, as written
  Question question = Question::kEquivalence;
  std::optional<Verdict> expected;  ///< none in a spectrum, which states nothing
  Both<Subject> sides;              ///< for properties, the one system twice
  std::vector<Criterion> relations;
  std::vector<Decision> decisions;  ///< one for each relation that has been tried and has met no fault
  std::vector<Fault> faults;

  /// `causal` or `lockstep`. It is lockstep if every side that is a model is.
  [[nodiscard]] std::string_view semantics() const;
  /// The decision of a spectrum under `relation`, if there is one.
  [[nodiscard]] const Decision* find(Relation relation) const;
};

enum class Status : std::uint8_t { kPassed, kFailed, kUndecided };

[[nodiscard]] Status status(const Claim& claim, const Decision& decision);

struct Tally {
  std::size_t passed = 0;
  std::size_t failed = 0;
  std::size_t undecided = 0;
  std::size_t errors = 0;
};

/// What a system has in its text and never does.
struct Coverage {
  struct Item {
    std::string file;
    std::uint32_t line = 0;  ///< 0 for a transition of a net, and for a term on the command line
    std::string event;
  };

  Subject subject;
  std::size_t total = 0;
  std::vector<Item> never;
  std::string obstacle;  ///< why the search has stopped, if it has. The items may then happen after all
};

struct Report {
  struct Input {
    std::string file;
    std::uint64_t hash = 0;  ///< see Digest
  };
  struct Frontier {
    std::vector<Relation> finest;
    std::vector<Relation> coarsest_failing;
    bool ends_at_step = false;
    bool lacks_causes = false;
  };
  struct Figure {
    std::string name;
    std::variant<std::uint64_t, bool, std::string> value;
  };
  /// How far the building of a graph or an event structure got before a limit stopped it.
  struct Explored {
    std::string phase;  ///< as in `Progress`; empty if the work had not begun
    std::uint64_t states = 0;
    std::uint64_t transitions = 0;
    std::optional<std::uint64_t> events;  ///< in place of those two, for an event structure
  };

  std::vector<Input> inputs;
  std::map<std::string, std::string> constants;  ///< as `-D` gave them
  std::vector<Diagnostic> warnings;
  std::vector<Claim> claims;
  std::optional<Frontier> spectrum;  ///< if present, there is one claim, and it is a spectrum
  std::vector<Figure> figures;       ///< the result of a command on one operand
  std::optional<Census> census;      ///< of that operand
  std::optional<Explored> explored;
  std::vector<Coverage> coverage;
  std::vector<Diagnostic> errors;  ///< those that belong to no claim

  [[nodiscard]] Tally tally() const;
  [[nodiscard]] bool has_decisions() const;
  /// The faults of the claims, each with the name of its check, and then the other errors.
  [[nodiscard]] std::vector<Diagnostic> all_errors() const;
  /// What the claims and the errors come to.
  [[nodiscard]] ExitCode exit_code() const;
};

/// A witness, or a reason for not knowing, and the relations that share it.
struct Reason {
  const Decision* decision = nullptr;
  std::vector<Criterion> relations;
};

/// All that a spectrum needs to explain: the coarsest relations that fail, then those that are undecided.
[[nodiscard]] std::vector<Reason> reasons(const Claim& claim, const Report::Frontier& frontier);

/// The same for every relation of a claim whose answer is not yes.
[[nodiscard]] std::vector<Reason> reasons(const Claim& claim);

[[nodiscard]] std::string_view name(syntax::Semantics semantics);
/// `equivalent`, `different`, `holds`, `fails` or `undecided`.
[[nodiscard]] std::string_view name(Verdict verdict);

}  // namespace causeq
