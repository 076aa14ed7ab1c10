// A stored graph as the source of a net: one token, and a place for each state that it gets to.
#include <unordered_map>

#include "sources.hpp"

namespace causeq::net {
namespace {

class GraphSource final : public Source {
 public:
  explicit GraphSource(const Graph& graph) : graph_(graph), states_(1) {}

  std::vector<Arc> start(Net& net, Budget&) override { return {{place_of(net, kInitial)}}; }

  Repertoire repertoire(Net& net, PlaceId place, std::span<const Value>, Budget&) override {
    Repertoire repertoire;
    for (const Edge edge : graph_.row(states_[place])) {
      repertoire.moves.push_back({.label = edge.label,
                                  .note = id_at<NoteId>(repertoire.moves.size()),
                                  .inputs = {{place}},
                                  .outputs = {{place_of(net, edge.target)}}});
    }
    return repertoire;
  }

  [[nodiscard]] EventDescription describe(const Net& net, const Firing& firing) const override {
    const std::string label(net.labels.text(firing.label()));
    return {label, label};
  }

  void add_to(Snapshot&, Tokens, std::span<const Value>, Budget&) override {}

  [[nodiscard]] std::string describe_growth(const Net&, std::span<const PlaceId>) const override {
    throw InternalError("a stored graph cannot grow");
  }

 private:
  PlaceId place_of(Net& net, StateId state) {
    const auto [entry, added] = places_.try_emplace(state);
    if (added) {
      entry->second = net.add_place(Role::kToken, 1);
      states_.push_back(state);
    }
    return entry->second;
  }

  const Graph& graph_;
  std::unordered_map<StateId, PlaceId> places_;
  IdVector<PlaceId, StateId> states_;  ///< the first is a filler, for the sink
};

}  // namespace

std::unique_ptr<Source> graph_source(const Graph& graph) { return std::make_unique<GraphSource>(graph); }

}  // namespace causeq::net
