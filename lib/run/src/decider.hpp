// Trying the relations of claims in turns, so that a slow one, a limit or a fault costs no other its verdict.
#pragma once

#include <deque>
#include <map>

#include "causeq/run/checks.hpp"

namespace causeq {

/// Runs `work`, and returns the limit that stopped it, if one did.
[[nodiscard]] std::optional<LimitReached> within_limits(FunctionRef<void()> work);

[[nodiscard]] inline Decision undecided(const Criterion& relation, const LimitReached& limit) {
  return {.relation = relation, .limit = limit};
}

/// Adds to `decision` what must be said of how the `sides` were read.
void add_remarks(const Both<Subject>& sides, Decision& decision);

/// Each relation of a claim is a job. Jobs start in order, and one that needs more than a turn goes on after all others
/// have had as much. Their results are given out in order. If the jobs that have started do not fit in memory together,
/// they start again, one at a time.
class Decider {
 public:
  /// Completes the relation at this position, just before it is tried. It may throw as deciding does.
  using Preparation = std::function<void(Claim&, std::size_t)>;
  /// Whether an operand is freed once its last job has ended.
  enum class Operands : std::uint8_t { kKept, kFreed };

  Decider(const CheckOptions& options, Report& report, Operands operands, Budget& budget)
      : options_(options), report_(report), operands_(operands), budget_(budget) {}

  /// Adds `claim` to the report. The operands must outlive the decider.
  void add(Claim claim, Both<Operand*> operands, const Preparation& prepare = {});

  /// Gives each relation of each claim a decision or a fault, and warns of those that time did not allow to start.
  void run(Inputs& inputs);

 private:
  struct Job {
    std::size_t claim;
    std::size_t position;
    Both<Operand*> operands;
    Preparation prepare;

    std::optional<Task<Decision>> task;
    Work allowed = 0;  ///< the sum of its turns
    Work work = 0;
    double seconds = 0;
    bool has_started = false;

    std::optional<std::variant<Decision, InputError>> result;
  };

  Task<Decision> decide(const Job& job);
  void give_a_turn(Job& job);
  void end(Job& job);
  void start_afresh(const Job& job);
  void free_operands(const Job& job);
  void give_out(Job& job);
  void add_coverage();

  const CheckOptions& options_;
  Report& report_;
  Operands operands_;
  Budget& budget_;

  std::deque<Job> jobs_;
  std::deque<Job*> paused_;
  std::map<Operand*, std::size_t> uses_;  ///< by jobs that have not ended
  bool is_one_at_a_time_ = false;
  std::optional<LimitReached> stop_;
};

}  // namespace causeq
