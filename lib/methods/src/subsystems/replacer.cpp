#include "replacer.hpp"

#include "causeq/base/tuning.hpp"
#include "causeq/methods/witnesses.hpp"
#include "causeq/refine/refine.hpp"

namespace causeq {
namespace {

/// Whether two different actions lead to one state in both orders, and so are most likely concurrent.
bool has_diamond(const Graph& graph, certify::Meter& meter) {
  for (std::size_t i = 0; i < graph.state_count(); ++i) {
    const std::span<const Edge> row = graph.row(id_at<StateId>(i));
    for (const Edge one : row) {
      meter.step(row.size());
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

bool has_variables(const net::Net& net) {
  bool has = false;
  net.for_each_move([&](const net::Move& move) { has = has || move.data; });
  return has;
}

/// Nothing if the subsystem cannot be cut out. It may also have a fault that the rest never lets it come to.
template <class T>
Task<std::optional<T>> if_it_fits(Task<T> task, std::size_t& too_large) {
  try {
    co_return co_await task;
  } catch (const certify::Unfit&) {
    co_return std::nullopt;
  } catch (const InputError&) {
    co_return std::nullopt;
  } catch (const LimitReached& limit) {
    if (!limit.is_local()) throw;
    ++too_large;
  }
  co_return std::nullopt;
}

Both<std::optional<SideCuts>> cuts_for(const Query& query) {
  Both<std::optional<SideCuts>> sides;
  for (const Hand hand : hands_of(query.question)) sides[hand].emplace(query.system(hand).net(), query.budget);
  return sides;
}

}  // namespace

Replacer::Replacer(const Query& query, Experience& experience, std::uint64_t states)
    : query_(query),
      experience_(experience),
      states_(states),
      meter_(query.budget),
      sides_(cuts_for(query)),
      rule_(query.claim(), experience.precedents, meter_) {}

bool Replacer::has_lost_hope() const { return too_large_ > pairs_ + machines_ + tuning::kSubsystemsTooLarge; }

std::uint64_t Replacer::states_for_the_rest() const { return has_open_pairs_ ? tuning::kStatesOfSubsystem : states_; }

System& Replacer::open(Hand hand, const reduction::Subsystem& subsystem) {
  query_.budget.spend(tuning::kWorkPerSubsystem +
                      tuning::kWorkPerVariableOfSubsystem * query_.system(hand).net().variables.size());
  System& system = rule_.open(hand, subsystem);
  // Its net is then no larger than what is known of the side, and only a whole one can follow a precedent.
  if (query_.system(hand).net().is_fully_expanded())
    system.net().expand_all(tuning::kArcsExpandedPerMoveOfSubsystem * subsystem.moves, query_.budget);
  return system;
}

// ---- Pairs

/// From the outside in.
Task<std::optional<Outcome>> Replacer::take_pairs(Aim aim, bool with_open_ones) {
  if (with_open_ones && query_.relation.base != Base::kHhp) {
    std::optional<Outcome> refutation = co_await take_closed_pairs(aim, Depth::kOutsideOpenOnes);
    if (refutation) co_return refutation;
    co_await take_open_pairs(aim);
  }
  co_return co_await take_closed_pairs(aim, Depth::kAnywhere);
}

Task<std::optional<Outcome>> Replacer::take_closed_pairs(Aim aim, Depth depth) {
  const std::vector<Counterparts> pairs = closed_counterparts({&sides_.left.value(), &sides_.right.value()}, depth);
  for (const Counterparts& pair : pairs) {
    if (!tried_.insert(pair.left.front()).second) continue;
    std::optional<Outcome> refutation = co_await take_pair(pair, aim);
    if (refutation) co_return refutation;
    if (has_lost_hope()) break;
  }
  co_return std::nullopt;
}

Task<void> Replacer::take_open_pairs(Aim aim) {
  const std::size_t closed = pairs_;
  for (const Counterparts& pair : open_counterparts({&sides_.left.value(), &sides_.right.value()}, query_.budget)) {
    if (has_lost_hope()) break;
    if (sides_.left->is_left(pair.left.front()) && sides_.right->is_left(pair.right.front()))
      co_await take_pair(pair, aim);
  }
  has_open_pairs_ = pairs_ != closed;
}

Task<std::optional<Outcome>> Replacer::take_pair(const Counterparts& pair, Aim aim) {
  const auto both = for_both([&](Hand hand) { return united(*sides_[hand], pair[hand]); });
  const auto is_all = [&](Hand hand) { return sides_[hand]->is_all(both[hand]); };
  const auto is_tiny = [&](Hand hand) {
    return aim == Aim::kDecide && both[hand].moves <= 1 && query_.system(hand).net().is_fully_expanded();
  };
  if (std::ranges::all_of(kHands, is_all) || std::ranges::all_of(kHands, is_tiny)) co_return std::nullopt;
  co_yield Pause{};
  // An open subsystem takes any mail at any time, and may well be endless.
  const bool is_closed = both.left.is_closed() && both.right.is_closed();
  Budget room(query_.budget, is_closed ? states_ : tuning::kStatesOfSubsystem);
  Task<Decision> comparison = compare(both, aim, room);
  const std::optional<Decision> decision = co_await if_it_fits(std::move(comparison), too_large_);
  if (!decision) co_return std::nullopt;
  too_large_ += decision->limit ? 1 : 0;
  if (is_negative(decision->verdict)) note_difference(pair);
  if (decision->witness) co_return refute_by(query_, decision->witness->formula, Method::kSubsystems);
  if (!is_positive(decision->verdict)) co_return std::nullopt;
  ++pairs_;
  for (const Hand hand : kHands) {
    for (const std::size_t position : pair[hand]) sides_[hand]->take(position);
  }
  co_return std::nullopt;
}

/// If the answer is yes, they have been replaced.
Task<Decision> Replacer::compare(Both<reduction::Subsystem> pair, Aim aim, Budget& room) {
  for (const Hand hand : kHands) open(hand, pair[hand]);
  const certify::Claim premise = rule_.pair_premise();
  Decision decision{.verdict = Verdict::kEquivalent};
  if (rule_.follow_precedent(Use::kPair)) co_return decision;
  const std::optional<certify::Precedents::CaseId> own_case = rule_.case_of(Use::kPair);
  if (own_case && experience_.failures.contains(*own_case)) {
    decision.verdict = experience_.failures.at(*own_case);
    co_return decision;
  }
  if (own_case) experience_.failures[*own_case] = Verdict::kUndecided;
  {
    Both<Side> sides{Side(*premise.systems.left), Side(*premise.systems.right)};
    const Both<Side*> both{&sides.left, &sides.right};
    DecideOptions options = query_.options.for_premise();
    // If two witnesses have failed on the sides, the others most likely will too.
    options.witness = aim == Aim::kDecide && differing_.size() < 2 && pair.left.is_closed() && pair.right.is_closed();
    decision = co_await query_.ask(premise.question, both, premise.criterion, options, room);
  }
  if (decision.certificate) {
    rule_.replace_pair(*decision.certificate);
    stored_.states += std::max(decision.sizes.left.states, decision.sizes.right.states);
    stored_.transitions += std::max(decision.sizes.left.transitions, decision.sizes.right.transitions);
  } else if (own_case && decision.limit && room.limits().max_states == states_) {
    experience_.failures.erase(*own_case);  // a later attempt has more room
  } else if (own_case) {
    experience_.failures[*own_case] = decision.verdict;
  }
  co_return decision;
}

/// A pair within one that differs says more, unless it may differ only in where it has been cut.
void Replacer::note_difference(const Counterparts& pair) {
  const auto outer = std::ranges::find_if(differing_, [&](const Counterparts& each) {
    return sides_.left->lies_within(pair.left.front(), each.left.front());
  });
  if (outer == differing_.end()) {
    if (differing_.size() <= tuning::kMostSubsystemsNamed) differing_.push_back(pair);
  } else if (!pair.is_a_guess) {
    *outer = pair;
  }
}

std::vector<Both<std::vector<Origin>>> Replacer::differing() const {
  std::vector<Both<std::vector<Origin>>> found;
  if (differing_.size() > tuning::kMostSubsystemsNamed) return found;
  for (const Counterparts& pair : differing_)
    found.push_back(for_both([&](Hand hand) { return sides_[hand]->processes_of(united(*sides_[hand], pair[hand])); }));
  return found;
}

// ---- Machines

Task<void> Replacer::minimise(Hand hand) {
  if (query_.question != Question::kProperty && (query_.tau() == Tau::kVisible || query_.relation.base == Base::kHhp))
    co_return;
  SideCuts& side = sides_[hand].value();
  for (std::size_t i = 0; i < side.size() && !has_lost_hope(); ++i) {
    // A property hides more, and in a net that is not whole anything may still turn up.
    const bool may_gain =
        side[i].hides_something || query_.question == Question::kProperty || !side.net().is_fully_expanded();
    if (!may_gain || !side.is_left(i) || side.is_all(side[i])) continue;
    Budget room(query_.budget, tuning::kStatesOfSubsystem);
    Task<bool> replacement = replace_by_machine(hand, side[i], room);
    const std::optional<bool> is_replaced = co_await if_it_fits(std::move(replacement), too_large_);
    if (is_replaced.value_or(false)) {
      ++machines_;
      side.take(i);
    }
    co_yield Pause{};
  }
}

Task<bool> Replacer::replace_by_machine(Hand hand, const reduction::Subsystem& subsystem, Budget& room) {
  const Use use = hand == Hand::kLeft ? Use::kLeftMachine : Use::kRightMachine;
  System& system = open(hand, subsystem);
  if (rule_.follow_precedent(use)) co_return true;
  const std::optional<certify::Precedents::CaseId> own_case = rule_.case_of(use);
  if (own_case && !experience_.failures.emplace(*own_case, Verdict::kUndecided).second) co_return false;

  const Relation relation = rule_.relation_for_machine(hand);
  std::optional<System> machine;
  std::optional<certify::Certificate> certificate;
  {
    Side opened(system);
    const View view = View::of(relation.abstraction, true);
    for (std::uint64_t states = tuning::kFirstStatesOfSubsystem; !opened.grow({.reduce = view.reduce}, {states}, room);
         states *= 2)
      co_yield Pause{};
    const GraphView graph = opened.graph(view, room);
    LabelledGraph least{causeq::minimise(graph.graph, relation.abstraction, room), graph.labels};
    // A machine may have more moves than the threads or the variables that it does away with.
    const bool is_one_thread = subsystem.entries.size() == 1 && subsystem.entries.front().weight == 1 &&
                               system.net().is_fully_expanded() && !has_variables(system.net());
    if (is_one_thread && least.graph.edge_count() >= system.net().move_count()) co_return false;
    if (relation.base != Base::kInterleaving && has_diamond(least.graph, meter_)) co_return false;
    stored_.states += graph.graph.state_count();
    stored_.transitions += graph.graph.edge_count();

    Side stored(machine.emplace(std::move(least)));
    const Both<Side*> sides{&opened, &stored};
    const Criterion criterion = relation;
    const DecideOptions options{.witness = false, .certify = true, .method = Method::kExact};
    const Decision decision = co_await query_.ask(Question::kEquivalence, sides, criterion, options, room);
    certificate = decision.certificate;
  }
  if (certificate) rule_.replace(hand, *machine, *certificate);
  co_return certificate.has_value();
}

}  // namespace causeq
