// An order is a member function of `Share` with its arguments. The leader sends it to all ranks, and each calls it.
#pragma once

#include <functional>
#include <tuple>

#include "members.hpp"
#include "share.hpp"

namespace causeq::ranks {

/// What traffic is counted by.
enum class Phase : std::uint8_t { kReading, kExploring, kRefining, kGathering, kTracing, kWriting, kOther };
inline constexpr std::array<std::string_view, 7> kPhaseNames{"reading", "exploring", "refining", "gathering",
                                                             "tracing", "writing",   "other"};

template <auto Method, Phase In>
struct Order {
  static constexpr auto kMethod = Method;
  static constexpr Phase kPhase = In;
};

using AllOrders = std::tuple<Order<&Share::compare_file, Phase::kOther>,         //
                             Order<&Share::keep_file, Phase::kOther>,            //
                             Order<&Share::read_aut, Phase::kReading>,           //
                             Order<&Share::write, Phase::kWriting>,              //
                             Order<&Share::open_space, Phase::kExploring>,       //
                             Order<&Share::grow, Phase::kExploring>,             //
                             Order<&Share::build_steps, Phase::kExploring>,      //
                             Order<&Share::build_histories, Phase::kExploring>,  //
                             Order<&Share::minimise, Phase::kRefining>,          //
                             Order<&Share::are_related, Phase::kRefining>,       //
                             Order<&Share::gather, Phase::kGathering>,           //
                             Order<&Share::scatter, Phase::kGathering>,          //
                             Order<&Share::trace, Phase::kTracing>,              //
                             Order<&Share::find_violation, Phase::kTracing>,     //
                             Order<&Share::forget_states, Phase::kOther>,        //
                             Order<&Share::sight, Phase::kOther>,                //
                             Order<&Share::has_diamond, Phase::kOther>,          //
                             Order<&Share::dismiss, Phase::kOther>>;

template <class Method>
struct Signature;

template <class Returned, class... Parameters>
struct Signature<Returned (Share::*)(Parameters...)> {
  using Result = Returned;
  using Arguments = std::tuple<std::remove_cvref_t<Parameters>...>;
};

template <auto Method, std::size_t Number = 0>
constexpr std::size_t order_number() {
  using Candidate = std::tuple_element_t<Number, AllOrders>;
  if constexpr (std::is_same_v<Candidate, Order<Method, Candidate::kPhase>>) {
    return Number;
  } else {
    return order_number<Method, Number + 1>();
  }
}

/// One rank's end of the line.
class Orders {
 public:
  Orders(cluster::Team& team, const Settings& settings) : team_(team), share_(team, settings) {}

  [[nodiscard]] Share& share() { return share_; }
  [[nodiscard]] cluster::Rank rank_count() const { return team_.size(); }

  /// For the leader. All ranks keep to the limit on states of `budget`.
  template <auto Method, class... Given>
  auto give(Budget& budget, const Given&... arguments) {
    constexpr std::size_t kNumber = order_number<Method>();
    const typename Signature<decltype(Method)>::Arguments converted(arguments...);
    cluster::Packer pack;
    pack(std::exchange(released_, {}), budget.limits().max_states.value_or(UINT64_MAX), kNumber);
    std::apply(pack, converted);
    std::ignore = team_.broadcast(cluster::kLeader, std::move(pack.parcel));
    return carry_out<kNumber>(budget, converted);
  }

  [[nodiscard]] Handle new_handle() { return Handle{++handles_}; }
  /// The others follow with the next order.
  void release(Handle handle) {
    share_.release(handle);
    released_.push_back(handle);
  }

  /// For the others: waits for an order, and carries it out. Its failure is the leader's business.
  void obey();

 private:
  template <std::size_t Number, class Arguments>
  auto carry_out(Budget& budget, const Arguments& arguments) {
    using Chosen = std::tuple_element_t<Number, AllOrders>;
    const auto call = [&] { return std::apply(std::bind_front(Chosen::kMethod, &share_), arguments); };
    const std::string_view phase = kPhaseNames[static_cast<std::size_t>(Chosen::kPhase)];
    if constexpr (std::is_void_v<decltype(call())>) {
      team_.together(phase, budget, call);
    } else {
      std::optional<decltype(call())> result;
      team_.together(phase, budget, [&] { result.emplace(call()); });
      return std::move(result).value();
    }
  }

  template <std::size_t Number = 0>
  void dispatch(std::size_t number, cluster::Unpacker& parts, Budget& budget);

  cluster::Team& team_;
  Share share_;
  std::uint64_t handles_ = 0;
  std::vector<Handle> released_;
};

}  // namespace causeq::ranks
