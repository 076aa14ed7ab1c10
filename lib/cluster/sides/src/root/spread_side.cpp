#include "spread_side.hpp"

#include "causeq/net/net.hpp"

namespace causeq::cluster {
namespace {

class SystemSide final : public SpreadSide {
 public:
  SystemSide(System& system, Orders& orders, SystemSpec spec) : SpreadSide(system, orders), spec_(std::move(spec)) {}

  bool grow(ExploreOptions options, Extent extent, Budget& budget) override {
    return exploration(options, budget).grow(extent, budget);
  }

  [[nodiscard]] Explored explored(ExploreOptions options) const override {
    const auto found = explorations_.find(effective(options));
    return found != explorations_.end() ? found->second.explored() : Side::explored(options);
  }

  std::unique_ptr<PropertySearch> search(const Property& property, ExploreOptions options, Budget& budget) override {
    return std::make_unique<WatchingSearch>(*this, space_for(property, options, budget), property);
  }

  StateSpace& seen(View view, Budget& budget) override {
    const bool has_finished = exploration({.reduce = view.reduce}, budget).spread() != nullptr;
    if (has_finished && (gathered_.contains(normalised(view)) || spread_quotient(view, budget)->is_small()))
      return gathered_quotient(view, budget);
    return Side::seen(view, budget);
  }

  const StateSpace& whole(View view, Budget& budget) override {
    return spread_graph(view, budget) ? gathered_quotient(view, budget) : Side::whole(view, budget);
  }

  ExploredSystem explored_system(ExploreOptions options, Budget& budget) override {
    RemoteSpace* const spread = finish(options, budget);
    return spread != nullptr ? spread->explored_system() : Side::explored_system(options, budget);
  }

  std::shared_ptr<RemoteGraph> spread_graph(View view, Budget& budget) override {
    const RemoteSpace* const spread = finish({.reduce = view.reduce}, budget);
    return spread != nullptr ? spread->graph() : nullptr;
  }

  std::shared_ptr<RemoteGraph> spread_steps(View view, Budget& budget) override {
    const ExploreOptions options{.causes = true, .reduce = view.reduce};
    if (RemoteSpace* const spread = finish(options, budget)) return spread->steps(view.tau, budget);
    if (tuning::kStepsPerEdge * explored(options).work < orders().threshold()) return nullptr;
    return RemoteSpace(orders(), spec_, options, nullptr, budget).steps(view.tau, budget);
  }

  void forget() override {
    gathered_.clear();
    explorations_.clear();
    SpreadSide::forget();
  }

 private:
  /// The ranks cannot scan an unfinished graph, so each search has an exploration of its own, in which they watch for
  /// its property. A whole graph serves every question, and so is shared with the side in both directions.
  class WatchingSearch final : public PropertySearch {
   public:
    WatchingSearch(SystemSide& side, const std::shared_ptr<StateSpace>& local, const Property& property)
        : PropertySearch(local, property), side_(side), own_(*local, side.orders(), side.spec_, &property) {}

    [[nodiscard]] Explored explored() const override { return own_.explored(); }

   private:
    void grow(Extent extent, Budget& budget) override {
      const ExploreOptions options = space().options();
      // With causes, the graph of the ranks has only the actions, which do not suffice for another question.
      const bool is_shared = !options.causes && options.observer == nullptr;
      if (is_shared) own_.adopt_whole_graph(side_.exploration(options, budget));
      own_.grow(extent, budget);
      if (is_shared) side_.exploration(options, budget).adopt_whole_graph(own_);
    }

    SearchResult look(Budget& budget) override {
      return own_.spread() != nullptr ? own_.spread()->graph()->scan(property(), budget) : scan(budget);
    }

    SystemSide& side_;
    DualExploration own_;
  };

  std::optional<LabelledGraph> build_steps(View view, std::uint64_t more_work, Budget& budget) override {
    const std::shared_ptr<RemoteGraph> spread = spread_steps(view, budget);
    if (!spread) return Side::build_steps(view, more_work, budget);
    const std::shared_ptr<RemoteGraph> least = spread->minimised(view.finest(), budget);
    return LabelledGraph{least->gather(budget), least->labels()};
  }

