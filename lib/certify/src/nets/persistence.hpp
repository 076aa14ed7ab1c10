// Theorem (Valmari). Let T be some enabled transitions, and call a run *avoiding* if it has none of them. A move is
// *dead* if it lacks something that is quiet. Let all that could disturb something quiet be dead, and all that could
// interfere with T too. Then no avoiding run disturbs anything quiet, or interferes with T: T is *persistent*.
//
// Proof. The first event of an avoiding run that did either would be dead, and so lack what nothing before it has
// supplied.
#pragma once

#include "causeq/certify/evidence.hpp"
#include "structure.hpp"

namespace causeq::certify {

class Persistence {
 public:
  Persistence(const net::Net& net, Meter& meter) : net_(net), meter_(meter) {}

  /// Throws Rejected unless `events`, which are enabled, are persistent. With `keeps_causes`, no avoiding run gives one
  /// of them a further choice of tokens. Termination is left to the caller.
  void check(const Structure& structure, const net::Marking& marking, std::span<const Firing> events,
             const Siphon& siphon, bool keeps_causes);

  /// From now until the next call of this, each marking follows from the one before.
  void begin_run() { run_ = ++clock_; }

 private:
  using Stamp = std::uint64_t;

  [[nodiscard]] bool is_quiet(Stamp stamp) const { return stamp == proof_ || (stamp == run_ && run_ != 0); }
  [[nodiscard]] bool is_quiet(PlaceId place) const { return is_quiet(places_[place]); }
  [[nodiscard]] bool stays_short(PlaceId place, std::uint32_t tokens) const {
    return marking_->count(place) < tokens && is_quiet(place);
  }
  [[nodiscard]] bool guard_stays_false(const Move& move) const;
  [[nodiscard]] bool stays_unready(const Move& move) const;
  [[nodiscard]] bool is_assumed(const Move& move);
  void require_dead(const Move& move);

  void stamp(const Siphon& siphon, Stamp with);
  void assume_avoided(const Move& move);
  void require_closed(const Siphon& siphon);
  void require_no_other_token(const Move& move, bool keeps_causes);
  void require_no_other_partner(const Move& move, std::span<const Firing> events);

  const net::Net& net_;
  Meter& meter_;
  const Structure* structure_ = nullptr;
  const net::Marking* marking_ = nullptr;
  std::vector<PlaceId> threads_;  ///< of the events

  // What has the stamp of this proof or of this run is quiet, or for a move, assumed.
  Stamp clock_ = 0;
  Stamp proof_ = 0;
  Stamp run_ = 0;
  IdVector<PlaceId, Stamp> places_;
  std::vector<Stamp> sides_;
  IdVector<VariableId, Stamp> variables_;
  IdVector<net::MoveId, Stamp> assumed_;
  bool has_used_an_assumption_ = false;
};

}  // namespace causeq::certify
