#include "packing.hpp"

#include <bit>
#include <map>

#include "causeq/base/tuning.hpp"

namespace causeq {
namespace {

using net::PlaceId;
using net::Role;

constexpr unsigned kWidestField = 31;

enum class LaneId : std::uint32_t {};

/// Guesses which places are never marked together: a place is in the lane of the thread that first led to it. The n-th
/// branches of the joined forks of one lane share a lane too. A wrong guess costs only time and space.
class Lanes {
 public:
  Lanes(const net::Net& net, Budget& budget) : net_(net), lanes_(net.place_count(), kNo<LaneId>) {
    for (const net::Arc arc : net.initial_tokens()) assign(arc.place, fresh());
    IdVector<net::MoveId, const net::Move*> moves(net.move_count());
    net.for_each_move([&](const net::Move& move) { moves[move.id] = &move; });
    for (const net::Move* move : moves) {
      if (move == nullptr) continue;
      if (index(move->id) % 4096 == 0) budget.poll();
      assign(move->place(), fresh());
      LaneId lane = lanes_[move->place()];
      for (const net::Arc arc : move->outputs) {
        if (is_control(arc.place)) assign(arc.place, std::exchange(lane, kNo<LaneId>));
      }
    }
  }

  /// `kNo` if it is in none.
  [[nodiscard]] LaneId operator[](PlaceId place) const { return lanes_[place]; }
  [[nodiscard]] std::size_t count() const { return count_; }
  void evict(PlaceId place) { lanes_[place] = kNo<LaneId>; }

 private:
  static constexpr LaneId fresh() { return kNo<LaneId>; }

  [[nodiscard]] bool is_control(PlaceId place) const {
    return net_[place].role == Role::kThread || net_[place].role == Role::kFork || net_[place].role == Role::kJoin;
  }

  /// Also to all that forks and joins lead to from there.
  void assign(PlaceId place, LaneId lane) {
    for (pending_.emplace_back(place, lane); !pending_.empty();) {
      const auto [next, its_lane] = pending_.back();
      pending_.pop_back();
      if (lanes_[next] == kNo<LaneId> && is_control(next)) assign_one(next, its_lane);
    }
  }

  void assign_one(PlaceId id, LaneId lane) {
    if (lane == fresh()) lane = id_at<LaneId>(count_++);
    lanes_[id] = lane;
    const net::Place& place = net_[id];
    if (place.join != kNo<net::JoinId> && net_.joins[place.join].inputs.back() == id)
      pending_.emplace_back(net_.joins[place.join].output, lane);
    if (!place.fork || place.fork->branches.empty()) return;
    // The thread waits in the first branch if that is the join, and otherwise goes on in the last.
    const std::vector<net::Fork::Branch>& branches = place.fork->branches;
    const bool joins = net_[branches.front().place].role == Role::kJoin;
    for (std::size_t i = 0; i < branches.size(); ++i) {
      const bool goes_on = i == (joins ? 0 : branches.size() - 1);
      pending_.emplace_back(branches[i].place, goes_on ? lane : joins ? branch_of(lane, i) : fresh());
    }
  }

  LaneId branch_of(LaneId lane, std::size_t branch) {
    const auto [entry, is_new] = branches_.try_emplace({lane, branch}, id_at<LaneId>(count_));
    count_ += is_new ? 1 : 0;
    return entry->second;
  }

