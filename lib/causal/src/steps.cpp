#include "causeq/causal/steps.hpp"

#include <fmt/core.h>

#include <array>

#include "causeq/base/containers.hpp"
#include "causeq/base/errors.hpp"
#include "causeq/base/parallel.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/causal/causal_rows.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/graph/closure.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq {
namespace {

/// Only an event that depends on nothing, such as a transition without input places, makes steps this wide.
constexpr std::size_t kMaxWidth = 1000;

/// The slots that carry an event of the step so far.
enum class TaintId : std::uint32_t {};

/// Computes and caches how each effect changes a taint. One thread owns it.
class Taints {
 public:
  static constexpr TaintId kClean{0};

  explicit Taints(const CausalRows& rows) : rows_(rows) { sets_.intern({}); }

  /// The taint after an event joins the step, or `kNo` if it is caused by a part of the step.
  TaintId after(TaintId taint, LabelId effect) {
    const auto [known, added] = cases_.insert(std::array{index(taint), index(effect)});
    if (added) results_.push_back(compute(taint, rows_.effect(effect).flow));
    return results_[known];
  }

 private:
  enum class CaseId : std::uint32_t {};
  struct Mark {
    bool set = false;
    void operator|=(Mark other) { set = set || other.set; }
  };

  TaintId compute(TaintId taint, const Flow& flow) {
    const std::span<const std::uint32_t> tainted = sets_[taint];
    std::vector<Mark> source(tainted.empty() ? 0 : tainted.back() + 1);
    for (const std::uint32_t slot : tainted) source[slot].set = true;
    if (flow.causes(source).set) return kNo<TaintId>;
    const std::vector<Mark> target = flow.carry(source, Mark{true});
    std::vector<std::uint32_t> slots;
    for (std::uint32_t slot = 0; slot < target.size(); ++slot) {
      if (target[slot].set) slots.push_back(slot);
    }
    return sets_.intern(slots);
  }

  const CausalRows& rows_;
  Interner<TaintId, std::uint32_t> sets_;
  Interner<CaseId, std::uint32_t> cases_;
  IdVector<CaseId, TaintId> results_;
};

/// A node is a state of the space. The key of an edge is the multiset of its actions.
///
/// Concurrent events are enabled together, and can happen in any order with no silent event between them. So each step
/// is looked for only in the order of its labels. Reduction keeps this true, since it gives every enabled visible event
/// an edge, and the silent events that it adds to that edge disable nothing.
class StepGenerator final : public Generator {
 public:
  /// `states` is how many there are if some have no row.
  StepGenerator(CausalRows& rows, std::size_t states, Tau tau, std::size_t width, Budget& budget)
      : rows_(rows),
        silent_(tau == Tau::kSilent),
        width_(width),
        budget_(&budget),
        taints_(worker_count(), Taints(rows)),
        is_open_(states) {}

  [[nodiscard]] Work work_per_edge() const override { return tuning::kWorkPerStepEdge; }

  bool expand(StateView state, Access, Successors& out) override {
    const Point start{kTau, id_at<StateId>(state[0]), Taints::kClean};
    if (!are_known({&start, 1}, start)) return true;
    for (const Edge edge : rows_.row(start.state)) {
      const Word target = index(edge.target);
      if (!joins(edge)) out.add(rows_.effect(edge.label).label, {&target, 1});
    }
    add_steps(start, taints_[worker_index()], out);
    return true;
  }

  void set_budget(Budget& budget) { budget_ = &budget; }

  /// Whether some step of `state` may go on beyond what the space has.
  [[nodiscard]] bool is_open(StateId state) const { return is_open_[index(state)] != 0; }

 private:
  /// Where a step has got to, and by which last action.
  struct Point {
    LabelId action;
    StateId state;
    TaintId taint;

    friend auto operator<=>(const Point&, const Point&) = default;
  };

  [[nodiscard]] bool joins(Edge edge) const {
    return edge.label != kTerminate && !(silent_ && rows_.effect(edge.label).label == kTau);
  }

  bool are_known(std::span<const Point> points, Point start) {
    if (std::ranges::all_of(points, [&](const Point& point) { return rows_.has_row(point.state); })) return true;
    is_open_[index(start.state)] = 1;
    return false;
  }

  /// Adds every step from `start`, depth first.
  void add_steps(Point start, Taints& taints, Successors& out) {
    struct Level {
      std::vector<Point> points;  ///< where one more event leads, by action
      std::ptrdiff_t taken = 0;
    };
    std::vector<Level> levels{{successors({start}, taints)}};
    std::vector<std::uint32_t> step;
    while (!levels.empty()) {
      Level& level = levels.back();
      const auto first = level.points.begin() + level.taken;
      if (first == level.points.end()) {
        levels.pop_back();
        continue;
      }
      if (levels.size() > kMaxWidth) {
        throw LimitReached(Limit::kCapacity, fmt::format("a step holds more than {} events", kMaxWidth));
      }
      const auto last =
          std::find_if(first, level.points.end(), [&](const Point& at) { return at.action != first->action; });
      const std::vector<Point> group(first, last);
      level.taken += last - first;
      step.resize(levels.size());
      step.back() = index(group.front().action);
      add_edges(group, step, out);
      if (step.size() == width_) continue;
      if (!are_known(group, start)) return;
      levels.push_back({successors(group, taints)});
    }
  }

