// The bound solver chooses what each move lacks. The simplex method finds a marking within those bounds, or says why
// there is none.
#include "dead_markings.hpp"

#include <map>

#include "bound_solver.hpp"
#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/reduction/traps.hpp"
#include "simplex.hpp"

namespace causeq {
namespace {

class DeadMarkingSearch {
 public:
  DeadMarkingSearch(const reduction::Dependencies& tables, certify::Meter& meter)
      : tables_(tables),
        net_(tables.net()),
        meter_(meter),
        simplex_(meter),
        solver_(net_.place_count(), meter),
        initial_(net_.place_count()) {
    for (const net::Arc arc : net_.initial_tokens()) initial_[arc.place] += arc.weight;
    net_.for_each_move([&](const net::Move& move) { moves_.push_back(&move); });
    for (const net::Move* move : moves_) {
      certify::Lemma enabling{{}, move->id};
      for (const net::Arc arc : move->inputs) enabling.bounds.push_back({arc.place, arc.weight, true});
      solver_.add(std::move(enabling));
    }
    add_state_equation();
  }

  enum class Status : std::uint8_t { kOpen, kRefuted, kFound };

  Status step() {
    solver_.propagate();
    if (solver_.is_refuted()) return Status::kRefuted;
    for (const PlaceId place : solver_.take_changes()) pass_on_bounds(place);
    switch (simplex_.step()) {
      case Simplex::Status::kOpen: return Status::kOpen;
      case Simplex::Status::kInfeasible: solver_.add(explanation()); return Status::kOpen;
      case Simplex::Status::kSolved: break;
    }
    if (const std::optional<Bound> lack = next_lack()) {
      solver_.decide(*lack);
      return Status::kOpen;
    }
    return add_trap() || split_a_fraction() ? Status::kOpen : Status::kFound;
  }

  [[nodiscard]] const certify::Refutation& refutation() const { return solver_.lemmas(); }

 private:
  using PlaceId = net::PlaceId;
  using Bound = certify::Bound;
  using UnknownId = Simplex::UnknownId;

  // The unknowns are how often each distinct effect has happened, then what each place has gained, then each trap.

  [[nodiscard]] UnknownId gain_of(PlaceId place) const { return id_at<UnknownId>(effect_count_ + index(place)); }

  void add_state_equation() {
    IdVector<PlaceId, Simplex::Sum> gains(net_.place_count());
    Interner<UnknownId, std::int64_t> effects;
    for (const net::Move* move : moves_) {
      meter_.step(tuning::kWorkPerTabledMove + move->inputs.size() + move->outputs.size());
      std::map<PlaceId, std::int64_t> effect;
      for (const net::Arc arc : move->inputs) effect[arc.place] -= arc.weight;
      for (const net::Arc arc : move->outputs) effect[arc.place] += arc.weight;
      std::erase_if(effect, [](const auto& entry) { return entry.second == 0; });
      std::vector<std::int64_t> key;
      for (const auto& [place, change] : effect) key.insert(key.end(), {index(place), change});
      if (!effects.insert(key).second) continue;
      const UnknownId times = simplex_.add_unknown();
      for (const auto& [place, change] : effect) gains[place].push_back({times, change});
    }
    effect_count_ = effects.size();
    for (const Simplex::Sum& gain : gains) simplex_.add_unknown(gain);
    for (std::size_t i = 0; i < net_.place_count(); ++i) pass_on_bounds(id_at<PlaceId>(i));
  }

  void pass_on_bounds(PlaceId place) {
    const std::int64_t most = solver_.most(place);
    simplex_.set_bounds(gain_of(place), solver_.least(place) - initial_[place],
                        most == BoundSolver::kUnbounded ? Simplex::kUnbounded : most - initial_[place]);
  }

  /// The tokens of a place in the present solution, rounded up.
  [[nodiscard]] std::int64_t tokens_of(PlaceId place) const {
    return initial_[place] + simplex_.ceiling_of(gain_of(place));
  }

