#include "driver.hpp"

#include <fmt/core.h>

#include <deque>

#include "causeq/base/tuning.hpp"
#include "causeq/methods/on_demand.hpp"
#include "confirm.hpp"
#include "tables.hpp"

namespace causeq::plan {
namespace {

/// A method, and how far it has got.
struct Entrant {
  const Row& row;
  Attempt attempt{row.method};
  std::optional<Task<Outcome>> task;  ///< from its first turn until it ends
  Pause pause;
  bool has_started = false;

  [[nodiscard]] bool has_ended() const { return attempt.result != Attempt::Result::kUnfinished; }
};

class Driver {
 public:
  explicit Driver(const Query& query) : query_(query) {
    for (const Row& row : table_for(query)) {
      if (query.options.method.value_or(row.method) == row.method) entrants_.push_back({row});
    }
    if (entrants_.empty() || entrants_.front().row.role != Role::kExact || query.question == Question::kProperty)
      return;
    // One state of a broad system may cost more than a whole proof.
    for (const Hand hand : kHands) {
      if (is_broad(query.system(hand), query.budget))
        exact().pause.foreseen +=
            tuning::kDelayOfProofs + tuning::kWorkPerMoveOfBroadNet * query.system(hand).net().move_count();
    }
  }

  /// Null if no method wants another turn, or may have one.
  [[nodiscard]] Entrant* next() {
    if (entrants_.size() <= 1) return entrants_.empty() || entrants_.front().has_ended() ? nullptr : &entrants_.front();
    Entrant* prover = nullptr;
    Entrant* refuter = nullptr;
    for (Entrant& each : entrants_) {
      if (!wants_a_turn(each)) continue;
      if (each.has_started && 100 * counted(each) < each.row.least_share * total_) return &each;
      Entrant*& best = each.row.role == Role::kRefuter ? refuter : prover;
      if (best == nullptr || due_at(each) < due_at(*best)) best = &each;
    }
    return refuter != nullptr && (prover == nullptr || due_at(*refuter) <= total_) ? refuter : prover;
  }

  /// Returns the outcome if the method has ended.
  std::optional<Outcome> give_a_turn(Entrant& entrant) {
    if (!std::exchange(entrant.has_started, true)) entrant.task.emplace(entrant.row.start(query_));
    const Work before = query_.budget.spent();
    std::optional<Outcome> outcome;
    if (entrant.task->resume()) outcome = outcome_of(*entrant.task, total_ + query_.budget.spent() - before);
    // A turn is never free, or a method that counts too little could keep the others waiting.
    const Work work = query_.budget.spent() - before + tuning::kWorkPerTurn;
    entrant.attempt.work += work;
    total_ += work;
    if (!outcome) {
      entrant.pause = {entrant.task->pause().foreseen, std::max(entrant.pause.earned, entrant.task->pause().earned)};
      return std::nullopt;
    }
    entrant.task.reset();
    entrant.attempt.result = outcome->result();
    entrant.attempt.obstruction = outcome->obstruction();
    return outcome;
  }

  [[nodiscard]] std::vector<Attempt> attempts() const {
    std::vector<Attempt> all;
    for (const Entrant& each : entrants_) {
      if (!each.has_started) continue;
      Attempt& attempt = all.emplace_back(each.attempt);
      if (each.has_ended() || !is_overtaken(each)) continue;
      attempt.result = Attempt::Result::kGaveUp;
      attempt.obstruction = {
          fmt::format("the answer is yes for the base {}, and it sees nothing finer", name(*query_.findings.proved))};
    }
    return all;
  }

  [[nodiscard]] Outcome failure() const {
    if (!entrants_.empty()) return Outcome::gave_up(entrants_.front().attempt.obstruction.value());
    return Outcome::gave_up("it does not apply to this kind of question or operand");
  }

  /// A question that has one method is as urgent as that is.
  [[nodiscard]] Pause pause() const { return {.foreseen = entrants_.size() == 1 ? foreseen(entrants_.front()) : 0}; }

