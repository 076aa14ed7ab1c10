#include "event_generator.hpp"

#include "causeq/base/parallel.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq {
namespace {

using net::Move;
using net::PlaceId;

void require_exclusive(Access access) {
  if (access == Access::kShared) throw net::NeedsExclusiveAccess();
}

bool forks_or_joins(const net::Net& net, const Move& move) {
  return std::ranges::any_of(move.outputs, [&](net::Arc arc) { return net[arc.place].role >= net::Role::kJoin; });
}

}  // namespace

bool EventGenerator::Draft::keeps(PlaceId place) const {
  if (slice == nullptr) return true;
  if (index(place) < slice->places.size()) return slice->places[place];
  throw LimitReached(Limit::kCapacity, "a part of the system starts again before it has ended");
}

void EventGenerator::Draft::add(PlaceId place, std::uint32_t tokens) {
  if (!keeps(place)) return;
  layout->add(state, place, tokens);
  arrivals.push_back(place);
}

void EventGenerator::Draft::set_count(PlaceId place, std::uint32_t tokens) {
  if (keeps(place)) layout->set_count(state, place, tokens);
}

EventGenerator::EventGenerator(net::Net& net, EventGraph::Options options, Budget& budget)
    : PackedGenerator(net.layout()), net_(net), options_(std::move(options)), events_(2) {
  for (const LabelId reserved : {kTau, kTerminate}) keys_.intern(std::array{id_at<net::MoveId>(index(reserved))});
  std::vector<net::Tokens> marked;
  std::vector<net::Value> values;
  layout().unpack(net.initial(), marked, values);
  Draft draft{.layout = &layout(), .slice = options_.slice};
  layout().pack({}, values, draft.state);
  for (const auto [place, count] : marked) draft.add(place, count);
  net::Rules rules(net_, Access::kExclusive, budget);
  skip_ahead(rules, Access::kExclusive, draft);
  initial_ = std::move(draft.state);
  first_moves_ = std::move(draft.skipped);
  has_skipped_ = !first_moves_.empty();
}

void EventGenerator::prepare(Budget& budget) {
  budget_ = &budget;
  workers_.resize(std::max<std::size_t>(workers_.size(), worker_count()));
}

Work EventGenerator::work_per_edge() const { return bit_net() ? 1 : tuning::kWorkPerTokenGameEdge; }

std::optional<BitNet> EventGenerator::compile(Budget& budget) {
  if (options_.slice != nullptr || !net_.is_fully_expanded()) return std::nullopt;
  net::Rules rules(net_, Access::kExclusive, budget);
  std::vector<net::MoveId> key;
  return BitNet::compile(
      net_, [&](PlaceId place) { return skipped_at(rules, Access::kExclusive, place) == nullptr; },
      [&](const net::Firing& firing) { return label_of(firing, {}, Access::kExclusive, key); });
}

bool EventGenerator::expand(StateView state, Access access, Successors& out) try {
  if (bit_net() && bit_net()->expand(state, out)) return true;
  net::Rules rules(net_, access, *budget_);
  Worker& worker = workers_[worker_index()];
  worker.game.open(rules, layout(), state);
  Pacer pacer(*budget_);
  for (const net::Firing& firing : worker.game.firings()) {
    pacer.step(1 + state.size() / 16);
    const net::MoveId move = firing.both[0]->id;
    if (index(move) < plain_.size() && plain_[move] != kNo<LabelId>) {
      out.add(plain_[move], worker.game.fire(rules, firing));
    } else {
      add_edge(rules, access, worker, state, firing, out);
    }
  }
  if (worker.game.terminates(net_)) out.add(kTerminate, state);
  return true;
} catch (const net::NeedsExclusiveAccess&) {
  return false;
}

void EventGenerator::add_edge(net::Rules& rules, Access access, Worker& worker, StateView state,
                              const net::Firing& firing, Successors& out) {
  Draft& draft = worker.draft;
  draft.layout = &layout();
  draft.slice = options_.slice;
  draft.state.assign(state.begin(), state.end());
  draft.arrivals.clear();
  if (assigns(firing)) assign(worker, firing);
  move_tokens(rules, draft, firing);
  skip_ahead(rules, access, draft);
  const LabelId label = label_of(firing, draft.skipped, access, worker.key);
  out.add(label, draft.state);

  const Move& move = *firing.both[0];
  const bool is_plain = options_.slice == nullptr && !move.is_offer() && draft.skipped.empty() &&
                        !(options_.observer && forks_or_joins(net_, move));
  if (!is_plain || access == Access::kShared) return;
  plain_.resize(net_.move_count(), kNo<LabelId>);
  plain_[move.id] = label;
}

void EventGenerator::assign(Worker& worker, const net::Firing& firing) const {
  const std::span<const net::Value> before = worker.game.values();
  worker.values.assign(before.begin(), before.end());
  net_.memo().assign(firing, worker.values);
  for (const Move* move : options_.slice != nullptr ? firing.moves() : std::span<const Move* const>()) {
    net::for_each_change(*move, [&](net::VariableId variable) {
      if (!options_.slice->variables[variable]) worker.values[index(variable)] = before[index(variable)];
    });
  }
  layout().set_values(worker.draft.state, worker.values);
}

/// Each thread goes on until it would repeat a move, so a hidden loop stays an edge.
void EventGenerator::skip_ahead(net::Rules& rules, Access access, Draft& draft) {
  draft.skipped.clear();
  if (!options_.observer) return;
  for (std::size_t arrived = 0, count = draft.arrivals.size(); arrived < count; ++arrived) {
    const std::size_t first = draft.skipped.size();
    for (const Move* move = skipped_at(rules, access, draft.arrivals[arrived]); move != nullptr;) {
      const std::span<const Move* const> own = std::span(draft.skipped).subspan(first);
      if (draft.count(move->place()) == 0 || own.size() == tuning::kMostMovesSkippedByThread ||
          std::ranges::find(own, move) != own.end())
        break;
      move_tokens(rules, draft, {{move, nullptr}});
      draft.skipped.push_back(move);
      move = move->outputs.empty() ? nullptr : skipped_at(rules, access, move->outputs.front().place);
    }
  }
}

const Move* EventGenerator::skipped_at(net::Rules& rules, Access access, PlaceId place) {
  if (!options_.observer || net_[place].role != net::Role::kThread) return nullptr;
  if (index(place) < skipped_.size() && skipped_[place]) return *skipped_[place];
  require_exclusive(access);
  const std::vector<Move>& moves = rules.expanded(place).outgoing.moves;
  const Move* const only = moves.size() == 1 ? moves.data() : nullptr;
  const bool is_skipped = only != nullptr && is_unrivalled(net_, *only) && net_[place].slots == 1 &&
                          only->flag == kNo<PlaceId> && !forks_or_joins(net_, *only) && !options_.observer(net_, *only);
  skipped_.resize(net_.place_count());
  return skipped_[place].emplace(is_skipped ? only : nullptr);
}

LabelId EventGenerator::label_of(const net::Firing& firing, std::span<const Move* const> skipped, Access access,
                                 std::vector<net::MoveId>& key) {
  key.assign({firing.both[0]->id, firing.both[1] != nullptr ? firing.both[1]->id : kNo<net::MoveId>});
  for (const Move* move : skipped) key.push_back(move->id);
  if (const LabelId known = keys_.find(key); known != kNo<LabelId>) return known;
  require_exclusive(access);
  has_skipped_ = has_skipped_ || !skipped.empty();
  events_.push_back({firing, {skipped.begin(), skipped.end()}});
  return keys_.intern(key);
}

}  // namespace causeq
