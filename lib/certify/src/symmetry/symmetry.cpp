#include "causeq/certify/symmetry.hpp"

#include <bit>
#include <numeric>

#include "../seal.hpp"
#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq::certify {

Symmetry::Symmetry(std::shared_ptr<const Blueprint> blueprint, Coordinates coordinates, Meter& meter)
    : blueprint_(std::move(blueprint)), coordinates_(std::move(coordinates)) {
  require(coordinates_.nodes.size() == blueprint_->diagram.size(), "the coordinates are not those of the net");
  for (std::uint32_t block = 0; block < coordinates_.blocks.size(); ++block) {
    require(coordinates_.blocks[block] > 1, "a block has nothing to permute");
    block_of_.insert(block_of_.end(), coordinates_.blocks[block], block);
  }
  identity_.resize(block_of_.size());
  std::iota(identity_.begin(), identity_.end(), 0);

  // No two nodes have one key, so a key finds the node with given coordinates if there is one.
  slots_.assign(std::bit_ceil(2 * coordinates_.nodes.size() + 1), {0, kNo<NodeId>});
  for (std::size_t i = 0; i < coordinates_.nodes.size(); ++i) {
    meter.step();
    const auto& mentions = coordinates_.nodes[id_at<NodeId>(i)].mentions;
    if (mentions.empty()) continue;
    require(is_set(mentions) && mentions.back().id < identity_.size(), "a node mentions an id that is none");
    const std::uint64_t key = key_of(id_at<NodeId>(i), identity_);
    require(slots_[slot_of(key)].second == kNo<NodeId>, "two nodes have the same coordinates");
    slots_[slot_of(key)] = {key, id_at<NodeId>(i)};
  }

  // A swap and a cycle generate all permutations of a block.
  for (std::uint32_t block = 0, first = 0; block < coordinates_.blocks.size(); first += coordinates_.blocks[block++]) {
    for (const std::uint32_t length : {2U, coordinates_.blocks[block]}) {
      Permutation cycle = identity_;
      std::rotate(cycle.begin() + first, cycle.begin() + first + 1, cycle.begin() + first + length);
      if (!is_automorphism(cycle, meter)) throw FalseBlock(block);
    }
  }

  add_shortcuts(meter);
  for (const Blueprint::Part& part : blueprint_->parts) {
    std::vector<Variable>& variables = variables_.emplace_back();
    for (std::size_t i = 0; i < part.net->variables.size(); ++i) {
      const auto id = id_at<net::VariableId>(i);
      Variable variable{id, part.data.variables[id],
                        form_of(part.data.shapes, part.data.shape_of[id], part.net->variables[i].type)};
      if (variable.form.has_ids || !coordinates_.nodes[variable.node].mentions.empty())
        variables.push_back(std::move(variable));
    }
  }
}

void Symmetry::add_shortcuts(Meter& meter) {
  shortcuts_.resize(coordinates_.nodes.size());
  Permutation moved = identity_;
  for (std::size_t i = 0; i < shortcuts_.size(); ++i) {
    meter.step();
    const auto node = id_at<NodeId>(i);
    const auto& mentions = coordinates_.nodes[node].mentions;
    const auto next = static_cast<std::uint32_t>(meanings_.size());
    if (mentions.empty()) {
      shortcuts_[node] = {Shortcut::kNone, next};
      meanings_.push_back(blueprint_->diagram[node].meaning);
    }
    if (mentions.size() != 1) continue;
    // The node that mentions the first id of a block does this for its orbit.
    const std::uint32_t first = mentions.front().id;
    if (first != 0 && block_of_[first - 1] == block_of_[first]) continue;
    for (std::uint32_t id = first; id < first + coordinates_.blocks[block_of_[first]]; ++id) {
      moved[first] = id;
      const NodeId image = image_of(node, moved);
      shortcuts_[image] = {id, next - first};
      meanings_.push_back(blueprint_->diagram[image].meaning);
    }
  }
}

Work Symmetry::work_per_state() const {
  return tuning::kWorkPerRepresentative + tuning::kWorkPerPermutedId * identity_.size();
}

bool Symmetry::has(const Permutation& permutation) const {
  if (permutation.size() != identity_.size()) return false;
  boost::container::small_vector<bool, 64> is_taken(identity_.size());
  return std::ranges::all_of(identity_, [&](std::uint32_t id) {
    const std::uint32_t image = permutation[id];
    return image < identity_.size() && block_of_[image] == block_of_[id] && !std::exchange(is_taken[image], true);
  });
}

std::uint64_t Symmetry::key_of(NodeId node, const Permutation& permutation) const {
  const auto& [orbit, mentions] = coordinates_.nodes[node];
  std::uint64_t key = 0;
  for (const auto [id, role] : mentions) key += mix(orbit + role, permutation[id]);
  return key;
}

