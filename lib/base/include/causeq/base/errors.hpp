// The three ways in which work ends without a result. Each has its own exit code.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace causeq {

/// A message about a place in a user's input. Lines and columns count from 1; 0 means that there is none.
struct Diagnostic {
  std::string file;
  std::uint64_t line = 0;
  std::uint64_t column = 0;  ///< in characters, not bytes
  std::string message;
  std::string excerpt;             ///< the text of that line, to be shown over a caret
  std::vector<std::string> notes;  ///< further lines, such as a suggestion
  /// For a fault that shows only when the model runs: the actions that lead to it.
  std::optional<std::vector<std::string>> run;
  /// Whether such a fault is something that Causeq cannot do, rather than one that the model makes.
  bool is_beyond_limits = false;
};

/// Bad input or usage: exit code 2.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& message) : InputError(Diagnostic{.message = message}) {}
  explicit InputError(const Diagnostic& diagnostic) : InputError(std::vector{diagnostic}) {}
  /// `diagnostics` must not be empty.
  explicit InputError(std::vector<Diagnostic> diagnostics)
      : std::runtime_error(diagnostics.front().message), diagnostics_(std::move(diagnostics)) {}

  [[nodiscard]] const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }

 private:
  std::vector<Diagnostic> diagnostics_;
};

enum class Limit : std::uint8_t { kStates, kMemory, kTime, kInterrupt, kCapacity };

/// A budget ran out, or a number would overflow: the verdict is `undecided`, with `what()` as its reason.
class LimitReached : public std::runtime_error {
 public:
  LimitReached(Limit limit, const std::string& reason) : std::runtime_error(reason), limit_(limit) {}

  [[nodiscard]] Limit limit() const { return limit_; }
  /// Whether it is a limit on one graph, so that other work may go on.
  [[nodiscard]] bool is_local() const { return limit_ == Limit::kStates || limit_ == Limit::kCapacity; }

 private:
  Limit limit_;
};

/// The program caught itself in a contradiction: exit code 4, never a verdict.
class InternalError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

}  // namespace causeq