  /// Histories can be very many even where states are few, which shows only in building them.
  std::optional<HistoryGraph> build_history(View view, const Colours& colours, std::uint64_t more_work,
                                            Budget& budget) override {
    const ExploreOptions options{.causes = true, .reduce = view.reduce};
    if (RemoteSpace* const spread = finish(options, budget)) return spread_history(*spread, view, colours, budget);
    if (budget.limits().max_states.value_or(UINT64_MAX) <= orders().threshold())
      return Side::build_history(view, colours, more_work, budget);
    try {
      Budget attempt(budget, orders().threshold());
      return Side::build_history(view, colours, more_work, attempt);
    } catch (const LimitReached& limit) {
      if (limit.limit() != Limit::kStates) throw;
      RemoteSpace spread(orders(), spec_, options, nullptr, budget);
      return spread_history(spread, view, colours, budget);
    }
  }

  HistoryGraph spread_history(RemoteSpace& spread, View view, const Colours& colours, Budget& budget) {
    const std::shared_ptr<RemoteGraph> least =
        spread.histories(view.tau, system().labels(), colours, budget)->minimised(view.finest(), budget);
    HistoryGraph history{least->gather(budget)};
    const std::vector<LabelId> actions = merge_labels(system().net().labels, least->labels());
    relabel(history.graph, history.labels.merge(least->history_labels(), actions), budget);
    return history;
  }

  DualExploration& exploration(ExploreOptions options, Budget& budget) {
    return explorations_.try_emplace(effective(options), space(options, budget), orders(), spec_).first->second;
  }

  /// Explores to the end. Returns the space of the ranks, or null if the root rank got there alone.
  RemoteSpace* finish(ExploreOptions options, Budget& budget) {
    DualExploration& both = exploration(options, budget);
    both.grow({}, budget);
    return both.spread();
  }

  StateSpace& gathered_quotient(View view, Budget& budget) {
    if (const auto known = gathered_.find(normalised(view)); known != gathered_.end()) return known->second;
    const std::shared_ptr<RemoteGraph> spread = spread_quotient(view, budget);
    TracedQuotient quotient{spread->gather(budget)};
    relabel(quotient.graph, merge_labels(system().net().labels, spread->labels()), budget);
    quotient.trace = [spread, &own = system().labels()](std::span<const Edge> path, Ending ending, Budget& allowed) {
      std::vector<Edge> edges(path.begin(), path.end());
      for (Edge& edge : edges) edge.label = spread->labels().find(own.text(edge.label));
      return spread->trace(edges, ending, allowed);
    };
    return gathered_.try_emplace(normalised(view), system(), ExploreOptions{.reduce = view.reduce}, std::move(quotient))
        .first->second;
  }

  SystemSpec spec_;
  std::map<ExploreOptions, DualExploration> explorations_;
  std::map<View, StateSpace> gathered_;
};

Explored progress_of(const RemoteGraph& file) {
  return {.size = file.size(), .work = file.size().transitions, .finished = true};
}

class FileSearch final : public PropertySearch {
 public:
  FileSearch(System& system, std::shared_ptr<RemoteGraph> file, const Property& property, Budget& budget)
      : PropertySearch(local_part(system, property, budget), property), file_(std::move(file)) {}

  [[nodiscard]] Explored explored() const override { return progress_of(*file_); }

 private:
  /// A graph has no variables and no faults, so some properties do not depend on its edges.
  static bool needs_edges(const Property& property) {
    const forbidden::Pattern pattern = forbidden_by(property, true);
    return !std::holds_alternative<forbidden::State>(pattern) && !std::holds_alternative<forbidden::Fault>(pattern);
  }

