// One command on many ranks. The root rank runs it as a single process would, and when a graph gets large, it gives
// orders that all ranks carry out together, itself among them. The others do nothing else.
#pragma once

#include "causeq/cluster/team.hpp"
#include "causeq/run/inputs.hpp"

namespace causeq::cluster {

/// All ranks have the same, but for their limits.
struct Settings {
  InputOptions input;
  Limits limits;                ///< only the root rank need have any but that on memory
  std::uint64_t threshold = 0;  ///< a graph with fewer transitions stays on the root rank
};

/// Throws InputError on all ranks unless they have the same release, kind of machine and arguments.
void agree_to_start(Team& team, std::string_view release, std::span<const std::string> arguments);

/// What a rank other than the root rank does, until it is dismissed.
void serve(Team& team, const Settings& settings);

/// What all ranks have done in one kind of work.
struct PhaseTraffic {
  std::string_view phase;
  std::uint64_t rounds = 0;
  std::uint64_t bytes = 0;
  std::uint64_t transitions = 0;
  std::uint64_t most_transitions = 0;  ///< of any one rank
};

struct TrafficReport {
  std::vector<PhaseTraffic> phases;
  /// The most bytes that any rank has had resident, and the most that one had before its first order.
  std::uint64_t peak_memory = 0;
  std::uint64_t idle_memory = 0;
};

/// The root rank's end of the job. It must outlive all that it has made.
class Coordinator : public Backend {
 public:
  [[nodiscard]] static std::unique_ptr<Coordinator> of(Team& team, const Settings& settings);

  /// Lets the others go. No order may follow.
  virtual TrafficReport dismiss() = 0;
};

}  // namespace causeq::cluster
