// A sweep visits the states from the last to the first. That reads the rows in order, and since most edges of a
// breadth-first search lead to later states, one sweep carries a bit along most paths.
//
// A sweep is cut into *stretches*. In each turn all ranks update one stretch of their states and exchange the masks
// that have changed. They repeat a stretch until nothing changes, since a change that is left behind costs another
// sweep over all that leads to it. To make repeats cheap, a stretch is cut into *strips* and the slots into *regions*:
// a strip is updated only if a region that it has read has changed.
#include "sweeps.hpp"

#include "causeq/graph/buckets.hpp"

namespace causeq::cluster {
namespace {

constexpr std::size_t kShortestStretch = 8192;
constexpr std::size_t kMostStretches = 128;
constexpr std::size_t kStatesPerStrip = 2048;
constexpr std::ptrdiff_t kEdgesAhead = 48;
constexpr std::size_t kRegions = 4096;

class Sweeper {
 public:
  Sweeper(Team& team, const Slice& slice, std::span<const std::uint64_t> fullest, Buffer<std::uint64_t>& masks)
      : team_(team),
        slice_(slice),
        fullest_(fullest),
        masks_(masks),
        stretches_(std::min<std::size_t>(slice.state_count() / team.size() / kShortestStretch + 1, kMostStretches)),
        shift_(std::bit_width(slice.slot_count() / kRegions)),
        is_new_(slice.own_count(), team.budget()),
        strips_((slice.own_count() + kStatesPerStrip - 1) / kStatesPerStrip),
        last_changes_(kRegions),
        out_(team.mail<News>()) {
    for_each_index(slice.own_count(), team.budget(),
                   [&](std::size_t i) { is_new_[i] = masks[i] > kBlockOfMask ? 1 : 0; });
  }

  bool run(unsigned most_sweeps) {
    for (std::size_t stretch = stretches_ - 1, quiet = 0; quiet < stretches_;) {
      if (++turn_ > most_sweeps * stretches_) return false;
      const std::size_t first = strips_.size() * stretch / stretches_;
      const std::size_t last = strips_.size() * (stretch + 1) / stretches_;
      parallel_for(last - first, 1, [&](std::size_t i, std::size_t) { take(last - 1 - i); });
      quiet = pass_on(first_state(first), first_state(last)) ? 0 : quiet + 1;
      if (quiet != 0) stretch = (stretch + stretches_ - 1) % stretches_;
    }
    return true;
  }

 private:
  struct [[gnu::packed]] News {
    std::uint32_t position;
    std::uint64_t mask;
  };

  /// As of the last time that it was taken.
  struct Strip {
    std::size_t turn = 0;                ///< they count from 1
    std::vector<std::uint16_t> regions;  ///< that it has read
  };

  [[nodiscard]] std::size_t first_state(std::size_t strip) const {
    return std::min(strip * kStatesPerStrip, slice_.own_count());
  }

  void take(std::size_t strip) {
    std::vector<std::uint16_t>& regions = strips_[strip].regions;
    const std::size_t before = strips_[strip].turn;
    const auto has_changed = [&](std::uint16_t region) { return last_changes_[region] >= before; };
    if (before != 0 && std::ranges::none_of(regions, has_changed)) return;
    strips_[strip].turn = turn_;
    std::array<std::uint8_t, kRegions> is_read{};
    widen(first_state(strip), first_state(strip + 1), is_read.data());
    regions.clear();
    const std::uint8_t* const end = is_read.data() + kRegions;
    for (const std::uint8_t* at = is_read.data(); (at = std::find(at, end, 1)) != end; ++at)
      regions.push_back(static_cast<std::uint16_t>(at - is_read.data()));
  }

