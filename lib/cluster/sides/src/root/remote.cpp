#include "remote.hpp"

namespace causeq::cluster {
namespace {

/// The graph that an order makes.
template <auto Method, class... Arguments>
std::shared_ptr<RemoteGraph> graph_by(Orders& orders, Budget& budget, const Arguments&... arguments) {
  auto made = std::make_shared<RemoteGraph>(orders);
  orders.give<Method>(budget, made->handle(), arguments...);
  return made;
}

}  // namespace

std::shared_ptr<RemoteGraph> RemoteGraph::scatter(Orders& orders, GraphView graph, Budget& budget) {
  std::vector<std::vector<std::string>> steps(graph.labels.size());
  for (std::size_t i = 0; i < steps.size(); ++i) {
    for (const LabelId action : graph.labels.actions(id_at<LabelId>(i)))
      steps[i].emplace_back(graph.labels.text(action));
  }
  return graph_by<&RankServer::scatter>(orders, budget, RootOnly(graph.graph), steps);
}

std::shared_ptr<RemoteGraph> RemoteGraph::minimised(Abstraction abstraction, Budget& budget) {
  return graph_by<&RankServer::minimise>(orders(), budget, handle(), abstraction);
}

bool RemoteGraph::is_related_to(const RemoteGraph& other, Abstraction abstraction, Budget& budget) {
  const std::pair question(other.handle(), abstraction);
  if (!related_.contains(question))
    related_.emplace(question, orders().give<&RankServer::are_related>(budget, handle(), question.first, abstraction));
  return related_.at(question);
}

SearchResult RemoteGraph::scan(const Property& property, Budget& budget) {
  std::optional<FoundPath> path = orders().give<&RankServer::find_violation>(budget, handle(), property);
  if (!path) return {.holds = true};
  return {.violation = violating_path(std::move(*path), held(), property, budget)};
}

RemoteSpace::RemoteSpace(Orders& orders, const SystemSpec& spec, ExploreOptions options, const Property* property,
                         Budget& budget)
    : Lease(orders), graph_(std::make_shared<RemoteGraph>(orders)) {
  orders.give<&RankServer::open_space>(budget, handle(), spec, options,
                                       property != nullptr ? std::optional(*property) : std::nullopt);
}

ExploredSystem RemoteSpace::explored_system() {
  const auto fill_table = [this](EnablingTable& seen, Tau tau, Budget& budget) {
    seen =
        orders().give<&RankServer::fill_table>(budget, graph_->handle(), seen.beside.size(), seen.crowded.size(), tau);
  };
  const auto has_diamond = [this](const ActionPairs& pairs, Budget& budget) {
    return orders().give<&RankServer::has_diamond>(budget, graph_->handle(), pairs);
  };
  return {held().system(), size().states, fill_table, has_diamond, false};
}

std::shared_ptr<RemoteGraph> RemoteSpace::steps(Tau tau, Budget& budget) {
  return graph_by<&RankServer::build_steps>(orders(), budget, handle(), tau);
}

std::shared_ptr<RemoteGraph> RemoteSpace::histories(Tau tau, const Labels& actions, const Colours& colours,
                                                    Budget& budget) {
  std::vector<NamedColour> named;
  for (std::size_t i = 0; i < colours.size(); ++i) {
    if (colours[i] != 0) named.push_back({std::string(actions.text(id_at<LabelId>(i))), colours[i]});
  }
  return graph_by<&RankServer::build_histories>(orders(), budget, handle(), tau, named);
}

}  // namespace causeq::cluster
