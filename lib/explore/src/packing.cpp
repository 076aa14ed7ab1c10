#include "packing.hpp"

#include <bit>
#include <map>

#include "causeq/base/tuning.hpp"

namespace causeq {
namespace {

using net::PlaceId;
using net::Role;

constexpr unsigned kWidestField = 31;

enum class PlaceGroupId : std::uint32_t {};

/// Guesses which places are never marked together: a place is in the group of the thread that first led to it. The n-th
/// branches of the joined forks of one group share a group too. A wrong guess costs only time and space.
class PlaceGroups {
 public:
  PlaceGroups(const net::Net& net, Budget& budget) : net_(net), groups_(net.place_count(), kNo<PlaceGroupId>) {
    for (const net::Arc arc : net.initial_tokens()) assign(arc.place, fresh());
    IdVector<net::MoveId, const net::Move*> moves(net.move_count());
    net.for_each_move([&](const net::Move& move) { moves[move.id] = &move; });
    for (const net::Move* move : moves) {
      if (move == nullptr) continue;
      if (index(move->id) % 4096 == 0) budget.poll();
      assign(move->place(), fresh());
      PlaceGroupId group = groups_[move->place()];
      for (const net::Arc arc : move->outputs) {
        if (is_control(arc.place)) assign(arc.place, std::exchange(group, kNo<PlaceGroupId>));
      }
    }
  }

  /// `kNo` if it is in none.
  [[nodiscard]] PlaceGroupId operator[](PlaceId place) const { return groups_[place]; }
  [[nodiscard]] std::size_t count() const { return count_; }
  void evict(PlaceId place) { groups_[place] = kNo<PlaceGroupId>; }

 private:
  static constexpr PlaceGroupId fresh() { return kNo<PlaceGroupId>; }

  [[nodiscard]] bool is_control(PlaceId place) const {
    return net_[place].role == Role::kThread || net_[place].role == Role::kFork || net_[place].role == Role::kJoin;
  }

  /// Puts `place` in `group`, and gives a group to every place that forks and joins lead to from there.
  void assign(PlaceId place, PlaceGroupId group) {
    for (pending_.emplace_back(place, group); !pending_.empty();) {
      const auto [next, its_group] = pending_.back();
      pending_.pop_back();
      if (groups_[next] == kNo<PlaceGroupId> && is_control(next)) assign_one(next, its_group);
    }
  }

  void assign_one(PlaceId id, PlaceGroupId group) {
    if (group == fresh()) group = id_at<PlaceGroupId>(count_++);
    groups_[id] = group;
    const net::Place& place = net_[id];
    if (place.join != kNo<net::JoinId> && net_.joins[place.join].inputs.back() == id)
      pending_.emplace_back(net_.joins[place.join].output, group);
    if (!place.fork || place.fork->branches.empty()) return;
    // The thread waits in the first branch if that is the join, and otherwise goes on in the last.
    const std::vector<net::Fork::Branch>& branches = place.fork->branches;
    const bool joins = net_[branches.front().place].role == Role::kJoin;
    for (std::size_t i = 0; i < branches.size(); ++i) {
      const bool goes_on = i == (joins ? 0 : branches.size() - 1);
      pending_.emplace_back(branches[i].place, goes_on ? group : joins ? branch_of(group, i) : fresh());
    }
  }

  PlaceGroupId branch_of(PlaceGroupId group, std::size_t branch) {
    const auto [entry, is_new] = branches_.try_emplace({group, branch}, id_at<PlaceGroupId>(count_));
    count_ += is_new ? 1 : 0;
    return entry->second;
  }

  const net::Net& net_;
  IdVector<PlaceId, PlaceGroupId> groups_;
  std::map<std::pair<PlaceGroupId, std::size_t>, PlaceGroupId> branches_;
  std::vector<std::pair<PlaceId, PlaceGroupId>> pending_;
  std::size_t count_ = 0;
};

/// If a state of the sample marks two places of one group, the place with more such clashes is taken out of it.
void evict_clashes(PlaceGroups& groups, const Sample& sample, std::size_t place_count) {
  IdVector<PlaceId, std::size_t> clashes(place_count);
  IdVector<PlaceGroupId, std::pair<const void*, PlaceId>> occupants(groups.count());
  const auto for_each_clash = [&](FunctionRef<void(PlaceId&, PlaceId)> visit) {
    std::ranges::fill(occupants, std::pair(nullptr, kNo<PlaceId>));
    for (const std::vector<net::Tokens>& marked : sample) {
      for (const auto [place, count] : marked) {
        if (count > 1) groups.evict(place);
        if (groups[place] == kNo<PlaceGroupId>) continue;
        auto& [state, first] = occupants[groups[place]];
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
    groups.evict(clashes[second] > clashes[first] ? second : std::exchange(first, second));
  });
}

/// A field that a layout might have.
struct Candidate {
  net::Layout::Field field;
  std::size_t uses = 0;  ///< in the sample
  std::uint32_t most_tokens = 0;
};

unsigned width_of(const net::Net& net, const Candidate& candidate) {
  // A queue's field holds the number of its content. All queues share that numbering, and it will go on growing.
  constexpr std::size_t kRoomForOrders = 4;
  const std::vector<PlaceId>& places = candidate.field.places;
  const std::size_t most = net[places.front()].role == Role::kQueue
                               ? kRoomForOrders * net.queues().size()
                               : std::max<std::size_t>(places.size(), candidate.most_tokens);
  return std::min(kWidestField, static_cast<unsigned>(std::bit_width(most)));
}

std::vector<Candidate> candidates_for(const net::Net& net, const Sample& sample, Budget& budget) {
  PlaceGroups groups(net, budget);
  evict_clashes(groups, sample, net.place_count());
  std::vector<Candidate> candidates(groups.count());
  IdVector<PlaceId, std::size_t> candidate_of(net.place_count(), SIZE_MAX);
  for (std::size_t i = 0; i < net.place_count(); ++i) {
    const auto place = id_at<PlaceId>(i);
    if (net[place].role == Role::kFork || net[place].queue != kNo<PlaceId>) continue;
    if (groups[place] == kNo<PlaceGroupId>) candidates.emplace_back();
    candidate_of[place] = groups[place] == kNo<PlaceGroupId> ? candidates.size() - 1 : index(groups[place]);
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
  unsigned spare = net::Layout(fields, variables, {}, nullptr, net.store.get()).spare_bits();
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
  return {fields, variables, implied, &net.queues(), net.store.get()};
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
