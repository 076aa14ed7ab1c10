// What a net is made of: places, and the moves, forks and joins between them. net.hpp gives the whole picture.
#pragma once

#include <algorithm>
#include <array>
#include <boost/container/small_vector.hpp>
#include <boost/container/static_vector.hpp>
#include <cassert>
#include <memory>
#include <optional>

#include "causeq/graph/labels.hpp"
#include "causeq/net/layout.hpp"
#include "causeq/net/lineage.hpp"

namespace causeq::net {

using data::VariableId;

enum class ChannelId : std::uint32_t {};
enum class MoveId : std::uint32_t {};
enum class InboxId : std::uint32_t {};
/// A thread with values for the variables that the arguments of its moves read.
enum class VariantId : std::uint32_t {};
enum class JoinId : std::uint32_t {};
enum class RegionId : std::uint32_t {};
/// A part of a term inside `block`, `hide`, `rename` or one side of `|||`.
enum class ScopeId : std::uint32_t {};
/// These three are numbered by the net's source, which alone knows what they stand for.
enum class GuardId : std::uint32_t {};
enum class UpdateId : std::uint32_t {};
enum class NoteId : std::uint32_t {};

/// The guard that always holds.
inline constexpr GuardId kTrue{0};
/// Marked, alone, after termination.
inline constexpr PlaceId kSink{0};

struct Arc {
  PlaceId place;
  std::uint32_t weight = 1;

  friend bool operator==(const Arc&, const Arc&) = default;
};
using Arcs = boost::container::small_vector<Arc, 2>;

/// The causes of a move that involves only a part of its thread.
struct Wiring {
  Causes depends_on;
  std::vector<Causes> targets;  ///< for the slots of the first output
};

/// Which threads of a token with several make a move, and what becomes of the others. See threads.hpp.
struct Threading {
  static constexpr std::uint32_t kNoHeir = UINT32_MAX;

  Causes owners;
  std::vector<std::uint32_t> heirs;  ///< for each slot that is left as it is, its slot in the first output
};

/// A new value for a variable that mirrors the state of an actor. No move reads it, and no cause flows through it.
struct Mirroring {
  VariableId variable;
  Value value;
  /// What it may hold before, unless another thread runs the same actor. Anything, if there is none.
  boost::container::static_vector<Value, 2> expected;
};

/// What a move has to do with variables.
struct Data {
  GuardId guard = kTrue;
  std::vector<UpdateId> updates;
  std::vector<VariableId> reads;  ///< in the guard, the arguments and the right-hand sides
  std::vector<VariableId> writes;
  std::optional<Diagnostic> fault;  ///< if set, the move is an error as soon as its guard holds
  std::vector<Mirroring> mirrorings;
};

/// What a transition of a Petri net asks of places and does to them, beyond taking and putting tokens. No causes flow
/// along these.
struct Context {
  static constexpr std::uint32_t kAny = UINT32_MAX;

  /// The tokens that a place must have before the move.
  struct Bound {
    PlaceId place;
    std::uint32_t least = 0;
    std::uint32_t most = kAny;
  };

  std::vector<Bound> bounds;
  std::vector<PlaceId> resets;  ///< emptied after the inputs are taken, and before the outputs are put

  /// Whether further tokens on `place` could disable the move, or be lost by it.
  [[nodiscard]] bool limits(PlaceId place) const {
    const auto caps = [&](Bound bound) { return bound.place == place && bound.most != kAny; };
    return std::ranges::any_of(bounds, caps) || std::ranges::count(resets, place) != 0;
  }
};

/// A transition, or half of one if it has a channel.
struct Move {
  LabelId label = kTau;  ///< for an offer, that of the communication
  ChannelId channel = kNo<ChannelId>;
  std::uint8_t side = 0;        ///< an offer needs a partner on the other side
  ScopeId via = kNo<ScopeId>;   ///< the inner scope that the offer has left; it has met its partners in there
  PlaceId flag = kNo<PlaceId>;  ///< for `create`: the place that says that the actor exists
  bool sets_flag = false;       ///< whether the move needs the flag unmarked, rather than marked
  NoteId note{};
  NamingId naming = kNo<NamingId>;  ///< none if `note` and its tokens tell its events apart

  Arcs inputs;  ///< the first is the place that lists this move
  Arcs outputs;
  std::shared_ptr<const Data> data;            ///< none if it has nothing to do with variables
  std::shared_ptr<const Wiring> wiring;        ///< none if it depends on all its inputs and causes all its outputs
  std::shared_ptr<const Context> context;      ///< none if its inputs and outputs say it all
  std::shared_ptr<const Threading> threading;  ///< none if its token is one thread

