// States that differ only in which of some interchangeable ids is where count as one. docs/symmetry.md has the
// argument.
#include <cmath>
#include <deque>

#include "../evidence/advisor.hpp"
#include "../exact/exploring.hpp"
#include "../wide/gathers.hpp"
#include "../wide/whole_nets.hpp"
#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/certify/symmetric_game.hpp"
#include "causeq/methods/methods.hpp"
#include "causeq/methods/witnesses.hpp"
#include "causeq/reduction/representatives.hpp"
#include "causeq/reduction/symmetry_finder.hpp"
#include "causeq/temporal/run_search.hpp"
#include "names.hpp"

namespace causeq {
namespace {

using reduction::Representatives;
using Names = std::vector<std::vector<std::string>>;

double log_of_factorial(std::size_t count) {
  double sum = 0;
  for (; count > 1; --count) sum += std::log(count);
  return sum;
}

/// The logarithm of the number of permutations. None has one.
double magnitude_of(const Representatives* found) {
  double magnitude = 0;
  if (found == nullptr) return magnitude;
  for (const std::uint32_t size : found->symmetry().coordinates().blocks) magnitude += log_of_factorial(size);
  return magnitude;
}

double magnitude_of(const Names& sets) {
  double magnitude = 0;
  for (const std::vector<std::string>& set : sets) magnitude += log_of_factorial(set.size());
  return magnitude;
}

class UpToSymmetry {
 public:
  explicit UpToSymmetry(const Query& query) : query_(query), claim_(query.claim()) {}

  Task<Outcome> decide() {
    if (!query_.options.reduction) co_return Outcome::gave_up("it merges states, which --no-reduction forbids");
    if (std::optional<Outcome> refusal = co_await require_whole_nets(query_)) co_return std::move(*refusal);
    const bool is_property = query_.question == Question::kProperty;
    if (is_property && query_.property().kind == Property::Kind::kTemporal) co_return co_await prove_formula();
    Both<const Representatives*> alone{nullptr, nullptr};
    for (const Hand hand : hands_of(query_.question)) alone[hand] = co_await find({hand});
    if (certify::BySymmetricGame::fits(claim_)) {
      const Representatives* const joint = co_await look_for({});
      const double own = magnitude_of(joint) + magnitude_of(equal_tokens());
      if (is_enough(own) && own > magnitude_of(alone.left) + magnitude_of(alone.right) + 0.5) {
        std::optional<Outcome> outcome = co_await play(*joint);
        if (outcome) co_return std::move(*outcome);
        if (alone.left == nullptr && alone.right == nullptr)
          co_return Outcome::gave_up("it can only prove this, by a game, and it found no proof");
      }
    }
    if (alone.left == nullptr && alone.right == nullptr) co_return none_found();
    co_return co_await ask_about_quotients(alone);
  }

  /// Whether it is worth the full share of the work.
  [[nodiscard]] bool is_promising() const {
    return has_prospects_ || std::ranges::any_of(found_, &Representatives::have_been_of_use);
  }

 private:
  /// Whether so many permutations pay for applying them.
  [[nodiscard]] bool is_enough(double magnitude) const {
    const bool is_wanted = query_.options.shortcuts_first || query_.options.method;
    return magnitude > (is_wanted ? 0 : std::log(tuning::kLeastPermutations - 0.5));
  }

  /// Those of the side that has the most, if their pasts can differ.
  [[nodiscard]] Names equal_tokens() const {
    if (claim_.bisimilarity().base <= Base::kStep) return {};
    const auto names =
        for_both([&](Hand hand) { return names_of_equal_tokens(query_.system(hand).net(), query_.budget); });
    return magnitude_of(names.left) >= magnitude_of(names.right) ? names.left : names.right;
  }

  Task<const Representatives*> look_for(certify::Focus focus) {
    certify::Meter meter(query_.budget);
    reduction::SymmetryFinder finder(std::make_shared<const certify::Blueprint>(claim_, focus, meter), query_.budget);
    has_prospects_ = co_await finder.has_candidate();
    std::shared_ptr<const certify::Symmetry> symmetry = co_await finder.finish();
    has_prospects_ = false;
    co_return &found_.emplace_back(std::move(symmetry));
  }

