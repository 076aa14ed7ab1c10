#include "orders.hpp"

namespace causeq::cluster {

template <std::size_t Number>
void Orders::dispatch(std::size_t number, Unpacker& parts, Budget& budget) {
  if constexpr (Number < std::tuple_size_v<AllOrders>) {
    if (number != Number) return dispatch<Number + 1>(number, parts, budget);
    typename Signature<std::remove_const_t<decltype(std::tuple_element_t<Number, AllOrders>::kMethod)>>::Arguments
        arguments;
    std::apply(parts, arguments);
    carry_out<Number>(budget, arguments);
  }
}

void Orders::obey() {
  const Parcel order = team_.broadcast(kRootRank, Parcel());
  Unpacker parts(order);
  for (const Handle handle : parts.next<std::vector<Handle>>()) server_.release(handle);
  const auto number_of_states = parts.next<std::uint64_t>();
  const auto number = parts.next<std::size_t>();
  // The last order must get through, though this rank may be over its limit.
  Limits limits =
      number == order_number<&RankServer::dismiss>() ? Limits{.max_memory = UINT64_MAX} : server_.budget().limits();
  if (number_of_states != UINT64_MAX) limits.max_states = number_of_states;
  Budget budget(limits);
  try {
    dispatch(number, parts, budget);
  } catch (const std::runtime_error&) {
    return;
  } catch (const InternalError&) {
    return;
  }
}

void serve(Team& team, const Settings& settings) {
  Orders orders(team, settings);
  while (!orders.server().is_dismissed()) orders.obey();
}

}  // namespace causeq::cluster