 private:
  [[nodiscard]] Entrant& exact() { return entrants_.front(); }
  [[nodiscard]] const Entrant& exact() const { return entrants_.front(); }

  /// A limit on one graph ends only the method that builds it, and so does a proof that is rejected.
  Outcome outcome_of(Task<Outcome>& task, Work work) {
    try {
      Outcome outcome = Task(std::move(task)).result();
      return outcome.is_settled() ? confirm(query_, std::move(outcome), work) : outcome;
    } catch (const LimitReached& limit) {
      if (!limit.is_local()) throw;
      return Outcome::gave_up(limit);
    } catch (const certify::Rejected& fault) {
      query_.findings.proved.reset();
      return Outcome::rejected(fault);
    }
  }

  [[nodiscard]] bool is_overtaken(const Entrant& entrant) const { return query_.findings.proved >= entrant.row.sees; }

  [[nodiscard]] bool wants_a_turn(const Entrant& entrant) const {
    const Row& row = entrant.row;
    if (entrant.has_ended() || is_overtaken(entrant)) return false;
    if (!entrant.has_started && row.is_ready != nullptr && !row.is_ready(query_)) return false;
    if (row.role <= Role::kProver) return true;
    const auto will_end = [&](const Entrant& each) { return each.row.role <= Role::kProver && wants_a_turn(each); };
    return counted(entrant) < std::max(exact().attempt.work, tuning::kLeastPatience) ||
           std::ranges::any_of(entrants_, will_end);
  }

  /// The exact engine is trusted only so far, since reduction may yet remove most of what it foresees.
  [[nodiscard]] static Work foreseen(const Entrant& entrant) {
    if (entrant.row.role != Role::kExact || !entrant.has_started) return entrant.pause.foreseen;
    return std::min(entrant.pause.foreseen,
                    tuning::kMostForesight * std::max(entrant.attempt.work, tuning::kDelayOfProofs));
  }

  /// The work that counts against its share.
  [[nodiscard]] static Work counted(const Entrant& entrant) {
    return entrant.attempt.work + foreseen(entrant) - std::min(entrant.pause.earned, entrant.attempt.work);
  }

  /// When its next turn is due: for a prover, in work of the exact engine; for a refuter, in all work.
  [[nodiscard]] Work due_at(const Entrant& entrant) const {
    const Row& row = entrant.row;
    const Work work = counted(entrant);
    if (row.role == Role::kExact) return work + (query_.options.shortcuts_first ? tuning::kDelayOfProofs : 0);
    if (query_.options.shortcuts_first && !entrant.has_started) return 0;
    const Work earned = std::max(exact().attempt.work / tuning::kExactWorkPerCredit, total_ / tuning::kWorkPerCredit);
    const Work credit = row.role == Role::kRefuter ? std::min(row.credit, earned) : row.credit;
    const Work at_its_share = (work - std::min(work, credit)) * 100 / row.share;
    return (query_.options.shortcuts_first ? 0 : row.delay) + std::max(at_its_share, std::min(work, credit));
  }

  Query query_;
  std::deque<Entrant> entrants_;
  Work total_ = 0;
};

}  // namespace

Task<Outcome> take_turns(Query query, std::vector<Attempt>& attempts) {
  Driver driver(query);
  if (query.options.method == Method::kExact && driver.pause().foreseen != 0) co_yield driver.pause();
  std::optional<Outcome> outcome;
  try {
    while (Entrant* const entrant = driver.next()) {
      outcome = driver.give_a_turn(*entrant);
      if (outcome && outcome->is_settled()) break;
      outcome.reset();
      co_yield driver.pause();
    }
  } catch (const LimitReached&) {
    attempts = driver.attempts();
    throw;
  }
  attempts = driver.attempts();
  if (outcome) co_return std::move(*outcome);
  Outcome failure = driver.failure();
  if (attempts.empty()) attempts.push_back({query.options.method.value(), 0, failure.result(), failure.obstruction()});
  co_return failure;
}

}  // namespace causeq::plan
