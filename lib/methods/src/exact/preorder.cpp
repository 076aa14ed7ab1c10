// The exact engine for a preorder: games on the graphs so far, in rounds as the state spaces grow.
#include "causeq/base/tuning.hpp"
#include "causeq/methods/methods.hpp"
#include "causeq/methods/stepping.hpp"
#include "concurrency.hpp"
#include "exploring.hpp"
#include "level.hpp"

namespace causeq {
namespace {

/// Inclusions that must all hold.
class Inclusions {
 public:
  explicit Inclusions(const Query& query)
      : query_(query), preorder_(*query.preorder()), stepping_(side_with_steps(query, query.tau())) {
    if (stepping_ && preorder_.observes_refusals())
      refuse_steps(*stepping_, preorder_, "which single events are refused");
    for (const Hand hand : query.implementations()) {
      // What fails for single events fails for every base, and is cheaper to see and to explain.
      if (hand != stepping_) open_.push_back({hand, Base::kInterleaving});
      // A step of a side that moves in steps is answered by a step of a causal one.
      const Base base = hand == stepping_ ? Base::kStep : query.whole_steps() ? Base::kInterleaving : preorder_.base();
      if (base != Base::kInterleaving) open_.push_back({hand, base});
    }
  }

  Task<Outcome> settle() {
    for (Extent extent = first_round(query_.options);; extent = next_round(extent)) {
      const bool is_whole = co_await explore(query_, Base::kInterleaving, extent);
      std::optional<Outcome> outcome = co_await play(query_, Base::kInterleaving, tuning::kPlaysBetweenRounds);
      if (outcome) co_return std::move(*outcome);
      if (is_whole && drop_sequential()) co_return Outcome::proved(Method::kSequential);
      if (is_whole && !stepping_) query_.findings.note_proof(Base::kInterleaving);

      const Base base = std::ranges::max(open_, {}, &Inclusion::base).base;
      if (base == Base::kInterleaving) continue;
      const std::uint64_t divisor = is_whole ? 1 : tuning::kStatesPerStateWithCauses;
      const Extent share{extent.states / divisor, extent.work / divisor};
      const bool has_all_causes = co_await explore(query_, base, share);
      Budget bounded(query_.budget, tuning::kNodesPerUnfinishedState * share.states);
      const Query rest = query_.within(has_all_causes ? query_.budget : bounded);
      try {
        outcome = co_await play(rest, base, tuning::kPlaysBetweenRounds);
      } catch (const LimitReached& limit) {
        if (has_all_causes || !limit.is_local()) throw;
      }
      if (outcome) co_return std::move(*outcome);
    }
  }

  /// Settles each open inclusion of `base` if the graphs are whole, and otherwise tries it with a bounded effort.
  Task<std::optional<Outcome>> play(Query query, Base base, std::int64_t effort) {
    Level level(query, base);
    for (auto inclusion = open_.begin(); inclusion != open_.end();) {
      std::optional<Outcome> outcome;
      if (inclusion->base == base && level.is_complete()) {
        outcome = co_await level.settle(preorder_, inclusion->implementation);
      } else if (inclusion->base == base) {
        outcome = level.attempt(preorder_, inclusion->implementation, effort);
      }
      if (outcome && outcome->is_refuted()) co_return outcome;
      inclusion = outcome ? open_.erase(inclusion) : inclusion + 1;
      if (open_.empty()) co_return outcome;
    }
    co_return std::nullopt;
  }

 private:
  struct Inclusion {
    Hand implementation;
    Base base;
  };

  /// For whole spaces whose single events are included. Without concurrency every step is one event, and every run a
  /// chain. Returns whether nothing is left.
  bool drop_sequential() {
    if (std::exchange(has_dropped_, true)) return false;
    std::erase_if(open_, [&](Inclusion inclusion) {
      const Hand hand = inclusion.implementation;
      return hand != stepping_ && !may_be_concurrent(query_, hand) &&
             (inclusion.base == Base::kStep || !may_be_concurrent(query_, other(hand)));
    });
    return open_.empty();
  }

  Query query_;
  Preorder preorder_;
  std::optional<Hand> stepping_;
  std::vector<Inclusion> open_;
  bool has_dropped_ = false;
};

}  // namespace

Task<Outcome> methods::exact_preorder(Query query) {
  Inclusions inclusions(query);
  std::optional<LimitReached> limit;
  try {
    co_return co_await inclusions.settle();
  } catch (const LimitReached& reached) {
    if (!reached.is_local()) throw;
    limit = reached;
  }
  // A graph can grow no further, but what there is of it has not been played on.
  std::optional<Outcome> outcome =
      co_await inclusions.play(query, Base::kInterleaving, tuning::kPlaysOfUnfinishedGraph);
  co_return outcome ? std::move(*outcome) : Outcome::gave_up(*limit);
}

}  // namespace causeq
