#include "causeq/run/conditions.hpp"

#include <chrono>
#include <set>

#include "causeq/logic/text.hpp"
#include "causeq/plan/holds.hpp"
#include "causeq/report/explanation.hpp"
#include "doubts.hpp"
#include "namesakes.hpp"
#include "proofs.hpp"

namespace causeq::conditions {
namespace {

/// The most states of each graph of a proof, unless the user has set a limit. Decisions hinder reduction once they are
/// visible, so a check that was quick could otherwise fill the memory.
constexpr std::uint64_t kMostStatesOfProof = 1'000'000;

/// Runs `prove`, and returns the limit on its own graphs if it reaches that.
std::optional<LimitReached> within_room_for_proof(Budget& budget, FunctionRef<void(Budget&)> prove) {
  try {
    Budget room(budget, budget.limits().max_states.value_or(kMostStatesOfProof));
    prove(room);
    return std::nullopt;
  } catch (const LimitReached& limit) {
    if (!limit.is_local()) throw;
    return limit;
  }
}

/// One operand, and what has been made of it for the proofs.
class Party {
 public:
  Party(Operand& operand, Budget& budget) : operand_(operand), uses_(operand.alphabet(), budget) {}

  [[nodiscard]] const DataUses& uses() const { return uses_; }
  [[nodiscard]] bool has_conditions() const { return uses_.has_conditions(); }
  [[nodiscard]] Side& plain(Budget& budget) { return operand_.side(budget); }

  [[nodiscard]] Revealed& revealed(Revealed::Writes writes, DataLabels& labels, Budget& budget) {
    return revealed_.try_emplace(writes, uses_, writes, labels, budget).first->second;
  }
  [[nodiscard]] Revealed& with_decisions(Budget& budget) {
    return revealed(Revealed::Writes::kLeftOut, labels_, budget);
  }

  /// With its decisions silent.
  [[nodiscard]] GraphView graph(bool reduction, Budget& budget) {
    return plain(budget).load(Tau::kSilent, budget).least_graph(silent_view(reduction), budget);
  }
  [[nodiscard]] Board board(bool reduction, Budget& budget) {
    if (!has_conditions()) return {graph(reduction, budget), nullptr, budget};
    Revealed& system = with_decisions(budget);
    return {system.side().least_graph(silent_view(reduction), budget), &system, budget};
  }

  /// Of all that the proofs may have looked at. Throws certify::Rejected.
  void confirm_reductions(const DecideOptions& options, Budget& budget) {
    confirm_reduction(plain(budget), options, 0, budget);
    for (auto& [writes, system] : revealed_) confirm_reduction(system.side(), options, 0, budget);
  }

 private:
  Operand& operand_;
  DataUses uses_;
  DataLabels labels_;
  std::map<Revealed::Writes, Revealed> revealed_;
};

/// Turns verdicts on the models of two operands into verdicts on the processes.
class Review {
 public:
  Review(Question question, Both<Operand*> operands, const DecideOptions& options, Budget& budget)
      : question_(question),
        options_(options),
        budget_(budget),
        is_one_operand_(operands.left == operands.right),
        parties_{Party(*operands.left, budget), Party(*operands.right, budget)} {
    refuse_namesakes({operands.left->alphabet().model, operands.right->alphabet().model}, budget);
  }

  [[nodiscard]] bool is_needed() const { return parties_.left.has_conditions() || parties_.right.has_conditions(); }

  /// For the models. The proofs need a witness, and would not cover the refinements that a survey adds to it.
  [[nodiscard]] DecideOptions options() const {
    DecideOptions options = options_;
    options.witness = options.witness || is_needed();
    options.survey = options.survey && !is_needed();
    return options;
  }

