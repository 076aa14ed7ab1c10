// A marking that is changed in place, at a cost for each event that does not grow with the number of tokens.
#pragma once

#include "causeq/net/variables.hpp"

namespace causeq::net {

/// Which tokens an event takes: for each token of each input arc in turn, its position among those still there, oldest
/// first. An empty choice takes the oldest.
using Choice = std::vector<std::uint32_t>;

/// Steps to the next way in which `firing` can take its tokens, or back to the first and returns false. `count` gives
/// the tokens of a place. Tokens without slots are all alike, and a queue leaves no choice.
bool next_choice(const Net& net, FunctionRef<std::uint32_t(PlaceId)> count, const Firing& firing, Choice& choice);

/// Where the slots of each of `marked` start, as `Marking::load` numbers them.
void list_first_slots(const Net& net, std::span<const Tokens> marked, std::vector<std::uint32_t>& slots);

/// An event as it was fired, to fire it again.
struct FiredEvent {
  Firing firing;
  Choice choice;
};

/// What a marking knows of its tokens.
enum class Tracking : std::uint8_t { kCounts, kCauses };

class Marking {
 public:
  using Load = boost::container::small_vector<Flow::Ref, 2>;

  explicit Marking(Tracking tracking) : tracks_causes_(tracking == Tracking::kCauses) {}

  void start(Rules& rules, std::span<const Arc> tokens, std::vector<Value> values);
  /// Slots are numbered: two for each variable, then place by place, and in a place from the oldest token on.
  /// Without causes, `marked` may be in any order.
  void load(const Net& net, std::span<const Tokens> marked, std::span<const Value> values);
  void store(const Layout& layout, State& state);

  // Without causes, these three cost only as much as has changed since `load`.

  /// The places whose count may have changed, each with what it was.
  [[nodiscard]] std::span<const Tokens> changes() const { return changes_; }
  /// As `store`, given what was `loaded`.
  void store_changes(const Layout& layout, StateView loaded, State& state);
  /// Goes back to what was loaded.
  void rewind();
  /// Takes all tokens from `place`, by no event.
  void reset(PlaceId place);

  /// Fires an enabled event. The first event since `load` is the one that `flow` describes; later ones only pass causes
  /// on. Returns what the event carries. Changes nothing if it throws InputError.
  Flow::Ref fire(Rules& rules, const Firing& firing, const Choice& choice);

  /// The flow of all that has happened since `load`.
  [[nodiscard]] Flow flow();
  /// What the flow's unions are made of, before unused ones are dropped. Each event after the first has its own.
  [[nodiscard]] const std::vector<Load>& unions() const { return unions_; }

  [[nodiscard]] std::uint32_t count(PlaceId place) const {
    return index(place) < spots_.size() ? spots_[place].count : 0;
  }
  [[nodiscard]] std::span<const Value> values() const { return values_; }
  /// In order of place, until the next change.
  [[nodiscard]] std::span<const Tokens> marked();
  /// All marked places and some others, in any order, until the next event. Their counts mean nothing.
  [[nodiscard]] std::span<const Tokens> listed() const { return listed_; }
  /// The places that have been given a token since `load`, once for each time.
  [[nodiscard]] const std::vector<PlaceId>& arrivals() const { return arrivals_; }

  /// The slots that `firing` would depend on.
  [[nodiscard]] Load causes_of(const Net& net, const Firing& firing, const Choice& choice);

  // For a caller that numbers the slots itself, and after some events looks only at those that have changed.

  /// The places that have lost a token since `load` and the queues that have changed, once for each time. Only with
  /// causes.
  [[nodiscard]] const std::vector<PlaceId>& departures() const { return departures_; }
  /// The slots that the first event since `load` depends on, if there has been one.
  [[nodiscard]] const std::optional<Load>& first_causes() const { return depends_on_; }
  [[nodiscard]] const Load& slots_of(PlaceId place) const { return carried_[place]; }
  [[nodiscard]] Flow::Ref slot_of(UseId use) const { return uses_[use]; }
  void set_tokens(PlaceId place, std::uint32_t count, Load slots);
  void set_variable(VariableId variable, Value value, Flow::Ref last_write, Flow::Ref reads_since);
  /// Goes on as if the marking had just been loaded. No slot may still refer to the event or to a union.
  void restart_flow();

  /// For `deliver`.
  void put(PlaceId place, const Load& load);
  Load take_all(std::span<const PlaceId> places);
  static Load share(const Net& net, const Load& load, const Fork& fork, const Fork::Branch& branch);

 private:
  struct Spot {
    std::uint32_t count = 0;
    bool listed = false;
    bool changed = false;
  };
  struct Counts;

  /// The count of `place`, to be changed.
  std::uint32_t& change(PlaceId place);
  void list(PlaceId place);

  void add(PlaceId place, std::uint32_t tokens);
  Flow::Ref unite(Load refs);
  Load take_causes(const Net& net, const Firing& firing, const Choice& choice, std::array<Load, 2>& threads);
  Flow::Ref add_event(Load causes);
  void requeue(Rules& rules, const Move& move);
  void produce(Rules& rules, const Move& move, const Load& thread, Flow::Ref event);

  bool tracks_causes_;
  IdVector<PlaceId, Spot> spots_;
  std::vector<Tokens> listed_;  ///< every marked place, and some that no longer are
  std::size_t sorted_ = 0;      ///< this many of them are in order
  std::vector<Tokens> merged_;
  std::vector<PlaceId> arrivals_;
  std::vector<PlaceId> departures_;
  std::vector<Tokens> changes_;
  std::vector<Value> values_;
  std::vector<Value> loaded_values_;

  IdVector<PlaceId, Load> carried_;  ///< the slots of a place's tokens, oldest first
  IdVector<UseId, Flow::Ref> uses_;
  std::vector<Load> unions_;
  std::optional<Load> depends_on_;  ///< set by the first event
};

}  // namespace causeq::net
