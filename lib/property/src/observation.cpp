#include "causeq/property/observation.hpp"

namespace causeq {

bool InvariantReader::holds(const net::Layout& layout, StateView state) {
  lookout_.look_at(layout, state);
  return lookout_.holds(invariant_);
}

std::optional<bool> InvariantReader::value_in(const StateSpace& space, StateId state) {
  if (space.system().stored_graph() != nullptr) {
    lookout_.look_at(state);
    return lookout_.holds(invariant_);
  }
  if (space.layout().count(space.state(state), net::kSink) != 0) return std::nullopt;
  return holds(space.layout(), space.state(state));
}

bool InvariantReader::is_broken_in(const net::Layout& layout, StateView state) {
  return layout.count(state, net::kSink) == 0 && !holds(layout, state);
}

bool InvariantReader::holds(const net::Marking& marking) {
  assert(invariant_.looks == Looks::kAtValues);
  counts_.clear();
  for (const Invariant::Place& place : invariant_.places) counts_.push_back(marking.count(net::PlaceId{place.number}));
  return invariant_.holds(counts_.empty() ? marking.values() : counts_, nullptr);
}

bool InvariantReader::is_changed_by(const net::Move& move) const {
  const auto is_counted = [&](net::PlaceId place) {
    return std::ranges::count(invariant_.places, index(place), &Invariant::Place::number) != 0;
  };
  bool writes = false;
  net::for_each_change(move, [&](net::VariableId variable) {
    writes = writes || std::ranges::binary_search(invariant_.variables, index(variable));
  });
  return writes || invariant_.looks == Looks::kAtThreads ||
         (invariant_.looks == Looks::kAtMail && moves_mail(net_, move)) ||
         (move.context && std::ranges::any_of(move.context->resets, is_counted)) ||
         std::ranges::any_of(move.inputs, is_counted, &net::Arc::place) ||
         std::ranges::any_of(move.outputs, is_counted, &net::Arc::place);
}

LabelSet labels_in(const std::vector<EventPattern>& set, const Labels& labels, std::size_t least) {
  LabelSet result;
  while (result.size() < labels.size()) result.push_back(count_in(set, labels, id_at<LabelId>(result.size())) >= least);
  return result;
}

std::optional<reduction::Observer> observer_for(const System& system, const Property& property) {
  using enum Property::Kind;
  if (property.kind == kDivergenceFree) return std::nullopt;
  // Reduction keeps the states without an event as they are, but for mirrors, whose changes need not commute.
  if (property.kind == kEnds)
    return [](const net::Net&, const net::Move& move) { return move.data && !move.data->mirrorings.empty(); };
  if (property.has_condition()) {
    return [reader = InvariantReader(system, property.invariant)](const net::Net&, const net::Move& move) {
      return reader.is_changed_by(move);
    };
  }
  return [&property](const net::Net& net, const net::Move& move) {
    return count_in(property.events, net.labels, move.label) + count_in(property.causes, net.labels, move.label) != 0;
  };
}

}  // namespace causeq
