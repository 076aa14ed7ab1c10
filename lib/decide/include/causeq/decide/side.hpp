#pragma once

#include <map>
#include <optional>
#include <tuple>

#include "causeq/causal/history.hpp"
#include "causeq/reduction/dependencies.hpp"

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
class Side {
 public:
  /// `system` must outlive the side.
  explicit Side(System& system) : system_(&system) {}

  [[nodiscard]] System& system() const { return *system_; }

  /// The state space with these options, as far as it has been explored.
  [[nodiscard]] StateSpace& space(ExploreOptions options, Budget& budget);
  /// The same, or null if nothing has asked for it.
  [[nodiscard]] const StateSpace* find_space(ExploreOptions options) const;
  const StateSpace& whole_space(ExploreOptions options, Budget& budget);

  /// The whole graph. If `tau` is silent, its steps have lost their `tau`s.
  [[nodiscard]] GraphView graph(View view, Budget& budget);

  /// A graph that no interleaving relation tells from the system. If `tau` is silent, it is the least one for the
  /// finest silent abstraction, which serves all five; otherwise the whole graph, since strong bisimilarity seldom
  /// shrinks one.
  [[nodiscard]] GraphView small_graph(View view, Budget& budget);

  /// The same, but least under the strong abstraction too.
  [[nodiscard]] GraphView least_graph(View view, Budget& budget);

  /// The least history graph, for the strong abstraction or for the finest silent one.
  [[nodiscard]] const HistoryGraph& history(View view, const Colours& colours, Budget& budget);

  /// Tables for the whole net, or null if the system moves in steps, or its net is too large to be made ahead of the
  /// states. They are made anew if the net has grown.
  [[nodiscard]] std::shared_ptr<const reduction::Dependencies> dependencies(Budget& budget);

  /// After a limit was reached: what was growing in a state space that is not complete, if anything was.
  [[nodiscard]] std::optional<Growth> growth() const;

  /// Frees a space that is not complete, and from which nothing has therefore been made.
  void abandon(const StateSpace& space);

  /// Frees all that is kept.
  void forget() { *this = Side(*system_); }

 private:
  [[nodiscard]] ExploreOptions effective(ExploreOptions options) const;

  System* system_;
  std::map<ExploreOptions, StateSpace> spaces_;
  std::shared_ptr<const reduction::Dependencies> dependencies_;
  std::optional<LabelledGraph> without_tau_;
  std::map<View, Graph> minima_;
  std::map<std::pair<View, Colours>, HistoryGraph> histories_;
};

}  // namespace causeq
