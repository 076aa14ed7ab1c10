#include "causeq/cluster/refine.hpp"

#include "causeq/cluster/arrange.hpp"
#include "refinement.hpp"

namespace causeq::cluster {
namespace {

/// A start, as all ranks know it.
struct Root {
  Block block;
  std::vector<std::uint64_t> moves;  ///< two starts meet the root condition if these are equal
};

Root root_at(Team& team, const Slice& slice, const Blocks& blocks, Address start) {
  std::vector<std::uint64_t> words;
  if (start.rank == team.rank()) {
    for (const Edge edge : slice.row(start.state)) words.push_back(Moves::of(edge.label, blocks[edge.target]));
    make_set(words);
    words.push_back(static_cast<std::uint64_t>(blocks[start.state]));
  }
  words = team.broadcast(start.rank, std::move(words));
  return {Block{words.back()}, {words.begin(), words.end() - 1}};
}

/// Gives the quotient a start with the moves of `root`, and returns it. The start's class will do if it has those moves
/// or can be given them unnoticed: if nothing leads back to it, or if they differ by a loop that is not observed.
Address add_root(Team& team, ClassRows& rows, const Blocks& blocks, const Root& root, Abstraction abstraction) {
  const Address home = blocks.address(root.block);
  const auto enters = [&](SetTable::Set row) { return std::ranges::count(row, root.block, Moves::block) != 0; };
  bool is_entered = enters(root.moves);
  for (std::size_t i = 0; i < rows.size() && !is_entered; ++i)
    is_entered = Address{team.rank(), id_at<StateId>(i)} != home && enters(rows[id_at<StateId>(i)]);
  is_entered = team.tally({is_entered ? 1U : 0U}).sum() != 0;

  StateId start = home.state;
  if (home.rank == team.rank() && !std::ranges::equal(root.moves, rows[start])) {
    std::vector<std::uint64_t> without_loop = root.moves;
    if (!observes_divergence(abstraction)) std::erase(without_loop, Moves::of(kTau, root.block));
    if (is_entered && !std::ranges::equal(without_loop, rows[start])) start = checked_id<StateId>(rows.size());
    rows.set(start, root.moves, team.budget());
  }
  return {home.rank, id_at<StateId>(team.tally({index(start)}).of(home.rank))};
}

}  // namespace

Minimum minimise(Team& team, const Slice& slice, Abstraction abstraction, const Schedule& schedule) {
  Blocks blocks(team, slice);
  Graph small;
  Buffer<Address> images;
  Address initial;
  {
    ClassRows rows = stabilise(team, slice, blocks, abstraction, schedule);
    const Root root = root_at(team, slice, blocks, slice.initial());
    initial = is_rooted(abstraction) ? add_root(team, rows, blocks, root, abstraction) : blocks.address(root.block);
    images.resize(slice.own_count(), team.budget());
    for (std::size_t i = 0; i < images.size(); ++i) images[i] = blocks.address(blocks[id_at<StateId>(i)]);
    blocks.of_slot = {};

    const Addressing addressing(team);
    const auto make_row = [&](StateId block, std::vector<Edge>& row) {
      for (const std::uint64_t move : rows[block])
        row.push_back(addressing.edge(Moves::label(move), blocks.address(Moves::block(move))));
    };
    small = graph_from_rows(rows.size(), make_row, team.budget());
  }
  return {Slice(team, std::move(small), initial), std::move(images)};
}

bool are_related(Team& team, const Slice& left, const Slice& right, LabelMap right_labels, Abstraction abstraction,
                 const Schedule& schedule) {
  Address right_initial;
  const Slice both = side_by_side(team, left, right, right_labels, right_initial);
  Blocks blocks(team, both);
  std::ignore = stabilise(team, both, blocks, abstraction, schedule);
  const Root one = root_at(team, both, blocks, both.initial());
  const Root two = root_at(team, both, blocks, right_initial);
  return is_rooted(abstraction) ? one.moves == two.moves : one.block == two.block;
}

}  // namespace causeq::cluster
