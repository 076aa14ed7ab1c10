// A Petri net as the source of a net: place i is place i + 1, after the sink, and each transition is one move.
#include <fmt/format.h>

#include "causeq/base/containers.hpp"
#include "causeq/graph/operations.hpp"
#include "sources.hpp"

namespace causeq::net {
namespace {

PlaceId place_at(std::size_t i) { return id_at<PlaceId>(i + 1); }

std::uint32_t weight_at(std::span<const PetriNet::Arc> arcs, std::uint32_t place) {
  const auto found = std::ranges::find(arcs, place, &PetriNet::Arc::place);
  return found == arcs.end() ? 0 : found->weight;
}

/// No place is ever above its capacity, so only a transition that adds to one needs a bound for it.
std::shared_ptr<const Context> context_of(const PetriNet& net, const PetriNet::Transition& transition) {
  Context context;
  for (const PetriNet::Arc arc : transition.reads) context.bounds.push_back({place_at(arc.place), arc.weight});
  for (const PetriNet::Arc arc : transition.inhibitors)
    context.bounds.push_back({place_at(arc.place), 0, arc.weight - 1});
  for (const PetriNet::Arc arc : transition.resets) context.resets.push_back(place_at(arc.place));
  for (const auto [place, put] : transition.outputs) {
    const std::optional<std::uint32_t> capacity = net.places[place].capacity;
    if (!capacity) continue;
    const std::uint32_t taken = weight_at(transition.inputs, place);
    if (put > *capacity) {
      context.bounds.push_back({place_at(place), 1, 0});  // which no count is within
    } else if (put > taken && weight_at(transition.resets, place) == 0) {
      context.bounds.push_back({place_at(place), 0, *capacity - (put - taken)});
    }
  }
  if (context.bounds.empty() && context.resets.empty()) return nullptr;
  return std::make_shared<const Context>(std::move(context));
}

std::string describe_contexts(const PetriNet& net) {
  using Transition = PetriNet::Transition;
  std::vector<std::string_view> kinds;
  for (const auto& [arcs, kind] :
       {std::pair{&Transition::inhibitors, "inhibitor arcs"}, std::pair{&Transition::reads, "read arcs"},
        std::pair{&Transition::resets, "reset arcs"}}) {
    if (!std::ranges::all_of(net.transitions, &std::vector<PetriNet::Arc>::empty, arcs)) kinds.emplace_back(kind);
  }
  if (std::ranges::any_of(net.places, [](const PetriNet::Place& place) { return place.capacity.has_value(); })) {
    kinds.emplace_back("capacities");
  }
  if (kinds.empty()) return {};
  return fmt::format("the {} of {}", fmt::join(kinds, " and "), net.file.empty() ? "this net" : net.file);
}

class PetriSource final : public Source {
 public:
  PetriSource(PetriNet net, const SystemOptions& options, Budget& budget)
      : petri_(std::move(net)),
        hidden_(options.hidden),
        listed_(petri_.places.size() + 1),
        context_in_use_(describe_contexts(petri_)) {
    for (std::size_t i = 0; i < petri_.transitions.size(); ++i) {
      budget.poll();
      const std::vector<PetriNet::Arc>& inputs = petri_.transitions[i].inputs;
      listed_[inputs.empty() ? petri_.places.size() : inputs.front().place].push_back(id_at<NoteId>(i));
      contexts_.push_back(context_of(petri_, petri_.transitions[i]));
    }
    for (const std::vector<PetriNet::Arc>& marking : petri_.final_markings) {
      std::vector<Tokens>& marked = final_markings_.emplace_back(1, Tokens{ground(), 1});
      for (const PetriNet::Arc arc : marking) marked.push_back({place_at(arc.place), arc.weight});
      std::ranges::sort(marked, {}, &Tokens::place);
      for (const Tokens tokens : marked) final_places_.push_back(tokens.place);
    }
    make_set(final_places_);
  }

  [[nodiscard]] bool is_petri_net() const override { return true; }
  [[nodiscard]] std::string_view context_in_use() const override { return context_in_use_; }
  [[nodiscard]] bool has_final_markings() const override { return !final_markings_.empty(); }

  [[nodiscard]] bool is_final(std::span<const Tokens> marked) const override {
    return std::ranges::any_of(final_markings_, [&](const auto& each) { return std::ranges::equal(each, marked); });
  }