std::size_t Symmetry::slot_of(std::uint64_t key) const {
  std::size_t at = key & (slots_.size() - 1);
  while (slots_[at].second != kNo<NodeId> && slots_[at].first != key) at = (at + 1) & (slots_.size() - 1);
  return at;
}

NodeId Symmetry::image_of(NodeId node, const Permutation& permutation) const {
  return coordinates_.nodes[node].mentions.empty() ? node : slots_[slot_of(key_of(node, permutation))].second;
}

bool Symmetry::is_automorphism(const Permutation& permutation, Meter& meter) const {
  const net::Diagram& diagram = blueprint_->diagram;
  IdVector<NodeId, NodeId> images;
  for (std::size_t i = 0; i < diagram.size(); ++i) {
    const auto node = id_at<NodeId>(i);
    const NodeId image = images.emplace_back(image_of(node, permutation));
    if (image == kNo<NodeId> || diagram[image].colour != diagram[node].colour) return false;
    Coordinates::Node expected = coordinates_.nodes[node];
    meter.step(1 + expected.mentions.size());
    for (Coordinates::Mention& mention : expected.mentions) mention.id = permutation[mention.id];
    std::sort(expected.mentions.begin(), expected.mentions.end());
    if (coordinates_.nodes[image].orbit != expected.orbit || coordinates_.nodes[image].mentions != expected.mentions)
      return false;
  }
  std::vector<net::Diagram::Link> before;
  std::vector<net::Diagram::Link> after;
  for (const net::Diagram::Link& link : diagram.links()) {
    meter.step();
    if (images[link.from] == link.from && images[link.to] == link.to) continue;
    before.push_back(link);
    after.push_back({images[link.from], images[link.to], link.kind});
  }
  std::ranges::sort(before);
  std::ranges::sort(after);
  return before == after;
}

Symmetry::Form Symmetry::form_of(const net::Shapes& shapes, net::ShapeId shape, const data::Type& type) const {
  Form form{&type};
  const auto add = [&](Form& whole, std::uint32_t which, const data::Type& part) {
    const net::ShapeId known = shape == kNo<net::ShapeId> ? shape : shapes.known_part(shape, which);
    form.has_ids |= whole.parts.emplace_back(form_of(shapes, known, part)).has_ids;
  };
  if (type.sort == data::Sort::kVariant) {
    for (const data::Alternative& alternative : type.structure->alternatives) {
      Form& fields = form.parts.emplace_back(Form{&type});
      for (const data::Field& field : alternative.fields) add(fields, field.number, field.type);
    }
  } else if (type.is_structured()) {
    add(form, net::Shapes::kElement, type.element());
    if (type.sort == data::Sort::kMap) add(form, net::Shapes::kKey, type.key());
  } else if (shape != kNo<net::ShapeId>) {
    for (const auto& [value, node] : shapes.constants(shape)) {
      if (!coordinates_.nodes[node].mentions.empty()) form.ids.emplace_back(value, node);
    }
    form.has_ids = !form.ids.empty();
  }
  return form;
}

net::Firing Symmetry::image(std::size_t part, net::Firing firing, const Permutation& permutation) const {
  const Blueprint::Part& own = blueprint_->parts[part];
  for (const net::Move*& move : firing.both) {
    const NodeId node = move == nullptr ? kNo<NodeId> : own.moves[move->id];
    move = node == kNo<NodeId> ? nullptr : own.move_at[static_cast<net::MoveId>(image(node, permutation))];
  }
  return firing;
}

net::Value Symmetry::image_of_items(const Form& form, net::Value value, const Permutation& permutation,
                                    data::Store& store) const {
  const data::Type& type = *form.type;
  const std::span<const net::Value> items = store.items(value);
  boost::container::small_vector<net::Value, 16> renamed(items.begin(), items.end());
  for (std::size_t i = type.sort == data::Sort::kVariant ? 1 : 0; i < items.size(); ++i) {
    const std::size_t position =
        type.sort == data::Sort::kMap
            ? store.rank(type.key(), image(form.parts[1], store.nth(type.key(), i), permutation, store))
            : i;
    renamed[position] = image(form.of_item(items, i), items[i], permutation, store);
  }
  if (type.sort == data::Sort::kSet) {
    const data::Type& element = *form.parts[0].type;
    std::ranges::sort(std::span(renamed.data(), renamed.size()), [&](net::Value a, net::Value b) {
      return element.is_structured() ? std::is_lt(store.compare(element, a, b)) : a < b;
    });
  }
  return std::ranges::equal(renamed, items) ? value : store.make({renamed.data(), renamed.size()});
}

}  // namespace causeq::certify
