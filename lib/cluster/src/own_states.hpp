// The states that belong to one rank.
#pragma once

#include "causeq/search/state_table.hpp"

namespace causeq::cluster {

void add_state(StateStore& store, StateView state, Budget& budget);

class OwnStates {
 public:
  /// Gives each of `states` its number, in `numbers`. Those that are new get the next ones, in order.
  void intern(std::span<const StateView> states, std::span<StateId> numbers, Budget& budget);

  [[nodiscard]] std::size_t size() const { return store_.size(); }
  [[nodiscard]] StateView operator[](std::size_t state) const { return store_[state]; }

  /// Frees the table.
  [[nodiscard]] StateStore take_store() &&;

 private:
  void look_up(std::span<const StateView> states, std::span<StateTable::Tag> tags, std::span<StateId> numbers) const;

  StateStore store_;
  StateTable table_;
  std::vector<StateTable::Tag> tags_;
};

}  // namespace causeq::cluster