  /// Null unless it has enough permutations.
  Task<const Representatives*> find(certify::Focus focus) {
    const Representatives* const found = co_await look_for(focus);
    co_return is_enough(magnitude_of(found)) ? found : nullptr;
  }

  [[nodiscard]] Outcome none_found() const {
    for (const Hand hand : hands_of(query_.question)) {
      const std::optional<Diagnostic> hint = query_.system(hand).net().source().asymmetry(query_.budget);
      if (!hint) continue;
      return Outcome::gave_up(Obstruction{"no ids are interchangeable; this line " + hint->message,
                                          hint->notes.front(),
                                          query_.question == Question::kProperty ? std::nullopt : std::optional(hand),
                                          {.line = static_cast<std::uint32_t>(hint->line), .file = hint->file}});
    }
    return Outcome::gave_up("no ids are interchangeable, as far as the question sees them");
  }

  void note_use_of(const Representatives* used) const {
    if (used != nullptr) append(query_.findings.interchangeable, names_of_ids(used->symmetry(), query_.budget));
  }

  /// The exact engine, on sides that store only representatives.
  Task<Outcome> ask_about_quotients(Both<const Representatives*> alone) {
    Both<Side> sides{Side(query_.system(Hand::kLeft), alone.left), Side(query_.system(Hand::kRight), alone.right)};
    const Both<Side*> both{&sides.left, &sides.right};
    // A cycle of representatives may have to be taken many times before the real ids are back.
    const bool wants_a_loop =
        query_.question == Question::kProperty && query_.property().kind == Property::Kind::kDivergenceFree;
    DecideOptions options{.reduction = false,
                          .witness = !wants_a_loop,
                          .certify = query_.options.certify,
                          .is_guess = query_.options.is_guess,
                          .method = Method::kExact,
                          .shortcuts_first = query_.options.shortcuts_first,
                          .depth = query_.options.depth + 1};
    // With few representatives, proofs of confluence cost more than they save.
    Decision decision;
    Budget small(query_.budget, tuning::kRepresentativesWithoutReduction);
    if (!options.shortcuts_first)
      decision = co_await query_.ask(query_.question, both, claim_.criterion, options, small);
    if (decision.verdict == Verdict::kUndecided || decision.witness_limit) {
      options.reduction = true;
      for (const Hand hand : kHands) sides[hand].forget();
      decision = co_await query_.ask(query_.question, both, claim_.criterion, options, query_.budget);
    }
    if (decision.limit) co_return Outcome::gave_up(*decision.limit);

    std::optional<Outcome> outcome;
    if (is_positive(decision.verdict)) outcome = Outcome::proved(Method::kSymmetry, decision);
    if (decision.violation) outcome = Outcome::refuted(Method::kSymmetry, std::move(*decision.violation));
    if (decision.witness) outcome = refute_by(query_, decision.witness->formula, Method::kSymmetry);
    if (!outcome) co_return Outcome::gave_up("it found no proof, and no witness with real ids");
    for (const Hand hand : kHands) note_use_of(alone[hand]);
    co_return std::move(*outcome);
  }

