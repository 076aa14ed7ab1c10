// A state space that has only the edges that somebody has asked for.
//
// Where a thousand events are enabled, the row of a single state has a million words. A formula names a few actions,
// and needs only their edges.
#pragma once

#include <deque>

#include "causeq/explore/state_space.hpp"
#include "causeq/net/marking.hpp"

namespace causeq {

class NetGenerator;
namespace reduction {
class Dependencies;
}

class OnDemandSpace {
 public:
  enum class LinkId : std::uint32_t {};

  /// An edge. Its flow is empty unless the space has causes.
  struct Link {
    Effect effect;
    StateId target;
    std::vector<net::FiredEvent> events;
  };

  /// All arguments must outlive the space. Reduction uses `tables`, unless that is null. It starts with `kInitial`
  /// alone.
  OnDemandSpace(System& system, ExploreOptions options, const reduction::Dependencies* tables, Budget& budget);
  ~OnDemandSpace();

  /// Makes the edges of `state` that start with an event that `wanted` accepts, and the one for termination.
  [[nodiscard]] std::vector<LinkId> expand(StateId state, FunctionRef<bool(const net::Firing&)> wanted);
  [[nodiscard]] const Link& operator[](LinkId link) const { return links_[link]; }

  /// The labels of all events that `state` enables, without making their edges.
  [[nodiscard]] std::vector<LabelId> actions(StateId state);

  /// Edges that `expand` has made, and what they were for.
  struct Answer {
    StateId state;
    std::span<const LinkId> links;
    std::function<bool(const net::Firing&)> is_asked_for;
    std::optional<std::vector<LabelId>> focus;  ///< as in `certify::Excerpt`
  };
  /// Has the proof checker confirm that they leave out nothing that matters. Throws certify::Rejected.
  void check_reduction(std::span<const Answer> answers);

  /// Replays `path`, which starts at `kInitial`.
  [[nodiscard]] Trace trace(std::span<const LinkId> path);

 private:
  System& system_;
  const reduction::Dependencies* tables_;
  Budget& budget_;
  std::unique_ptr<NetGenerator> generator_;
  Interner<StateId, Word> states_;
  IdVector<LinkId, Link, std::deque<Link>> links_;
};

}  // namespace causeq