  // Given by the net.
  MoveId id{};
  VariantId variant = kNo<VariantId>;
  PlaceId enqueues = kNo<PlaceId>;  ///< the output that goes to the back of a queue
  PlaceId dequeues = kNo<PlaceId>;  ///< the input that must be next in one

  [[nodiscard]] PlaceId queued() const { return enqueues != kNo<PlaceId> ? enqueues : dequeues; }

  [[nodiscard]] PlaceId place() const { return inputs.front().place; }
  [[nodiscard]] const Diagnostic* fault() const { return data && data->fault ? &*data->fault : nullptr; }
  [[nodiscard]] bool is_offer() const { return channel != kNo<ChannelId>; }
};

/// Whether two offers on opposite sides of a channel meet there.
[[nodiscard]] inline bool meet(const Move& a, const Move& b) { return a.via == kNo<ScopeId> || a.via != b.via; }

/// An event: one move, or two offers.
struct Firing {
  std::array<const Move*, 2> both;

  [[nodiscard]] std::span<const Move* const> moves() const { return {both.data(), both[1] == nullptr ? 1U : 2U}; }
  [[nodiscard]] LabelId label() const { return both[0]->label; }

  friend bool operator==(const Firing&, const Firing&) = default;
};

/// The event of two offers that meet.
[[nodiscard]] inline Firing communication(const Move& offer, const Move& partner) {
  assert(offer.channel == partner.channel && offer.side != partner.side);
  return offer.side == 0 ? Firing{{&offer, &partner}} : Firing{{&partner, &offer}};
}

struct Fork {
  struct Branch {
    PlaceId place;
    std::uint32_t first_slot = 0;  ///< where its slots start among the fork's; a fork with one slot gives it to all
  };

  std::vector<Branch> branches;
  NamingId naming = kNo<NamingId>;  ///< if the fork starts a term, rather than splitting a running one

  /// Two live instances of one join or scope must not mix their tokens. While a place of `region` is marked, the
  /// token goes to `overflow` instead: the same fork into a fresh copy of the region.
  RegionId region = kNo<RegionId>;
  PlaceId overflow = kNo<PlaceId>;
};

struct Join {
  std::vector<PlaceId> inputs;
  PlaceId output;
};

enum class Role : std::uint8_t {
  kThread,   ///< lists moves, and must be able to end before the system terminates
  kToken,    ///< a place of a Petri net or a state of a graph; lists moves
  kMessage,  ///< a token for each pending copy
  kQueue,    ///< its count is the number of a sequence of messages; see queues.hpp
  kFlag,     ///< marked for ever once its actor is created
  kJoin,     ///< waits for the other inputs of its join
  kFork,     ///< never keeps a token
};

/// What a place that lists moves can do.
struct Outgoing {
  std::vector<Move> moves;
  std::vector<InboxId> inboxes;  ///< sorted
  std::vector<GuardId> endings;  ///< the thread can terminate if one of these holds
  /// The variables that the arguments of its moves read. If there are any, each valuation has moves of its own.
  std::vector<VariableId> selectors;
  /// Given by the net: the queue that all its moves and receptions take from, if there is one.
  PlaceId only_queue = kNo<PlaceId>;
};

/// What the tokens of a place of messages stand for, in the numbers of their model.
struct Letter {
  Value address;
  std::uint32_t name;
  std::vector<Value> arguments;

  friend auto operator<=>(const Letter&, const Letter&) = default;
};

struct Inbox {
  PlaceId queue = kNo<PlaceId>;  ///< if all its messages, known or not, stand in that one
  std::vector<PlaceId> messages;
};

struct Place {
  Role role = Role::kToken;
  bool expanded = false;
  bool in_region = false;   ///< an equal thread might be in a copy of the region rather than here
  bool in_context = false;  ///< the `Context` of some move names it
  bool is_pool = false;     ///< an event takes all its tokens or none, unless the marking has a fault

  std::uint32_t slots = 1;  ///< of each token
  JoinId join = kNo<JoinId>;
  PlaceId queue = kNo<PlaceId>;  ///< of a message
  bool is_selective = false;     ///< of a queue
  std::vector<InboxId> inboxes;  ///< of a message
  boost::container::small_vector<RegionId, 2> regions;
  std::unique_ptr<Fork> fork;
  Outgoing outgoing;

  [[nodiscard]] bool lists_moves() const { return role <= Role::kToken; }
  /// Whether it says that a join is pending, rather than that a branch has ended.
  [[nodiscard]] bool is_pending() const { return role == Role::kJoin && slots == 0; }
};

}  // namespace causeq::net
