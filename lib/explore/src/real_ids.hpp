// Turns the edges of a path through representatives into a run of the system.
#pragma once

#include "net_generator.hpp"

namespace causeq {

class RealIds {
 public:
  /// Without a symmetry, the events stay as they are.
  explicit RealIds(const reduction::Representatives* representatives)
      : symmetry_(representatives != nullptr ? &representatives->symmetry() : nullptr) {
    if (symmetry_ != nullptr) real_ = symmetry_->identity();
  }

  /// The real events of the next edge. A broadcast has no image but as a whole, so it is finished as soon as it begins.
  std::vector<net::FiredEvent> follow(NetGenerator::Passage edge) {
    if (symmetry_ == nullptr) return std::move(edge.events);
    std::vector<net::FiredEvent> events;
    for (net::FiredEvent& event : edge.events) {
      event.firing = symmetry_->image(0, event.firing, real_);
      if (event.firing.both[0] == nullptr) continue;
      std::vector<const net::Move*> rest;
      symmetry_->blueprint().parts.front().add_rest_of_broadcast(*event.firing.both[0], rest);
      events.push_back(std::move(event));
      for (const net::Move* send : rest) events.push_back({{{send, nullptr}}, {}});
    }
    const certify::Permutation before = real_;
    for (std::size_t id = 0; id < edge.permutation.size(); ++id) real_[edge.permutation[id]] = before[id];
    return events;
  }

 private:
  const certify::Symmetry* symmetry_;
  certify::Permutation real_;  ///< for each id of the present representative
};

}  // namespace causeq
