// Which moves can enable, disable or race with which, as far as the structure of a fully expanded net tells.
#pragma once

#include "causeq/certify/evidence.hpp"
#include "causeq/net/variables.hpp"

namespace causeq::reduction {

/// Something that can happen: a move, an offer being ready whether or not it has a partner, a fork or a join.
enum class HappeningId : std::uint32_t {};

/// Something that can stay *quiet*: a place gains no token, no offer is ready on a side of a channel, or none of the
/// variables of a guard is written.
enum class WatchId : std::uint32_t {};

/// Compressed rows, filled from pairs.
template <Id Value>
class Rows {
 public:
  void add(std::size_t row, Value value) { pairs_.emplace_back(static_cast<std::uint32_t>(row), value); }

  void seal(std::size_t rows) {
    starts_.assign(rows + 2, 0);
    for (const auto& pair : pairs_) ++starts_[pair.first + 2];
    for (std::size_t i = 2; i < starts_.size(); ++i) starts_[i] += starts_[i - 1];
    values_.resize(pairs_.size());
    for (const auto& pair : std::exchange(pairs_, {})) values_[starts_[pair.first + 1]++] = pair.second;
  }

  template <Id Key>
  [[nodiscard]] std::span<const Value> operator[](Key key) const {
    assert(index(key) + std::size_t{2} < starts_.size());
    return {values_.data() + starts_[index(key)], values_.data() + starts_[index(key) + 1]};
  }

 private:
  std::vector<std::pair<std::uint32_t, Value>> pairs_;
  std::vector<std::size_t> starts_;
  std::vector<Value> values_;
};

/// Expands `net` with an effort that grows with its number of threads, and with the number of `states` that have been
/// explored. Returns whether it is then complete and no move has a context, so that the tables show all dependencies.
bool expand_net(net::Net& net, std::size_t states, Budget& budget);

/// Whether `net` has so many threads that one state could be too costly without the dynamic confluence test: each of n
/// threads would start an edge to a state of n words.
[[nodiscard]] bool is_too_broad_for_all_orders(net::Net& net, Budget& budget);

class Dependencies {
 public:
  enum class Kind : std::uint8_t { kMove, kReadiness, kFork, kJoin };
  struct Happening {
    Kind kind;
    std::uint32_t number;  ///< of the move, the fork's place or the join
  };

  /// `net` must be fully expanded. It may grow later, by copies of regions; the tables do not cover those.
  /// They leave out contexts, which only `Persistence` allows for.
  Dependencies(const net::Net& net, Budget& budget);

  [[nodiscard]] const net::Net& net() const { return net_; }
  [[nodiscard]] bool covers(net::PlaceId place) const { return index(place) < places_; }
  [[nodiscard]] bool covers(const net::Move& move) const { return index(move.id) < moves_.size(); }
  /// The moves with this label, of those that the tables cover.
  [[nodiscard]] std::span<const net::MoveId> labelled(LabelId label) const {
    return index(label) < label_count_ ? labelled_[label] : std::span<const net::MoveId>{};
  }
  [[nodiscard]] std::size_t place_count() const { return places_; }
  [[nodiscard]] std::size_t watch_count() const { return watches_; }
  [[nodiscard]] std::size_t happening_count() const { return 2 * moves_.size() + places_ + joins_; }

  [[nodiscard]] static HappeningId firing_of(const net::Move& move) { return id_at<HappeningId>(index(move.id)); }
  [[nodiscard]] HappeningId readiness_of(const net::Move& move) const {
    return id_at<HappeningId>(moves_.size() + index(move.id));
  }
  [[nodiscard]] Happening operator[](HappeningId id) const {
    const auto moves = static_cast<std::uint32_t>(moves_.size());
    if (index(id) < moves) return {Kind::kMove, index(id)};
    if (index(id) < 2 * moves) return {Kind::kReadiness, index(id) - moves};
    const std::uint32_t rest = index(id) - 2 * moves;
    return rest < places_ ? Happening{Kind::kFork, rest}
                          : Happening{Kind::kJoin, static_cast<std::uint32_t>(rest - places_)};
  }
  [[nodiscard]] const net::Move& move(net::MoveId id) const { return *moves_[id]; }
  /// The move of a firing or a readiness.
  [[nodiscard]] const net::Move& move(HappeningId id) const {
    assert((*this)[id].kind <= Kind::kReadiness);
    return move(id_at<net::MoveId>((*this)[id].number));
  }

  [[nodiscard]] static WatchId watch_of(net::PlaceId place) { return id_at<WatchId>(index(place)); }
  [[nodiscard]] WatchId partners_of(const net::Move& offer) const { return side(offer.channel, 1 - offer.side); }
  [[nodiscard]] WatchId guard_of(const net::Move& move) const { return guards_[move.id]; }
  /// Adds what `watch` stands for to `siphon`.
  void add_to(certify::Siphon& siphon, WatchId watch) const;

  /// Calls `on_move` on each move that puts a token on `place`, and `on_place` on each fork, and each input of a join,
  /// that passes one on to it.
  void for_each_supplier(net::PlaceId place, FunctionRef<void(const net::Move&)> on_move,
                         FunctionRef<void(net::PlaceId)> on_place) const;
  /// Calls `visit` on each move that could be the partner of `move`, or race with it for a variable.
  void for_each_counterpart(const net::Move& move, FunctionRef<void(const net::Move&)> visit) const;

  /// For each watch, the happenings after which it is no longer quiet. For a side of a channel, that is the readiness
  /// of its offers; for a queue, each send and each receive.
  Rows<HappeningId> disturbers;
  /// For each place, the moves that take its tokens; for a flag, those that ask whether it is marked.
  Rows<net::MoveId> takers;
  /// For each use of a variable, the moves that make it.
  Rows<net::MoveId> users;
  /// For each variable, the threads that watch it, as in `net::watched_by`.
  Rows<net::PlaceId> watchers;

 private:
  enum class SetId : std::uint32_t {};

  [[nodiscard]] WatchId side(net::ChannelId channel, int side) const {
    return id_at<WatchId>(places_ + 2 * std::size_t{index(channel)} + static_cast<std::size_t>(side));
  }
  void add_move(const net::Move& move);
  void add_forks_and_joins(const net::Net& net);
  void add_guards(const net::Net& net);

  const net::Net& net_;
  std::size_t label_count_;
  Rows<net::MoveId> labelled_;
  std::size_t places_;
  std::size_t joins_;
  std::size_t watches_;
  IdVector<net::MoveId, const net::Move*> moves_;
  IdVector<net::MoveId, WatchId> guards_;
  Interner<SetId, net::VariableId> guard_variables_;  ///< of the last watches
};

}  // namespace causeq::reduction
