// Where the labels of a run tell its causes, bisimilar state graphs are history-preserving bisimilar too.
#include "causeq/causal/label_order.hpp"

#include "../exact/exploring.hpp"
#include "../exact/graph_comparison.hpp"
#include "../exact/hereditary.hpp"
#include "causeq/methods/methods.hpp"

namespace causeq {

Task<Outcome> methods::label_order(Query query) {
  const bool is_hereditary = query.relation.base == Base::kHhp && !query.whole_steps();
  const Query hp = query.under(is_hereditary ? hp_that_may_imply(query.relation) : query.relation);
  const bool is_finer = hp.relation.abstraction != query.relation.abstraction;
  if (!query.findings.proved || is_finer) {
    std::optional<Outcome> outcome = co_await compare_interleavings(hp);
    if (outcome && outcome->is_refuted() && is_finer)
      co_return Outcome::gave_up("the sides are not branching bisimilar");
    if (outcome && (outcome->is_refuted() || !is_hereditary)) co_return std::move(*outcome);
  }

  const auto options = for_both([&](Hand hand) {
    return ExploreOptions{.reduce = query.view().reduce,
                          .reduce_as_with_causes = query.explored(Base::kInterleaving, hand).reduced};
  });
  co_await explore(query, options);
  const auto sides =
      for_both([&](Hand hand) { return query.sides[hand]->explored_system(options[hand], query.budget); });
  if (!labels_tell_causes(sides, query.tau(), query.budget)) {
    co_return Outcome::gave_up("events with the same two labels may be concurrent in one run and ordered in another",
                               "give such events arguments that differ");
  }
  if (!is_hereditary) co_return Outcome::proved(Method::kLabelOrder);
  query.findings.note_proof(Base::kHp);
  if (words_settle_classes(hp)) co_return Outcome::proved(Method::kHpImpliesHhp);
  co_return Outcome::gave_up("it proves hp, but a silent choice or two moves with one label may show under undoing");
}

}  // namespace causeq
