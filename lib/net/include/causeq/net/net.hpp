// The compiled form of every system: a place/transition net with variables, which grows as it is explored.
//
// For a model, a place is a thread in one local state, a message in one mailbox, or the fact that an actor has been
// created. A state is a marking, so equal threads are counted and not told apart, and the inner loop of exploration
// never sees a term. These things set the net apart from a textbook one:
//
// - A communication is two *offers* on a channel, paired when a state is expanded. Listing the pairs ahead of time
//   would take space quadratic in the number of local states.
// - *Forks* and *joins* are not events. They fire as soon as they can, as part of the event that enabled them.
// - A receive of any value has no moves of its own. Its thread listens at an *inbox*, which is a set of places of
//   messages, and gets *receptions* for one message at a time, when that is pending.
// - Messages may stand in a queue; see queues.hpp.
// - A move from a Petri net may have a *context*: read, inhibitor and reset arcs, and capacities.
// - Each token has slots that carry causes; see flow.hpp.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cassert>
#include <deque>
#include <memory>
#include <optional>

#include "causeq/base/function_ref.hpp"
#include "causeq/base/per_thread.hpp"
#include "causeq/data/store.hpp"
#include "causeq/net/memo.hpp"
#include "causeq/net/places.hpp"
#include "causeq/net/queues.hpp"
#include "causeq/net/system.hpp"

namespace causeq::net {

class Net;
class Diagram;
struct DataDiagram;

/// Where an event is written.
struct Site {
  std::uint32_t source = 0;  ///< the file of a model, or the number of a transition
  std::uint32_t line = 0;
  std::string event;  ///< without arguments, such as `a`, `!M`, `?M` or `create`

  friend auto operator<=>(const Site&, const Site&) = default;
};

/// Where a net comes from. It fills in places on demand, and says what they stand for.
class Source {
 public:
  virtual ~Source() = default;

  /// Whether each move follows the whole move before it. The label of such a move may be a step.
  [[nodiscard]] virtual bool moves_in_steps() const { return false; }
  /// The graph that the net is made from, if any.
  [[nodiscard]] virtual const Graph* stored_graph() const { return nullptr; }
  [[nodiscard]] virtual bool is_petri_net() const { return false; }
  /// What gives moves a context, such as `the reset arcs of x.pnml`. Empty if none has one.
  [[nodiscard]] virtual std::string_view context_in_use() const { return {}; }
  /// Whether termination depends on the marking as a whole. The endings of places are then only a necessary condition.
  [[nodiscard]] virtual bool has_final_markings() const { return false; }

  /// Whether it is worth expanding the first places before anything is explored.
  [[nodiscard]] virtual bool expands_ahead() const { return !moves_in_steps(); }

  /// Declares the variables, and returns the initial tokens.
  virtual std::vector<Arc> start(Net& net, Budget& budget) = 0;
  virtual Outgoing outgoing(Net& net, PlaceId place, std::span<const Value> values, Budget& budget) = 0;
  /// The moves that take `message`, which is in one of the inboxes of `place`. It is their second input.
  virtual std::vector<Move> receptions(Net& net, PlaceId place, std::span<const Value> values, PlaceId message,
                                       Budget& budget);
  virtual Fork fork(Net& net, PlaceId place, Budget& budget);
  virtual PlaceId overflow(Net& net, PlaceId fork);

  // These may be called from several threads at once. Those with a `trail` serve the `Memo`: they note there each
  // variable that they read, and depend on nothing else.

  [[nodiscard]] virtual bool holds(GuardId guard, std::span<const Value> values, data::Trail& trail) const;
  [[nodiscard]] virtual std::vector<Assignment> assignments(const Firing& firing, std::span<const Value> values,
                                                            data::Trail& trail) const;
  [[nodiscard]] virtual std::vector<VariableId> variables_of(GuardId guard) const;
  [[nodiscard]] virtual bool is_final(std::span<const Tokens> marked) const;

  /// See diagram.hpp. By default, all that has to do with variables stays fixed.
  virtual void draw(const Net& net, DataDiagram& data, Diagram& diagram) const;
  /// A guess at the place that tells some ids apart. Its one note says how to write that otherwise.
  [[nodiscard]] virtual std::optional<Diagnostic> asymmetry(Budget&) const { return std::nullopt; }