  const net::Net& net_;
  IdVector<PlaceId, LaneId> lanes_;
  std::map<std::pair<LaneId, std::size_t>, LaneId> branches_;
  std::vector<std::pair<PlaceId, LaneId>> pending_;
  std::size_t count_ = 0;
};

/// Of two places that the sample shows to clash in a lane, the one with more clashes goes.
void evict_clashes(Lanes& lanes, const Sample& sample, std::size_t place_count) {
  IdVector<PlaceId, std::size_t> clashes(place_count);
  IdVector<LaneId, std::pair<const void*, PlaceId>> seated(lanes.count());
  const auto for_each_clash = [&](FunctionRef<void(PlaceId&, PlaceId)> visit) {
    std::ranges::fill(seated, std::pair(nullptr, kNo<PlaceId>));
    for (const std::vector<net::Tokens>& marked : sample) {
      for (const auto [place, count] : marked) {
        if (count > 1) lanes.evict(place);
        if (lanes[place] == kNo<LaneId>) continue;
        auto& [state, first] = seated[lanes[place]];
        if (std::exchange(state, &marked) == &marked) {
          visit(first, place);
        } else {
          first = place;
        }
      }
    }
  };
  for_each_clash([&](PlaceId& first, PlaceId second) {
    ++clashes[first];
    ++clashes[second];
  });
  for_each_clash([&](PlaceId& first, PlaceId second) {
    lanes.evict(clashes[second] > clashes[first] ? second : std::exchange(first, second));
  });
}

/// A field that a layout might have.
struct Candidate {
  net::Layout::Field field;
  std::size_t uses = 0;  ///< in the sample
  std::uint32_t most_tokens = 0;
};

unsigned width_of(const net::Net& net, const Candidate& candidate) {
  // There will be more orders of queues, which are numbered together.
  constexpr std::size_t kRoomForOrders = 4;
  const std::vector<PlaceId>& places = candidate.field.places;
  const std::size_t most = net[places.front()].role == Role::kQueue
                               ? kRoomForOrders * net.queues().size()
                               : std::max<std::size_t>(places.size(), candidate.most_tokens);
  return std::min(kWidestField, static_cast<unsigned>(std::bit_width(most)));
}

std::vector<Candidate> candidates_for(const net::Net& net, const Sample& sample, Budget& budget) {
  Lanes lanes(net, budget);
  evict_clashes(lanes, sample, net.place_count());
  std::vector<Candidate> candidates(lanes.count());
  IdVector<PlaceId, std::size_t> candidate_of(net.place_count(), SIZE_MAX);
  for (std::size_t i = 0; i < net.place_count(); ++i) {
    const auto place = id_at<PlaceId>(i);
    if (net[place].role == Role::kFork || net[place].queue != kNo<PlaceId>) continue;
    if (lanes[place] == kNo<LaneId>) candidates.emplace_back();
    candidate_of[place] = lanes[place] == kNo<LaneId> ? candidates.size() - 1 : index(lanes[place]);
    candidates[candidate_of[place]].field.places.push_back(place);
  }
  for (const std::vector<net::Tokens>& marked : sample) {
    for (const auto [place, count] : marked) {
      if (candidate_of[place] == SIZE_MAX) continue;
      Candidate& candidate = candidates[candidate_of[place]];
      ++candidate.uses;
      candidate.most_tokens = std::max(candidate.most_tokens, count);
    }
  }
  std::erase_if(candidates, [](const Candidate& candidate) { return candidate.field.places.empty(); });
  for (Candidate& candidate : candidates) candidate.field.width = width_of(net, candidate);
  return candidates;
}

}  // namespace

net::Layout layout_for(const net::Net& net, const Sample& sample, Budget& budget) {
  std::vector<Candidate> candidates = candidates_for(net, sample, budget);
  const auto rare = std::stable_partition(candidates.begin(), candidates.end(), [&](const Candidate& candidate) {
    return candidate.uses * 64 * tuning::kCostOfTailWord >= candidate.field.width * sample.size();
  });
  std::vector<net::Layout::Field> fields;
  for (Candidate& candidate : std::span(candidates.begin(), rare)) fields.push_back(std::move(candidate.field));
  // No field spans two words, so the narrow ones go last.
  std::ranges::stable_sort(fields, std::greater{}, &net::Layout::Field::width);

  // What is left of the last word goes to the rest: to those that were seen, and then to messages.
  std::stable_sort(rare, candidates.end(), [&](const Candidate& a, const Candidate& b) {
    const auto is_message = [&](const Candidate& each) {
      return net[each.field.places.front()].role == Role::kMessage;
    };
    return std::pair(a.uses, is_message(a)) > std::pair(b.uses, is_message(b));
  });
  const std::vector<data::Variable> variables = stored_variables(net);
  unsigned spare = net::Layout(fields, variables).spare_bits();
  for (Candidate& candidate : std::span(rare, candidates.end())) {
    if (candidate.field.width > spare) continue;
    spare -= candidate.field.width;
    fields.push_back(std::move(candidate.field));
  }

  std::vector<net::Layout::Implied> implied;
  for (std::size_t i = 0; i < net.place_count(); ++i) {
    const auto place = id_at<PlaceId>(i);
    if (net[place].queue != kNo<PlaceId>) implied.push_back({place, net[place].queue});
  }
  return {fields, variables, implied, &net.queues()};
}

std::size_t packed_cost(const net::Layout& layout, const Sample& sample) {
  std::size_t cost = 0;
  State state;
  for (const std::vector<net::Tokens>& marked : sample) {
    layout.pack(marked, {}, state);
    cost += layout.head_words() + tuning::kCostOfTailWord * (state.size() - layout.head_words());
  }
  return cost;
}

}  // namespace causeq