  [[nodiscard]] certify::Lemma explanation() const {
    std::vector<Bound> bounds;
    certify::Lemma::Inequality inequality;
    for (const auto [unknown, weight] : simplex_.conflict()) {
      if (index(unknown) < effect_count_) continue;
      const auto place = id_at<PlaceId>(index(unknown) - effect_count_);
      if (index(place) >= net_.place_count()) {
        inequality.traps.push_back({traps_[index(place) - net_.place_count()], weight});
        continue;
      }
      inequality.weights.push_back({place, weight});
      if (weight > 0) bounds.push_back({place, solver_.most(place) + 1, false});
      if (weight < 0 && solver_.least(place) > 0) bounds.push_back({place, solver_.least(place), true});
    }
    return {std::move(bounds), std::move(inequality)};
  }

  /// For a move that the present solution may enable: the most active place, and among those the move with the least
  /// choice.
  [[nodiscard]] std::optional<Bound> next_lack() {
    IdVector<PlaceId, std::int64_t> tokens;
    while (tokens.size() < net_.place_count()) tokens.push_back(tokens_of(id_at<PlaceId>(tokens.size())));
    meter_.step(1 + (tokens.size() + 2 * moves_.size()) / tuning::kTermsPerWork);
    std::optional<Bound> best;
    std::pair<double, std::ptrdiff_t> best_merit;
    for (const net::Move* move : moves_) {
      if (std::ranges::any_of(move->inputs, [&](net::Arc arc) { return tokens[arc.place] < arc.weight; })) continue;
      const auto is_open = [&](net::Arc arc) { return solver_.least(arc.place) < arc.weight; };
      const std::ptrdiff_t choice = std::ranges::count_if(move->inputs, is_open);
      for (const net::Arc arc : move->inputs) {
        const std::pair merit(solver_.activity(arc.place), -choice);
        if (!is_open(arc) || (best && merit <= best_merit)) continue;
        best = {arc.place, arc.weight, false};
        best_merit = merit;
      }
    }
    return best;
  }

  bool add_trap() {
    std::vector<PlaceId> trap = reduction::marked_trap_among(
        tables_, [&](PlaceId place) { return tokens_of(place) == 0; }, meter_.budget());
    if (trap.empty()) return false;
    Simplex::Sum gain;
    std::int64_t initial = 0;
    for (const PlaceId place : trap) {
      gain.push_back({gain_of(place), 1});
      initial += initial_[place];
    }
    simplex_.set_bounds(simplex_.add_unknown(gain), 1 - initial, Simplex::kUnbounded);
    traps_.push_back(std::move(trap));
    return true;
  }

  bool split_a_fraction() {
    for (std::size_t i = 0; i < net_.place_count(); ++i) {
      const auto place = id_at<PlaceId>(i);
      if (simplex_.floor_of(gain_of(place)) == simplex_.ceiling_of(gain_of(place))) continue;
      if (tokens_of(place) > UINT32_MAX) return false;
      solver_.decide({place, tokens_of(place), false});
      return true;
    }
    return false;
  }

  const reduction::Dependencies& tables_;
  const net::Net& net_;
  certify::Meter& meter_;
  Simplex simplex_;
  BoundSolver solver_;
  IdVector<PlaceId, std::int64_t> initial_;
  std::vector<const net::Move*> moves_;
  std::size_t effect_count_ = 0;
  std::vector<std::vector<PlaceId>> traps_;
};

}  // namespace

Task<std::optional<certify::Refutation>> refute_dead_markings(const reduction::Dependencies& tables,
                                                              certify::Meter& meter) {
  using enum DeadMarkingSearch::Status;
  DeadMarkingSearch search(tables, meter);
  DeadMarkingSearch::Status status = kOpen;
  while (status == kOpen) {
    co_yield Pause{};
    const Work end = meter.budget().spent() + tuning::kWorkOfEquationPiece;
    while (status == kOpen && meter.budget().spent() < end) status = search.step();
  }
  if (status == kFound) co_return std::nullopt;
  co_return search.refutation();
}

}  // namespace causeq