  void add_edges(const std::vector<Point>& ends, const std::vector<std::uint32_t>& step, Successors& out) {
    std::vector<Word> targets(ends.size());
    std::ranges::transform(ends, targets.begin(), [](const Point& end) { return index(end.state); });
    // Taints are numbered by thread, so they must not show in the order of the edges.
    make_set(targets);
    for (const Word& target : targets) out.add(step, {&target, 1});
    if (out.size() % 1024 < targets.size()) budget_->poll();
  }

  std::vector<Point> successors(const std::vector<Point>& points, Taints& taints) const {
    std::vector<Point> next;
    for (const Point& point : points) {
      for (const Edge edge : rows_.row(point.state)) {
        const LabelId action = rows_.effect(edge.label).label;
        if (action < point.action || !joins(edge)) continue;
        const TaintId taint = taints.after(point.taint, edge.label);
        if (taint != kNo<TaintId>) next.push_back({action, edge.target, taint});
      }
    }
    make_set(next);
    return next;
  }

  CausalRows& rows_;
  bool silent_;
  std::size_t width_;
  Budget* budget_;
  std::vector<Taints> taints_;
  std::vector<std::uint8_t> is_open_;  ///< for each state; only the thread that expands it writes there
};

class StepBuilder final : public GraphBuilder<LabelledGraph> {
 public:
  StepBuilder(const StateSpace& space, Tau tau, std::size_t width, Budget& budget)
      : space_(space),
        rows_(space),
        generator_(rows_, space.complete() ? 0 : space.state_count(), tau, width, budget),
        search_(generator_, State{index(kInitial)}, "building steps", budget) {}

  std::optional<LabelledGraph> go_on(std::uint64_t more_work, Budget& budget) override {
    generator_.set_budget(budget);
    if (!search_.grow(beyond(search_.work(), more_work), budget)) return std::nullopt;
    Labels labels = space_.labels();
    const std::vector<LabelId> map = step_labels(
        labels, search_.key_label_count(), [&](LabelId label) { return search_.key(label); }, budget);
    const auto is_open = [&](StateId node) { return generator_.is_open(id_at<StateId>(search_.state(node)[0])); };
    Graph graph = space_.complete() ? std::move(search_).take_graph() : without_rows(search_.graph(), is_open, budget);
    relabel(graph, map, budget);
    return LabelledGraph{std::move(graph), std::move(labels)};
  }

 private:
  const StateSpace& space_;
  RowsOfSpace rows_;
  StepGenerator generator_;
  Search search_;
};

/// Whether `edge`, a step from `state`, can be taken as one action followed by the rest.
bool is_divisible(const Graph& graph, Labels& labels, StateId state, Edge edge) {
  const std::vector<LabelId> actions = labels.actions(edge.label);
  for (std::size_t i = 0; i < actions.size(); ++i) {
    std::vector<LabelId> others = actions;
    others.erase(others.begin() + static_cast<std::ptrdiff_t>(i));
    const Edge rest{labels.step(others), edge.target};
    for (const Edge first : graph.edges_with(state, actions[i])) {
      if (std::ranges::binary_search(graph.row(first.target), rest)) return true;
    }
  }
  return false;
}

}  // namespace

std::unique_ptr<Generator> step_generator(CausalRows& rows, Tau tau, Budget& budget) {
  return std::make_unique<StepGenerator>(rows, 0, tau, kAnyWidth, budget);
}

std::vector<LabelId> step_labels(Labels& labels, std::size_t count,
                                 FunctionRef<std::span<const std::uint32_t>(LabelId)> key_of, Budget& budget) {
  std::vector<LabelId> map{kTau, kTerminate};
  std::vector<LabelId> actions;
  while (map.size() < count) {
    budget.poll();
    actions.clear();
    for (const std::uint32_t action : key_of(id_at<LabelId>(map.size()))) actions.push_back(id_at<LabelId>(action));
    map.push_back(labels.step(actions));
  }
  return map;
}

LabelledGraph build_step_graph(const StateSpace& space, Tau tau, std::size_t width, Budget& budget) {
  return StepBuilder(space, tau, width, budget).go_on(UINT64_MAX, budget).value();
}

std::unique_ptr<GraphBuilder<LabelledGraph>> step_builder(const StateSpace& space, Tau tau, std::size_t width,
                                                          Budget& budget) {
  return std::make_unique<StepBuilder>(space, tau, width, budget);
}

