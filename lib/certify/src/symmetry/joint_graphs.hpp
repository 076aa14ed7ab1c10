// The graphs of both sides, with the positions of a game in them up to symmetry. Neither graph is stored.
//
// Theorem. An automorphism of both sides renames their labels alike. Events that were matched have one number on both
// sides, and nothing else depends on that number, or on the order of equal tokens. So a position is won just if any
// renaming of it is.
//
// Under a causal relation, the slots carry past events:
//
// - For pomsets and histories, each event that can still be a direct cause on either side. If every answer has the
// direct
//   causes of its attack, the matching is an isomorphism, as in graphs/histories.cpp.
// - For steps, one mark for all the visible events of the *present step*. A visible event can happen only if it does
// not
//   depend on the mark, so those events are concurrent on each side. The attacker may end the step at any time.
#pragma once

#include <deque>

#include "../graphs/graphs.hpp"
#include "causeq/certify/representer.hpp"

namespace causeq::certify {

class JointGraphs {
 public:
  /// One side at some moment.
  struct Node {
    Hand hand;
    State state;
    Loads past;

    friend auto operator<=>(const Node&, const Node&) = default;
  };
  using Position = std::vector<Node>;

  struct Arrow {
    LabelId action;
    net::FiredEvent first;  ///< without moves, for termination
    Flow flow;
    State target;
  };

  struct Attack {
    std::size_t node;
    const Arrow* arrow;
  };

  JointGraphs(const Claim& claim, Representer& representer, Advisor& advisor, Meter& meter);

  [[nodiscard]] bool is_silent(LabelId action) const { return action == kTau && tau_ == Tau::kSilent; }
  [[nodiscard]] bool follows_events() const { return base_ > Base::kStep; }
  [[nodiscard]] Position start(Hand first) const;

  /// All its arrows, even those that must wait for the end of a step. They last until `release_rows`.
  [[nodiscard]] const std::vector<Arrow>& row(const Node& node);
  /// Keeps the rows that have been made, unless they are too many.
  void release_rows();

  /// The arrows that can happen at the nodes of `attacker`, or without one at all nodes, up to a stabiliser of the
  /// position.
  [[nodiscard]] std::vector<Attack> attacks(Position position, std::optional<Hand> attacker);
  [[nodiscard]] bool answers(const Node& defender, const Arrow& answer, const Node& attacker,
                             const Arrow& attack) const;
  /// A visible event that is followed gets its number from `intern`.
  [[nodiscard]] Node after(const Node& node, const Arrow& arrow);
  [[nodiscard]] bool is_within_step(const Position& position) const;
  [[nodiscard]] static Position after_the_step(Position position);

  /// The ids that the event names. For guessing which answer fits.
  [[nodiscard]] boost::container::small_vector<std::uint32_t, 4> ids_of(Hand hand, const Arrow& arrow) const;

  /// The nodes after the first are a set. Positions with another `tag` are kept apart.
  PositionId intern(Position position, Word tag = 0);
  [[nodiscard]] Position operator[](PositionId id) const;
  [[nodiscard]] Word tag_of(PositionId id) const { return positions_[id].front(); }
  [[nodiscard]] std::size_t size() const { return positions_.size(); }
  void forget_positions() {
    positions_.clear();
    stored_pairs_ = 0;
  }

 private:
  enum class RowId : std::uint32_t {};
  using Signature = boost::container::small_vector<Word, 8>;

  [[nodiscard]] net::Net& net(Hand hand) const { return claim_.systems[hand]->net(); }
  [[nodiscard]] const Blueprint::Part& part(Hand hand) const {
    return representer_.symmetry().blueprint().parts[static_cast<std::size_t>(hand)];
  }
  [[nodiscard]] Outlook outlook() const;
  [[nodiscard]] bool must_wait(const Node& node, const Arrow& arrow) const;
  [[nodiscard]] std::vector<Representer::Subject> subjects_of(Position& position);
  void pool_causes(Hand hand, Arrow& arrow);
  void number_events(Position& position) const;
  [[nodiscard]] std::vector<const Arrow*> attacks(const Node& node, const Renaming* stabiliser);
  [[nodiscard]] Signature signature_of(const Node& node, const Arrow& arrow, const Renaming* renaming) const;

  Claim claim_;
  Tau tau_;
  Base base_;
  bool allows_fewer_causes_;
  Representer& representer_;
  Meter& meter_;
  Meter meter_of_rows_;  ///< without an allowance, since a row cannot be put aside
  Both<std::unique_ptr<Reducer>> reducers_;
  Both<Rows> rows_;
  Both<net::Rules> rules_;
  Labels actions_;
  Both<IdVector<LabelId, LabelId>> actions_of_;

  Both<Interner<RowId, Word>> sources_;
  Both<IdVector<RowId, std::vector<Arrow>, std::deque<std::vector<Arrow>>>> known_rows_;
  std::size_t words_of_rows_ = 0;
  std::vector<net::Tokens> marked_;
  std::vector<net::Value> values_;
  std::vector<std::uint32_t> first_slots_;
  Interner<PositionId, Word> positions_;
  std::size_t stored_pairs_ = 0;  ///< each defender of each position counts as a state
};

}  // namespace causeq::certify
