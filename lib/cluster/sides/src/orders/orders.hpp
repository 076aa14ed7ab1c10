// An order is a member function of `RankServer` with its arguments. The root rank sends it to all ranks, and each calls
// it.
#pragma once

#include <functional>
#include <tuple>

#include "members.hpp"
#include "rank_server.hpp"

namespace causeq::cluster {

/// What traffic is counted by.
enum class Phase : std::uint8_t { kReading, kExploring, kRefining, kGathering, kTracing, kWriting, kOther };
inline constexpr std::array<std::string_view, 7> kPhaseNames{"reading", "exploring", "refining", "gathering",
                                                             "tracing", "writing",   "other"};

template <auto Method, Phase In>
struct Order {
  static constexpr auto kMethod = Method;
  static constexpr Phase kPhase = In;
};

using AllOrders = std::tuple<Order<&RankServer::compare_file, Phase::kOther>,         //
                             Order<&RankServer::keep_file, Phase::kOther>,            //
                             Order<&RankServer::read_aut, Phase::kReading>,           //
                             Order<&RankServer::write, Phase::kWriting>,              //
                             Order<&RankServer::open_space, Phase::kExploring>,       //
                             Order<&RankServer::grow, Phase::kExploring>,             //
                             Order<&RankServer::build_steps, Phase::kExploring>,      //
                             Order<&RankServer::build_histories, Phase::kExploring>,  //
                             Order<&RankServer::minimise, Phase::kRefining>,          //
                             Order<&RankServer::are_related, Phase::kRefining>,       //
                             Order<&RankServer::gather, Phase::kGathering>,           //
                             Order<&RankServer::scatter, Phase::kGathering>,          //
                             Order<&RankServer::trace, Phase::kTracing>,              //
                             Order<&RankServer::find_violation, Phase::kTracing>,     //
                             Order<&RankServer::forget_states, Phase::kOther>,        //
                             Order<&RankServer::fill_table, Phase::kOther>,           //
                             Order<&RankServer::has_diamond, Phase::kOther>,          //
                             Order<&RankServer::dismiss, Phase::kOther>>;

template <class Method>
struct Signature;

template <class Returned, class... Parameters>
struct Signature<Returned (RankServer::*)(Parameters...)> {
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

/// Sends orders on the root rank, and receives them on the others.
class Orders {
 public:
  Orders(Team& team, const Settings& settings) : team_(team), server_(team, settings), threshold_(settings.threshold) {}

  [[nodiscard]] RankServer& server() { return server_; }
  [[nodiscard]] Rank rank_count() const { return team_.size(); }
  [[nodiscard]] std::uint64_t threshold() const { return threshold_; }

  /// For the root rank. All ranks keep to the limit on states of `budget`.
  template <auto Method, class... Given>
  auto give(Budget& budget, const Given&... arguments) {
    constexpr std::size_t kNumber = order_number<Method>();
    const typename Signature<decltype(Method)>::Arguments converted(arguments...);
    Packer pack;
    pack(std::exchange(released_, {}), budget.limits().max_states.value_or(UINT64_MAX), kNumber);
    std::apply(pack, converted);
    std::ignore = team_.broadcast(kRootRank, std::move(pack.parcel));
    return carry_out<kNumber>(budget, converted);
  }

  [[nodiscard]] Handle new_handle() { return Handle{++handles_}; }
  /// The other ranks free it when they get the next order.
  void release(Handle handle) {
    server_.release(handle);
    released_.push_back(handle);
  }

  /// For the others: waits for an order, and carries it out. If it fails, the root rank reports that.
  void obey();

 private:
  template <std::size_t Number, class Arguments>
  auto carry_out(Budget& budget, const Arguments& arguments) {
    using Chosen = std::tuple_element_t<Number, AllOrders>;
    const auto call = [&] { return std::apply(std::bind_front(Chosen::kMethod, &server_), arguments); };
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
  void dispatch(std::size_t number, Unpacker& parts, Budget& budget);

  Team& team_;
  RankServer server_;
  std::uint64_t threshold_;
  std::uint64_t handles_ = 0;
  std::vector<Handle> released_;
};

}  // namespace causeq::cluster
