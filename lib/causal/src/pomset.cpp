#include "causeq/causal/pomset.hpp"

#include <map>

#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/graph/closure.hpp"

namespace causeq {
namespace {

/// For each rank of a node, the attacker's rank of the matching event, or one of the two values below.
/// It never ends in `kOld`, so equal matchings are equal vectors.
using Matching = std::vector<std::uint32_t>;
constexpr std::uint32_t kOld = UINT32_MAX;           ///< it happened before the run, so the pomset does not hold it
constexpr std::uint32_t kDead = HistoryMove::kGone;  ///< its match can be a direct cause no more

enum class MatchingId : std::uint32_t {};
enum class PositionId : std::uint32_t {};

/// The end of a run.
struct RunEnd {
  StateId node;
  MatchingId matching;

  friend auto operator<=>(const RunEnd&, const RunEnd&) = default;
};

/// One run of the attacker, and all runs of the defender that make the same pomset. The attacker is matched to itself.
/// Neither remembers more than its relevant events, so there are finitely many positions.
struct Position {
  RunEnd attacker;
  std::vector<RunEnd> defenders;  ///< sorted, and closed under silent moves
};

/// The labels of the attacker's edges.
using Run = std::vector<LabelId>;

class SubsetGame {
 public:
  SubsetGame(const Graph& graph, const HistoryLabels& labels, Tau tau, Budget& budget)
      : graph_(graph), labels_(labels), silent_(tau == Tau::kSilent), budget_(budget), all_old_(intern({})) {}

  /// Forgets which positions are safe, as it must when the partition changes.
  void start_round() {
    positions_ = {};
    marks_.clear();
  }

  /// A shortest run of `attacker` that `defender` cannot answer by one that ends in the same block.
  std::optional<Run> unanswered_run(StateId attacker, StateId defender, const Partition& partition) {
    struct Visit {
      PositionId position;
      std::size_t parent;
      LabelId label;
    };
    std::vector<Visit> visits;
    const auto visit = [&](const Position& position, std::size_t parent, LabelId label) {
      if (const auto id = first_visit(position)) visits.push_back({*id, parent, label});
    };
    visit(start(attacker, defender), 0, kTau);
    for (std::size_t i = 0; i < visits.size(); ++i) {
      const Position position = read(visits[i].position);
      const auto answers = [&](RunEnd end) { return partition[end.node] == partition[position.attacker.node]; };
      if (std::ranges::none_of(position.defenders, answers)) {
        for (const Visit& unproved : visits) marks_[unproved.position] = false;
        Run run;
        for (; i != 0; i = visits[i].parent) run.push_back(visits[i].label);
        return Run(run.rbegin(), run.rend());
      }
      for (const Edge edge : graph_.row(position.attacker.node)) {
        if (edge.label != kTerminate) visit(advance(position, edge), i, edge.label);
      }
    }
    return std::nullopt;
  }

  /// Where the runs from `node` end that make the pomset of `run`.
  std::vector<RunEnd> ends(StateId node, const Run& run) {
    Position position = start(node, node);
    for (const LabelId label : run) position = advance(position, {label, node});
    return position.defenders;
  }

  [[nodiscard]] Pomset pomset_of(const Run& run) const {
    Pomset pomset;
    std::vector<std::uint32_t> events;
    for (const LabelId label : run) {
      const auto fresh = static_cast<std::uint32_t>(pomset.size());
      if (!is_silent(label)) pomset.push_back({labels_[label].action, new_causes(label, events)});
      events = labels_.carry(label, events, fresh, kOld);
    }
    return pomset;
  }

 private:
  [[nodiscard]] bool is_silent(LabelId label) const { return silent_ && labels_[label].action == kTau; }

  MatchingId intern(Matching matching) {
    while (!matching.empty() && matching.back() == kOld) matching.pop_back();
    return matchings_.intern(matching);
  }

  [[nodiscard]] Matching matching_of(RunEnd end) const {
    const std::span<const std::uint32_t> ranks = matchings_[end.matching];
    return {ranks.begin(), ranks.end()};
  }

  /// What `matching` makes of those direct causes of a move that are part of the run.
  [[nodiscard]] std::vector<std::uint32_t> new_causes(LabelId label, const Matching& matching) const {
    std::vector<std::uint32_t> causes;
    for (const std::uint32_t rank : labels_[label].causes) {
      if (rank < matching.size() && matching[rank] != kOld) causes.push_back(matching[rank]);
    }
    std::ranges::sort(causes);
    return causes;
  }

  /// `end` after it takes `edge` while the attacker makes the move `attack`.
  RunEnd moved(RunEnd end, Edge edge, LabelId attack) {
    Matching matching = matching_of(end);
    for (std::uint32_t& rank : matching) rank = rank < kDead ? labels_.rank_after(attack, rank) : rank;
    return {edge.target,
            intern(labels_.carry(edge.label, matching, labels_.rank_after(attack, HistoryMove::kFresh), kOld))};
  }

  Position start(StateId attacker, StateId defender) { return {{attacker, all_old_}, closed({{defender, all_old_}})}; }

