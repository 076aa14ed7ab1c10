// The subsystems of a side, which of them are gone, and which of the other side are their counterparts.
#pragma once

#include "causeq/reduction/subsystems.hpp"

namespace causeq {

class SideCuts {
 public:
  SideCuts(const net::Net& net, Budget& budget);

  [[nodiscard]] std::size_t size() const { return cuts_.subsystems.size(); }
  [[nodiscard]] const reduction::Subsystem& operator[](std::size_t position) const {
    return cuts_.subsystems[position];
  }
  [[nodiscard]] const net::Net& net() const { return net_; }

  /// Whether it would be the same question again. An opened subsystem may have one move more, for its end.
  [[nodiscard]] bool is_all(const reduction::Subsystem& subsystem) const {
    return subsystem.moves + (subsystem.exits.empty() ? 0 : 1) >= cuts_.moves && subsystem.starts_at_once &&
           subsystem.forks.empty();
  }
  /// Whether nothing that it lies in or that lies in it has been taken.
  [[nodiscard]] bool is_left(std::size_t position) const;
  [[nodiscard]] bool lies_within(std::size_t inner, std::size_t outer) const;
  void take(std::size_t position);

  /// Who is in it. A process is called after the definition that most of its moves are from, or else after an event.
  [[nodiscard]] std::vector<Origin> processes_of(const reduction::Subsystem& subsystem) const;

 private:
  const net::Net& net_;
  reduction::SubsystemTree cuts_;
  std::vector<bool> is_taken_;
  std::vector<bool> has_lost_some_;
};

/// Subsystems that are likely to behave alike. Those of one side start together.
struct Counterparts : Both<std::vector<std::size_t>> {
  bool is_a_guess = false;  ///< whether they differ in some actions or ports
};

enum class Depth : std::uint8_t { kOutsideOpenOnes, kAnywhere };

/// The outermost closed ones that are left. Those that have an action in common belong together.
[[nodiscard]] std::vector<Counterparts> closed_counterparts(const Both<SideCuts*>& sides, Depth depth);
/// One of each side that have most of their actions and ports in common, from the outside in.
[[nodiscard]] std::vector<Counterparts> open_counterparts(const Both<SideCuts*>& sides, Budget& budget);

[[nodiscard]] reduction::Subsystem united(const SideCuts& side, std::span<const std::size_t> positions);

}  // namespace causeq
