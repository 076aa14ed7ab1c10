// Decides some conjuncts of a formula on the graph of a system, or of a slice of it, as that grows.
#pragma once

#include "causeq/explore/event_graph.hpp"
#include "causeq/temporal/assumptions.hpp"
#include "causeq/temporal/run.hpp"

namespace causeq::temporal {

/// What the sets and the conditions in some parts of a formula see of a system.
class Attention {
 public:
  Attention(const TemporalFormula& formula, std::span<const PartId> parts);

  /// Whether `move` is in a set, or may change a condition other than through a variable.
  [[nodiscard]] bool sees(const net::Net& net, const net::Move& move) const;
  [[nodiscard]] bool sees(const Labels& labels, LabelId action) const;
  /// Whether it writes one of `variables`, or changes the tokens of one of `places`.
  [[nodiscard]] bool is_changed_by(const net::Move& move) const;

  std::vector<net::VariableId> variables;
  std::vector<net::PlaceId> places;
  Looks looks = Looks::kAtValues;

 private:
  EventPatterns events_;
};

// These take all runs of a reduced graph to be complete, unless they end where an event is due.

/// What the reduction must leave as it is.
[[nodiscard]] reduction::Observer observer_of_all_runs(const Property& property);
/// Among the rows so far.
[[nodiscard]] bool has_false_run(const StateSpace& space, const Property& property, Budget& budget);
/// As in `RunSearch`, within the part `whole`.
[[nodiscard]] std::vector<PartId> idle_premises(const StateSpace& space, const Property& property, PartId whole,
                                                Budget& budget);

struct FairGraph;

class RunSearch {
 public:
  struct Finding {
    bool holds = false;
    std::optional<Run> run;  ///< of the slice, if there is one
  };

  /// All but `plan` must outlive the search. `is_eager` is for tests, as in `EventGraph::Options`.
  RunSearch(System& system, const Property& property, Assumptions& assumptions, certify::FairRuns plan, bool is_eager,
            Budget& budget);

  [[nodiscard]] EventGraph& graph() { return graph_; }
  [[nodiscard]] const EventGraph& graph() const { return graph_; }
  /// What the proof checker needs to confirm that the conjuncts hold.
  [[nodiscard]] certify::FairRuns evidence() const;

  /// At the rows so far, for one conjunct. If it finds neither a proof nor a run in a complete graph, then the answer
  /// rests on when the skipped moves are made.
  [[nodiscard]] Finding look(PartId conjunct, Budget& budget);
  /// In a complete graph: the `leads-to`s in `conjunct` whose first part is never true.
  [[nodiscard]] std::vector<PartId> idle_premises(PartId conjunct, Budget& budget);

  ~RunSearch();

 private:
  const FairGraph& fair_graph(Budget& budget);

  const Property& property_;
  Assumptions& assumptions_;
  certify::FairRuns plan_;
  EventGraph graph_;
  std::unique_ptr<FairGraph> fair_graph_;
};

}  // namespace causeq::temporal