  Task<std::optional<Outcome>> play(const Representatives& joint) {
    const Base base = claim_.bisimilarity().base == Base::kInterleaving ? Base::kInterleaving : Base::kHp;
    has_prospects_ = true;
    // A gather that is half done would tell apart the pasts of the messages that it has taken.
    if (base == Base::kHp) {
      Outcome gathered = co_await decide_with_gathers(query_, Method::kSymmetry);
      if (gathered.is_settled()) co_return std::move(gathered);
    }
    // The game takes its reduction from sides that no other method makes grow.
    Both<Side> sides{Side(query_.system(Hand::kLeft)), Side(query_.system(Hand::kRight))};
    Query own = query_;
    own.sides = {&sides.left, &sides.right};
    try {
      if (own.view().reduce) co_await explore(own, base, first_round(query_.options));
    } catch (const LimitReached& limit) {
      if (!limit.is_local()) throw;  // The positions may still be few.
    }
    has_prospects_ = false;

    certify::Meter meter(query_.budget);
    EngineAsAdvisor advisor(own, meter);
    const std::unique_ptr<certify::Representer> representer = joint.representer();
    certify::BySymmetricGame game(claim_, *representer, advisor, meter);
    for (Work piece = tuning::kWorkOfFirstSymmetricGame;; piece += piece / 2) {
      try {
        meter.allow(piece);
        certify::Verdict verdict = game.play();
        if (!verdict) co_return std::nullopt;
        note_use_of(&joint);
        append(query_.findings.interchangeable, equal_tokens());
        co_return Outcome::proved(Method::kSymmetry, std::move(*verdict), {game.size()});
      } catch (const certify::Meter::Spent&) {
        query_.budget.poll();
      } catch (const LimitReached& limit) {
        if (!limit.is_local()) throw;
        co_return std::nullopt;
      }
      co_yield Pause{};
    }
  }

  /// Each conjunct has its own symmetry, since it may single out some ids.
  Task<Outcome> prove_formula() {
    const Property& property = query_.property();
    std::vector<const Representatives*> all;
    for (const TemporalFormula::PartId conjunct : property.formula.conjuncts()) {
      all.push_back(co_await find({Hand::kLeft, conjunct}));
      if (all.back() == nullptr) co_return none_found();
    }
    if (all.empty()) co_return none_found();

    // The proof checker cannot pause. So the graphs are made here first, which shows that they are small enough.
    std::vector<std::unique_ptr<certify::Representer>> representers;
    std::vector<TemporalFormula::PartId> idle_premises;
    Size stored;
    for (const TemporalFormula::PartId conjunct : property.formula.conjuncts()) {
      const Representatives* const own = all[representers.size()];
      representers.push_back(own->representer());
      StateSpace space(query_.system(Hand::kLeft), {.symmetry = own}, query_.budget);
      while (!space.grow({.work = space.work() + next_piece(space.work(), query_.options)}, query_.budget))
        co_yield Pause{};
      append(idle_premises, temporal::idle_premises(space, property, conjunct, query_.budget));
      stored.states += space.state_count();
      stored.transitions += space.graph().edge_count();
    }
    co_yield Pause{.foreseen = stored.transitions * tuning::kWorkToCertifyEdge};
    certify::Meter meter(query_.budget);
    certify::Verdict verdict = by_symmetric_runs(claim_, representers, meter);
    if (!verdict) co_return Outcome::gave_up("of a formula it can only prove, and it found no proof");
    query_.findings.idle_premises = std::move(idle_premises);
    note_use_of(all.front());
    co_return Outcome::proved(Method::kSymmetry, std::move(*verdict), stored);
  }

  Query query_;
  certify::Claim claim_;
  std::deque<Representatives> found_;
  bool has_prospects_ = false;  ///< while it works on a symmetry that no state has been put to yet
};

}  // namespace

Task<Outcome> methods::symmetry(Query query) {
  UpToSymmetry method(query);
  Task<Outcome> task = method.decide();
  for (Work in_doubt = 0;;) {
    const Work before = query.budget.spent();
    const bool was_promising = method.is_promising();
    if (task.resume()) break;
    if (!was_promising && !method.is_promising()) in_doubt += query.budget.spent() - before;
    const Work debt = method.is_promising() ? 0 : in_doubt - std::min(in_doubt, tuning::kCreditOfSymmetry);
    co_yield Pause{.foreseen = task.pause().foreseen + debt * tuning::kSlowdownWithoutSymmetry};
  }
  try {
    co_return task.result();
  } catch (const certify::Unfit& unfit) {
    co_return Outcome::gave_up(unfit.what());
  } catch (const InputError& fault) {
    co_return Outcome::gave_up(fault);
  }
}

}  // namespace causeq
