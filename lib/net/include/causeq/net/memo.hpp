// The guards and assignments of a net. Each is evaluated by the source only for values that it has not yet met.
#pragma once

#include <bit>
#include <unordered_map>

#include "causeq/data/decision_forest.hpp"
#include "causeq/net/places.hpp"

namespace causeq::net {

class Net;

struct Assignment {
  VariableId variable;
  Value value;
};

/// For one thread. Faults are not remembered: each member throws InputError whenever it meets one.
class Memo {
 public:
  explicit Memo(const Net& net) : net_(&net) {}

  [[nodiscard]] bool holds(GuardId guard, std::span<const Value> values) {
    if (guard == kTrue) return true;
    const std::optional known = index(guard) < guards_.size() ? forest_.find(guards_[guard], values) : std::nullopt;
    return known ? *known != 0 : evaluate(guard, values);
  }

  /// Calls `visit(move, is_ready)` in order for the moves of a marked place, but leaves out many whose guards are
  /// false. `is_ready` is true only if the move needs just its thread, and its guard holds.
  template <class Visit>
  void for_each_candidate(std::span<const Move> moves, std::span<const Value> values, const Visit& visit) {
    for (std::uint32_t number = first_bundle_of(moves); !moves.empty(); ++number) {
      const Bundle bundle = bundles_[number];
      const std::optional known = forest_.find(bundle.tree, values);
      for (Result rest = known ? *known : evaluate(number, moves, values); rest != 0; rest &= rest - 1) {
        const auto at = static_cast<std::size_t>(std::countr_zero(rest));
        visit(moves[at], (bundle.simple >> at & 1) != 0);
      }
      moves = moves.subspan(bundle.size);
    }
  }

  /// What `firing` does to the variables. It lasts until the next call.
  [[nodiscard]] std::span<const Assignment> assignments(const Firing& firing, std::span<const Value> values) {
    const std::optional known = forest_.find(tree_of(firing), values);
    const std::size_t list = known ? *known : evaluate(firing, values);
    return std::span(assignments_).subspan(starts_[list], starts_[list + 1] - starts_[list]);
  }
  /// Makes them. Leaves `values` as they were if it throws.
  void assign(const Firing& firing, std::span<Value> values) {
    for (const auto [variable, value] : assignments(firing, values)) values[index(variable)] = value;
  }

 private:
  using Tree = data::DecisionForest::Tree;
  using Result = data::DecisionForest::Result;

  /// Some moves in a row, whose guards read so little between them that one tree serves all. Its results have a bit for
  /// each move.
  struct Bundle {
    Tree tree{};
    std::uint32_t size = 0;
    Result simple = 0;  ///< the moves that need just their thread. The others always have their bit
  };

  std::uint32_t first_bundle_of(std::span<const Move> moves) {
    const MoveId first = moves.front().id;
    return index(first) < first_bundles_.size() && first_bundles_[first] != 0 ? first_bundles_[first]
                                                                              : add_bundles(moves);
  }
  std::uint32_t add_bundles(std::span<const Move> moves);
  Result evaluate(std::uint32_t bundle, std::span<const Move> moves, std::span<const Value> values);

  Tree& tree_of(const Firing& firing) {
    const auto [move, partner] = firing.both;
    if (partner != nullptr) return pairs_[std::uint64_t{index(move->id)} << 32 | index(partner->id)];
    if (index(move->id) >= moves_.size()) moves_.resize(index(move->id) + 1);
    return moves_[move->id];
  }
  bool evaluate(GuardId guard, std::span<const Value> values);
  /// Returns the number of its list of assignments.
  Result evaluate(const Firing& firing, std::span<const Value> values);
  void make_room();

  const Net* net_;
  data::DecisionForest forest_;
  data::Trail trail_;
  IdVector<MoveId, std::uint32_t> first_bundles_;  ///< 0 for none
  std::vector<Bundle> bundles_{Bundle{}};
  IdVector<GuardId, Tree> guards_;
  IdVector<MoveId, Tree> moves_;
  std::unordered_map<std::uint64_t, Tree> pairs_;
  std::vector<Assignment> assignments_;
  std::vector<std::uint32_t> starts_{0};  ///< of each list of those, and the end of the last
};

}  // namespace causeq::net
