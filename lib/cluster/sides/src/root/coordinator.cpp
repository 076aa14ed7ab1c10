#include "spread_side.hpp"

namespace causeq::cluster {
namespace {

/// Null unless that graph is spread.
std::shared_ptr<RemoteGraph> wanted_graph(SpreadSide& side, const WantedGraph& wanted, Budget& budget) {
  if (!wanted.minimal_under) return wanted.of_steps ? side.spread_steps({}, budget) : side.spread_graph({}, budget);
  const auto [abstraction, base] = *wanted.minimal_under;
  const bool is_of_states = base == Base::kInterleaving || (base == Base::kStep && side.system().moves_in_steps());
  if (!is_of_states || abstraction == Abstraction::kWeak) return nullptr;
  const std::shared_ptr<RemoteGraph> whole = side.spread_graph(View::of(abstraction, wanted.reduction), budget);
  if (!whole) return nullptr;
  // No run will be traced, so the memory of the states can go to minimising.
  side.forget();
  whole->forget_states(budget);
  return whole->minimised(abstraction, budget);
}

class OrderingCoordinator final : public Coordinator {
 public:
  OrderingCoordinator(Team& team, const Settings& settings) : orders_(team, settings) {}

  void on_open(const std::string& path, Budget& budget) override {
    orders_.give<&RankServer::compare_file>(budget, path);
  }

  void on_read(const std::string& path, std::string_view bytes, Budget& budget) override {
    orders_.give<&RankServer::keep_file>(budget, path, bytes);
  }

  SideMaker side_maker(SystemSpec spec) override {
    return [this, spec = std::move(spec)](System& system) { return side_of_system(system, orders_, spec); };
  }

  std::optional<AutFile> read_aut(const AutText& text, const std::string& path, const AutOptions& options,
                                  SideMaker& make_side, Budget& budget) override {
    // A header that is to be ignored may well declare too few.
    if (text.header.transitions < orders_.threshold() && text.header.initial < UINT32_MAX && !options.ignore_header)
      return std::nullopt;
    const auto graph = std::make_shared<RemoteGraph>(orders_);
    AutFile file =
        orders_.give<&RankServer::read_aut>(budget, graph->handle(), text.header, RootOnly(text), path, options);
    if (graph->is_small() || graph->size().transitions == 0) {
      file.system.graph = graph->gather(budget);
    } else {
      append_row(file.system.graph, {}, budget);
      make_side = [this, graph](System& system) { return side_of_file(system, orders_, graph); };
    }
    return file;
  }

  std::optional<Size> write(Side& side, const WantedGraph& wanted, std::optional<GraphSyntax> syntax, TextSink sink,
                            Budget& budget) override {
    auto* const spread = dynamic_cast<SpreadSide*>(&side);
    const std::shared_ptr<RemoteGraph> graph = spread != nullptr ? wanted_graph(*spread, wanted, budget) : nullptr;
    if (!graph) return std::nullopt;
    if (wanted.minimal_under && graph->is_small()) {
      // A small quotient is numbered breadth first, as in one process.
      const Graph small = causeq::reachable_part(graph->gather(budget), kInitial, budget);
      if (syntax) write_graph(*syntax, {small, graph->labels()}, sink, budget);
      return Size{small.state_count(), small.edge_count()};
    }
    if (syntax) orders_.give<&RankServer::write>(budget, graph->handle(), *syntax, RootOnly(std::as_const(sink)));
    return graph->size();
  }

  TrafficReport dismiss() override {
    Budget unlimited({.max_memory = UINT64_MAX});
    return orders_.give<&RankServer::dismiss>(unlimited);
  }

 private:
  Orders orders_;
};

}  // namespace

std::unique_ptr<Coordinator> Coordinator::of(Team& team, const Settings& settings) {
  return std::make_unique<OrderingCoordinator>(team, settings);
}

}  // namespace causeq::cluster
