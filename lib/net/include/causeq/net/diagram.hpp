// A coloured graph in which to look for the symmetries of a net, and the part of it that stands for values.
#pragma once

#include <map>
#include <optional>

#include "causeq/base/interner.hpp"
#include "causeq/base/property.hpp"
#include "causeq/data/store.hpp"
#include "causeq/net/places.hpp"

namespace causeq::net {

enum class NodeId : std::uint32_t {};

/// An *automorphism* keeps the colour of each node, and the number of links of each kind between two nodes.
class Diagram {
 public:
  enum class ColourId : std::uint32_t {};
  enum class Sort : std::uint8_t {
    kFixed,
    kPlace,
    kVariable,
    kScalar,
    kLabel,  ///< up to here, a node may be an id
    kFork,
    kJoin,
    kRegion,
    kMove,
    kChannel,
    kScope,
    kAssumption,
    kStructure,
    kPair,
    kGuard,
    kClosure,
  };
  struct Node {
    Sort sort;
    ColourId colour;
    Value meaning;  ///< the number or the value that it stands for
  };
  struct Link {
    NodeId from;
    NodeId to;
    std::uint64_t kind;

    friend auto operator<=>(const Link&, const Link&) = default;
  };

  /// It polls `budget` as it grows.
  explicit Diagram(Budget& budget) : pacer_(budget) {}

  /// Nodes have one colour if they have the same sort and `traits`, and were added for the same net.
  NodeId add(Sort sort, std::vector<Value> traits = {}, Value meaning = 0);
  void link(NodeId from, std::uint64_t kind, NodeId to) { links_.push_back({from, to, kind}); }
  /// Gives it a colour of its own.
  NodeId fix(NodeId node);
  void begin_net() { ++nets_; }

  [[nodiscard]] const Node& operator[](NodeId node) const { return nodes_[node]; }
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] std::span<const Link> links() const { return links_; }

 private:
  Interner<ColourId, Value> colours_;
  IdVector<NodeId, Node> nodes_;
  std::vector<Link> links_;
  Value nets_ = 0;
  Pacer pacer_;
};

enum class ShapeId : std::uint32_t {};

/// Types that are finer than the declared ones: two expressions have one *shape* only if their values can meet. The
/// scalars of a shape are renamed together. Those of a shape that is not fixed are a *scalarset* (Ip and Dill).
class Shapes {
 public:
  /// The parts of a shape are these, or the numbers of fields.
  static constexpr std::uint32_t kElement = UINT32_MAX;
  static constexpr std::uint32_t kKey = UINT32_MAX - 1;

  // First the shapes are inferred.

  ShapeId add();
  ShapeId add_fixed();
  ShapeId part(ShapeId whole, std::uint32_t which);
  void unify(ShapeId one, ShapeId other);
  /// No value of it may be renamed, nor any part of one.
  void fix(ShapeId shape);
  /// No renaming may lead into `type` or out of it.
  void bound(ShapeId shape, const data::Type& type);

  /// Then constants are drawn. An automorphism takes this node to that of the renamed value.
  NodeId draw(ShapeId shape, const data::Type& type, Value value, data::Store& store, Diagram& diagram);

  /// `kNo` if nothing has asked for it.
  [[nodiscard]] ShapeId known_part(ShapeId whole, std::uint32_t which) const;
  /// The constants that have been drawn. All other scalars keep their names.
  [[nodiscard]] const std::map<Value, NodeId>& constants(ShapeId shape) const { return shapes_[root(shape)].constants; }

 private:
  struct Shape {
    ShapeId parent = kNo<ShapeId>;
    std::size_t size = 1;
    bool is_fixed = false;
    std::map<std::uint32_t, ShapeId> parts;
    std::vector<std::pair<Value, Value>> ranges;
    std::map<Value, NodeId> constants;
  };

  [[nodiscard]] ShapeId root(ShapeId shape) const;
  NodeId draw_structure(ShapeId shape, const data::Type& type, Value value, data::Store& store, Diagram& diagram);

  IdVector<ShapeId, Shape> shapes_;
};

/// What a net does with values. The caller gives `conditions`, `is_used`, and the keys of `guards` and `updates`. The
/// source of the net gives the rest, so that each automorphism commutes with them all, faults included.
struct DataDiagram {
  std::vector<const Invariant*> conditions;  ///< each keeps its value
  IdVector<VariableId, bool> is_used;        ///< by a move, a thread or a condition

  std::map<GuardId, NodeId> guards;
  std::map<UpdateId, NodeId> updates;
  IdVector<VariableId, NodeId> variables;
  IdVector<VariableId, ShapeId> shape_of;
  Shapes shapes;
};

}  // namespace causeq::net
