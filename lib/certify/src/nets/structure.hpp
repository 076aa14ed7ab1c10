// A whole net, read backwards: who takes from each place and who puts there, and who uses each variable and channel.
#pragma once

#include "causeq/certify/claim.hpp"
#include "causeq/net/token_game.hpp"

namespace causeq::certify {

using net::Firing;
using net::Move;
using net::PlaceId;
using net::VariableId;

using Moves = std::vector<const Move*>;

/// A fork may later get a copy of its region. That copy behaves as the original does, and is not listed.
class Structure {
 public:
  struct OfPlace {
    Moves takers;
    Moves senders;                     ///< for a queue, all that send to it or receive from it
    Moves askers;                      ///< whether this flag is marked
    std::vector<PlaceId> forks;        ///< that have it for a branch, or overflow into it
    std::vector<net::JoinId> joins;    ///< that have it for their output
    std::uint64_t initial_tokens = 0;  ///< before any fork has fired
  };
  struct OfVariable {
    Moves readers;
    Moves writers;
    std::vector<PlaceId> watchers;  ///< the threads whose moves or whose termination it decides
  };

  enum class Extent : std::uint8_t { kWhole, kSoFar };

  /// Throws Rejected if it is to be of the whole net, and that is not fully expanded.
  Structure(const net::Net& net, Meter& meter, Extent extent = Extent::kWhole);

  [[nodiscard]] bool is_current() const { return places_.size() == net_.place_count(); }
  /// Whether some fork has overflowed.
  [[nodiscard]] bool has_copies() const { return has_copies_; }

  [[nodiscard]] const OfPlace& operator[](PlaceId place) const { return places_.at(index(place)); }
  [[nodiscard]] const OfVariable& operator[](VariableId variable) const { return variables_.at(index(variable)); }
  [[nodiscard]] const Moves& offers(net::ChannelId channel, int side) const {
    return offers_.at(2 * std::size_t{index(channel)} + static_cast<std::size_t>(side));
  }
  [[nodiscard]] const Moves& partners(const Move& offer) const { return offers(offer.channel, 1 - offer.side); }

  /// Whether all the branches of `fork` always start with the same causes.
  [[nodiscard]] bool starts_together(PlaceId fork) const;

  /// Whether these forks together fire at most once in a run.
  [[nodiscard]] bool fire_at_most_once(std::span<const PlaceId> forks, Meter& meter) const;

  /// Calls `visit` on each move that races with `move`: one of the two writes a variable that the other uses.
  void for_each_racer(const Move& move, FunctionRef<void(const Move&)> visit) const;

 private:
  const net::Net& net_;
  IdVector<PlaceId, OfPlace> places_;
  IdVector<VariableId, OfVariable> variables_;
  std::vector<Moves> offers_;
  bool has_copies_ = false;
};

/// Whether `move` has all that it needs but a partner.
[[nodiscard]] bool is_ready(const net::Net& net, const net::Marking& marking, const Move& move);
/// Whether `firing` is an event at all, and can happen. Throws InputError if that is a fault.
[[nodiscard]] bool is_enabled(const net::Net& net, const net::Marking& marking, const Firing& firing);

/// A number that no other transition of the net has.
[[nodiscard]] inline std::uint64_t number_of(const Firing& firing) {
  return std::uint64_t{index(firing.both[0]->id)} << 32 |
         index(firing.both[1] == nullptr ? kNo<net::MoveId> : firing.both[1]->id);
}

/// Equal just for the same transition with the same choice of tokens.
[[nodiscard]] inline std::pair<std::uint64_t, net::Choice> key_of(const Firing& firing, net::Choice choice) {
  while (!choice.empty() && choice.back() == 0) choice.pop_back();
  return {number_of(firing), std::move(choice)};
}

}  // namespace causeq::certify
