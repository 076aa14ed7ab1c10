#include "causeq/reduction/dependencies.hpp"

#include "causeq/base/tuning.hpp"

namespace causeq::reduction {

using net::Move;
using net::PlaceId;

bool expand_net(net::Net& net, std::size_t states, Budget& budget) {
  const auto allowed = [&] {
    return tuning::kArcsExpandedPerThread * std::min(net.breadth, tuning::kMostThreadsForExpansion) +
           std::min(tuning::kArcsExpandedPerState * states, tuning::kMostArcsExpandedForStates);
  };
  // Expanding may discover wider forks, which raise the allowance.
  std::size_t effort = 0;
  do {
    effort = std::max(allowed(), 2 * effort);
    if (net.expand_all(effort, budget)) return !net.has_contexts() && !net.may_select;
  } while (effort < allowed());
  return false;
}

bool is_too_broad_for_all_orders(net::Net& net, Budget& budget) {
  expand_net(net, 0, budget);
  return net.breadth >= tuning::kThreadsThatNeedDynamicTest;
}

Dependencies::Dependencies(const net::Net& net, Budget& budget)
    : net_(net),
      label_count_(net.labels.size()),
      places_(net.place_count()),
      joins_(net.joins.size()),
      watches_(places_ + 2 * net.channel_count),
      moves_(net.move_count()),
      guards_(net.move_count(), kNo<WatchId>) {
  assert(!net.may_select);
  assert(net.is_fully_expanded());
  static_cast<void>(checked_id<HappeningId>(happening_count()));
  Pacer pacer(budget);
  net.for_each_move([&](const Move& move) {
    pacer.step();
    add_move(move);
  });
  labelled_.seal(label_count_);
  takers.seal(places_);
  users.seal(net::use_count(net));
  budget.poll();
  for (std::size_t place = 0; place < places_; ++place) {
    pacer.step();
    for (const net::VariableId variable : net::watched_by(net, id_at<PlaceId>(place)))
      watchers.add(index(variable), id_at<PlaceId>(place));
  }
  watchers.seal(net.variables.size());
  add_forks_and_joins(net);
  add_guards(net);
  budget.poll();
  disturbers.seal(watches_);
  budget.spend(moves_.size() * tuning::kWorkPerTabledMove);
}

void Dependencies::add_move(const Move& move) {
  moves_[move.id] = &move;
  labelled_.add(index(move.label), move.id);
  for (const net::Arc arc : move.inputs) takers.add(index(arc.place), move.id);
  for (const net::Arc arc : move.outputs) disturbers.add(index(arc.place), firing_of(move));
  if (move.queued() != kNo<PlaceId>) disturbers.add(index(net_[move.queued()].queue), firing_of(move));
  if (move.flag != kNo<PlaceId>) takers.add(index(move.flag), move.id);
  if (move.is_offer()) disturbers.add(index(side(move.channel, move.side)), readiness_of(move));
  net::for_each_use(move, [&](net::UseId use) { users.add(index(use), move.id); });
}

/// A fork is taken to fill its own region and to overflow, both. Copies that do not exist yet behave as it does.
void Dependencies::add_forks_and_joins(const net::Net& net) {
  for (std::size_t place = 0; place < places_; ++place) {
    const net::Fork* fork = net[id_at<PlaceId>(place)].fork.get();
    if (fork == nullptr) continue;
    const auto id = id_at<HappeningId>(2 * moves_.size() + place);
    for (const net::Fork::Branch& branch : fork->branches) disturbers.add(index(branch.place), id);
    if (fork->overflow != kNo<PlaceId>) disturbers.add(index(fork->overflow), id);
  }
  for (std::size_t join = 0; join < joins_; ++join) {
    disturbers.add(index(net.joins[id_at<net::JoinId>(join)].output),
                   id_at<HappeningId>(2 * moves_.size() + places_ + join));
  }
}

/// Guards over the same variables share a watch.
void Dependencies::add_guards(const net::Net& net) {
  for (const Move* move : moves_) {
    if (move == nullptr || !move->data || move->data->guard == net::kTrue) continue;
    const auto [set, added] = guard_variables_.insert(net.source().variables_of(move->data->guard));
    guards_[move->id] = id_at<WatchId>(watches_ + index(set));
    if (!added) continue;
    for (const net::VariableId variable : guard_variables_[set]) {
      for (const net::MoveId writer : users[net::use_of(variable, net::Use::kWrite)])
        disturbers.add(index(guards_[move->id]), firing_of(*moves_[writer]));
    }
  }
  watches_ += guard_variables_.size();
}

void Dependencies::add_to(certify::Siphon& siphon, WatchId watch) const {
  const std::size_t first_guard = watches_ - guard_variables_.size();
  if (index(watch) < places_) return siphon.places.push_back(id_at<PlaceId>(index(watch)));
  if (index(watch) >= first_guard)
    return append(siphon.variables, guard_variables_[id_at<SetId>(index(watch) - first_guard)]);
  const std::size_t side = index(watch) - places_;
  siphon.sides.push_back({id_at<net::ChannelId>(side / 2), static_cast<std::uint8_t>(side % 2)});
}

void Dependencies::for_each_supplier(PlaceId place, FunctionRef<void(const Move&)> on_move,
                                     FunctionRef<void(PlaceId)> on_place) const {
  for (const HappeningId id : disturbers[watch_of(place)]) {
    const Happening supplier = (*this)[id];
    if (supplier.kind == Kind::kMove) on_move(move(id));
    if (supplier.kind == Kind::kFork) on_place(id_at<PlaceId>(supplier.number));
    if (supplier.kind == Kind::kJoin)
      std::ranges::for_each(net_.joins[id_at<net::JoinId>(supplier.number)].inputs, on_place);
  }
}

void Dependencies::for_each_counterpart(const Move& of, FunctionRef<void(const Move&)> visit) const {
  if (of.is_offer()) {
    for (const HappeningId readiness : disturbers[partners_of(of)]) visit(move(readiness));
  }
  net::for_each_prior_use(of, [&](net::UseId use) {
    for (const net::MoveId user : users[use]) visit(move(user));
  });
}

}  // namespace causeq::reduction