  std::vector<Arc> start(Net& net, Budget&) override {
    std::vector<Arc> tokens;
    for (const PetriNet::Place& declared : petri_.places) {
      const PlaceId place = net.add_place(Role::kToken, 1);
      if (declared.tokens != 0) tokens.push_back({place, declared.tokens});
    }
    tokens.push_back({net.add_place(Role::kToken, 0)});
    for (const std::shared_ptr<const Context>& context : contexts_) {
      if (!context) continue;
      for (const Context::Bound bound : context->bounds) net.put_in_context(bound.place);
      for (const PlaceId place : context->resets) net.put_in_context(place);
    }
    net.breadth = petri_.places.size() + petri_.transitions.size();
    return tokens;
  }

  /// A place has an ending if some final marking has a token there. So a move from any other place keeps the net from
  /// terminating for as long as it is enabled, which is all that reduction asks of a thread that cannot end.
  Outgoing outgoing(Net& net, PlaceId place, std::span<const Value>, Budget&) override {
    Outgoing outgoing;
    if (std::ranges::binary_search(final_places_, place)) outgoing.endings.push_back(kTrue);
    for (const NoteId id : listed_[index(place) - 1]) {
      const PetriNet::Transition& transition = petri_.transitions[index(id)];
      const auto hides = [&](const std::string& name) { return is_named(transition.label, name); };
      const bool silent = transition.silent || std::ranges::any_of(hidden_, hides);
      Move move{.label = silent ? kTau : net.labels.action(transition.label), .note = id, .context = contexts_[id]};
      for (const PetriNet::Arc arc : transition.inputs) move.inputs.push_back({place_at(arc.place), arc.weight});
      for (const PetriNet::Arc arc : transition.outputs) move.outputs.push_back({place_at(arc.place), arc.weight});
      if (place == ground()) {
        move.inputs.push_back({place});
        move.outputs.push_back({place});
      }
      outgoing.moves.push_back(std::move(move));
    }
    return outgoing;
  }

  [[nodiscard]] EventDescription describe(const Net& net, const Firing& firing) const override {
    const PetriNet::Transition& transition = petri_.transitions[index(firing.both[0]->note)];
    EventDescription description{std::string(net.labels.text(firing.label())), transition.label};
    for (const PetriNet::Arc arc : transition.inputs) {
      description.touches.push_back({Touch::Kind::kTakesToken, petri_.places[arc.place].name});
    }
    for (const PetriNet::Arc arc : transition.outputs) {
      description.touches.push_back({Touch::Kind::kPutsToken, petri_.places[arc.place].name});
    }
    return description;
  }

  [[nodiscard]] std::vector<Site> sites_of(const Move& move) const override {
    return {{index(move.note), 0, petri_.transitions[index(move.note)].label}};
  }

  void add_to(Snapshot& snapshot, Tokens tokens, std::span<const Value>, Budget&) override {
    if (tokens.place != ground()) snapshot.values.push_back({name_of(tokens.place), std::to_string(tokens.count)});
  }

  [[nodiscard]] std::vector<std::string> place_names() const override {
    std::vector<std::string> names(index(place_at(0)));
    for (const PetriNet::Place& place : petri_.places) names.push_back(place.name);
    return names;
  }

  [[nodiscard]] Surplus describe_growth(const Net&, std::span<const PlaceId> places) const override {
    Surplus surplus;
    for (const PlaceId place : places) surplus.places.push_back(name_of(place));
    return surplus;
  }

 private:
  /// Always has one token, which carries no causes. It lists the transitions without an input.
  [[nodiscard]] PlaceId ground() const { return place_at(petri_.places.size()); }
  [[nodiscard]] const std::string& name_of(PlaceId place) const { return petri_.places[index(place) - 1].name; }

  PetriNet petri_;
  std::vector<std::string> hidden_;
  std::vector<std::vector<NoteId>> listed_;  ///< the transitions that each place lists
  IdVector<NoteId, std::shared_ptr<const Context>> contexts_;
  std::string context_in_use_;
  std::vector<std::vector<Tokens>> final_markings_;  ///< each in order of place, with the ground
  std::vector<PlaceId> final_places_;                ///< a set
};

}  // namespace

std::unique_ptr<Source> petri_source(PetriNet net, const SystemOptions& options, Budget& budget) {
  return std::make_unique<PetriSource>(std::move(net), options, budget);
}

}  // namespace causeq::net
