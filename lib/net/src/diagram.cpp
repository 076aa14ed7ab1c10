#include "causeq/net/diagram.hpp"

#include "causeq/base/containers.hpp"
#include "causeq/net/net.hpp"

namespace causeq::net {

NodeId Diagram::add(Sort sort, std::vector<Value> traits, Value meaning) {
  pacer_.step();
  traits.insert(traits.begin(), {static_cast<Value>(sort), nets_});
  return nodes_.add({sort, colours_.intern(traits), meaning});
}

NodeId Diagram::fix(NodeId node) {
  nodes_[node].colour = colours_.intern(std::array<Value, 2>{static_cast<Value>(Sort::kFixed), index(node)});
  return node;
}

ShapeId Shapes::root(ShapeId shape) const {
  while (shapes_[shape].parent != kNo<ShapeId>) shape = shapes_[shape].parent;
  return shape;
}

ShapeId Shapes::add() { return shapes_.add({}); }
ShapeId Shapes::add_fixed() { return shapes_.add({.is_fixed = true}); }

ShapeId Shapes::known_part(ShapeId whole, std::uint32_t which) const {
  const auto& parts = shapes_[root(whole)].parts;
  const auto found = parts.find(which);
  return found == parts.end() ? kNo<ShapeId> : found->second;
}

ShapeId Shapes::part(ShapeId whole, std::uint32_t which) {
  if (const ShapeId known = known_part(whole, which); known != kNo<ShapeId>) return known;
  const ShapeId made = shapes_.add({.is_fixed = shapes_[root(whole)].is_fixed});
  return shapes_[root(whole)].parts[which] = made;
}

void Shapes::unify(ShapeId one, ShapeId other) {
  one = root(one);
  other = root(other);
  if (one == other) return;
  if (shapes_[one].is_fixed || shapes_[other].is_fixed)
    std::ranges::for_each(std::array{one, other}, [&](ShapeId each) { fix(each); });
  if (shapes_[one].size < shapes_[other].size) std::swap(one, other);
  const Shape merged = std::exchange(shapes_[other], {.parent = one});
  assert(merged.constants.empty() && "nothing is drawn until all is inferred");
  shapes_[one].size += merged.size;
  append(shapes_[one].ranges, merged.ranges);
  make_set(shapes_[one].ranges);
  for (const auto& [which, shape] : merged.parts) unify(part(one, which), shape);
}

void Shapes::fix(ShapeId shape) {
  if (std::exchange(shapes_[root(shape)].is_fixed, true)) return;
  for (const auto& [which, each] : shapes_[root(shape)].parts) fix(each);
}

void Shapes::bound(ShapeId shape, const data::Type& type) {
  if (!type.is_structured()) {
    auto& ranges = shapes_[root(shape)].ranges;
    ranges.emplace_back(type.low, type.high);
    return make_set(ranges);
  }
  if (type.sort == data::Sort::kMap) bound(part(shape, kKey), type.key());
  if (type.sort != data::Sort::kVariant) return bound(part(shape, kElement), type.element());
  for (const data::Alternative& alternative : type.structure->alternatives) {
    for (const data::Field& field : alternative.fields) bound(part(shape, field.number), field.type);
  }
}

NodeId Shapes::draw(ShapeId shape, const data::Type& type, Value value, data::Store& store, Diagram& diagram) {
  shape = root(shape);
  if (const auto known = shapes_[shape].constants.find(value); known != shapes_[shape].constants.end())
    return known->second;
  NodeId node = kNo<NodeId>;
  if (shapes_[shape].is_fixed || type.sort == data::Sort::kBool) {
    node = diagram.fix(diagram.add(Diagram::Sort::kScalar, {}, value));
  } else if (type.is_structured()) {
    node = draw_structure(shape, type, value, store, diagram);
  } else {
    std::vector<Value> traits{index(shape)};
    for (const auto& [low, high] : shapes_[shape].ranges) traits.push_back(low <= value && value <= high ? 1 : 0);
    node = diagram.add(Diagram::Sort::kScalar, std::move(traits), value);
  }
  return shapes_[shape].constants[value] = node;
}

NodeId Shapes::draw_structure(ShapeId shape, const data::Type& type, Value value, data::Store& store,
                              Diagram& diagram) {
  const std::span<const Value> items = store.items(value);
  const bool is_variant = type.sort == data::Sort::kVariant;
  const NodeId node = diagram.add(Diagram::Sort::kStructure, {index(shape), is_variant ? items.front() : 0});
  for (std::size_t i = is_variant ? 1 : 0; i < items.size(); ++i) {
    const std::uint32_t which =
        is_variant ? type.structure->alternatives[static_cast<std::size_t>(items.front())].fields[i - 1].number
                   : kElement;
    const NodeId item = draw(part(shape, which), data::type_of_item(type, items, i), items[i], store, diagram);
    if (type.sort != data::Sort::kMap) {
      diagram.link(node, type.sort == data::Sort::kSet ? 0 : i, item);
      continue;
    }
    const NodeId entry = diagram.add(Diagram::Sort::kPair);
    diagram.link(node, 0, entry);
    diagram.link(entry, 0, draw(part(shape, kKey), type.key(), store.nth(type.key(), i), store, diagram));
    diagram.link(entry, 1, item);
  }
  return node;
}

void Source::draw(const Net& net, DataDiagram& data, Diagram& diagram) const {
  for (auto& [guard, node] : data.guards) node = diagram.fix(diagram.add(Diagram::Sort::kGuard));
  for (auto& [update, node] : data.updates) node = diagram.fix(diagram.add(Diagram::Sort::kClosure));
  for (std::size_t i = 0; i < net.variables.size(); ++i) {
    data.variables.push_back(diagram.fix(diagram.add(Diagram::Sort::kVariable, {}, static_cast<Value>(i))));
    data.shape_of.push_back(data.shapes.add_fixed());
  }
}

}  // namespace causeq::net
