// The exact engine for a bisimilarity: the cheap graphs first, since a difference between them is one for every base.
#include "causeq/methods/methods.hpp"
#include "causeq/methods/stepping.hpp"
#include "exploring.hpp"
#include "graph_comparison.hpp"
#include "hereditary.hpp"

namespace causeq {
namespace {

/// For a base up to hp, and sides that both move in steps or that have no steps.
Task<Outcome> compare_up_to_hp(Query query) {
  std::optional<Outcome> outcome = co_await compare_interleavings(query);
  if (outcome) co_return std::move(*outcome);
  co_yield Pause{};
  co_await explore(query, Base::kHp);
  outcome = compare_pairs_of_events(query);
  if (outcome) co_return std::move(*outcome);
  if (query.relation.base > Base::kStep) co_return co_await compare_histories(query);
  co_return co_await compare_steps(query);
}

Task<Outcome> compare_hereditarily(Query query) {
  const Abstraction abstraction = query.relation.abstraction;
  Outcome hp = co_await compare_up_to_hp(query.under({abstraction, Base::kHp}));
  if (hp.is_refuted()) co_return hp;
  query.findings.note_proof(Base::kHp);
  // A lack of concurrency is the cheapest proof. Any other may take as long again as hp did.
  if (hp.method() != Method::kSequential) co_yield Pause{};

  const Query finer = query.under(hp_that_may_imply(query.relation));
  if (finer.relation.abstraction != abstraction) hp = co_await compare_up_to_hp(finer);
  if (hp.is_proved() && hereditary_follows(finer)) co_return Outcome::proved(Method::kHpImpliesHhp);
  co_return co_await play_with_undoing(query);
}

}  // namespace

Task<Outcome> methods::exact_bisimilarity(Query query) {
  if (side_with_steps(query, query.tau())) return compare_steps(query);
  if (query.relation.base == Base::kHhp && !query.whole_steps()) return compare_hereditarily(query);
  return compare_up_to_hp(query);
}

}  // namespace causeq
