// The states that belong to one rank.
#pragma once

#include "causeq/search/state_table.hpp"

namespace causeq::cluster {

void add_state(StateStore& store, StateView state, Budget& budget);

class OwnStates {
 public:
  /// Appends the number of each of `states` to `numbers`. Those that are new get the next ones, in order.
  void intern(std::span<const StateView> states, std::vector<StateId>& numbers, Budget& budget);
  /// How many states to give it at once.
  [[nodiscard]] static std::size_t window();
  void reserve(std::size_t count, Budget& budget) { table_.reserve(count, budget); }

  [[nodiscard]] std::size_t size() const { return store_.size(); }
  [[nodiscard]] StateView operator[](std::size_t state) const { return store_[state]; }

  /// Frees the table.
  [[nodiscard]] StateStore take_store() &&;

 private:
  StateStore store_;
  StateTable table_;
  std::vector<StateTable::Tag> tags_;
};

}  // namespace causeq::cluster
