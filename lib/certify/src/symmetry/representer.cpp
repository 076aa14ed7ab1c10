// Theorem (Clarke, Filkorn and Jha; Emerson and Sistla). Let each edge lead to some image of its target, with the slots
// of its flow permuted alike. The graph of such edges is bisimilar to the net, in whatever the blueprint keeps.
#include "../seal.hpp"
#include "causeq/certify/symmetry.hpp"
#include "causeq/net/variables.hpp"

namespace causeq::certify {

const Permutation& Representer::represent(std::span<const Subject> subjects) {
  if (opened_.size() < subjects.size()) opened_.resize(subjects.size());
  for (std::size_t i = 0; i < subjects.size(); ++i) {
    if (!open(subjects[i], opened_[i])) return symmetry_->identity();
  }
  chooser_->choose(std::span(opened_).first(subjects.size()), permutation_);
  if (permutation_ == symmetry_->identity()) return symmetry_->identity();
  require(symmetry_->has(permutation_), "a permutation is not in the group");
  for (std::size_t i = 0; i < subjects.size(); ++i) permute(subjects[i], opened_[i]);
  return permutation_;
}

/// False after termination, and while a broadcast is under way.
bool Representer::open(const Subject& subject, OpenState& opened) const {
  const Blueprint::Part& part = symmetry_->blueprint().parts[subject.part];
  require(part.net == &subject.rules.net() && (subject.flow == nullptr || symmetry_->blueprint().keeps_causes()),
          "a symmetry is for something else");
  if (part.net->place_count() != part.places.size())
    throw LimitReached(Limit::kCapacity, "a fork is entered again while it runs");
  opened.part = subject.part;
  subject.layout.unpack(subject.state, opened.marked, opened.values);
  for (std::size_t i = 0; i < opened.marked.size(); ++i) {
    const net::PlaceId place = opened.marked[i].place;
    if (place == net::kSink) return false;
    if (part.places[place] != kNo<NodeId>) continue;
    const auto leaves = part.leaves.find(place);
    if (leaves == part.leaves.end()) return false;
    opened.marked[i].place = leaves->second.front();
    for (const net::PlaceId leaf : std::span(leaves->second).subspan(1)) opened.marked.push_back({leaf, 1});
  }
  return true;
}

void Representer::permute(const Subject& subject, const OpenState& opened) {
  const Blueprint::Part& part = symmetry_->blueprint().parts[subject.part];
  const net::Net& net = *part.net;
  marked_.clear();
  for (auto [place, count] : opened.marked) {
    if (net.has_queues() && net[place].role == net::Role::kQueue) {
      queue_.clear();
      for (const net::PlaceId message : net.queues()[count])
        queue_.push_back(symmetry_->image(subject.part, message, permutation_));
      count = subject.rules.order_of(queue_);
    }
    marked_.push_back({symmetry_->image(subject.part, place, permutation_), count});
  }
  if (subject.flow != nullptr) permute_slots(opened, *subject.flow);
  std::ranges::sort(marked_, {}, &net::Tokens::place);
  join_leaves(part);

  values_ = opened.values;
  for (const auto& [variable, node, form] : symmetry_->variables(subject.part))
    values_[static_cast<std::size_t>(symmetry_->image(node, permutation_))] =
        symmetry_->image(form, opened.values[index(variable)], permutation_, *net.store);
  subject.layout.pack(marked_, values_, subject.state);
}

/// `marked_` has the images of the places, in the order of the old ones.
void Representer::permute_slots(const OpenState& opened, Flow& flow) {
  const net::Net& net = *symmetry_->blueprint().parts[opened.part].net;
  const std::vector<Flow::Ref> before = flow.targets;
  for (const auto& [variable, node, form] : symmetry_->variables(opened.part)) {
    const auto image = static_cast<net::VariableId>(symmetry_->image(node, permutation_));
    for (const net::Use use : {net::Use::kWrite, net::Use::kRead})
      flow.targets[index(use_of(image, use))] = before[index(use_of(variable, use))];
  }
  std::vector<std::pair<net::PlaceId, std::span<const Flow::Ref>>> loads;
  std::span<const Flow::Ref> rest = std::span(before).subspan(use_count(net));
  for (const auto [place, count] : marked_) {
    loads.emplace_back(place, rest.first(std::size_t{count} * net[place].slots));
    rest = rest.subspan(loads.back().second.size());
  }
  assert(rest.empty());
  std::ranges::sort(loads, {}, &decltype(loads)::value_type::first);
  flow.targets.resize(use_count(net));
  for (const auto& [place, load] : loads) append(flow.targets, load);
}

void Representer::join_leaves(const Blueprint::Part& part) {
  const auto position_of = [&](net::PlaceId place) {
    return std::ranges::lower_bound(marked_, place, {}, &net::Tokens::place);
  };
  const auto is_marked = [&](net::PlaceId place) {
    return std::ranges::binary_search(marked_, place, {}, &net::Tokens::place);
  };
  for (const net::JoinId id : part.inner_joins) {
    const net::Join& join = part.net->joins[id];
    if (!std::ranges::all_of(join.inputs, is_marked)) continue;
    for (const net::PlaceId input : join.inputs) marked_.erase(position_of(input));
    marked_.insert(position_of(join.output), {join.output, 1});
  }
}

}  // namespace causeq::certify