PairFinder pair_finder(CausalRows& rows, std::function<bool(LabelId)> is_wanted) {
  return [&rows, is_wanted = std::move(is_wanted), taints = Taints(rows),
          firsts = std::vector<Edge>()](StateId state) mutable -> std::optional<std::array<Edge, 2>> {
    const auto counts = [&](Edge edge) { return edge.label != kTerminate && is_wanted(rows.effect(edge.label).label); };
    firsts.clear();
    if (rows.has_row(state)) std::ranges::copy_if(rows.row(state), back_inserter(firsts), counts);
    for (const Edge first : firsts) {
      if (!rows.has_row(first.target)) continue;
      const TaintId taint = taints.after(Taints::kClean, first.label);
      for (const Edge second : rows.row(first.target)) {
        if (counts(second) && taints.after(taint, second.label) != kNo<TaintId>) return std::array{first, second};
      }
    }
    return std::nullopt;
  };
}

std::optional<std::vector<Edge>> path_to_concurrent_pair(const StateSpace& space, FunctionRef<bool(LabelId)> is_wanted,
                                                         Budget& budget) {
  RowsOfSpace rows(space);
  const PairFinder pair_from = pair_finder(rows, is_wanted);
  std::optional<std::array<Edge, 2>> pair;
  const auto starts_a_pair = [&](StateId state) { return (pair = pair_from(state)).has_value(); };
  std::optional<std::vector<Edge>> path = shortest_path(space.graph(), kInitial, starts_a_pair, budget);
  if (path) append(*path, pair.value());
  return path;
}

Graph saturate_steps(const Graph& graph, const Labels& labels, Budget& budget) {
  Graph saturated;
  SilentClosure closure(graph);
  for (std::size_t i = 0; i < graph.state_count(); ++i) {
    std::vector<StateId> states{id_at<StateId>(i)};
    std::vector<Edge> row;
    std::vector<Edge> steps;
    std::ranges::copy_if(graph.row(states[0]), back_inserter(row), [&](Edge e) { return !labels.is_step(e.label); });
    closure.close(states);
    for (const StateId state : states) {
      std::ranges::copy_if(graph.row(state), back_inserter(steps), [&](Edge e) { return labels.is_step(e.label); });
    }
    make_set(steps);
    budget.poll();
    for (auto step = steps.begin(); step != steps.end();) {
      const LabelId label = step->label;
      for (states.clear(); step != steps.end() && step->label == label; ++step) states.push_back(step->target);
      closure.close(states);
      for (const StateId target : states) row.push_back({label, target});
      budget.poll();
    }
    append_row(saturated, row, budget);
  }
  return saturated;
}

bool has_steps(const Graph& graph, const Labels& labels) {
  return std::ranges::any_of(graph.edges, [&](Edge edge) { return labels.is_step(edge.label); });
}

bool has_tau_steps(const Labels& labels) {
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const auto label = id_at<LabelId>(i);
    const bool may_have_one =
        labels.is_step(label) && labels.text(label).find(labels.text(kTau)) != std::string_view::npos;
    if (may_have_one && std::ranges::count(labels.actions(label), kTau) != 0) return true;
  }
  return false;
}

std::vector<LabelId> labels_without_taus(Labels& labels) {
  std::vector<LabelId> map(labels.size());
  for (std::size_t i = 0; i < map.size(); ++i) map[i] = labels.without_tau(id_at<LabelId>(i));
  return map;
}

LabelledGraph without_taus_in_steps(GraphView moves, Budget& budget) {
  LabelledGraph result{copy_of(moves.graph, budget), moves.labels};
  relabel(result.graph, labels_without_taus(result.labels), budget);
  return result;
}

LabelledGraph without_divisible_steps(const Graph& graph, const Labels& labels, std::size_t width, Budget& budget) {
  LabelledGraph result{.labels = labels};
  const auto is_narrow_step = [&](LabelId label) {
    if (!labels.is_step(label)) return false;
    const std::vector<LabelId> actions = labels.actions(label);
    return actions.size() - std::ranges::count(actions, kTau) < width;
  };
  std::vector<Edge> row;
  for (std::size_t i = 0; i < graph.state_count(); ++i) {
    const auto state = id_at<StateId>(i);
    budget.poll();
    row.clear();
    std::ranges::copy_if(graph.row(state), back_inserter(row), [&](Edge edge) {
      return !is_narrow_step(edge.label) || !is_divisible(graph, result.labels, state, edge);
    });
    append_row(result.graph, row, budget);
  }
  return result;
}

SeenSpace::SeenSpace(const StateSpace& space, Tau tau, Budget& budget) : space_(space) {
  if (tau == Tau::kSilent && has_tau_steps(space.labels())) copy_ = without_taus_in_steps(view(), budget);
}

}  // namespace causeq