  [[nodiscard]] virtual EventDescription describe(const Net& net, const Firing& firing) const = 0;
  [[nodiscard]] virtual std::vector<Site> sites_of(const Move&) const { return {}; }
  /// Adds the tokens of one place to `snapshot`.
  virtual void add_to(Snapshot& snapshot, Tokens tokens, std::span<const Value> values, Budget& budget) = 0;
  [[nodiscard]] virtual std::vector<Binding> describe(std::span<const Value> values) const;
  [[nodiscard]] virtual Binding describe(VariableId variable, Value value) const;
  /// The parts of the variable that have new values.
  [[nodiscard]] virtual std::vector<Binding> describe_change(VariableId variable, Value before, Value after) const;
  [[nodiscard]] virtual Letter letter(PlaceId message) const;
  /// Whether each thread of a token on `place` has ended, or is an actor at the start of its body that offers only
  /// receives. The system must have been made with `ActorWatch::idle`.
  [[nodiscard]] virtual bool is_idle(PlaceId place, std::span<const Value> values, Budget& budget);
  /// Of a Petri net, for each place by its id. Those that the file does not have get empty names.
  [[nodiscard]] virtual std::vector<std::string> place_names() const { return {}; }
  /// What it means that tokens pile up in `places`.
  [[nodiscard]] virtual Surplus describe_growth(const Net& net, std::span<const PlaceId> places) const = 0;
};

class Net {
 public:
  /// Expands the first places, up to `tuning::kArcsExpandedAtStart`, to choose a layout that suits them.
  Net(std::unique_ptr<Source> source, Budget& budget);

  /// Expands places, with their receptions, until all are, or until it has built `effort` arcs and slots in all.
  /// Returns whether all are. The result then covers every reachable marking, and perhaps more.
  bool expand_all(std::size_t effort, Budget& budget);

  [[nodiscard]] bool is_fully_expanded() const { return expanded_places_ == places_.size() && unpaired_.empty(); }

  [[nodiscard]] const Place& operator[](PlaceId place) const {
    assert(index(place) < places_.size());
    return places_[place];
  }
  [[nodiscard]] std::size_t place_count() const { return places_.size(); }
  [[nodiscard]] std::size_t move_count() const { return move_count_; }
  [[nodiscard]] const Source& source() const { return *source_; }
  [[nodiscard]] Source& source() { return *source_; }
  /// That of the calling thread.
  [[nodiscard]] Memo& memo() const { return memos_.local(*this); }
  /// The layout of `initial` and of the states of a `System`. A search may pack its own more tightly.
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const State& initial() const { return initial_; }
  /// What the initial state is made from, before any fork has fired.
  [[nodiscard]] const Arcs& initial_tokens() const { return initial_tokens_; }

  /// Whether `move` is among the moves of its place while the variables have `values`.
  [[nodiscard]] bool lists(const Move& move, std::span<const Value> values) const {
    return move.variant == kNo<VariantId> || move.variant == find_variant(move.place(), values);
  }
  /// The values of the selectors of its place.
  [[nodiscard]] std::span<const Value> valuation(VariantId variant) const { return variant_keys_[variant].subspan(1); }
  [[nodiscard]] const Inbox& operator[](InboxId inbox) const { return inboxes_[inbox]; }
  [[nodiscard]] bool has_queues() const { return has_queues_; }
  [[nodiscard]] bool has_contexts() const { return !source_->context_in_use().empty(); }
  /// The receptions of a thread without selectors: none if it does not listen for `message`, and nothing if they have
  /// not been built.
  [[nodiscard]] std::optional<std::span<const Move>> known_receptions(PlaceId place, PlaceId message) const;
  /// Whether `move` may take its message from the queue whose count is `order`. A reception that has not been built is
  /// taken to be there.
  [[nodiscard]] bool is_next(const Move& move, std::uint32_t order) const {
    return queues_.front(order) == move.dequeues || (may_select && looks_past(move, order));
  }
  [[nodiscard]] const Queues& queues() const { return queues_; }

  /// Calls `visit` on every move known so far.
  void for_each_move(FunctionRef<void(const Move&)> visit) const;

  /// For the source.
  PlaceId add_place(Role role, std::uint32_t slots, bool in_region = false);
  /// Before any move is made that takes tokens from `place` or puts some there.
  void put_in_context(PlaceId place) { places_[place].in_context = true; }
  void pool(PlaceId place) { places_[place].is_pool = true; }
  PlaceId add_queue(bool is_selective);
  PlaceId add_message(PlaceId queue, std::uint32_t slots = 1);
  InboxId add_inbox(PlaceId queue);
  /// Before any move sends `message`, or else before any thread listens at `inbox`.
  void add_to_inbox(InboxId inbox, PlaceId message);
  JoinId add_join(Join join);
  void add_to_region(RegionId region, PlaceId place);

  Labels labels;
  std::shared_ptr<Lineages> lineages = std::make_shared<Lineages>();  ///< a subnet shares them
  std::vector<data::Variable> variables;
  std::shared_ptr<data::Store> store;  ///< of the values of the variables, if there are any
  IdVector<JoinId, Join> joins;
  IdVector<RegionId, std::vector<PlaceId>> regions;
  std::size_t channel_count = 0;
  bool spawns = false;      ///< whether a branch of a fork may start threads that its join does not wait for
  bool may_select = false;  ///< whether it may come to have a receive from a selective queue
  std::size_t breadth = 0;  ///< about how many threads there may be at once

