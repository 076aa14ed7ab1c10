#pragma once

#include <map>
#include <optional>
#include <tuple>

#include "causeq/causal/history.hpp"
#include "causeq/reduction/dependencies.hpp"
#include "causeq/space/race.hpp"

namespace causeq {

/// How a relation looks at a system.
struct View {
  Tau tau = Tau::kVisible;
  bool reduce = false;  ///< as in `ExploreOptions`; only if `tau` is silent

  /// `reduction` says whether the user allows it.
  [[nodiscard]] static View of(Abstraction abstraction, bool reduction) {
    return {tau_under(abstraction), reduction && tau_under(abstraction) == Tau::kSilent};
  }

  /// The finest abstraction that looks at a system in this way.
  [[nodiscard]] Abstraction finest() const {
    return tau == Tau::kSilent ? Abstraction::kRootedDivbranching : Abstraction::kStrong;
  }

  friend auto operator<=>(const View&, const View&) = default;
};

/// One operand of a check. It keeps the graphs and quotients that were made of its system, so that later checks and
/// other relations need not make them again. Each is made on first use, and lives until `forget`.
///
/// With a `Remote`, large graphs are made and minimised on all ranks, and only their quotients are kept here.
class Side {
 public:
  /// `system` must outlive the side.
  explicit Side(System& system, std::shared_ptr<Remote> remote = {}) : system_(&system), remote_(std::move(remote)) {}

  [[nodiscard]] System& system() const { return *system_; }

  /// The state space with these options on this rank, as far as it has been explored.
  [[nodiscard]] StateSpace& space(ExploreOptions options, Budget& budget);
  /// The same, or null if nothing has asked for it.
  [[nodiscard]] const StateSpace* find_space(ExploreOptions options) const;
  /// Of that space if it has been explored to the end, here or by all ranks.
  [[nodiscard]] std::optional<Size> finished_size(ExploreOptions options) const;
  const StateSpace& whole_space(ExploreOptions options, Budget& budget);

  /// The exploration with these options, here or on all ranks.
  [[nodiscard]] Race& race(ExploreOptions options, Budget& budget);
  /// The same, once it has finished.
  const Race& finished(ExploreOptions options, Budget& budget);

  /// `space`, or if the ranks have finished first, the quotient that `view` allows, provided that it is small or here.
  [[nodiscard]] StateSpace& seen(View view, Budget& budget);
  /// The same when it is complete, however large.
  const StateSpace& whole(View view, Budget& budget);

  /// The graph of `whole`. If `tau` is silent, its steps have lost their `tau`s.
  [[nodiscard]] GraphView graph(View view, Budget& budget);

  /// A graph that no interleaving relation tells from the system. If `tau` is silent, it is the least one for the
  /// finest silent abstraction, which serves all five; otherwise the whole graph, since strong bisimilarity seldom
  /// shrinks one.
  [[nodiscard]] GraphView small_graph(View view, Budget& budget);

  /// The same, but least under the strong abstraction too.
  [[nodiscard]] GraphView least_graph(View view, Budget& budget);

  /// The step graph, or a quotient of it that `view` allows.
  [[nodiscard]] LabelledGraph steps(View view, Budget& budget);

  /// The least history graph, for the strong abstraction or for the finest silent one.
  [[nodiscard]] const HistoryGraph& history(View view, const Colours& colours, Budget& budget);

  [[nodiscard]] Remote* remote() const { return remote_.get(); }
  /// The graph of a file that no rank holds. Such a side has no spaces; ask its `stand_in`.
  [[nodiscard]] std::shared_ptr<RemoteGraph> spread_file() const { return remote_ ? remote_->file() : nullptr; }
  /// These three finish exploring, and are null unless the graph is spread: the state graph, the quotient of that which
  /// `view` allows, and the step graph.
  [[nodiscard]] std::shared_ptr<RemoteGraph> spread_graph(View view, Budget& budget);
  [[nodiscard]] std::shared_ptr<RemoteGraph> spread_quotient(View view, Budget& budget);
  [[nodiscard]] std::shared_ptr<RemoteGraph> spread_steps(View view, Budget& budget);

  /// This side, or for a spread file, one that has its quotient for `tau`; without that, its whole graph.
  [[nodiscard]] Side& stand_in(std::optional<Tau> tau, Budget& budget);

  /// Whether some edge that has been made so far is a step.
  [[nodiscard]] bool has_shown_steps() const;

  /// Tables for the whole net, or null if the system moves in steps, or its net is too large to be made ahead of the
  /// states. They are made anew if the net has grown.
  [[nodiscard]] std::shared_ptr<const reduction::Dependencies> dependencies(Budget& budget);

  /// After a limit was reached: what was growing in a state space that is not complete, if anything was.
  [[nodiscard]] std::optional<Growth> growth() const;

  /// Frees a space that is not complete, and from which nothing has therefore been made.
  void abandon(const StateSpace& space);

  /// Frees all that is kept.
  void forget() { *this = Side(*system_, remote_); }

 private:
  struct StandIn;

  [[nodiscard]] ExploreOptions effective(ExploreOptions options) const;
  [[nodiscard]] View effective(View view) const { return {view.tau, view.reduce && !system_->moves_in_steps()}; }
  StateSpace& image(View view, const std::shared_ptr<RemoteGraph>& quotient, Budget& budget);
  [[nodiscard]] HistoryGraph least_history(View view, const Colours& colours, Budget& budget);
  [[nodiscard]] HistoryGraph spread_history(RemoteSpace& space, View view, const Colours& colours, Budget& budget);

  System* system_;
  std::shared_ptr<Remote> remote_;
  std::map<ExploreOptions, StateSpace> spaces_;
  std::map<ExploreOptions, Race> races_;
  std::map<View, std::shared_ptr<RemoteGraph>> quotients_;
  std::map<View, StateSpace> images_;
  std::map<std::optional<Tau>, std::shared_ptr<StandIn>> stand_ins_;
  std::shared_ptr<const reduction::Dependencies> dependencies_;
  std::optional<LabelledGraph> without_tau_;
  std::map<View, Graph> minima_;
  std::map<std::pair<View, Colours>, HistoryGraph> histories_;
};

}  // namespace causeq
