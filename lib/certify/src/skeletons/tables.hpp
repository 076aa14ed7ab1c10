// What guards and assignments do, by trying all values. So it does not matter how they are written.
#pragma once

#include <map>

#include "draft.hpp"

namespace causeq::certify {

class Tables {
 public:
  /// `values` are those at the start.
  Tables(Draft& draft, std::vector<net::Value> values) : draft_(draft), values_(std::move(values)) {}

  // These add the variables of `transition` to its arcs, and its table to its kind. They return false if no values
  // allow it. Values that give a fault allow nothing, and are noted in the draft.

  [[nodiscard]] bool add_event(Skeleton::Transition& transition);
  [[nodiscard]] bool add_ending(Skeleton::Transition& transition, net::GuardId guard);
  /// Only for its faults, since a guard is evaluated whether or not its move has a partner.
  void try_alone(const net::Move& offer);

 private:
  enum Use : std::uint8_t { kWatches = 0, kReads = 1, kWrites = 2 };
  using Uses = std::map<net::VariableId, std::uint8_t>;
  /// It may assign to `values_`, and throw InputError.
  using Action = FunctionRef<bool()>;

  struct Domain {
    std::vector<net::Value> values;
    std::unordered_map<net::Value, std::uint32_t> positions;
  };
  struct Column {
    net::VariableId variable;
    std::uint8_t use;
    const Domain* domain;
    std::uint64_t profile = 0;  ///< a hash of what happens to it, whatever the order of the columns
  };

  const Domain& domain_of(net::VariableId variable);
  void add_uses(const net::Move& move, Uses& uses) const;
  [[nodiscard]] bool is_ready(const net::Move& move) const;
  [[nodiscard]] std::vector<std::uint64_t> tabulate(std::vector<Column>& columns, Action action);
  [[nodiscard]] bool add(Skeleton::Transition& transition, const Uses& uses, Action action);

  Draft& draft_;
  std::vector<net::Value> values_;
  std::map<net::VariableId, Domain> domains_;
  const net::Move* move_ = nullptr;  ///< the last that was tried
};

}  // namespace causeq::certify
