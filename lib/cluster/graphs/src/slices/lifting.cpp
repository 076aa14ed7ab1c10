#include "causeq/cluster/lifting.hpp"

#include "causeq/cluster/flood.hpp"

namespace causeq::cluster {

Lifting::Lifting(Team& team, const Slice& slice, Buffer<Address>& images, LabelMap seen, Abstraction abstraction)
    : team_(team), slice_(slice), images_(images), seen_(seen), abstraction_(abstraction) {
  slice.publish(team, images);
}

bool Lifting::is_inert(StateId source, Edge edge) const {
  return abstraction_ != Abstraction::kStrong && label_of(edge) == kTau &&
         images_[index(edge.target)] == images_[index(source)];
}

void Lifting::follow(std::span<const Hop> route) {
  assert(hops_.empty());
  const auto guide = [&](std::uint32_t stage, StateId source, Edge edge) {
    if (label_of(edge) == route[stage].label && images_[index(edge.target)] == route[stage].target)
      return Turn::kAdvance;
    return is_inert(source, edge) ? Turn::kFollow : Turn::kAvoid;
  };
  if (route.empty()) return;
  Path path = find_path(team_, slice_, slice_.initial(), static_cast<std::uint32_t>(route.size()), guide);
  if (!path.arrives) throw InternalError("a path of a quotient is none of its graph");
  hops_ = std::move(path.hops);
}

void Lifting::come_to_rest() {
  const auto is_bottom = [&](StateId state) {
    return std::ranges::none_of(slice_.row(state), [&](Edge edge) { return is_inert(state, edge); });
  };
  if (!hops_.empty() && !holds_at(team_, end(), is_bottom))
    extend(states_where(slice_, is_bottom), [&](StateId source, Edge edge) { return is_inert(source, edge); });
}

/// Each state of those classes has a silent edge to another, since the quotient keeps divergence.
std::size_t Lifting::go_round(std::span<const Hop> loop) {
  const std::size_t followed = hops_.size();
  std::vector<Address> classes;
  for (const Hop& hop : loop) classes.push_back(hop.target);
  make_set(classes);
  const auto stays = [&](Edge edge) {
    return label_of(edge) == kTau && std::ranges::binary_search(classes, images_[index(edge.target)]);
  };
  const Address knot = walk_to_a_cycle(team_, slice_, end(), stays);
  const std::vector<StateId> goal(knot.rank == team_.rank() ? 1 : 0, knot.state);
  const auto go_to_knot = [&] {
    if (!extend(goal, [&](StateId, Edge edge) { return stays(edge); }))
      throw InternalError("a cycle of a quotient is none of its graph");
  };
  if (end() != knot) go_to_knot();
  const std::size_t stem = hops_.size();
  go_to_knot();

  // The way to the knot may have joined the cycle earlier. The run then ends where it did so.
  std::size_t shared = 0;
  const auto state_at = [&](std::size_t count) { return count == 0 ? slice_.initial() : hops_[count - 1].target; };
  const auto last = [&](std::size_t count) { return std::pair(state_at(count - 1), hops_[count - 1].label); };
  while (stem - shared > followed && last(stem - shared) == last(hops_.size() - shared)) ++shared;
  hops_.resize(hops_.size() - shared);
  return stem - shared;
}

bool Lifting::extend(std::span<const StateId> goals, EdgeFilter allowed) {
  const Path rest = path_into(team_, slice_, end(), goals, allowed);
  const std::uint32_t stage = hops_.empty() ? 0 : hops_.back().stage;
  for (std::size_t i = 0; rest.arrives && i < rest.hops.size(); ++i)
    hops_.push_back({rest.hops[i].label, rest.hops[i].target, stage});
  return rest.arrives;
}

}  // namespace causeq::cluster
