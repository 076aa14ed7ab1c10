#include "causeq/reduction/slices.hpp"

#include "causeq/base/tuning.hpp"
#include "causeq/net/variables.hpp"

namespace causeq::reduction {

Slicer::Slicer(const net::Net& net, Budget& budget)
    : net_(net), budget_(budget), needs_(net.place_count() + net.variables.size() + net.channel_count) {
  assert(net.is_fully_expanded() && !net.has_contexts());
  Pacer pacer(budget);
  net.for_each_move([&](const net::Move& move) {
    pacer.step();
    add_move(move);
  });
  for (std::size_t place = 0; place < net.place_count(); ++place) add_place(id_at<net::PlaceId>(place));
  for (const net::Join& join : net.joins) {
    for (const net::PlaceId input : join.inputs) needs_[index(join.output)].push_back(index(input));
  }
  budget.spend(net.move_count() * tuning::kWorkPerTabledMove);
}

void Slicer::tie(Node one, Node other) {
  needs_[one].push_back(other);
  needs_[other].push_back(one);
}

/// A move is in a slice if its place is.
void Slicer::add_move(const net::Move& move) {
  const Node own = index(move.place());
  for (const net::Arc arc : move.inputs) tie(own, index(arc.place));
  for (const net::Arc arc : move.outputs) needs_[index(arc.place)].push_back(own);
  if (move.flag != kNo<net::PlaceId>) needs_[own].push_back(index(move.flag));
  if (move.is_offer()) tie(own, node_of(move.channel));
  if (!move.data) return;
  for (const net::VariableId read : move.data->reads) needs_[own].push_back(node_of(read));
  for (const net::VariableId written : move.data->writes) needs_[node_of(written)].push_back(own);
  for (const net::Mirroring& mirroring : move.data->mirrorings) tie(own, node_of(mirroring.variable));
}

void Slicer::add_place(net::PlaceId id) {
  const net::Place& place = net_[id];
  if (place.queue != kNo<net::PlaceId>) tie(index(id), index(place.queue));
  for (const net::VariableId watched : net::watched_by(net_, id)) needs_[index(id)].push_back(node_of(watched));
  if (!place.fork) return;
  for (const net::Fork::Branch& branch : place.fork->branches) needs_[index(branch.place)].push_back(index(id));
}

certify::Slice Slicer::around(std::span<const net::PlaceId> places, std::span<const net::VariableId> variables) const {
  std::vector<bool> is_kept(needs_.size());
  std::vector<Node> open;
  for (const net::PlaceId place : places) open.push_back(index(place));
  for (const net::VariableId variable : variables) open.push_back(node_of(variable));
  Work work = needs_.size() / 16;
  for (; !open.empty(); ++work) {
    const Node node = open.back();
    open.pop_back();
    if (!is_kept[node]) append(open, needs_[node]);
    is_kept[node] = true;
  }
  budget_.spend(work);
  const auto first_variable = is_kept.begin() + static_cast<std::ptrdiff_t>(node_of(net::VariableId{0}));
  return {{is_kept.begin(), first_variable}, {first_variable, first_variable + std::ssize(net_.variables)}};
}

}  // namespace causeq::reduction
