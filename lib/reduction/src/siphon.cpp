#include "causeq/reduction/siphon.hpp"

#include "causeq/base/tuning.hpp"

namespace causeq::reduction {
namespace {

using net::Move;
using net::PlaceId;
using Kind = Dependencies::Kind;

}  // namespace

SiphonSearch::SiphonSearch(const net::Net& net, const Dependencies& tables) : net_(net), tables_(tables) {}

void SiphonSearch::begin(const net::Marking& marking, const net::Firing& event) {
  // Allocated here and not in the constructor, since they are as large as the net and many searches are never used.
  watches_.resize(tables_.watch_count());
  happenings_.resize(tables_.happening_count());
  downstream_.resize(tables_.watch_count());
  quiet_in_run_.resize(tables_.watch_count(), kNoRun);
  if (++proof_ == 0) {
    std::ranges::fill(watches_, Claim{});
    std::ranges::fill(happenings_, Claim{});
    proof_ = 1;
  }
  marking_ = &marking;
  culprit_ = kNo<HappeningId>;
  links_.clear();
  unexamined_.clear();
  unsettled_.clear();
  examined_.clear();
  needs_assumption_ = false;
  unmarked_event_ = event;
}

/// Of the ten thousand branches that a join waits for, the one that waits for `event` is the one to watch. Options
/// that lie just downstream of the event are therefore tried first. This changes the cost of a proof, not its result.
void SiphonSearch::mark_downstream(const net::Firing& event) {
  frontier_.clear();
  const auto reach = [&](PlaceId place) {
    if (std::exchange(downstream_[Dependencies::watch_of(place)], proof_) != proof_) frontier_.push_back(place);
  };
  const auto reach_outputs = [&](const Move& move) {
    if (move.outputs.size() > tuning::kHubDegree) return;
    for (const net::Arc arc : move.outputs) reach(arc.place);
  };
  for (const Move* move : event.moves()) reach_outputs(*move);
  for (std::size_t i = 0; i < frontier_.size() && i < tuning::kMostProofHints; ++i) {
    const net::Place& place = net_[frontier_[i]];
    if (place.join != kNo<net::JoinId>) reach(net_.joins[place.join].output);
    if (place.fork && place.fork->branches.size() <= tuning::kHubDegree) {
      for (const net::Fork::Branch& branch : place.fork->branches) reach(branch.place);
    }
    const std::span<const net::MoveId> takers = tables_.takers[frontier_[i]];
    if (takers.size() > tuning::kHubDegree) continue;
    for (const net::MoveId taker : takers) reach_outputs(tables_.move(taker));
  }
}

inline std::uint32_t SiphonSearch::option_count(Dependencies::Happening happening) const {
  if (happening.kind == Kind::kFork) return 1;
  if (happening.kind == Kind::kJoin)
    return static_cast<std::uint32_t>(net_.joins[id_at<net::JoinId>(happening.number)].inputs.size());
  const Move& move = tables_.move(id_at<net::MoveId>(happening.number));
  const bool has_more = move.flag != kNo<PlaceId> || move.is_offer() || move.data;
  return static_cast<std::uint32_t>(move.inputs.size()) + (has_more ? 3 : 0);
}

inline SiphonSearch::Option SiphonSearch::lacks(PlaceId place, std::uint32_t tokens) const {
  return {marking_->count(place) < tokens, Dependencies::watch_of(place)};
}

inline SiphonSearch::Option SiphonSearch::option(Dependencies::Happening happening, std::uint32_t i) const {
  if (happening.kind == Kind::kFork) return lacks(id_at<PlaceId>(happening.number), 1);
  // The last input of a join says that it is pending at all, and is tried first since it gives the shortest proof.
  if (happening.kind == Kind::kJoin)
    return lacks(net_.joins[id_at<net::JoinId>(happening.number)].inputs.rbegin()[i], 1);

  const Move& move = tables_.move(id_at<net::MoveId>(happening.number));
  const bool has_flag = move.flag != kNo<PlaceId>;
  if (has_flag && move.sets_flag && marking_->count(move.flag) != 0) return {true};
  if (i < move.inputs.size()) return lacks(move.inputs[i].place, move.inputs[i].weight);
  switch (i - move.inputs.size()) {
    case 0: return has_flag && !move.sets_flag ? lacks(move.flag, 1) : Option{};
    case 1:
      return move.is_offer() && happening.kind == Kind::kMove ? Option{true, tables_.partners_of(move)} : Option{};
    default:
      if (tables_.guard_of(move) == kNo<WatchId>) return {};
      return {!guard_may_hold(move), tables_.guard_of(move)};
  }
}

bool SiphonSearch::guard_may_hold(const Move& move) const {
  try {
    return net_.memo().holds(move.data->guard, marking_->values());
  } catch (const InputError&) {
    return true;
  }
}

inline void SiphonSearch::depend(Claim& on, std::uint32_t dependant) {
  assert(on.proof == proof_ && !on.refuted && "a claim rests only on claims that stand");
  const Link link{dependant, on.dependants};
  links_.push_back(link);
  on.dependants = static_cast<std::uint32_t>(links_.size() - 1);
}

inline SiphonSearch::Claim& SiphonSearch::visit(WatchId watch) {
  Claim& claim = watches_[watch];
  if (claim.proof != proof_) {
    claim = {proof_};
    if (run_ == kNoRun || quiet_in_run_[watch] != run_) unexamined_.push_back(watch);
  }
  return claim;
}

inline SiphonSearch::Claim& SiphonSearch::visit(HappeningId happening) {
  ++work_;
  Claim& claim = happenings_[happening];
  if (claim.proof != proof_) {
    claim = {proof_};
    choose_option(happening);
  }
  return claim;
}

/// Goes through the options twice: for those downstream of the event, and for the rest.
void SiphonSearch::choose_option(HappeningId id) {
  const Dependencies::Happening happening = tables_[id];
  const std::uint32_t count = option_count(happening);
  Claim& claim = happenings_[id];
  assert(claim.proof == proof_ && !claim.refuted);
  if (count == 1 || net_.breadth < tuning::kThreadsThatNeedProofHints) claim.tried = std::max(claim.tried, count);
  if (claim.tried < count && unmarked_event_) mark_downstream(*std::exchange(unmarked_event_, std::nullopt));
  while (claim.tried < 2 * count) {
    const bool first_round = claim.tried < count;
    const Option found = option(happening, claim.tried++ - (first_round ? 0 : count));
    if (!found.holds) continue;
    if (found.watch == kNo<WatchId>) return;
    if (first_round && downstream_[found.watch] != proof_) continue;
    Claim& watched = visit(found.watch);
    if (!watched.refuted) return depend(watched, index(id));
    if (claim.culprit == kNo<HappeningId>) claim.culprit = watched.culprit;
  }
  if (claim.culprit == kNo<HappeningId>) claim.culprit = id;
  claim.refuted = true;
  fail_if_required(claim);
  for (std::uint32_t at = claim.dependants; at != kEnd; at = links_[at].next)
    refute(id_at<WatchId>(links_[at].dependant), claim.culprit);
}

void SiphonSearch::fail_if_required(const Claim& claim) {
  assert(claim.refuted && claim.culprit != kNo<HappeningId>);
  if (claim.required && !failed()) culprit_ = claim.culprit;
}

void SiphonSearch::refute(WatchId watch, HappeningId culprit) {
  Claim& claim = watches_[watch];
  if (std::exchange(claim.refuted, true)) return;
  claim.culprit = culprit;
  fail_if_required(claim);
  for (std::uint32_t at = claim.dependants; at != kEnd; at = links_[at].next) {
    unsettled_.push_back(id_at<HappeningId>(links_[at].dependant));
    HappeningId& blamed = happenings_[unsettled_.back()].culprit;
    if (blamed == kNo<HappeningId>) blamed = culprit;
  }
}

void SiphonSearch::examine(WatchId watch) {
  examined_.push_back(watch);
  for (const HappeningId disturber : tables_.disturbers[watch]) {
    Claim& claim = visit(disturber);
    if (claim.refuted) return refute(watch, claim.culprit);
    needs_assumption_ |= claim.assumed;
    depend(claim, index(watch));
  }
}

void SiphonSearch::assume_dead(HappeningId happening) {
  assert(links_.empty() && "assumptions come before goals");
  happenings_[happening] = {.proof = proof_, .assumed = true};
}

void SiphonSearch::require_dead(HappeningId happening) {
  if (failed()) return;
  Claim& claim = visit(happening);
  claim.required = true;
  if (claim.refuted) fail_if_required(claim);
}

void SiphonSearch::require_quiet(WatchId watch) {
  Claim& claim = visit(watch);
  assert(!claim.refuted && "watches are examined only by `prove`");
  claim.required = true;
}

bool SiphonSearch::prove() {
  while (!failed() && !(unsettled_.empty() && unexamined_.empty())) {
    if (!unsettled_.empty()) {
      const HappeningId happening = unsettled_.back();
      unsettled_.pop_back();
      choose_option(happening);
    } else {
      const WatchId watch = unexamined_.back();
      unexamined_.pop_back();
      examine(watch);
    }
  }
  if (failed()) return false;
  if (run_ == kNoRun || needs_assumption_) return true;
  for (const WatchId watch : examined_) {
    if (!watches_[watch].refuted) quiet_in_run_[watch] = run_;
  }
  return true;
}

void SiphonSearch::write(certify::Siphon& siphon) const {
  siphon.places.clear();
  siphon.sides.clear();
  siphon.variables.clear();
  for (const WatchId watch : examined_) {
    if (!watches_[watch].refuted) tables_.add_to(siphon, watch);
  }
}

}  // namespace causeq::reduction
