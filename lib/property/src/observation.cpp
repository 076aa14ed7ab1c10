#include "causeq/property/observation.hpp"

#include "causeq/graph/operations.hpp"
#include "causeq/net/net.hpp"

namespace causeq {

std::size_t count_in(const std::vector<EventPattern>& set, const Labels& labels, LabelId label) {
  return std::ranges::count_if(labels.actions(label), [&](LabelId action) {
    return std::ranges::any_of(set, [&](const EventPattern& pattern) { return matches(labels.text(action), pattern); });
  });
}

InvariantReader::InvariantReader(const System& system, const Invariant& invariant)
    : net_(system.net()), invariant_(invariant) {
  for (const Invariant::Place& place : invariant.places) places_.push_back(id_at<net::PlaceId>(place.number));
}

bool InvariantReader::holds(const net::Layout& layout, StateView state) {
  if (!invariant_.variables.empty()) layout.list(state, marked_, values_);
  if (!places_.empty()) values_.clear();
  for (const net::PlaceId place : places_) values_.push_back(layout.count(state, place));
  return invariant_.holds(values_);
}

bool InvariantReader::is_broken_in(const net::Layout& layout, StateView state) {
  return layout.count(state, net::kSink) == 0 && !holds(layout, state);
}

bool InvariantReader::holds(const net::Marking& marking) {
  if (places_.empty()) return invariant_.holds(marking.values());
  values_.clear();
  for (const net::PlaceId place : places_) values_.push_back(marking.count(place));
  return invariant_.holds(values_);
}

bool InvariantReader::is_changed_by(const net::Move& move) const {
  const auto is_read = [&](net::VariableId variable) {
    return std::ranges::binary_search(invariant_.variables, index(variable));
  };
  const auto is_counted = [&](net::Arc arc) { return std::ranges::count(places_, arc.place) != 0; };
  if (move.context && std::ranges::find_first_of(move.context->resets, places_) != move.context->resets.end())
    return true;
  return (move.data && std::ranges::any_of(move.data->writes, is_read)) ||
         std::ranges::any_of(move.inputs, is_counted) || std::ranges::any_of(move.outputs, is_counted);
}

std::vector<Snapshot::Binding> InvariantReader::readings() const {
  std::vector<Snapshot::Binding> result;
  result.reserve(places_.size());
  for (std::size_t i = 0; i < places_.size(); ++i)
    result.push_back({invariant_.places[i].name, std::to_string(values_[i])});
  if (invariant_.variables.empty()) return result;
  const std::vector<Snapshot::Binding> all = net_.source().describe(values_);
  for (const std::uint32_t variable : invariant_.variables) result.push_back(all[variable]);
  return result;
}

LabelSet labels_in(const std::vector<EventPattern>& set, const Labels& labels, std::size_t least) {
  LabelSet result;
  while (result.size() < labels.size()) result.push_back(count_in(set, labels, id_at<LabelId>(result.size())) >= least);
  return result;
}

std::optional<reduction::Observer> observer_for(const System& system, const Property& property) {
  using enum Property::Kind;
  if (property.kind == kDivergenceFree) return std::nullopt;
  if (property.kind == kAlways) {
    return [reader = InvariantReader(system, property.invariant)](const net::Net&, const net::Move& move) {
      return reader.is_changed_by(move);
    };
  }
  return [&property](const net::Net& net, const net::Move& move) {
    return count_in(property.events, net.labels, move.label) + count_in(property.causes, net.labels, move.label) != 0;
  };
}

}  // namespace causeq
