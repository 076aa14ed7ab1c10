// What methods hand to the checker. None of it is trusted, but for this: a `Move*` points into the net in question.
//
// Whatever takes ingenuity is here. Evidence that would be as large as a state graph is not stored. The checker asks an
// *advisor* for each piece as it gets there.
#pragma once

#include <boost/container/static_vector.hpp>
#include <memory>
#include <unordered_map>

#include "causeq/base/both.hpp"
#include "causeq/base/property.hpp"
#include "causeq/base/relation.hpp"
#include "causeq/graph/partition.hpp"
#include "causeq/net/marking.hpp"

namespace causeq::certify {

// ---- That some events cannot be interfered with

/// What is said to stay *quiet* until one of the events has happened.
struct Siphon {
  struct Side {
    net::ChannelId channel;
    std::uint8_t side;
  };

  std::vector<net::PlaceId> places;        ///< they gain no token
  std::vector<Side> sides;                 ///< no offer is ready there
  std::vector<net::VariableId> variables;  ///< they are not written
};

class Siphons {
 public:
  virtual ~Siphons() = default;

  /// Null if it has none. It lasts until the next call. If there is one, the net has been expanded whole.
  [[nodiscard]] virtual const Siphon* siphon(const net::Marking& marking, std::span<const net::Firing> events) = 0;
  /// Until the next call of this, each marking follows from the one before. So a siphon may leave out what an earlier
  /// one has shown to be quiet for ever.
  virtual void begin_run() = 0;
};

// ---- Reduction

/// An edge of a reduced graph: any event, then inert ones, and then messages that are dropped.
struct Run {
  std::vector<net::FiredEvent> events;
  std::vector<net::PlaceId> dropped;
};

class Reducer : public Siphons {
 public:
  /// The edges of a marking, but for termination.
  virtual void runs(std::span<const net::Tokens> marked, std::span<const net::Value> values, std::vector<Run>& out) = 0;
  /// Whether `move` is said to discard a stale message, or to commute with its rivals.
  [[nodiscard]] virtual bool is_inert_by_mail(const net::Move& move) const = 0;
};

/// What a reduction must leave as it is.
enum class Keeps : std::uint8_t {
  kOrder,      ///< the orders in which visible events can happen, and the choices between them
  kHistories,  ///< their causes too
  kEvents,     ///< and which events they are, as undoing needs
};

class Representer;

/// How to get to the graph of a side.
struct Route {
  std::unique_ptr<Reducer> reducer;          ///< without one, every state is visited
  std::size_t rows = SIZE_MAX;               ///< the states beyond the first so many are not needed
  std::shared_ptr<Representer> representer;  ///< if it has a symmetry; see representer.hpp
};

// ---- Relations between graphs

enum class PositionId : std::uint32_t {};

/// The defender wins from a set of positions if each challenge at each of them has an answer within the set. Positions
/// are numbered as they are met, and play starts at 0.
class Game {
 public:
  using Answer = boost::container::static_vector<PositionId, 2>;
  using Challenge = std::vector<Answer>;

  virtual ~Game() = default;
  [[nodiscard]] virtual std::vector<Challenge> challenges(PositionId position) = 0;
};

class Advisor {
 public:
  virtual ~Advisor() = default;

  /// With `Tracking::kCauses`, each choice of tokens is an event.
  [[nodiscard]] virtual Route route(Hand hand, Keeps keeps, net::Tracking tracking) = 0;
  /// A bisimulation of `graph`, the coarser the better. `abstraction` is not rooted, and not weak.
  [[nodiscard]] virtual Partition partition(const Graph& graph, Abstraction abstraction) = 0;
  /// Positions from which the defender wins.
  [[nodiscard]] virtual std::vector<PositionId> solve(Game& game) = 0;
  /// Past events are ranked by the colours of their actions, and then by age. Any colours are sound.
  [[nodiscard]] virtual std::uint8_t colour(std::string_view action) = 0;
};

// ---- Formulas about runs

/// A part of a net that the rest cannot influence. A move is in it if its place is.
struct Slice {
  IdVector<net::PlaceId, bool> places;
  IdVector<net::VariableId, bool> variables;

  [[nodiscard]] bool has(const net::Move& move) const {
    return index(move.place()) < places.size() && places[move.place()];
  }

  friend auto operator<=>(const Slice&, const Slice&) = default;
};

/// A graph in which no complete run is said to make any of some conjuncts false.
struct FairRuns {
  std::vector<TemporalFormula::PartId> conjuncts;
  std::optional<Slice> slice;  ///< without one, it is that of the whole net
  bool skips = false;          ///< whether threads make their unseen local moves at once
};

// ---- Shortcuts

/// Both sides, walked together along one order of their concurrent events.
struct Walk {
  using Inert = Both<std::vector<net::Firing>>;

  /// Two events that match, and the inert events after each.
  struct Edge {
    Both<net::FiredEvent> events;
    Inert inert;
    PositionId target;
  };
  struct Position {
    std::vector<std::vector<Edge>> sets;  ///< each is persistent on both sides
    bool is_anchor = false;               ///< whether all that is enabled here is followed, here or further on
  };
  struct Name {
    net::Firing transition;
    std::uint32_t name;
  };

  Both<std::vector<Name>> names;  ///< of the transitions that are matched. All others are inert
  Inert first;                    ///< these lead to position 0
  IdVector<PositionId, Position> positions;
};

/// Some tokens, with all that they lead to. Whatever they use is theirs alone, unless it is in the interface.
struct Subsystem {
  struct Interface {
    std::vector<net::PlaceId> places;        ///< messages, their queues, and places of a Petri net
    std::vector<Siphon::Side> sides;         ///< at which others may offer
    std::vector<net::VariableId> variables;  ///< a move that uses one may use no others

    [[nodiscard]] bool empty() const { return places.empty() && sides.empty() && variables.empty(); }
  };

  std::vector<net::Arc> entries;
  bool starts_at_once = false;      ///< whether the entries lead to a part of the initial marking
  std::vector<net::PlaceId> forks;  ///< each has the entries among its branches, and starts it anew
  std::vector<net::PlaceId> exits;  ///< the inputs of one outer join in which it ends
  Interface interface;
};

/// A place of a skeleton that never holds a transition back, and adds no cause.
struct ImplicitPlace {
  net::PlaceId place;
  std::vector<net::PlaceId> shadow;  ///< these together never have more tokens than it, and its takers need one
  std::vector<net::PlaceId> bound;   ///< these, with the place among them, never have two
};

/// Places of messages that no receive tells apart, and the *gathers* that take them. A gather is one row of receives,
/// or such rows in the branches of one join.
struct GatheredPlace {
  using Row = std::vector<const net::Move*>;  ///< one of the moves of each thread
  using Gather = std::vector<Row>;

  std::vector<net::PlaceId> places;  ///< rising
  std::vector<Gather> gathers;
  /// A guess that each gather takes equally many messages from each of so many senders, and the sender of each move.
  std::uint32_t sender_count = 1;
  std::unordered_map<const net::Move*, std::uint32_t> senders;
};

}  // namespace causeq::certify