  Position advance(const Position& position, Edge attack) {
    budget_.poll();
    budget_.spend(tuning::kWorkPerPomsetPosition);
    const std::vector<std::uint32_t> causes = new_causes(attack.label, matching_of(position.attacker));
    std::vector<RunEnd> defenders;
    for (const RunEnd defender : position.defenders) {
      if (is_silent(attack.label)) {
        defenders.push_back(moved(defender, {kTau, defender.node}, attack.label));
        continue;
      }
      const Matching matching = matching_of(defender);
      for (const Edge edge : graph_.row(defender.node)) {
        if (labels_[edge.label].action == labels_[attack.label].action && new_causes(edge.label, matching) == causes) {
          defenders.push_back(moved(defender, edge, attack.label));
        }
      }
    }
    return {moved(position.attacker, attack, attack.label), closed(std::move(defenders))};
  }

  std::vector<RunEnd> closed(std::vector<RunEnd> ends) {
    close_under(ends, [&](RunEnd end, const auto& add) {
      for (const Edge edge : graph_.row(end.node)) {
        if (is_silent(edge.label)) add(moved(end, edge, kTau));
      }
      return true;
    });
    std::ranges::sort(ends);
    return ends;
  }

  /// Marks `position` and gives its id, unless it is marked already or the defender can simply copy the attacker.
  std::optional<PositionId> first_visit(const Position& position) {
    if (std::ranges::binary_search(position.defenders, position.attacker)) return std::nullopt;
    std::vector<std::uint32_t> key{index(position.attacker.node), index(position.attacker.matching)};
    for (const RunEnd end : position.defenders) key.insert(key.end(), {index(end.node), index(end.matching)});
    const PositionId id = positions_.intern(key);
    budget_.admit_states(positions_.size());
    marks_.resize(positions_.size());
    if (marks_[id]) return std::nullopt;
    marks_[id] = true;
    return id;
  }

  [[nodiscard]] Position read(PositionId id) const {
    const std::span<const std::uint32_t> key = positions_[id];
    const auto end = [&](std::size_t at) { return RunEnd{id_at<StateId>(key[at]), id_at<MatchingId>(key[at + 1])}; };
    Position position{end(0)};
    for (std::size_t at = 2; at < key.size(); at += 2) position.defenders.push_back(end(at));
    return position;
  }

  const Graph& graph_;
  const HistoryLabels& labels_;
  bool silent_;
  Budget& budget_;
  Interner<MatchingId, std::uint32_t> matchings_;
  MatchingId all_old_;
  Interner<PositionId, std::uint32_t> positions_;
  IdVector<PositionId, bool> marks_;  ///< proved safe, or seen by the search under way
};

/// Runs that show `partition` to be too coarse. Having the same answers is an equivalence, so it is enough to compare
/// each state with the first of its block.
std::map<Pomset, Run> find_separating_runs(SubsetGame& game, const Comparison& starts, const Partition& partition) {
  std::map<Pomset, Run> runs;
  const auto compare = [&](StateId one, StateId two) {
    std::optional<Run> run = game.unanswered_run(one, two, partition);
    if (!run) run = game.unanswered_run(two, one, partition);
    if (run) runs.emplace(game.pomset_of(*run), *run);
  };
  game.start_round();
  compare(starts.left, starts.right);
  if (!runs.empty()) return runs;
  IdVector<BlockId, StateId> first(partition.block_count, kNo<StateId>);
  for (std::size_t i = 0; i < partition.blocks.size() && runs.size() < tuning::kPomsetsPerRound; ++i) {
    const auto state = id_at<StateId>(i);
    StateId& representative = first[partition[state]];
    if (representative == kNo<StateId>) representative = state;
    if (representative != state) compare(representative, state);
  }
  return runs;
}

}  // namespace

PomsetGraph add_separating_pomsets(const Comparison& histories, const HistoryLabels& labels, std::size_t action_count,
                                   Abstraction abstraction, Budget& budget) {
  PomsetGraph result{copy_of(histories.graph, budget)};
  std::vector<LabelId> actions;
  while (actions.size() < labels.size()) actions.push_back(labels[id_at<LabelId>(actions.size())].action);
  relabel(result.graph, actions, budget);

  SubsetGame game(histories.graph, labels, tau_under(abstraction), budget);
  for (;;) {
    const Partition partition = refine(result.graph, abstraction, budget);
    if (partition[histories.left] != partition[histories.right]) return result;
    const std::map<Pomset, Run> runs = find_separating_runs(game, histories, partition);
    if (runs.empty()) return result;

    Graph wider;
    for (std::size_t i = 0; i < result.graph.state_count(); ++i) {
      const std::span<const Edge> known = result.graph.row(id_at<StateId>(i));
      std::vector<Edge> row(known.begin(), known.end());
      std::size_t label = action_count + result.pomsets.size();
      for (const auto& [pomset, run] : runs) {
        for (const RunEnd end : game.ends(id_at<StateId>(i), run)) {
          row.push_back({checked_id<LabelId>(label), end.node});
        }
        ++label;
      }
      append_row(wider, row, budget);
    }
    result.graph = std::move(wider);
    for (const auto& [pomset, run] : runs) result.pomsets.push_back(pomset);
  }
}

}  // namespace causeq
