#include "fingerprints.hpp"

#include <bit>

#include "causeq/graph/buckets.hpp"

namespace causeq::cluster {
namespace {

/// What a state's predecessors see of its key. Two states whose prints collide get other ones in the next round.
using Print = std::uint16_t;

Print print_of(LabelId label) { return static_cast<Print>(index(label) * 0x9e3779b1U >> 16); }

/// Broder's MinHash: the least and the greatest member of a set in each of several orders. That needs no sorting to be
/// the same for equal sets. Sets of ten that differ in one member look alike about once in a thousand times.
class Sketch {
 public:
  void add(Print member) {
    one_.add(member, {0x9e37, 0x79b9, 0x7f4b, 0x7c15, 0xf39d, 0xc061, 0x5ced, 0xc835});
    two_.add(member, {0x1083, 0x276b, 0xf3a3, 0x7251, 0xf86d, 0x6a11, 0xd0c1, 0x8e95});
  }

  [[nodiscard]] std::uint64_t fold_into(std::uint64_t key) const {
    std::array<Print, kLanes> all{};
    for (std::size_t i = 0; i < kLanes; ++i) all[i] = one_.digest(i) ^ two_.digest(i);
    const auto [low, high] = std::bit_cast<std::array<std::uint64_t, 2>>(all);
    return mix(mix(key, low), high);
  }

 private:
  /// So many fit the vector registers of any machine.
  static constexpr std::size_t kLanes = 8;
  using Places = std::array<std::int16_t, kLanes>;

  struct Extremes {
    /// An odd factor permutes the prints, and so stands for an order.
    void add(Print member, const std::array<Print, kLanes>& factors) {
      for (std::size_t i = 0; i < kLanes; ++i) {
        const auto place = static_cast<std::int16_t>(unsigned{factors[i]} * member);
        least[i] = std::min(least[i], place);
        greatest[i] = std::max(greatest[i], place);
      }
    }

    /// The two must not cancel where they are one member.
    [[nodiscard]] Print digest(std::size_t i) const { return static_cast<Print>(least[i] + 2 * greatest[i]); }

    Places least{INT16_MAX, INT16_MAX, INT16_MAX, INT16_MAX, INT16_MAX, INT16_MAX, INT16_MAX, INT16_MAX};
    Places greatest{INT16_MIN, INT16_MIN, INT16_MIN, INT16_MIN, INT16_MIN, INT16_MIN, INT16_MIN, INT16_MIN};
  };

  Extremes one_;
  Extremes two_;
};

/// Tells about how many states a round moves. A sample of states would overlook the small blocks, and one of blocks the
/// few large ones, so this is both.
class Sample {
 public:
  Sample(std::span<const StateId> states, const Buffer<std::uint64_t>& keys, Budget& budget) : keys_(keys) {
    Parts blocks(budget);
    std::vector<StateId> firsts;
    for (const StateId state : states) {
      const std::uint64_t key = keys[index(state)];
      if (mix(0, index(state)) % kOneIn != 0 && key % kOneIn != 0) continue;
      const std::uint32_t block = blocks.add({Block{0}, key, 1});
      if (block == firsts.size()) firsts.push_back(state);
      pairs_.emplace_back(firsts[block], state);
    }
  }

  /// Since it was taken.
  [[nodiscard]] std::uint64_t moved() const {
    const auto is_parted = [&](const auto& pair) { return keys_[index(pair.first)] != keys_[index(pair.second)]; };
    return kOneIn * std::ranges::count_if(pairs_, is_parted);
  }

 private:
  static constexpr std::uint64_t kOneIn = 128;

  const Buffer<std::uint64_t>& keys_;
  std::vector<std::pair<StateId, StateId>> pairs_;  ///< of states that had the same key
};

void sign_with_prints(const Slice& slice, std::span<const StateId> states, bool sees_loops, const Print* prints,
                      Buffer<std::uint64_t>& keys) {
  for (const StateId state : states) {
    const Edge unseen{sees_loops ? kNo<LabelId> : kTau, state};
    Sketch moves;
    for (const Edge& edge : slice.row(state)) {
      __builtin_prefetch(prints + index(slice.later(edge).target));
      if (edge != unseen) moves.add(prints[index(edge.target)] ^ print_of(edge.label));
    }
    keys[index(state)] = moves.fold_into(keys[index(state)]);
  }
}

}  // namespace

unsigned deepen(Team& team, const Slice& slice, const Blocks& blocks, std::span<const StateId> crowded, bool sees_loops,
                std::uint64_t few, Buffer<std::uint64_t>& keys) {
  for_each_index(slice.own_count(), team.budget(), [&](std::size_t i) {
    const auto state = id_at<StateId>(i);
    keys[i] = mix(mix(0, static_cast<std::uint64_t>(blocks[state])), blocks.is_alone(state) ? 0 : keys[i]);
  });
  Buffer<Print> prints(slice.slot_count(), team.budget());
  for (unsigned rounds = 1;; ++rounds) {
    for_each_index(slice.own_count(), team.budget(),
                   [&](std::size_t i) { prints[i] = static_cast<Print>(keys[i] >> 48); });
    slice.publish(team, prints);
    const Sample sample(crowded, keys, team.budget());
    parallel_for(crowded.size(), kGrain, [&](std::size_t begin, std::size_t end) {
      team.budget().poll();
      sign_with_prints(slice, crowded.subspan(begin, end - begin), sees_loops, prints.data(), keys);
    });
    if (team.tally({sample.moved()}).sum() <= few) return rounds;
  }
}

}  // namespace causeq::cluster
