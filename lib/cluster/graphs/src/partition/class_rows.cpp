#include "class_rows.hpp"

#include "causeq/base/hash.hpp"

namespace causeq::cluster {
namespace {

/// Blocks with moves, each after their number. It leaves out most repetitions.
class Claims {
 public:
  void add(Block block, SetTable::Set moves) {
    const auto number = static_cast<std::uint64_t>(block);
    std::size_t& start = starts_[mix(number, moves.empty() ? 0 : moves.back() << 8) % starts_.size()];
    if (start != 0 && words[start - 1] == number) {
      SetTable::Set rest = std::span(words).subspan(start);
      if (std::ranges::equal(take_counted(rest), moves)) return;
    }
    words.push_back(number);
    start = words.size();
    put_counted(words, moves);
  }

  void clear() {
    words.clear();
    starts_.fill(0);
  }

  std::vector<std::uint64_t> words;

 private:
  std::array<std::size_t, 1024> starts_{};
};

/// Takes the claims that each state makes to the ranks of their blocks, and returns whether all are accepted. It stops
/// soon after one is not.
bool are_all_accepted(Team& team, const Slice& slice, const Blocks& blocks,
                      FunctionRef<void(StateId, Signer::Scratch&, Claims&)> claim,
                      FunctionRef<bool(StateId, SetTable::Set)> accepts) {
  constexpr std::size_t kStatesPerTask = 4096;
  std::vector<Claims> made(2 * worker_count());
  Mail<std::uint64_t> out = team.mail<std::uint64_t>();
  Mail<std::uint64_t> in;
  bool is_refuted = false;
  for (std::size_t first = 0;;) {
    const std::size_t count = std::min(made.size() * kStatesPerTask, slice.own_count() - first);
    parallel_for(count, kStatesPerTask, [&](std::size_t begin, std::size_t end) {
      Signer::Scratch scratch;
      for (std::size_t i = begin; i < end; ++i) claim(id_at<StateId>(first + i), scratch, made[begin / kStatesPerTask]);
    });
    first += count;
    for (Claims& claims : made) {
      for (SetTable::Set rest = claims.words; !rest.empty();) {
        const Address home = blocks.address(Block{take_one(rest)});
        out[home.rank].push_back(index(home.state));
        put_counted(out[home.rank], take_counted(rest));
      }
      claims.clear();
    }
    const Tally tally = team.exchange(out, in, {count, is_refuted ? 1U : 0U});
    if (tally.sum(0) == 0 || tally.sum(1) != 0) return tally.sum(1) == 0;
    for (SetTable::Set rest : in) {
      while (!rest.empty() && !is_refuted) {
        const auto block = id_at<StateId>(take_one(rest));
        is_refuted = !accepts(block, take_counted(rest));
      }
    }
  }
}

}  // namespace

ClassRows::ClassRows(const Slice& slice, const Blocks& blocks, Abstraction abstraction, Budget& budget)
    : slice_(&slice),
      blocks_(&blocks),
      keeps_loops_(keeps_silent_loops(abstraction)),
      starts_(filled(blocks.own_count(), kUnset, budget)) {}

void ClassRows::set(StateId block, SetTable::Set row, Budget& budget) {
  if (index(block) == size()) starts_.push_back(kUnset, budget);
  const std::size_t start = starts_[index(block)] = words_.size();
  words_.resize(start + 1 + row.size(), budget);
  words_[start] = row.size();
  std::ranges::copy(row, words_.begin() + start + 1);
}

bool ClassRows::claim(StateId block, SetTable::Set row, Budget& budget) {
  if (starts_[index(block)] != kUnset) return std::ranges::equal(stored(block), row);
  set(block, row, budget);
  return true;
}

bool ClassRows::gather(Team& team, const Signer& signer) {
  const Slice& slice = *slice_;
  const Blocks& blocks = *blocks_;
  const auto claim_row = [&](StateId state, Signer::Scratch& scratch, Claims& claims) {
    const auto is_inert = [&](Edge edge) { return signer.is_inert(state, edge); };
    if (blocks.is_alone_at_home(state)) {
      starts_[index(blocks.address(blocks[state]).state)] = kSingle + index(state);
    } else if (!signer.may_have_inert_edges() || std::ranges::none_of(slice.row(state), is_inert)) {
      claims.add(blocks[state], signer.own_moves(state, scratch));
    }
  };
  const auto is_the_row = [&](StateId block, SetTable::Set moves) { return claim(block, moves, team.budget()); };
  if (!are_all_accepted(team, slice, blocks, claim_row, is_the_row)) return false;
  assert(std::ranges::count(starts_, kUnset) == 0 && "each block has a bottom state");
  if (!signer.may_have_inert_edges()) return true;

  const auto claim_moves = [&](StateId state, Signer::Scratch& scratch, Claims& claims) {
    if (blocks.is_alone(state)) return;
    if (const SetTable::Set moves = signer.own_moves(state, scratch); !moves.empty()) claims.add(blocks[state], moves);
  };
  const auto are_in_the_row = [&](StateId block, SetTable::Set moves) {
    return std::ranges::all_of(moves,
                               [&](std::uint64_t move) { return std::ranges::binary_search(stored(block), move); });
  };
  return are_all_accepted(team, slice, blocks, claim_moves, are_in_the_row);
}

}  // namespace causeq::cluster