  /// The one state of `system` where that settles the property. Otherwise no state, so that a scan settles nothing.
  static std::shared_ptr<StateSpace> local_part(System& system, const Property& property, Budget& budget) {
    return needs_edges(property) ? std::make_shared<StateSpace>(system, ExploreOptions{}, TracedQuotient{})
                                 : std::make_shared<StateSpace>(system, ExploreOptions{}, budget);
  }

  SearchResult look(Budget& budget) override {
    return needs_edges(property()) ? file_->scan(property(), budget) : scan(budget);
  }

  std::shared_ptr<RemoteGraph> file_;
};

class FileSide final : public SpreadSide {
 public:
  FileSide(System& system, Orders& orders, std::shared_ptr<RemoteGraph> file)
      : SpreadSide(system, orders), file_(std::move(file)) {}

  [[nodiscard]] bool is_loaded() const override { return false; }

  Side& load(std::optional<Tau> tau, Budget& budget) override {
    if (!loaded_.contains(tau)) {
      const std::shared_ptr<RemoteGraph> graph = tau ? spread_quotient({.tau = *tau}, budget) : file_;
      loaded_.try_emplace(tau, LabelledGraph{graph->gather(budget), graph->labels()});
    }
    return loaded_.at(tau).side;
  }

  bool grow(ExploreOptions, Extent, Budget&) override { return true; }
  [[nodiscard]] Explored explored(ExploreOptions) const override { return progress_of(*file_); }

  std::unique_ptr<PropertySearch> search(const Property& property, ExploreOptions, Budget& budget) override {
    return std::make_unique<FileSearch>(system(), file_, property, budget);
  }

  [[nodiscard]] bool has_shown_steps() const override {
    return std::ranges::any_of(loaded_, [](const auto& entry) { return entry.second.side.has_shown_steps(); });
  }

  std::shared_ptr<RemoteGraph> spread_graph(View, Budget&) override { return file_; }

  void forget() override {
    loaded_.clear();
    SpreadSide::forget();
  }

 private:
  struct Loaded {
    explicit Loaded(LabelledGraph graph) : system(std::move(graph)) {}

    System system;
    Side side{system};
  };

  std::shared_ptr<RemoteGraph> file_;
  std::map<std::optional<Tau>, Loaded> loaded_;
};

}  // namespace

void SpreadSide::forget() {
  quotients_.clear();
  Side::forget();
}

std::shared_ptr<RemoteGraph> SpreadSide::spread_quotient(View view, Budget& budget) {
  const std::shared_ptr<RemoteGraph> whole = spread_graph(view, budget);
  if (!whole) return nullptr;
  std::shared_ptr<RemoteGraph>& quotient = quotients_[normalised(view)];
  if (!quotient) quotient = whole->minimised(view.finest(), budget);
  return quotient;
}

std::optional<bool> SpreadSide::compare_with(Side& other, Abstraction abstraction, View view, Budget& budget) {
  if (abstraction == Abstraction::kWeak) return std::nullopt;
  const Both<Side*> sides{this, &other};
  auto quotients = for_both([&](Hand hand) {
    auto* const side = dynamic_cast<SpreadSide*>(sides[hand]);
    return side != nullptr ? side->spread_quotient(view, budget) : nullptr;
  });
  if (std::ranges::all_of(kHands, [&](Hand hand) { return !quotients[hand] || quotients[hand]->is_small(); }))
    return std::nullopt;
  for (const Hand hand : kHands) {
    if (!quotients[hand])
      quotients[hand] = RemoteGraph::scatter(orders_, sides[hand]->small_graph(view, budget), budget);
  }
  return quotients.left->is_related_to(*quotients.right, abstraction, budget);
}

std::unique_ptr<Side> side_of_system(System& system, Orders& orders, SystemSpec spec) {
  return std::make_unique<SystemSide>(system, orders, std::move(spec));
}

std::unique_ptr<Side> side_of_file(System& system, Orders& orders, std::shared_ptr<RemoteGraph> graph) {
  return std::make_unique<FileSide>(system, orders, std::move(graph));
}

}  // namespace causeq::cluster
