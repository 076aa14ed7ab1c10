// What a side has on all ranks, and how it gets to this one.
#include "causeq/graph/operations.hpp"
#include "causeq/net/net.hpp"
#include "stand_in.hpp"

namespace causeq {

std::shared_ptr<RemoteGraph> Side::spread_graph(View view, Budget& budget) {
  if (std::shared_ptr<RemoteGraph> file = spread_file()) return file;
  RemoteSpace* const winner = finished({.reduce = view.reduce}, budget).winner();
  return winner != nullptr ? winner->graph() : nullptr;
}

std::shared_ptr<RemoteGraph> Side::spread_quotient(View view, Budget& budget) {
  const std::shared_ptr<RemoteGraph> whole = spread_graph(view, budget);
  if (!whole) return nullptr;
  std::shared_ptr<RemoteGraph>& quotient = quotients_[effective(view)];
  if (!quotient) quotient = whole->minimised(view.finest(), budget);
  return quotient;
}

std::shared_ptr<RemoteGraph> Side::spread_steps(View view, Budget& budget) {
  // A state that enables n concurrent events has 2^n steps, so a much smaller space is worth spreading.
  constexpr std::uint64_t kStepsPerEdge = 8;
  const ExploreOptions options{.causes = true, .reduce = view.reduce};
  const Race& explored = finished(options, budget);
  if (explored.winner() != nullptr) return explored.winner()->steps(view.tau, budget);
  if (!remote_ || kStepsPerEdge * explored.work() < remote_->threshold()) return nullptr;
  return remote_->space(options, nullptr, budget)->steps(view.tau, budget);
}

StateSpace& Side::image(View view, const std::shared_ptr<RemoteGraph>& quotient, Budget& budget) {
  if (const auto known = images_.find(effective(view)); known != images_.end()) return known->second;
  Image image{quotient->gather(budget)};
  relabel(image.graph, merge_labels(system_->net().labels, quotient->labels()), budget);
  image.trace = [quotient, &own = system_->labels()](std::span<const Edge> path, Ending ending, Budget& allowed) {
    std::vector<Edge> edges(path.begin(), path.end());
    for (Edge& edge : edges) edge.label = quotient->labels().find(own.text(edge.label));
    return quotient->trace(edges, ending, allowed);
  };
  return images_.try_emplace(effective(view), *system_, ExploreOptions{.reduce = view.reduce}, std::move(image))
      .first->second;
}

HistoryGraph Side::spread_history(RemoteSpace& space, View view, const Colours& colours, Budget& budget) {
  const std::shared_ptr<RemoteGraph> least =
      space.histories(view.tau, system_->labels(), colours, budget)->minimised(view.finest(), budget);
  HistoryGraph history{least->gather(budget)};
  const std::vector<LabelId> actions = merge_labels(system_->net().labels, least->labels());
  relabel(history.graph, history.labels.merge(least->history_labels(), actions), budget);
  return history;
}

Side& Side::stand_in(std::optional<Tau> tau, Budget& budget) {
  const std::shared_ptr<RemoteGraph> file = spread_file();
  if (!file) return *this;
  if (!stand_ins_.contains(tau)) {
    const std::shared_ptr<RemoteGraph> graph = tau ? spread_quotient({.tau = *tau}, budget) : file;
    stand_ins_.emplace(tau, std::make_shared<StandIn>(LabelledGraph{graph->gather(budget), graph->labels()}));
  }
  return stand_ins_.at(tau)->side;
}

}  // namespace causeq