  void revise(Decision& decision) {
    if (!is_needed() || decision.verdict == Verdict::kUndecided) return;
    const auto started = std::chrono::steady_clock::now();
    OpenConditions doubts = doubts_in_traces(decision, {&parties_.left.uses(), &parties_.right.uses()});
    bool is_sure = false;
    // Each proof says whether this is enough for the processes.
    certificate_ = std::exchange(decision.certificate, std::nullopt);
    const std::optional<LimitReached> limit = within_room_for_proof(budget_, [&](Budget& room) {
      is_sure = confirm(decision, doubts, room);
      for (const Hand hand : hands_of(question_)) {
        if (is_sure || !doubts.conditions.empty() || !parties_[hand].has_conditions()) continue;
        doubts = first_doubts(parties_[hand], options_.reduction, room);
      }
    });
    if (is_sure && is_negative(decision.verdict) && options_.witness && !doubts.conditions.empty()) {
      decision.remarks.push_back({Remark::Kind::kRunNeedsConditions});
    }
    if (is_sure && options_.certify && is_positive(decision.verdict) && !decision.certificate) {
      decision.verdict = Verdict::kUndecided;
      decision.method.reset();
      decision.limit.emplace(Limit::kCapacity,
                             "the answer is yes however the conditions come out, but the proof checker "
                             "does not cover that; leave out --certify, or add --free-conditions");
    }
    if (!is_sure) {
      decision.verdict = Verdict::kUndecided;
      decision.method.reset();
      decision.limit = limit;
      decision.rests_on = std::move(doubts);
    }
    if (!is_negative(decision.verdict) || !options_.witness) {
      decision.witness.reset();
      decision.violation.reset();
      decision.witness_limit.reset();
    }
    decision.seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  }

  static OpenConditions first_doubts(Party& party, bool reduction, Budget& budget) {
    return doubts_at_decision(
        party.board(reduction, budget), party.with_decisions(budget), [](StateId) { return true; }, budget);
  }

 private:
  bool confirm(Decision& decision, OpenConditions& doubts, Budget& budget) try {
    const bool is_sure = question_ == Question::kProperty ? confirm_property(decision, doubts, budget)
                                                          : confirm_relation(decision, doubts, budget);
    for (const Hand hand : hands_of(question_)) {
      if (is_sure && !decision.certificate) parties_[hand].confirm_reductions(options_, budget);
    }
    return is_sure;
  } catch (const certify::Rejected&) {
    decision.remarks.push_back({Remark::Kind::kProofRejected});
    return false;
  }

  /// It may find that a divergence of the model is none of the process, and then changes the verdict.
  bool confirm_property(Decision& decision, OpenConditions& doubts, Budget& budget) {
    const Property& property = std::get<Property>(decision.relation);
    Party& party = parties_.left;
    if (decision.verdict == Verdict::kHolds) {
      // Data only take runs away, and what is left of a complete run is complete.
      if (property.kind != Property::Kind::kReaches && property.kind != Property::Kind::kAlwaysPossible)
        return keep_certificate(decision);
      if (!property.is_plain()) return false;
      if (never_misses(party.with_decisions(budget), property, options_.reduction, budget)) return true;
      const Board board = party.board(options_.reduction, budget);
      const std::vector<StateId> states = states_that_may_miss(board, property, budget);
      const auto may_miss = [&](StateId state) { return std::ranges::binary_search(states, state); };
      doubts = doubts_at_decision(board, party.with_decisions(budget), may_miss, budget);
      return false;
    }
    if (decision.violation && doubts.conditions.empty()) return true;
    if (!property.is_plain()) return false;
    if (property.kind == Property::Kind::kDivergenceFree &&
        surely_converges(party.board(options_.reduction, budget), budget)) {
      decision.verdict = Verdict::kHolds;
      return true;
    }
    return surely_violates(party.with_decisions(budget), property, options_.reduction, budget);
  }

