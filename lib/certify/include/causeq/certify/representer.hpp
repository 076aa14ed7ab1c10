// Takes states to other members of their orbits, as an advisor chooses.
#pragma once

#include "causeq/certify/past.hpp"
#include "causeq/certify/symmetry.hpp"

namespace causeq::net {
class TokenGame;
}

namespace causeq::certify {

/// A state of one part, with the leaves in place of each token within a tree of joins.
struct OpenState {
  std::size_t part = 0;
  std::vector<net::Tokens> marked;
  std::vector<net::Value> values;
  std::vector<std::uint32_t> first_slots;  ///< of each of `marked`, if the slots matter
  std::span<const Carried> past;
};

/// Past events have no names, so they may be numbered in any way.
struct Renaming {
  Permutation ids;
  Permutation events;  ///< the entries of those that no slot carries mean nothing

  [[nodiscard]] Carried operator()(Carried load) const;
};

/// An advisor. Any choice is sound; a poor one costs only states.
class Chooser {
 public:
  virtual ~Chooser() = default;

  /// One that takes `states` to the same place from wherever they are in their orbit.
  virtual void choose_order(std::span<const OpenState> states, Renaming& renaming) = 0;
  /// One that is likely to leave them as they are, and moves as much as it can. False if it knows none.
  virtual bool choose_stabiliser(std::span<const OpenState> states, Renaming& renaming) = 0;
};

/// For one thread. Its members throw Rejected, and LimitReached if a net has grown.
class Representer {
 public:
  /// It has a flow or a past, or neither.
  struct Subject {
    std::size_t part;
    net::Rules& rules;
    const net::Layout& layout;
    State& state;
    Flow* flow = nullptr;   ///< of an edge to it
    Loads* past = nullptr;  ///< in which all inputs of one join carry the same
  };

  Representer(std::shared_ptr<const Symmetry> symmetry, std::unique_ptr<Chooser> chooser)
      : symmetry_(std::move(symmetry)), chooser_(std::move(chooser)) {}

  /// Renames all the subjects alike, and returns what has become of the ids.
  const Permutation& represent(std::span<const Subject> subjects);
  const Permutation& represent(const Subject& subject) { return represent({&subject, 1}); }
  /// The same for the target of an edge. A loop stays a loop.
  const Permutation& represent(const Subject& target, StateView source);

  /// A renaming that leaves all the subjects as they are, or null. It lasts until the next call of any member.
  [[nodiscard]] const Renaming* stabiliser(std::span<const Subject> subjects);
  /// Of the events of `state` that its stabiliser takes to each other, leaves one in `game`. Not where edges have
  /// flows.
  void thin_out(net::TokenGame& game, net::Rules& rules, const net::Layout& layout, StateView state);

  [[nodiscard]] const Symmetry& symmetry() const { return *symmetry_; }

 private:
  /// Tokens at the place that they go to.
  struct Image {
    net::Tokens tokens;
    std::uint32_t first_slot;
  };

  /// False after termination, and while a broadcast is under way.
  [[nodiscard]] bool open(std::span<const Subject> subjects);
  [[nodiscard]] bool open(const Subject& subject, OpenState& opened) const;
  [[nodiscard]] std::span<const OpenState> opened(std::span<const Subject> subjects) const {
    return std::span(opened_).first(subjects.size());
  }
  void require_renaming(std::span<const OpenState> states) const;

  void rename(const Subject& subject, const OpenState& opened, State& state);
  void join_leaves(const Blueprint::Part& part);
  // These two follow `rename`.
  template <class Load>
  [[nodiscard]] std::vector<Load> moved_slots(const OpenState& opened, std::span<const Load> slots) const;
  [[nodiscard]] Loads renamed_past(const OpenState& opened) const;

  std::shared_ptr<const Symmetry> symmetry_;
  std::unique_ptr<Chooser> chooser_;
  Renaming renaming_;
  std::vector<OpenState> opened_;
  std::vector<Image> images_;
  std::vector<net::Tokens> marked_;
  std::vector<net::Value> values_;
  std::vector<net::PlaceId> queue_;
  State source_;
  State image_;
};

}  // namespace causeq::certify
