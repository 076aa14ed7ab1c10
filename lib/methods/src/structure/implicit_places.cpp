#include "implicit_places.hpp"

#include "causeq/reduction/invariants.hpp"

namespace causeq {

std::vector<certify::ImplicitPlace> find_implicit_places(const certify::Skeleton& skeleton, Base base, Budget& budget) {
  using enum certify::Skeleton::Arc::Type;
  Pacer pacer(budget);
  reduction::Incidence incidence;
  IdVector<net::PlaceId, bool> is_plain;
  for (const certify::Skeleton::Place& place : skeleton.places) {
    incidence.tokens.push_back(place.tokens);
    is_plain.push_back(place.is_plain);
  }
  for (const certify::Skeleton::Transition& transition : skeleton.transitions) {
    pacer.step();
    auto& [takes, puts] = incidence.transitions.emplace_back();
    for (const certify::Skeleton::Arc arc : transition.arcs) {
      if (arc.type == kTests || arc.role > 1) is_plain[arc.place] = false;
      if (arc.type != kTests) (arc.type == kTakes ? takes : puts).push_back({arc.place, arc.weight});
    }
  }
  reduction::InvariantFinder finder(std::move(incidence), budget);
  IdVector<net::PlaceId, bool> is_dropped(is_plain.size());
  std::vector<certify::ImplicitPlace> found;
  for (std::size_t i = 0; i < is_plain.size(); ++i) {
    const auto place = id_at<net::PlaceId>(i);
    if (!is_plain[place] || !skeleton.places[place].is_loose) continue;
    certify::ImplicitPlace implicit{
        place, finder.shadow(place, [&](net::PlaceId other) { return is_plain[other] && !is_dropped[other]; })};
    if (implicit.shadow.empty()) continue;
    if (base != Base::kInterleaving) {
      implicit.bound = finder.bound(place, [&](net::PlaceId other) -> bool { return is_plain[other]; });
      if (implicit.bound.empty()) continue;
    }
    is_dropped[place] = true;
    found.push_back(std::move(implicit));
  }
  return found;
}

}  // namespace causeq