  void widen(std::size_t begin, std::size_t end, std::uint8_t* is_read) {
    // Bytes are written in the loop, so the compiler would not keep members in registers.
    const std::uint64_t* const fullest = fullest_.data();
    const std::uint64_t* const offsets = slice_.graph().offsets.data();
    const Edge* const edges = slice_.graph().edges.data();
    std::uint64_t* const masks = masks_.data();
    std::uint8_t* const is_new = is_new_.data();
    const unsigned shift = shift_;
    const auto mask_of = [&](std::size_t slot) { return std::atomic_ref(masks[slot]).load(std::memory_order_relaxed); };
    for (std::size_t state = end; state-- > begin;) {
      const std::uint64_t before = mask_of(state);
      const std::uint64_t full = fullest[before & kBlockOfMask];
      if (before == full) continue;
      std::uint64_t any = before;
      std::uint64_t all = full;
      const Edge* const last = edges + offsets[state + 1];
      for (const Edge* edge = edges + offsets[state];
           edge != last && edge->label == kTau && (any & ~kConverges) != full; ++edge) {
        const std::size_t target = index(edge->target);
        __builtin_prefetch(masks + index(edge[-std::min(kEdgesAhead, edge - edges)].target));
        const std::uint64_t theirs = mask_of(target);
        const std::uint64_t if_inert = ((theirs ^ before) & kBlockOfMask) == 0 ? UINT64_MAX : 0;
        any |= theirs & if_inert;
        all &= theirs | ~if_inert;
        is_read[target >> shift] = 1;
      }
      const std::uint64_t after = (any & ~kConverges) | (all & kConverges);
      std::atomic_ref(masks[state]).store(after, std::memory_order_relaxed);
      is_new[state] |= after != before ? 1 : 0;
    }
  }

  /// For the states from `begin` up to `end`. Returns whether any rank has had news.
  bool pass_on(std::size_t begin, std::size_t end) {
    bool has_news = false;
    for (std::size_t state = begin; state < end;) {
      const void* const found = std::memchr(is_new_.data() + state, 1, end - state);
      if (found == nullptr) break;
      const std::size_t region =
          static_cast<std::size_t>(static_cast<const std::uint8_t*>(found) - is_new_.data()) >> shift_;
      last_changes_[region] = turn_;
      state = (region + 1) << shift_;
      has_news = true;
    }
    for (Rank to = 0; has_news && to < team_.size(); ++to) write_news(to, begin, end);
    std::fill(is_new_.begin() + begin, is_new_.begin() + end, 0);
    const Tally tally = team_.exchange(out_, in_, {has_news ? 1U : 0U});
    for (Rank from = 0; from < team_.size(); ++from) {
      const std::size_t first = index(slice_.ghost_of({from, 0}));
      for (const News news : in_[from]) {
        masks_[first + news.position] = news.mask;
        last_changes_[(first + news.position) >> shift_] = turn_;
      }
    }
    return tally.sum() != 0;
  }

  void write_news(Rank to, std::size_t begin, std::size_t end) {
    const std::span<const StateId> seen = slice_.exports(to);
    const auto position_of = [&](std::size_t state) {
      return static_cast<std::uint32_t>(std::ranges::lower_bound(seen, id_at<StateId>(state)) - seen.begin());
    };
    const std::uint32_t first = position_of(begin);
    const std::uint32_t last = position_of(end);
    out_[to].resize(last - first);
    News* next = out_[to].data();
    for (std::uint32_t position = first; position < last; ++position) {
      *next = {position, masks_[index(seen[position])]};
      next += is_new_[index(seen[position])];
    }
    out_[to].resize(next - out_[to].data());
  }

  Team& team_;
  const Slice& slice_;
  std::span<const std::uint64_t> fullest_;
  Buffer<std::uint64_t>& masks_;

  std::size_t stretches_;
  unsigned shift_;  ///< takes a slot to its region
  std::size_t turn_ = 0;
  Buffer<std::uint8_t> is_new_;  ///< the others have not heard of this mask
  std::vector<Strip> strips_;
  std::vector<std::size_t> last_changes_;  ///< the turn, for each region
  Mail<News> out_;
  Mail<News> in_;
};

}  // namespace

bool sweep(Team& team, const Slice& slice, std::span<const std::uint64_t> fullest, Buffer<std::uint64_t>& masks,
           unsigned most_sweeps) {
  return Sweeper(team, slice, fullest, masks).run(most_sweeps);
}

}  // namespace causeq::cluster
