// The one interface to the behaviour of a system: grow it, and get its graph, quotient, steps, histories or a run.
#pragma once

#include <map>
#include <optional>

#include "causeq/causal/history.hpp"
#include "causeq/causal/label_order.hpp"
#include "causeq/causal/steps.hpp"
#include "causeq/reduction/dependencies.hpp"
#include "causeq/space/property_search.hpp"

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
/// other relations need not make them again. Each is made on first use, and lives until `forget`. Several checks may
/// take turns on one side, from one thread.
///
/// This class keeps everything in this process. A derived class may keep large graphs outside it, and bring in only
/// their quotients. So ask the side, and not its `space`, whether exploring has finished.
class Side {
 public:
  /// `system` must outlive the side. So must a `symmetry`, with which it serves only the claim of their blueprint.
  explicit Side(System& system, const reduction::Representatives* symmetry = nullptr)
      : system_(&system), symmetry_(symmetry) {}
  Side(Side&&) = default;
  Side& operator=(Side&&) = default;
  virtual ~Side() = default;

  [[nodiscard]] System& system() const { return *system_; }

  /// False for a graph file that is too large for this process. `system()` then has its labels but not its edges, and
  /// there is no `space`. Only `grow`, `explored`, `search` and `compare_in_place` work; ask `load` for the rest.
  [[nodiscard]] virtual bool is_loaded() const { return true; }
  /// This side if it is loaded. Otherwise one that is, with the least graph for `tau`, or without that the whole graph.
  [[nodiscard]] virtual Side& load(std::optional<Tau> /*tau*/, Budget& /*budget*/) { return *this; }

  // Exploring.

  /// Explores until it has reached `extent`, which counts from the start. Returns whether it has finished.
  virtual bool grow(ExploreOptions options, Extent extent, Budget& budget);
  /// All zeros if nothing has asked for these options.
  [[nodiscard]] virtual Explored explored(ExploreOptions options) const;

  /// The part of the state space that is in this process. It may be incomplete though `grow` has finished.
  [[nodiscard]] StateSpace& space(ExploreOptions options, Budget& budget) { return *shared_space(options, budget); }
  /// The same, or null if nothing has asked for it.
  [[nodiscard]] const StateSpace* find_space(ExploreOptions options) const;
  /// The same, explored to its end in this process.
  const StateSpace& whole_space(ExploreOptions options, Budget& budget);

  /// A new search for a violation of `property`, which must outlive it, as must this side. The search itself chooses
  /// `options.causes` and `options.observer`. It may be destroyed unfinished, and stays valid after `forget`.
  [[nodiscard]] virtual std::unique_ptr<PropertySearch> search(const Property& property, ExploreOptions options,
                                                               Budget& budget);

  // State graphs.

  /// As much as is known without exploring further: `space`, or a quotient of the whole that `view` allows.
  [[nodiscard]] virtual StateSpace& seen(View view, Budget& budget) { return space({.reduce = view.reduce}, budget); }
  /// The same, once exploring has finished. It is complete.
  virtual const StateSpace& whole(View view, Budget& budget) { return whole_space({.reduce = view.reduce}, budget); }

  /// The graph of `whole`. If `tau` is silent, its steps have lost their `tau`s.
  [[nodiscard]] GraphView graph(View view, Budget& budget);

  /// A graph that no interleaving relation tells from the system. If `tau` is silent, it is the least one for the
  /// finest silent abstraction, which serves all five; otherwise the whole graph, since strong bisimilarity seldom
  /// shrinks one.
  [[nodiscard]] GraphView small_graph(View view, Budget& budget);

  /// The same, but least under the strong abstraction too.
  [[nodiscard]] GraphView least_graph(View view, Budget& budget);

