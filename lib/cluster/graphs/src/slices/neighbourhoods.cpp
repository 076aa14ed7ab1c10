// Groups of neighbouring states, grown by random mating (Miller and Reif). In each turn a group tosses a coin, and one
// that has tails joins a neighbour that has heads, if that has room. The groups of a chain grow by about half in a
// turn.
#include "causeq/cluster/arrange.hpp"

#include "causeq/base/hash.hpp"
#include "causeq/graph/buckets.hpp"

namespace causeq::cluster {
namespace {

std::uint64_t hash_of(Address group, std::uint64_t salt) {
  return mix(mix(salt, std::uint64_t{group.rank} << 32 | index(group.state)), salt);
}

/// A group has the address of the state that it grew from, and the rank of that keeps its size.
class Groups {
 public:
  Groups(Team& team, const Slice& slice)
      : team_(team),
        slice_(slice),
        groups_(slice.own_count(), team.budget()),
        sizes_(filled<std::uint32_t>(slice.own_count(), 1, team.budget())),
        heirs_(slice.own_count(), team.budget()) {
    for (std::size_t i = 0; i < slice.own_count(); ++i) heirs_[i] = groups_[i] = {team.rank(), id_at<StateId>(i)};
  }

  void mate(unsigned turn) {
    slice_.publish(team_, groups_);
    join(choose(proposals(turn)));
    groups_.resize(slice_.own_count(), team_.budget());
    look_up(team_, groups_, [&](StateId group) { return heirs_[index(group)]; });
  }

  [[nodiscard]] Address of(std::size_t state) const { return groups_[state]; }

 private:
  struct Proposal {
    Address tail;
    Address head;
    std::uint32_t size;
  };

  /// At most one from each state, delivered to the rank of its tail.
  Mail<Proposal> proposals(unsigned turn) {
    const auto has_heads = [&](Address group) { return hash_of(group, turn) >> 63 != 0; };
    Mail<Proposal> out = team_.mail<Proposal>();
    Pacer pacer(team_.budget());
    for (std::size_t state = 0; state < slice_.own_count(); ++state) {
      pacer.step();
      const std::span<const Edge> row = slice_.row(id_at<StateId>(state));
      const Address own = groups_[state];
      // Starting at another edge each time, so that a full group does not get all proposals.
      const std::size_t first = hash_of(own, ~std::uint64_t{turn}) >> 32;
      for (std::size_t i = 0; i < row.size(); ++i) {
        const Address other = groups_[index(row[(first + i) % row.size()].target)];
        if (has_heads(own) == has_heads(other)) continue;
        const Proposal proposal = has_heads(own) ? Proposal{other, own, 0} : Proposal{own, other, 0};
        out[proposal.tail.rank].push_back(proposal);
        break;
      }
    }
    Mail<Proposal> in;
    team_.exchange(out, in);
    return in;
  }

  /// One for each tail, which gives up its size for now.
  std::vector<Proposal> choose(const Mail<Proposal>& all) {
    std::vector<Proposal> chosen;
    for (const std::vector<Proposal>& some : all) {
      for (const Proposal& proposal : some) {
        const std::uint32_t size = std::exchange(sizes_[index(proposal.tail.state)], 0);
        if (size != 0) chosen.push_back({proposal.tail, proposal.head, size});
      }
    }
    return chosen;
  }

  void join(const std::vector<Proposal>& chosen) {
    const auto accept = [&](const Proposal& proposal) -> std::uint8_t {
      std::uint32_t& size = sizes_[index(proposal.head.state)];
      if (size + proposal.size > tuning::kLargestGroup) return 0;
      size += proposal.size;
      return 1;
    };
    const std::vector<std::uint8_t> accepted = team_.ask(
        chosen, [](const Proposal& proposal) { return proposal.head.rank; },
        [&](const Mail<Proposal>& asked) { return answers(asked, accept); });
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      const std::size_t tail = index(chosen[i].tail.state);
      if (accepted[i] != 0) {
        heirs_[tail] = chosen[i].head;
      } else {
        sizes_[tail] = chosen[i].size;
      }
    }
  }

  Team& team_;
  const Slice& slice_;
  Buffer<Address> groups_;       ///< of each slot
  Buffer<std::uint32_t> sizes_;  ///< of the group that grew from each own state
  Buffer<Address> heirs_;        ///< what has become of that group
};

}  // namespace

std::vector<Rank> neighbourhoods(Team& team, const Slice& slice) {
  Groups groups(team, slice);
  for (unsigned turn = 0; turn < tuning::kMatingTurns; ++turn) groups.mate(turn);
  std::vector<Rank> ranks(slice.own_count());
  for (std::size_t state = 0; state < ranks.size(); ++state)
    ranks[state] = team.owner(hash_of(groups.of(state), tuning::kMatingTurns));
  return ranks;
}

}  // namespace causeq::cluster
