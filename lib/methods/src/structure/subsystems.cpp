// A subsystem that hides much is replaced by its least state machine, and the new systems are a question of their own.
// So each subsystem pays for its own states, and not for their product.
#include "causeq/reduction/subsystems.hpp"

#include "../wide/whole_nets.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/certify/premises.hpp"
#include "causeq/methods/methods.hpp"
#include "causeq/methods/witnesses.hpp"
#include "causeq/refine/refine.hpp"

namespace causeq {
namespace {

class Replacer {
 public:
  explicit Replacer(const Query& query) : query_(query), meter_(query.budget), rule_(query.claim(), meter_) {}

  /// If it fails for a group of processes, it tries each alone.
  Task<void> replace_all(Hand hand, std::vector<reduction::Subsystem> open) {
    // One that is all there is would cost as much as the exact engine.
    if (open.size() == 1) open = std::exchange(open.front().processes, {});
    for (std::size_t i = 0; i < open.size() && too_large_ <= replaced_ + tuning::kSubsystemsTooLarge; ++i) {
      reduction::Subsystem subsystem = std::move(open[i]);
      if (subsystem.threads == 0 || !subsystem.has_inner_silence) continue;
      const bool is_replaced = co_await replace(hand, subsystem);
      replaced_ += is_replaced ? 1 : 0;
      if (!is_replaced) std::ranges::move(subsystem.processes, std::back_inserter(open));
      co_yield Pause{};
    }
  }

  [[nodiscard]] bool has_replaced() const { return replaced_ != 0; }
  [[nodiscard]] certify::BySubsystems& rule() { return rule_; }
  [[nodiscard]] Size stored() const { return stored_; }

 private:
  Task<bool> replace(Hand hand, const reduction::Subsystem& subsystem) try {
    Budget room(query_.budget, tuning::kStatesOfSubsystem);
    Side opened(rule_.open(hand, subsystem.places));
    const Relation relation = rule_.relation();
    const View view = View::of(relation.abstraction, true);
    for (std::uint64_t states = tuning::kFirstStatesOfSubsystem; !opened.grow({.reduce = view.reduce}, {states}, room);
         states *= 2)
      co_yield Pause{};
    const GraphView graph = opened.graph(view, room);
    LabelledGraph least{minimise(graph.graph, relation.abstraction, room), graph.labels};
    const Size size{graph.graph.state_count(), graph.graph.edge_count()};
    // Each replacement leaves fewer threads or fewer local states, so the questions within questions come to an end.
    if (subsystem.threads == 1 && least.graph.state_count() >= subsystem.local_states) co_return false;
    if (relation.base != Base::kInterleaving && has_diamond(least.graph)) co_return false;

    System machine(std::move(least));
    Side stored(machine);
    const Both<Side*> sides{&opened, &stored};
    const Criterion criterion = relation;
    const DecideOptions options{.witness = false, .certify = true, .method = Method::kExact};
    const Decision decision = co_await query_.ask(Question::kEquivalence, sides, criterion, options, room);
    if (!decision.certificate) co_return false;
    opened.forget();
    rule_.replace(machine, *decision.certificate);
    stored_.states += size.states;
    stored_.transitions += size.transitions;
    co_return true;
  } catch (const certify::Unfit&) {
    co_return false;
  } catch (const InputError&) {
    co_return false;  // the rest may never let it come to that fault
  } catch (const LimitReached& limit) {
    if (!limit.is_local()) throw;
    ++too_large_;
    co_return false;
  }

  /// Whether two different actions lead to one state in both orders, and so are most likely concurrent.
  bool has_diamond(const Graph& graph) {
    for (std::size_t i = 0; i < graph.state_count(); ++i) {
      const std::span<const Edge> row = graph.row(id_at<StateId>(i));
      for (const Edge one : row) {
        meter_.step(row.size());
        for (const Edge two : row) {
          if (one.label <= kTerminate || two.label <= one.label) continue;
          const auto closes = [&](Edge last) {
            return std::ranges::binary_search(graph.row(two.target), Edge{one.label, last.target});
          };
          if (one.target != two.target && std::ranges::any_of(graph.edges_with(one.target, two.label), closes))
            return true;
        }
      }
    }
    return false;
  }

  Query query_;
  certify::Meter meter_;
  certify::BySubsystems rule_;
  std::size_t replaced_ = 0;
  std::size_t too_large_ = 0;
  Size stored_;
};

Task<Outcome> compare_with_machines(Query query) {
  auto found = for_both([&](Hand hand) { return reduction::find_subsystems(*query.tables(hand), query.budget); });
  Replacer replacer(query);
  for (const Hand hand : kHands) co_await replacer.replace_all(hand, std::move(found[hand]));
  if (!replacer.has_replaced()) {
    co_return Outcome::gave_up("no group of the first threads acts as one small sequential process towards the rest");
  }
  const certify::Claim premise = replacer.rule().premise();
  Both<Side> sides{Side(*premise.systems.left), Side(*premise.systems.right)};
  const Both<Side*> both{&sides.left, &sides.right};
  const DecideOptions options{.certify = true, .shortcuts_first = query.options.shortcuts_first};
  const Decision decision = co_await query.ask(premise.question, both, premise.criterion, options, query.budget);
  if (decision.certificate)
    co_return Outcome::proved(Method::kSubsystems, replacer.rule().conclude(*decision.certificate), replacer.stored());
  std::optional<Outcome> outcome;
  if (decision.witness) outcome = refute_by(query, decision.witness->formula, Method::kSubsystems);
  co_return outcome ? std::move(*outcome)
                    : Outcome::gave_up("with the subsystems minimised, the question is still not settled");
}

}  // namespace

Task<Outcome> methods::subsystems(Query query) {
  if (query.tau() == Tau::kVisible) co_return Outcome::gave_up("a strong relation sees all that a subsystem does");
  std::optional<Outcome> outcome = co_await require_whole_nets(query);
  if (outcome) co_return std::move(*outcome);
  try {
    outcome = co_await compare_with_machines(query);
  } catch (const certify::Unfit& unfit) {
    co_return Outcome::gave_up(unfit.what());
  } catch (const InputError& fault) {
    co_return Outcome::gave_up(fault);
  }
  co_return std::move(*outcome);
}

}  // namespace causeq
