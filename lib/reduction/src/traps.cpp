#include "causeq/reduction/traps.hpp"

namespace causeq::reduction {
namespace {

/// The union of all traps among the allowed places.
IdVector<net::PlaceId, bool> greatest_trap(const Dependencies& tables, FunctionRef<bool(net::PlaceId)> is_allowed,
                                           Pacer& pacer) {
  IdVector<net::PlaceId, bool> is_in;
  while (is_in.size() < tables.place_count()) is_in.push_back(is_allowed(id_at<net::PlaceId>(is_in.size())));
  std::vector<const net::Move*> doubtful;
  tables.net().for_each_move([&](const net::Move& move) { doubtful.push_back(&move); });
  while (!doubtful.empty()) {
    const net::Move& move = *doubtful.back();
    doubtful.pop_back();
    pacer.step();
    if (std::ranges::any_of(move.outputs, [&](net::Arc arc) -> bool { return is_in[arc.place]; })) continue;
    for (const net::Arc arc : move.inputs) {
      if (!is_in[arc.place]) continue;
      is_in[arc.place] = false;
      tables.for_each_supplier(
          arc.place, [&](const net::Move& supplier) { doubtful.push_back(&supplier); }, [](net::PlaceId) {});
    }
  }
  return is_in;
}

}  // namespace

std::vector<net::PlaceId> marked_trap_among(const Dependencies& tables, FunctionRef<bool(net::PlaceId)> is_allowed,
                                            Budget& budget) {
  Pacer pacer(budget);
  budget.spend(tables.place_count() + tables.net().move_count());
  const IdVector<net::PlaceId, bool> may_be_in = greatest_trap(tables, is_allowed, pacer);
  IdVector<net::PlaceId, bool> is_in(may_be_in.size());
  std::vector<net::PlaceId> trap;
  const auto include_one_of = [&](const net::Arcs& arcs) {
    const auto usable = std::ranges::find_if(arcs, [&](net::Arc arc) { return may_be_in[arc.place]; });
    if (usable == arcs.end() || std::ranges::any_of(arcs, [&](net::Arc arc) -> bool { return is_in[arc.place]; }))
      return;
    is_in[trap.emplace_back(usable->place)] = true;
  };
  include_one_of(tables.net().initial_tokens());
  for (std::size_t i = 0; i < trap.size(); ++i) {
    for (const net::MoveId taker : tables.takers[trap[i]]) {
      pacer.step();
      include_one_of(tables.move(taker).outputs);
    }
  }
  std::ranges::sort(trap);
  return trap;
}

}  // namespace causeq::reduction
