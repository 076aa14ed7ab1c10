// Causeq as a library: link `causeq::causeq` and include this header, which is the only public one.
// Calls share no state and may run at the same time.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#pragma GCC visibility push(default)

namespace causeq {
inline namespace v2 {

enum class Semantics { kCausal, kLockstep };

/// Each field does what the command-line option beside it does. A limit of 0 means the default.
struct Options {
  std::map<std::string, std::string> constants;  ///< `-D`
  std::vector<std::string> hidden;               ///< `--hide`
  bool open = false;                             ///< `--open`
  bool reduction = true;                         ///< false for `--no-reduction`
  unsigned threads = 0;                          ///< `--threads`
  std::uint64_t max_states = 0;                  ///< `--max-states`
  std::uint64_t max_memory = 0;                  ///< `--max-memory`, in resident bytes of the whole process
  double timeout = 0;                            ///< `--timeout`, in seconds
  std::optional<bool> final_markings;            ///< true for `--final-markings`, false for `--no-final-markings`
  bool free_conditions = false;                  ///< `--free-conditions`
  std::optional<Semantics> semantics;            ///< `--semantics`
  bool ignore_header = false;                    ///< `--ignore-header`
  bool witness = true;                           ///< false for `--no-witness`
  std::vector<std::string> only;                 ///< `--only`, for `check`
  std::vector<std::string> relations;            ///< `-e`, for `check`
  std::string method;                            ///< `--method`; empty for all in turns
  bool certify = false;                          ///< `--certify`
  std::string assuming;                          ///< `--assuming`
};

/// Yes, no, or neither. For a refinement or a property, yes and no are called `kHolds` and `kFails`.
enum class Answer { kEquivalent, kDifferent, kUndecided, kHolds = kEquivalent, kFails = kDifferent };

/// One check under one relation or property.
struct Result {
  std::string name;
  std::string relation;  ///< in full, such as `rooted-branching-hp` or `never({a})`
  Answer verdict = Answer::kUndecided;
  bool passed = false;                ///< whether the verdict is the one that was stated
  std::string explanation;            ///< why the answer is no, or why it is undecided
  std::string formula;                ///< true of one side only; empty unless they differ or a refinement fails
  bool holds_on_left = false;         ///< which side that is
  std::vector<std::string> warnings;  ///< about the inputs of the call
  std::vector<std::string> remarks;   ///< facts that qualify the verdict, such as that a system has no event
  std::vector<std::string> run;       ///< if the answer is no: the visible actions that lead to what is wrong
  bool certified = false;             ///< if the answer is yes: whether the proof checker has confirmed it
  std::vector<std::string> loop;      ///< if a formula fails in an endless run: the actions that repeat after `run`
};

/// What the result of a refinement or a property is called.
using Finding = Result;

/// Bad input. `what()` has every message, each with its place.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Bad input in some checks or files, each of which `what()` names. The other checks have been decided.
class CheckError : public Error {
 public:
  CheckError(const std::string& messages, const std::vector<Result>& results)
      : Error(messages), results_(std::make_shared<const std::vector<Result>>(results)) {}

  [[nodiscard]] const std::vector<Result>& results() const { return *results_; }

 private:
  std::shared_ptr<const std::vector<Result>> results_;  // shared, since copying an exception must not throw
};

/// Runs the `check` statements of the model at `path`: one result for each check and relation.
/// Throws Error, which is a CheckError if the fault lies in some checks or files only.
/// A limit is not an error; it gives `kUndecided`.
[[nodiscard]] std::vector<Result> check(const std::string& path, const Options& options = {});

/// Compares two operands, each `FILE.aut`, `FILE.pnml`, `FILE.bpel` or `FILE.aptc:TERM`. Throws Error.
[[nodiscard]] Result compare(const std::string& left, const std::string& right,
                             const std::string& relation = "rooted-branching-hp", const Options& options = {});

/// Whether `specification` allows all that `implementation` does. Both are operands. Throws Error.
[[nodiscard]] Finding refines(const std::string& implementation, const std::string& specification,
                              const std::string& relation = "weak-trace", const Options& options = {});

/// Whether an operand has a property, such as `never({a})` or `leads-to({a}, {b})`. Throws Error.
[[nodiscard]] Finding satisfies(const std::string& operand, const std::string& property, const Options& options = {});

/// Such as `1.0.0`.
[[nodiscard]] std::string version();

}  // namespace v2
}  // namespace causeq

#pragma GCC visibility pop
