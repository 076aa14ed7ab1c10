// Graphs made from graphs. No result depends on the number of threads.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "causeq/base/function_ref.hpp"
#include "causeq/base/question.hpp"
#include "causeq/graph/graph.hpp"

namespace causeq {

/// The new number of each label, indexed by the old one. An empty map changes nothing.
using LabelMap = std::span<const LabelId>;

/// Adds the labels of `other` to `labels`, and returns the map from the first numbering to the second.
[[nodiscard]] std::vector<LabelId> merge_labels(Labels& labels, const Labels& other);

[[nodiscard]] bool has_silent_edge(const Graph& graph);

[[nodiscard]] Graph copy_of(const Graph& graph, Budget& budget);

[[nodiscard]] Graph without_silent_loops(const Graph& graph, Budget& budget);

/// Changes the labels in place. Edges that become equal are merged.
void relabel(Graph& graph, LabelMap map, Budget& budget);

/// Whether `action` is `name`, or starts with it and goes on with its arguments, as in `put(1)` and `PUT !1`.
/// As in a model, the name of a message also stands for its sends and receives, such as `Map(1)!Task(2)`.
[[nodiscard]] bool is_named(std::string_view action, std::string_view name);

/// Whether `action` is named as in `pattern`, and has its arguments. Blanks in those do not count.
[[nodiscard]] bool matches(std::string_view action, const EventPattern& pattern);

/// How many actions of `label`, which may be a step, are in `set`.
[[nodiscard]] std::size_t count_in(const EventPatterns& set, const Labels& labels, LabelId label);

/// The pattern that `text` spells, such as `put(1, _)`.
[[nodiscard]] EventPattern pattern_of(std::string_view text);

struct Hiding {
  Labels labels;
  std::vector<LabelId> map;
  std::vector<std::string> unmatched;  ///< the names that match no action
};

/// Hides each action that one of `names` names. A step loses its hidden actions.
[[nodiscard]] Hiding hide_labels(const Labels& labels, std::span<const std::string> names, Budget& budget);

/// The backward rows: an edge (a, s) in the row of t for each s -a-> t.
[[nodiscard]] Graph reversed(const Graph& graph, Budget& budget);

/// Both graphs side by side. State s of `right` becomes `left.state_count() + s`.
[[nodiscard]] Graph disjoint_union(const Graph& left, const Graph& right, LabelMap right_labels, Budget& budget);

/// What `root` reaches, numbered breadth first, so that `root` becomes `kInitial`. States keep their numbers in a file.
[[nodiscard]] Graph reachable_part(const Graph& graph, StateId root, Budget& budget);

/// `graph` as an unfinished search would have it, in which the states that `is_open` accepts have no rows. They get the
/// last numbers. If `kInitial` is among them, no state has a row.
[[nodiscard]] Graph without_rows(const Graph& graph, FunctionRef<bool(StateId)> is_open, Budget& budget);

/// The edges of a shortest path from `from` to a state that satisfies `is_goal`, if there is one.
/// States without a row, as in an unfinished search, may be goals but lead nowhere.
[[nodiscard]] std::optional<std::vector<Edge>> shortest_path(const Graph& graph, StateId from,
                                                             FunctionRef<bool(StateId)> is_goal, Budget& budget);

/// Makes `kTerminate` what properties take it for: the end of a run, in a state that nothing else leads to. Where it
/// leads on, it becomes the action `Terminate()`.
void set_terminations_apart(LabelledGraph& system, Budget& budget);

}  // namespace causeq
