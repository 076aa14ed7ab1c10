#include "proxies.hpp"

namespace causeq::ranks {
namespace {

/// The graph that an order makes.
template <auto Method, class... Arguments>
std::shared_ptr<RemoteGraph> graph_by(Orders& orders, Budget& budget, const Arguments&... arguments) {
  auto made = std::make_shared<GraphProxy>(orders);
  orders.give<Method>(budget, made->handle(), arguments...);
  return made;
}

class SpaceProxy final : public RemoteSpace, public Lease {
 public:
  explicit SpaceProxy(Orders& orders) : Lease(orders), graph_(std::make_shared<GraphProxy>(orders)) {}

  bool grow(std::uint64_t work, Budget& budget) override {
    return orders().give<&Share::grow>(budget, graph_->handle(), handle(), work);
  }
  [[nodiscard]] Size size() const override { return held().size(); }
  [[nodiscard]] std::uint64_t work() const override { return held().work(); }
  [[nodiscard]] bool reduced() const override { return held().reduced(); }
  [[nodiscard]] const Labels& labels() const override { return held().system().labels(); }
  [[nodiscard]] std::shared_ptr<RemoteGraph> graph() override { return graph_; }

  [[nodiscard]] ExploredSystem explored() override {
    const auto sight = [this](EnablingTable& seen, Tau tau, Budget& budget) {
      seen = orders().give<&Share::sight>(budget, graph_->handle(), seen.beside.size(), seen.crowded.size(), tau);
    };
    const auto has_diamond = [this](const ActionPairs& pairs, Budget& budget) {
      return orders().give<&Share::has_diamond>(budget, graph_->handle(), pairs);
    };
    return {held().system(), size().states, sight, has_diamond, false};
  }

  [[nodiscard]] std::shared_ptr<RemoteGraph> steps(Tau tau, Budget& budget) override {
    return graph_by<&Share::build_steps>(orders(), budget, handle(), tau);
  }

  [[nodiscard]] std::shared_ptr<RemoteGraph> histories(Tau tau, const Labels& actions, const Colours& colours,
                                                       Budget& budget) override {
    std::vector<NamedColour> named;
    for (std::size_t i = 0; i < colours.size(); ++i) {
      if (colours[i] != 0) named.push_back({std::string(actions.text(id_at<LabelId>(i))), colours[i]});
    }
    return graph_by<&Share::build_histories>(orders(), budget, handle(), tau, named);
  }

 private:
  [[nodiscard]] const HeldSpace& held() const { return orders().share().space(handle()); }

  std::shared_ptr<GraphProxy> graph_;
};

class RemoteProxy final : public Remote {
 public:
  RemoteProxy(Orders& orders, std::uint64_t threshold, Recipe recipe, std::shared_ptr<RemoteGraph> file)
      : orders_(orders), threshold_(threshold), recipe_(std::move(recipe)), file_(std::move(file)) {}

  [[nodiscard]] std::size_t rank_count() const override { return orders_.rank_count(); }
  [[nodiscard]] std::uint64_t threshold() const override { return threshold_; }
  [[nodiscard]] std::shared_ptr<RemoteGraph> file() const override { return file_; }

  [[nodiscard]] std::shared_ptr<RemoteSpace> space(ExploreOptions options, const Property* property,
                                                   Budget& budget) override {
    assert(!file_);
    auto made = std::make_shared<SpaceProxy>(orders_);
    orders_.give<&Share::open_space>(budget, made->handle(), recipe_, options,
                                     property != nullptr ? std::optional(*property) : std::nullopt);
    return made;
  }

  [[nodiscard]] std::shared_ptr<RemoteGraph> scatter(GraphView graph, Budget& budget) override {
    std::vector<std::vector<std::string>> steps(graph.labels.size());
    for (std::size_t i = 0; i < steps.size(); ++i) {
      for (const LabelId action : graph.labels.actions(id_at<LabelId>(i)))
        steps[i].emplace_back(graph.labels.text(action));
    }
    return graph_by<&Share::scatter>(orders_, budget, LeaderOnly(graph.graph), steps);
  }

 private:
  Orders& orders_;
  std::uint64_t threshold_;
  Recipe recipe_;
  std::shared_ptr<RemoteGraph> file_;
};

}  // namespace

std::shared_ptr<RemoteGraph> GraphProxy::minimised(Abstraction abstraction, Budget& budget) {
  return graph_by<&Share::minimise>(orders(), budget, handle(), abstraction);
}

bool GraphProxy::is_related_to(const RemoteGraph& other, Abstraction abstraction, Budget& budget) {
  const std::pair question(handle_of(other), abstraction);
  if (!related_.contains(question))
    related_.emplace(question, orders().give<&Share::are_related>(budget, handle(), question.first, abstraction));
  return related_.at(question);
}

void GraphProxy::forget_states(Budget& budget) { orders().give<&Share::forget_states>(budget, handle()); }

Graph GraphProxy::gather(Budget& budget) { return orders().give<&Share::gather>(budget, handle()); }

Trace GraphProxy::trace(std::span<const Edge> path, Ending ending, Budget& budget) {
  return orders().give<&Share::trace>(budget, handle(), std::vector(path.begin(), path.end()), ending);
}

std::optional<ViolatingPath> GraphProxy::suspicion(const Property& property, Budget& budget) {
  lead_ = orders().give<&Share::find_violation>(budget, handle(), property);
  if (!lead_) return std::nullopt;
  const std::optional<Origin>& origin = held().origin;
  return origin ? violating_path(*lead_, *origin)
                : excerpt_.emplace(*lead_, labels(), budget).suspicion(*lead_, property);
}

std::shared_ptr<Remote> make_remote(Orders& orders, std::uint64_t threshold, Recipe recipe,
                                    std::shared_ptr<RemoteGraph> file) {
  return std::make_shared<RemoteProxy>(orders, threshold, std::move(recipe), std::move(file));
}

}  // namespace causeq::ranks
