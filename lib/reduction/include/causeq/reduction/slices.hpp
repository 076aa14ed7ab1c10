// The parts of a net that nothing else in it can influence. docs/liveness.md says what they prove.
#pragma once

#include "causeq/certify/evidence.hpp"

namespace causeq::reduction {

class Slicer {
 public:
  /// `net` must be fully expanded, and outlive the slicer.
  Slicer(const net::Net& net, Budget& budget);

  /// The least slice with these places and variables. It takes time linear in the net.
  [[nodiscard]] certify::Slice around(std::span<const net::PlaceId> places,
                                      std::span<const net::VariableId> variables) const;

 private:
  using Node = std::size_t;

  [[nodiscard]] Node node_of(net::VariableId variable) const { return net_.place_count() + index(variable); }
  [[nodiscard]] Node node_of(net::ChannelId channel) const {
    return net_.place_count() + net_.variables.size() + index(channel);
  }
  void add_move(const net::Move& move);
  void add_place(net::PlaceId id);
  void tie(Node one, Node other);

  const net::Net& net_;
  Budget& budget_;
  std::vector<std::vector<Node>> needs_;  ///< for each place, variable and channel: what a slice must have with it
};

}  // namespace causeq::reduction