 private:
  friend class Rules;
  enum class ReceptionId : std::uint32_t {};

  struct Listener {
    PlaceId place;
    VariantId variant;
  };

  /// How far `expand_all` has got with an inbox: the first listeners have their receptions of the first messages.
  struct Pairing {
    std::vector<Listener> listeners;
    std::size_t paired_listeners = 0;
    std::size_t paired_messages = 0;
    bool is_due = false;
  };

  // net.cpp
  void expand(PlaceId place, Budget& budget);
  void adopt(std::vector<Move>& moves, PlaceId place, VariantId variant);
  [[nodiscard]] PlaceId only_queue_of(const Outgoing& outgoing) const;
  [[nodiscard]] boost::container::small_vector<Value, 4> variant_key(PlaceId place,
                                                                     std::span<const Value> values) const;
  [[nodiscard]] VariantId find_variant(PlaceId place, std::span<const Value> values) const;
  VariantId add_variant(PlaceId place, std::span<const Value> values, Budget& budget);
  bool add_all_variants(PlaceId place, std::size_t effort, Budget& budget);

  // receptions.cpp
  void listen(Listener listener, std::vector<InboxId>& inboxes);
  void make_due(InboxId inbox);
  [[nodiscard]] ReceptionId find_receptions(Listener listener, PlaceId message) const;
  [[nodiscard]] bool looks_past(const Move& move, std::uint32_t order) const;
  ReceptionId add_receptions(Listener listener, PlaceId message, Budget& budget);
  bool add_all_receptions(InboxId inbox, std::size_t effort, Budget& budget);

  std::unique_ptr<Source> source_;
  PerThread<Memo> memos_;
  IdVector<PlaceId, Place> places_;
  Interner<VariantId, Value> variant_keys_;
  IdVector<VariantId, Outgoing> variants_;
  IdVector<InboxId, Inbox> inboxes_;
  IdVector<InboxId, Pairing> pairings_;
  std::deque<InboxId> unpaired_;
  Interner<ReceptionId, std::uint32_t> reception_keys_;
  IdVector<ReceptionId, std::vector<Move>> receptions_;
  Queues queues_;
  bool has_queues_ = false;
  std::size_t expanded_places_ = 0;
  std::size_t move_count_ = 0;
  std::size_t effort_ = 0;  ///< how many arcs and slots have been built
  Arcs initial_tokens_;
  std::vector<Value> initial_values_;
  Layout layout_;
  State initial_;
};

/// Thrown when the net would have to grow while other threads read it.
struct NeedsExclusiveAccess : std::exception {};

/// One thread's access to a net, which expands places as they are asked for. Growth moves `Place`s, but never moves
/// a `Move` or a `Fork`.
class Rules {
 public:
  Rules(Net& net, Access access, Budget& budget) : net_(net), access_(access), budget_(budget) {}

  [[nodiscard]] const Net& net() const { return net_; }
  [[nodiscard]] Budget& budget() const { return budget_; }

  const Place& expanded(PlaceId place) {
    if (!net_[place].expanded) growing().expand(place, budget_);
    return net_[place];
  }

  /// What a place lists. It stays valid as the net grows.
  struct Listing {
    std::span<const Move> moves;
    std::span<const InboxId> inboxes;
  };

  /// What `place` lists while the variables have `values`.
  Listing listing(PlaceId place, std::span<const Value> values) {
    const Outgoing& fixed = expanded(place).outgoing;
    const Outgoing& outgoing = fixed.selectors.empty() ? fixed : variant(place, values);
    return {outgoing.moves, outgoing.inboxes};
  }

  /// The moves by which `place` takes `message`, which is in an inbox of its listing.
  std::span<const Move> receptions(PlaceId place, std::span<const Value> values, PlaceId message);

  /// The count of the queue of `move` after it, given the count before.
  std::uint32_t requeued(const Move& move, std::uint32_t order);
  /// The count of a queue that has `messages`.
  std::uint32_t order_of(std::span<const PlaceId> messages);

  PlaceId overflow(PlaceId fork);

 private:
  Net& growing();
  const Outgoing& variant(PlaceId place, std::span<const Value> values);

  Net& net_;
  Access access_;
  Budget& budget_;
};

/// The place that says that the join behind `input` is pending. A wide join is a tree, and that is an input of its
/// root.
[[nodiscard]] PlaceId pending_place(const Net& net, PlaceId input);

/// The variables of `net` for a layout: those that nothing writes have no room for another value.
[[nodiscard]] std::vector<data::Variable> stored_variables(const Net& net);

}  // namespace causeq::net