  bool confirm_relation(Decision& decision, OpenConditions& doubts, Budget& budget) {
    if (is_negative(decision.verdict)) {
      return differ_by_witness(decision, budget) || differ_in_runs(decision.relation, budget) ||
             (is_as_its_model(Hand::kLeft, decision.relation, budget) &&
              is_as_its_model(Hand::kRight, decision.relation, budget));
    }
    // Fewer outcomes on the left leave a refinement true.
    const bool is_refinement = question_ == Question::kRefinement;
    if (is_one_operand_ || (is_refinement && !parties_.right.has_conditions())) return keep_certificate(decision);
    if (match(decision, doubts, budget)) return true;
    const auto hands = std::span(kHands).last(is_refinement ? 1 : 2);
    if (!std::ranges::all_of(hands, [&](Hand hand) { return is_as_its_model(hand, decision.relation, budget); }))
      return false;
    const auto is_confirmed = [&](Hand hand) {
      return !parties_[hand].has_conditions() ||
             confirm_indifference(parties_[hand].plain(budget), bisimilarity_for(decision.relation, budget), options_,
                                  budget);
    };
    if (certificate_ && std::ranges::all_of(hands, is_confirmed)) decision.certificate = certificate_;
    return true;
  }

  bool keep_certificate(Decision& decision) const {
    decision.certificate = certificate_;
    return true;
  }

  /// A bisimilarity that preserves `criterion` on these sides.
  Relation bisimilarity_for(const Criterion& criterion, Budget& budget) {
    const auto* const preorder = std::get_if<Preorder>(&criterion);
    Relation relation = preorder == nullptr ? std::get<Relation>(criterion) : preserving(*preorder);
    // No run that a proof lets pass is silent for ever, so only this one can tell the two prefixes apart.
    if (preorder != nullptr && preorder->tau == Tau::kSilent &&
        preorder->observation != Observation::kFailuresDivergences) {
      relation.abstraction = Abstraction::kBranching;
    }
    // The steps of one side are answered by concurrent events, whatever is asked.
    if (std::ranges::any_of(kHands, [&](Hand hand) { return parties_[hand].plain(budget).has_shown_steps(); }))
      relation.base = std::max(relation.base, Base::kStep);
    return relation;
  }

  bool is_as_its_model(Hand hand, const Criterion& criterion, Budget& budget) {
    Party& party = parties_[hand];
    if (!party.has_conditions()) return true;
    const Relation relation = bisimilarity_for(criterion, budget);
    return relation.abstraction != Abstraction::kStrong &&
           has_inert_decisions(party.board(options_.reduction, budget), party.plain(budget), relation,
                               options_.reduction, budget);
  }

  bool differ_by_witness(const Decision& decision, Budget& budget) {
    if (!decision.witness) return false;
    logic::Formulas formulas;
    const logic::FormulaId formula = logic::parse_formula(decision.witness->formula, formulas, &budget);
    return std::ranges::all_of(kHands, [&](Hand hand) {
      Party& party = parties_[hand];
      return !party.has_conditions() || sure_value(party.with_decisions(budget), formulas, formula, options_.reduction,
                                                   budget) == (hand == decision.witness->holds_on);
    });
  }

  bool differ_in_runs(const Criterion& criterion, Budget& budget) {
    const auto* const preorder = std::get_if<Preorder>(&criterion);
    const bool forgives_divergence = preorder != nullptr && preorder->observation == Observation::kFailuresDivergences;
    return std::ranges::any_of(kHands, [&](Hand hand) {
      if (hand == Hand::kRight && question_ == Question::kRefinement) return false;
      const GraphView answers = parties_[other(hand)].graph(options_.reduction, budget);
      if (forgives_divergence && !surely_converges(Board(answers, nullptr, budget), budget)) return false;
      return surely_has_run_beyond(parties_[hand].board(options_.reduction, budget), answers, budget);
    });
  }

