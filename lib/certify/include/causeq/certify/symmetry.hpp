// A group of automorphisms of a blueprint, and what it does to states.
//
// The group is given by *ids*, which come in *blocks* and may be permuted freely within each. Every node has
// *coordinates*: an orbit, and a set of ids, each in some role. A permutation takes a node to the one with the same
// orbit and the new ids. That is an action of the group, so it is enough to check the generators of each block.
#pragma once

#include "causeq/certify/blueprint.hpp"

namespace causeq::certify {

/// The new number of each id.
using Permutation = std::vector<std::uint32_t>;

/// Evidence.
struct Coordinates {
  struct Mention {
    std::uint32_t id;
    std::uint64_t role;

    friend auto operator<=>(const Mention&, const Mention&) = default;
  };
  struct Node {
    std::uint64_t orbit = 0;
    boost::container::small_vector<Mention, 1> mentions;  ///< by rising id
  };

  std::vector<std::uint32_t> blocks;  ///< their sizes. Ids are numbered block by block
  IdVector<NodeId, Node> nodes;
};

class Symmetry {
 public:
  /// Thrown for the first block whose permutations are not all automorphisms.
  struct FalseBlock : Rejected {
    explicit FalseBlock(std::size_t number) : Rejected("some ids are not interchangeable"), block(number) {}

    std::size_t block;
  };

  /// Where ids lie in the values of a type.
  struct Form {
    const data::Type* type;
    bool has_ids = false;
    std::vector<std::pair<net::Value, NodeId>> ids;  ///< of a scalar type, rising
    /// The elements and then the keys of a collection. A variant has one for each alternative, which has the fields.
    std::vector<Form> parts;

    /// `kNo` for a scalar that keeps its name.
    [[nodiscard]] NodeId node_of(net::Value value) const {
      // Mostly the ids are a range.
      const auto guess = ids.empty() ? 0 : static_cast<std::size_t>(value - ids.front().first);
      if (guess < ids.size() && ids[guess].first == value) return ids[guess].second;
      const auto found = std::ranges::lower_bound(ids, value, {}, &std::pair<net::Value, NodeId>::first);
      return found != ids.end() && found->first == value ? found->second : kNo<NodeId>;
    }
    [[nodiscard]] const Form& of_item(std::span<const net::Value> items, std::size_t i) const {
      return type->sort == data::Sort::kVariant ? parts[static_cast<std::size_t>(items.front())].parts[i - 1]
                                                : parts[0];
    }
  };
  /// A variable that has ids in its name or in its values.
  struct Variable {
    net::VariableId id;
    NodeId node;
    Form form;
  };

  /// Throws Rejected.
  Symmetry(std::shared_ptr<const Blueprint> blueprint, Coordinates coordinates, Meter& meter);

  [[nodiscard]] const Blueprint& blueprint() const { return *blueprint_; }
  [[nodiscard]] const Coordinates& coordinates() const { return coordinates_; }
  [[nodiscard]] const Permutation& identity() const { return identity_; }
  [[nodiscard]] std::span<const Variable> variables(std::size_t part) const { return variables_[part]; }
  [[nodiscard]] bool has(const Permutation& permutation) const;
  /// What it costs to find a representative.
  [[nodiscard]] Work work_per_state() const;

  /// What the image of `node` stands for.
  [[nodiscard]] net::Value image(NodeId node, const Permutation& permutation) const {
    const Shortcut shortcut = shortcuts_[node];
    if (shortcut.id == Shortcut::kSeveral) return blueprint_->diagram[image_of(node, permutation)].meaning;
    return meanings_[shortcut.first + (shortcut.id == Shortcut::kNone ? 0 : permutation[shortcut.id])];
  }
  [[nodiscard]] net::PlaceId image(std::size_t part, net::PlaceId place, const Permutation& permutation) const {
    return static_cast<net::PlaceId>(image(blueprint_->parts[part].places[place], permutation));
  }
  /// Without moves, for one within a broadcast.
  [[nodiscard]] net::Firing image(std::size_t part, net::Firing firing, const Permutation& permutation) const;
  [[nodiscard]] net::Value image(const Form& form, net::Value value, const Permutation& permutation,
                                 data::Store& store) const {
    if (!form.has_ids) return value;
    if (form.type->is_structured()) return image_of_items(form, value, permutation, store);
    const NodeId node = form.node_of(value);
    return node == kNo<NodeId> ? value : image(node, permutation);
  }

 private:
  /// Most nodes mention at most one id. The meanings of their images stand side by side, by the new id.
  struct Shortcut {
    static constexpr std::uint32_t kNone = UINT32_MAX;
    static constexpr std::uint32_t kSeveral = UINT32_MAX - 1;

    std::uint32_t id = kSeveral;
    std::uint32_t first = 0;  ///< where that for id 0 would be in `meanings_`, modulo 2^32
  };

  void add_shortcuts(Meter& meter);
  [[nodiscard]] std::uint64_t key_of(NodeId node, const Permutation& permutation) const;
  [[nodiscard]] std::size_t slot_of(std::uint64_t key) const;
  [[nodiscard]] NodeId image_of(NodeId node, const Permutation& permutation) const;
  [[nodiscard]] net::Value image_of_items(const Form& form, net::Value value, const Permutation& permutation,
                                          data::Store& store) const;
  [[nodiscard]] bool is_automorphism(const Permutation& permutation, Meter& meter) const;
  [[nodiscard]] Form form_of(const net::Shapes& shapes, net::ShapeId shape, const data::Type& type) const;

  std::shared_ptr<const Blueprint> blueprint_;
  Coordinates coordinates_;
  Permutation identity_;
  std::vector<std::uint32_t> block_of_;
  std::vector<std::pair<std::uint64_t, NodeId>> slots_;  ///< a hash table of the nodes that mention an id
  IdVector<NodeId, Shortcut> shortcuts_;
  std::vector<net::Value> meanings_;
  std::vector<std::vector<Variable>> variables_;
};

}  // namespace causeq::certify
