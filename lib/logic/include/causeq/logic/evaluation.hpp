// The meaning of formulas. This checks every witness, so it uses neither partition refinement nor step or history
// graphs.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "causeq/logic/memo.hpp"
#include "causeq/logic/world.hpp"

namespace causeq::logic {

/// Kleene's three values, in rising order. `kUnknown` arises only where a state space is not complete.
enum class Truth : std::uint8_t { kFalse, kUnknown, kTrue };

/// The values of a formula and of its parts in a world, by local model checking: depth first, and no further than it
/// takes to settle a value. It does not recurse, and works out each part in each situation at most once.
class Evaluation {
 public:
  /// Finds the value of `root` at the start. All three must outlive the evaluation.
  Evaluation(const Formulas& formulas, FormulaId root, World& world, Budget& budget);

  /// `part` is `root` or a part of it.
  [[nodiscard]] Truth value(FormulaId part, Situation situation = kStart);

  /// The stages of its modality, less a last silent one that would not change its value.
  [[nodiscard]] std::span<const Stage> stages(FormulaId modal) const;

  /// The ways to take one transition of `stages(modal)[stage]`. Valid until the next call.
  std::span<const Transition> take(FormulaId modal, std::size_t stage, Situation situation);

  [[nodiscard]] World& world() const { return world_; }
  /// About how many times it has looked at a situation.
  [[nodiscard]] std::size_t work() const { return work_; }

 private:
  enum class NodeId : std::uint32_t {};
  static constexpr NodeId kTrueNode{0};

  /// A node, or its negation.
  struct Literal {
    NodeId node = kTrueNode;
    bool negated = false;
  };

  /// One equation: a stage of a modality, or one `&&` of a conjunction.
  struct Node {
    enum class Type : std::uint8_t {
      kBoth,     ///< X = guard and next
      kStep,     ///< X = next after some transition
      kUntil,    ///< the least X = guard and (next or X after some silent transition)
      kForEver,  ///< the greatest X = guard and X after some silent transition
    };

    Type type = Type::kBoth;
    bool is_shared = true;  ///< whether a situation may be asked twice, so that its value is worth keeping
    std::uint16_t stage = 0;
    FormulaId part{};
    Literal guard;
    Literal next;
  };

  /// A node in a situation, whose value is being worked out. The three truth values come from two Boolean evaluations.
  /// The pessimistic one resolves every unexplored situation against the formula, and the *optimistic* one in its
  /// favour.
  struct Frame {
    enum class Phase : std::uint8_t { kNew, kAskedGuard, kAskedNext, kAskedTarget };

    NodeId node;
    Situation situation;
    bool negated;
    bool optimistic;
    Phase phase = Phase::kNew;
    std::uint32_t targets = 0;  ///< how many of the last in `targets_` it has still to try
    // Positions in `open_`, counted from 1.
    std::uint32_t base = 0;  ///< the last that belongs to another search
    std::uint32_t own = 0;
    std::uint32_t low = 0;  ///< the least that it is known to reach
  };

  /// A situation that a silent search has entered and not settled, and its position in a search further out.
  struct Open {
    Situation situation;
    std::uint32_t outer;
  };

  /// A `Buffer`, since it may get as deep as the world is large.
  template <class T>
  struct Stack : Buffer<T> {
    T& back() { return this->end()[-1]; }
    T pop(Budget& budget) {
      const T last = back();
      this->resize(this->size() - 1, budget);
      return last;
    }
  };

  /// Nothing while a frame is still at work.
  using Answer = std::optional<bool>;

  Literal compile(FormulaId part);
  Literal compile_modal(FormulaId modal);
  Literal add(const Node& node);

  [[nodiscard]] bool holds(Literal literal, Situation situation, bool optimistic);
  Answer ask(Literal literal, Situation situation, bool optimistic);
  Answer resume_both(Frame& frame, bool answer);
  Answer resume_step(Frame& frame, bool answer);
  Answer resume_search(Frame& frame, bool answer);
  bool open(Frame& frame);
  Answer try_silent_targets(Frame& frame);
  bool close(const Frame& frame, bool value);
  bool finish(bool value);

  [[nodiscard]] std::size_t row(NodeId node, bool optimistic) const;
  [[nodiscard]] bool is_assumed_true(const Frame& frame);
  void make_nearest_first(const Frame& frame);
  void take(FormulaId modal, std::size_t stage, Situation situation, std::vector<Transition>& out);
  [[nodiscard]] Focus focus_of(FormulaId part);
  void spend();

  const Formulas& formulas_;
  World& world_;
  Budget& budget_;
  Knowledge knowledge_;
  bool uses_focus_;
  IdVector<ModalityId, std::vector<Stage>> stages_;
  Buffer<Literal> literals_;  ///< of each part
  Buffer<Node> nodes_;
  Memo values_;
  Memo made_;  ///< for `make_nearest_first`

  Stack<Frame> stack_;
  Stack<Situation> targets_;
  Stack<Open> open_;
  IdVector<Situation, std::uint32_t> positions_;  ///< in `open_`, or 0
  bool has_met_unknown_ = false;

  std::vector<Transition> own_transitions_;
  std::vector<Transition> lent_transitions_;
  std::vector<Name> keep_;
  std::map<FormulaId, Focus> foci_;
  std::size_t work_ = 0;
};

}  // namespace causeq::logic
