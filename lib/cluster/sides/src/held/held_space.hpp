// What a rank holds of a system that all explore together.
#pragma once

#include "causeq/cluster/tuning.hpp"
#include "held_graph.hpp"

namespace causeq::cluster {

struct NamedColour {
  std::string action;
  std::uint32_t colour = 0;
};

/// Its functions are those of `RemoteSpace`.
class HeldSpace {
 public:
  HeldSpace(Team& team, std::shared_ptr<Replica> replica) : team_(team), replica_(std::move(replica)) {}

  bool grow(std::uint64_t work);
  [[nodiscard]] Size size() const;
  [[nodiscard]] std::uint64_t work() const { return earlier_work_ + (search_ ? search_->work() : 0); }
  [[nodiscard]] bool reduced() const { return is_reduced_; }
  [[nodiscard]] System& system() const { return replica_->system(); }

  /// Null until it has finished, and if it has causes but no property.
  [[nodiscard]] const std::shared_ptr<HeldGraph>& graph() const { return graph_; }
  [[nodiscard]] HeldGraph steps(Tau tau);
  /// Actions that are not listed have colour 0.
  [[nodiscard]] HeldGraph histories(Tau tau, std::span<const NamedColour> colours);

 private:
  using Status = SpreadSearch::Status;

  void start();
  void finish(Status status);
  [[noreturn]] void report_fault(Diagnostic fault);
  Findings search_all(const std::function<ReplicaExpander::Reader(SuccessorFunction&)>& make_reader,
                      FunctionRef<State(const State&)> first_node, std::string_view phase);

  Team& team_;
  std::shared_ptr<Replica> replica_;
  std::optional<ReplicaExpander> expander_;
  std::unique_ptr<SpreadSearch> search_;
  std::uint64_t earlier_work_ = 0;  ///< of searches that have ended
  std::uint64_t reviewed_work_ = 0;
  bool is_reduced_ = false;
  Size size_{.complete = false};  ///< once it has finished
  std::shared_ptr<HeldGraph> graph_;
};

}  // namespace causeq::cluster
