// Steps and histories of a system whose graph is not at hand, as on a rank that holds only some of its states. A node
// then contains its whole state, and the edges of that are generated again.
#pragma once

#include "causeq/causal/history.hpp"
#include "causeq/explore/trial_exploration.hpp"

namespace causeq::cluster {

// `states` has causes, and must outlive what is made of it. Each of these is for one thread, and remembers a bounded
// number of rows. Their keys are as in `build_step_graph` and `build_history_graph`.

/// A node is a state.
[[nodiscard]] std::unique_ptr<Generator> unstored_steps(Generator& states, Tau tau, Budget& budget);

[[nodiscard]] std::unique_ptr<Generator> unstored_histories(Generator& states, Tau tau, const Colouring& colouring);
[[nodiscard]] State first_history(StateView initial);

class UnstoredPairs {
 public:
  UnstoredPairs(Generator& states, std::function<bool(LabelId)> is_wanted);
  UnstoredPairs(const UnstoredPairs&) = delete;
  UnstoredPairs& operator=(const UnstoredPairs&) = delete;
  ~UnstoredPairs();

  /// Two edges from `state` with concurrent events whose actions are wanted, or none. Nothing if `states` refuses.
  [[nodiscard]] std::optional<std::vector<PathEdge>> from(StateView state, Access access);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace causeq::cluster
