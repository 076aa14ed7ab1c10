#include "causeq/cluster/bisimulation.hpp"

#include "causeq/cluster/arrange.hpp"
#include "causeq/cluster/cycles.hpp"
#include "signature_rounds.hpp"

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
  bool is_entered = std::ranges::count(root.moves, root.block, Moves::block) != 0;
  std::vector<std::uint64_t> unrooted;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const bool is_home = Address{team.rank(), id_at<StateId>(i)} == home;
    if (is_entered && !is_home) continue;
    rows.for_each_move(id_at<StateId>(i), [&](LabelId label, Block block) {
      if (is_home) unrooted.push_back(Moves::of(label, block));
      is_entered |= !is_home && block == root.block;
    });
  }
  make_set(unrooted);
  is_entered = team.tally({is_entered ? 1U : 0U}).sum() != 0;

  StateId start = home.state;
  if (home.rank == team.rank() && root.moves != unrooted) {
    std::vector<std::uint64_t> without_loop = root.moves;
    if (!observes_divergence(abstraction)) std::erase(without_loop, Moves::of(kTau, root.block));
    if (is_entered && without_loop != unrooted) start = checked_id<StateId>(rows.size());
    rows.set(start, root.moves, team.budget());
  }
  return {home.rank, id_at<StateId>(team.tally({index(start)}).of(home.rank))};
}

Graph graph_of(const Team& team, const ClassRows& rows, const Blocks& blocks) {
  const Addressing addressing(team);
  const auto make_row = [&](StateId block, std::vector<Edge>& row) {
    rows.for_each_move(
        block, [&](LabelId label, Block target) { row.push_back(addressing.edge(label, blocks.address(target))); });
  };
  return graph_from_rows(rows.size(), make_row, team.budget());
}

// These two may throw SilentCycle.

Minimum minimum_of(Team& team, const Slice& slice, Abstraction abstraction, const Schedule& schedule) {
  Blocks blocks(team, slice);
  std::optional<ClassRows> rows = stabilise(team, slice, blocks, abstraction, schedule);
  Buffer<Address> images(slice.own_count(), team.budget());
  for_each_index(images.size(), team.budget(), [&](std::size_t i) {
    images[i] = rows ? blocks.address(blocks[id_at<StateId>(i)]) : Address{team.rank(), id_at<StateId>(i)};
  });
  if (!rows) {
    blocks.of_slot = {};
    return {slice.copy(team), std::move(images)};
  }
  const Root root = root_at(team, slice, blocks, slice.initial());
  const Address initial =
      is_rooted(abstraction) ? add_root(team, *rows, blocks, root, abstraction) : blocks.address(root.block);
  Graph small = graph_of(team, *rows, blocks);
  rows.reset();
  blocks.of_slot = {};
  return {Slice(team, std::move(small), initial), std::move(images)};
}

bool relates(Team& team, const Slice& slice, std::span<const Address> starts, Abstraction abstraction,
             const Schedule& schedule) {
  Blocks blocks(team, slice);
  std::ignore = stabilise(team, slice, blocks, abstraction, schedule);
  const Root one = root_at(team, slice, blocks, starts[0]);
  const Root two = root_at(team, slice, blocks, starts[1]);
  return is_rooted(abstraction) ? one.moves == two.moves : one.block == two.block;
}

}  // namespace

Minimum minimise(Team& team, const Slice& slice, Abstraction abstraction, const Schedule& schedule) {
  try {
    return minimum_of(team, slice, abstraction, schedule);
  } catch (const SilentCycle&) {
    Contraction acyclic = contracted(team, slice, {slice.initial()});
    Minimum least = minimum_of(team, acyclic.slice, abstraction, schedule);
    look_up(team, acyclic.images, [&](StateId component) { return least.images[index(component)]; });
    return {std::move(least.slice), std::move(acyclic.images)};
  }
}

bool are_related(Team& team, const Slice& left, const Slice& right, LabelMap right_labels, Abstraction abstraction,
                 const Schedule& schedule) {
  Address right_initial;
  const Slice both = side_by_side(team, left, right, right_labels, right_initial);
  const std::vector starts{both.initial(), right_initial};
  try {
    return relates(team, both, starts, abstraction, schedule);
  } catch (const SilentCycle&) {
    const Contraction acyclic = contracted(team, both, starts);
    return relates(team, acyclic.slice, acyclic.starts, abstraction, schedule);
  }
}

}  // namespace causeq::cluster
