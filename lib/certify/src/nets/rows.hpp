// The edges of a marking, by the firing rule or with reduction.
//
// Theorem. Let each edge of a marking be an event followed by inert ones, which finish any transaction that they begin.
// Let each enabled event start an edge, unless it is inert, and an edge of inert events alone takes its message, or
// else its thread. Then the graph of such edges is rooted divbranching bisimilar to the net, with whatever else the
// inert events keep.
//
// Proof. Each edge ends in a marking that is equivalent to the one after its first event. The net may be ahead of a
// node by some inert events. The first of those starts an edge, or is overtaken by one, so the graph catches up.
#pragma once

#include "inertness.hpp"

namespace causeq::certify {

/// What a question can see of a system.
struct Outlook {
  IsSilent is_silent;
  Keeps keeps = Keeps::kOrder;
  net::Tracking tracking = net::Tracking::kCounts;  ///< whether edges have flows
};

class Rows {
 public:
  /// The flow is empty unless it was asked for. The target is in the layout of the net.
  using AddEdge = FunctionRef<void(LabelId, const Flow&, StateView)>;

  /// Without a `reducer`, each event is an edge. With a `representer`, each edge leads to a representative, and stands
  /// for its images.
  Rows(net::Net& net, Outlook outlook, Reducer* reducer, Representer* representer, Meter& meter);

  /// Termination is an edge to a marking without any. Throws InputError at a fault, and Rejected.
  void expand(StateView state, AddEdge add) {
    expand(
        state, [](const Firing&) { return true; }, add);
  }
  /// The reducer may leave out any event that is not needed.
  void expand(StateView state, FunctionRef<bool(const Firing&)> is_needed, AddEdge add);

  /// It has the last marking that was expanded.
  [[nodiscard]] const net::TokenGame& game() const { return game_; }
  /// Of the edge that is being added. Termination has no moves.
  [[nodiscard]] const net::FiredEvent& first_event() const { return first_; }
  [[nodiscard]] bool has_used_mail() const { return inertness_ && inertness_->has_used_mail(); }

 private:
  void load();
  void follow(const Firing& first, const net::Choice& choice, const Run* run, StateView source, AddEdge add);
  void add_edge(LabelId label, Flow flow, StateView source, StateView target, AddEdge add);
  void require_inert(const Firing& firing);
  void require_overtaken(std::span<const Firing> omitted);

  net::Net& net_;
  net::Rules rules_;
  bool has_flows_;
  Reducer* reducer_;
  Representer* representer_;
  Meter& meter_;
  std::optional<Inertness> inertness_;
  net::TokenGame game_;
  net::Marking marking_;
  net::FiredEvent first_;
  State target_;
  State representative_;
  std::vector<Run> runs_;
  std::vector<const Run*> followed_;
};

}  // namespace causeq::certify
