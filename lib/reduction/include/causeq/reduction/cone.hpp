// Which moves of a net can influence which.
#pragma once

#include <unordered_set>

#include "causeq/reduction/dependencies.hpp"

namespace causeq::reduction {

/// The cone of influence of some visible actions, while all other visible actions are blocked.
///
/// It is the least set of moves that holds those with these actions and, with each move, every silent one that supplies
/// its tokens, takes them, is its partner or races with it. A silent event outside it commutes with every event inside,
/// and neither enables nor causes one. So no formula about these actions can tell whether it has happened. That
/// leaves out termination, which any thread and any variable that a thread watches can bear on.
///
/// Building it takes time linear in its size.
class Cone {
 public:
  enum class Kind : std::uint8_t {
    kInfluence,
    kSupply,  ///< without the moves that only take tokens. It then says only what is enough for the actions to happen
  };

  /// `tables` must outlive the cone.
  Cone(const Dependencies& tables, std::span<const LabelId> actions, Kind kind, Budget& budget);

  /// A move of a copy of a region that is newer than the tables always counts.
  [[nodiscard]] bool contains(const net::Move& move) const {
    return !tables_->covers(move) || moves_.contains(move.id);
  }

 private:
  const Dependencies* tables_;
  std::unordered_set<net::MoveId> moves_;
};

/// Up to `count` visible actions, from those of `moves` outwards. The search stops at places where many threads meet.
[[nodiscard]] std::vector<LabelId> nearby_actions(const Dependencies& tables, std::span<const net::Move* const> moves,
                                                  std::size_t count, Budget& budget);

}  // namespace causeq::reduction