  /// Whether `abstraction` relates the state graphs of the two sides, if a graph is so large that it is better compared
  /// where it is kept. Otherwise nothing: compare their `small_graph`s. It may explore both sides to their ends.
  [[nodiscard]] friend std::optional<bool> compare_in_place(Both<Side*> sides, Abstraction abstraction, View view,
                                                            Budget& budget) {
    const std::optional<bool> related = sides.left->compare_with(*sides.right, abstraction, view, budget);
    return related ? related : sides.right->compare_with(*sides.left, abstraction, view, budget);
  }

  /// The input of `labels_tell_causes`, for `options` without causes. It explores to the end.
  [[nodiscard]] virtual ExploredSystem explored_system(ExploreOptions options, Budget& budget);

  // Steps and histories. Each `grow_` function does about `more_work`, as `Search::work` counts it: first on the state
  // space with causes, and then on its own graph. It returns whether that is ready. If it throws, the half-built graph
  // is dropped.

  bool grow_steps(View view, std::uint64_t more_work, Budget& budget);
  /// The step graph, or a quotient of it that `view` allows.
  [[nodiscard]] const LabelledGraph& steps(View view, Budget& budget);

  /// The call that finishes the graph also minimises it, whatever `more_work` is.
  bool grow_history(View view, const Colours& colours, std::uint64_t more_work, Budget& budget);
  /// The least history graph, for the strong abstraction or for the finest silent one.
  [[nodiscard]] const HistoryGraph& history(View view, const Colours& colours, Budget& budget);

  /// Whether some edge that has been made so far is a step.
  [[nodiscard]] virtual bool has_shown_steps() const;

  /// Tables for the whole net, or null if the system moves in steps, or its net is too large to be made ahead of the
  /// states. They are made anew if the net has grown.
  [[nodiscard]] std::shared_ptr<const reduction::Dependencies> dependencies(Budget& budget);

  /// After a limit was reached: what was growing in a state space that is not complete, if anything was.
  [[nodiscard]] std::optional<Growth> growth() const;

  /// Frees all that is kept.
  virtual void forget() { *this = Side(*system_, symmetry_); }

 protected:
  /// Without `reduce` where that would change nothing, so that equal graphs are kept once; and with the symmetry.
  [[nodiscard]] ExploreOptions effective(ExploreOptions options) const;

  /// The space for a `search`. It is that of the side, unless reduction keeps only what the property observes.
  [[nodiscard]] std::shared_ptr<StateSpace> space_for(const Property& property, ExploreOptions options, Budget& budget);

  [[nodiscard]] virtual std::optional<bool> compare_with(Side& /*other*/, Abstraction /*abstraction*/, View /*view*/,
                                                         Budget& /*budget*/) {
    return std::nullopt;
  }

  // The second halves of `grow_steps` and `grow_history`, once exploring has finished. Nothing until the graph is
  // ready.
  [[nodiscard]] virtual std::optional<LabelledGraph> build_steps(View view, std::uint64_t more_work, Budget& budget);
  [[nodiscard]] virtual std::optional<HistoryGraph> build_history(View view, const Colours& colours,
                                                                  std::uint64_t more_work, Budget& budget);

 private:
  using HistoryKey = std::pair<View, Colours>;

  [[nodiscard]] const std::shared_ptr<StateSpace>& shared_space(ExploreOptions options, Budget& budget);
  [[nodiscard]] bool grow_with_causes(View view, std::uint64_t& more_work, Budget& budget);

  System* system_;
  const reduction::Representatives* symmetry_;
  std::map<ExploreOptions, std::shared_ptr<StateSpace>> spaces_;
  std::shared_ptr<const reduction::Dependencies> dependencies_;
  std::optional<LabelledGraph> without_tau_;
  std::map<View, Graph> minima_;
  std::map<View, std::unique_ptr<GraphBuilder<LabelledGraph>>> step_builders_;
  std::map<View, LabelledGraph> steps_;
  std::map<HistoryKey, std::unique_ptr<GraphBuilder<HistoryGraph>>> history_builders_;
  std::map<HistoryKey, HistoryGraph> histories_;
};

}  // namespace causeq