  /// Whether the sides are related even with their decisions and writes visible. If not, `doubts` says where.
  bool match(Decision& of_models, OpenConditions& doubts, Budget& budget) {
    const auto can_match = [&](Hand hand) {
      return parties_[hand].has_conditions() && parties_[hand].uses().has_one_instance(budget);
    };
    if (!std::ranges::all_of(kHands, can_match)) return false;
    const std::map<std::string, std::string> declared = parties_.left.uses().variables();
    for (const auto& [name, declaration] : parties_.right.uses().variables()) {
      if (declared.contains(name) && declared.at(name) != declaration) return false;
    }
    const Both<Revealed*> systems =
        for_both([&](Hand hand) { return &parties_[hand].revealed(Revealed::Writes::kShown, shared_labels_, budget); });
    const Decision decision =
        decide(question_, {&systems.left->side(), &systems.right->side()}, of_models.relation, options(), budget);
    if (decision.limit) throw LimitReached(*decision.limit);
    of_models.certificate = decision.certificate;
    if (decision.witness) doubts = doubts_in_mismatch(*decision.witness, systems, budget);
    return decision.verdict == verdict_of(question_, true);
  }

  Question question_;
  DecideOptions options_;
  Budget& budget_;
  bool is_one_operand_;
  Both<Party> parties_;
  DataLabels shared_labels_;
  std::optional<certify::Certificate> certificate_;  ///< of the verdict on the models
};

/// Whether a formula that has this `value` keeps it when events are taken away.
bool survives_restriction(const logic::Formulas& formulas, logic::FormulaId formula, bool value, Budget& budget) {
  std::set<std::pair<logic::FormulaId, bool>> needed{{formula, value}};
  while (!needed.empty()) {
    budget.poll();
    const auto [part, is_true] = needed.extract(std::prev(needed.end())).value();
    if (formulas.kind(part) == logic::Kind::kModal && is_true) return false;
    for (const logic::FormulaId operand : formulas.operands(part)) {
      needed.emplace(operand, is_true != (formulas.kind(part) == logic::Kind::kNot));
    }
  }
  return true;
}

}  // namespace
}  // namespace causeq::conditions

namespace causeq {

Task<Decision> start_deciding(Question question, Both<Operand*> operands, Criterion criterion, DecideOptions options,
                              Budget& budget) {
  conditions::Review review(question, operands, options, budget);
  const Both<Side*> sides = for_both([&](Hand hand) { return &operands[hand]->side(budget); });
  Task<Decision> deciding = start_deciding(question, sides, std::move(criterion), review.options(), budget);
  Decision decision = co_await deciding;
  review.revise(decision);
  co_return decision;
}

Spectrum spectrum(Both<Operand*> operands, const DecideOptions& options, Budget& budget) {
  conditions::Review review(Question::kEquivalence, operands, options, budget);
  Side& left = operands.left->side(budget);
  Spectrum table = spectrum(left, operands.right->side(budget), review.options(), budget);
  if (!review.is_needed()) return table;
  for (Decision& decision : table.decisions) review.revise(decision);
  table.finest = frontier(table.decisions, Verdict::kEquivalent);
  table.coarsest_failing = frontier(table.decisions, Verdict::kDifferent);
  return table;
}

bool holds(Operand& operand, std::string_view formula, const DecideOptions& options, Budget& budget) {
  bool of_model = false;
  operand.examine(budget, [&](Side& side) { of_model = holds(side, formula, options, budget); });
  conditions::Party party(operand, budget);
  if (!party.has_conditions()) return of_model;
  logic::Formulas formulas;
  const logic::FormulaId root = logic::parse_formula(formula, formulas, &budget);
  if (conditions::survives_restriction(formulas, root, of_model, budget)) return of_model;
  std::optional<bool> value;
  Decision open{.rests_on = OpenConditions{}};
  open.limit = conditions::within_room_for_proof(budget, [&](Budget& room) {
    value = sure_value(party.with_decisions(room), formulas, root, options.reduction, room);
    if (value) party.confirm_reductions(options, room);
    if (!value) open.rests_on = conditions::Review::first_doubts(party, options.reduction, room);
  });
  if (!value) throw LimitReached(Limit::kCapacity, reason(open));
  return *value;
}

}  // namespace causeq
