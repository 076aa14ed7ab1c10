// What the places of a net have to do with each other, as far as it has been expanded.
#pragma once

#include <unordered_map>

#include "causeq/reduction/subsystems.hpp"

namespace causeq::reduction {

struct Process {
  std::vector<net::Arc> entries;
  std::vector<net::PlaceId> places;
  std::vector<net::PlaceId> exits;
  bool is_sealed = true;  ///< whether no other thread gets to its places, but for lonely ones
};

class Links {
 public:
  /// A message, a queue, a flag or a place of a Petri net; a side of a channel; or a variable.
  enum class LinkId : std::uint32_t {};
  /// The move is null if the place only listens or watches.
  using Visit = FunctionRef<void(LinkId, const net::Move*)>;

  Links(const net::Net& whole, Budget& budget);

  /// Those that it lists; for a place of a Petri net, all its takers.
  [[nodiscard]] std::span<const net::Move* const> moves(net::PlaceId place) const { return places_[place].moves; }
  /// Where a thread can go from `place`. From the place that says that a join is pending, that is its output.
  [[nodiscard]] std::span<const net::PlaceId> successors(net::PlaceId place) const { return places_[place].successors; }
  /// The sink stands for the start.
  [[nodiscard]] std::span<const net::PlaceId> predecessors(net::PlaceId place) const {
    return places_[place].predecessors;
  }
  /// Whether a thread there has nothing to do with any other for the rest of its life.
  [[nodiscard]] bool is_lonely(net::PlaceId place) const { return places_[place].is_lonely; }
  /// How many moves it has, and at least one if it may get some.
  [[nodiscard]] std::size_t size_of(net::PlaceId place) const;

  /// Calls `visit` for each use of a link by these places and their moves, and returns the moves.
  std::vector<const net::Move*> for_each_use(std::span<const net::PlaceId> places, Visit visit);
  /// Whether threads that share it must stay together.
  [[nodiscard]] bool is_private(LinkId link) const;
  /// What makes neighbours: the queue of a message, or both sides of a channel.
  [[nodiscard]] LinkId family_of(LinkId link) const;

  /// The processes as one subsystem, without its start. Nothing if it shares what it cannot.
  [[nodiscard]] std::optional<Subsystem> subsystem_of(std::span<const Process* const> processes);

  const net::Net& net;
  Pacer pacer;
  std::size_t work = 0;  ///< how many places and moves have been looked at

 private:
  struct Place {
    std::vector<const net::Move*> moves;
    std::vector<net::PlaceId> successors;
    std::vector<net::PlaceId> predecessors;
    bool is_lonely = false;
  };
  using Counts = std::unordered_map<LinkId, std::size_t>;

  [[nodiscard]] static LinkId link_of(net::PlaceId place) { return id_at<LinkId>(index(place)); }
  [[nodiscard]] LinkId link_of(net::ChannelId channel, int side) const {
    return id_at<LinkId>(places_.size() + 2 * std::size_t{index(channel)} + static_cast<std::size_t>(side));
  }
  [[nodiscard]] LinkId link_of(net::VariableId variable) const {
    return id_at<LinkId>(first_variable_ + index(variable));
  }
  void add_flow(net::PlaceId from, net::PlaceId to);
  void find_lonely_places();
  void for_each_use(const net::Move& move, Visit visit) const;
  [[nodiscard]] bool add_interface(const Counts& counts, Subsystem& subsystem) const;

  IdVector<net::PlaceId, Place> places_;
  std::size_t first_variable_;
  IdVector<LinkId, std::size_t> uses_;
  std::vector<bool> is_private_;  ///< for each variable. The others only keep the order at an end of a queue
};

/// The positions of the processes in sets that have nothing to do with each other, and in groups within those.
struct Grouping {
  std::vector<std::size_t> component;  ///< the first process of each one's
  std::vector<std::size_t> group;
};

/// A process that shows nothing and has just one neighbour serves that one, and is in its group.
[[nodiscard]] Grouping group(std::span<const Process> processes, Links& links);

}  // namespace causeq::reduction
