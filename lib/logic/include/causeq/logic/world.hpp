// What a formula is evaluated on: the states of a system, each with the events that the formula has named so far.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "causeq/explore/state_space.hpp"
#include "causeq/logic/formula.hpp"
#include "causeq/reduction/dependencies.hpp"

namespace causeq::logic {

/// A state and what the names mean in it. A world numbers them densely, from `kStart`.
enum class Situation : std::uint32_t {};
inline constexpr Situation kStart{0};

/// The actions that a formula asks about after a stage of silent events. A world may leave out the silent events that
/// cannot influence them. `kNo` stands for all.
enum class Focus : std::uint32_t {};

/// A modality is a short sequence of these.
struct Stage {
  enum class Type : std::uint8_t {
    kEvent,         ///< one event that fits the fields below
    kAnyEvent,      ///< one event, whatever it is
    kMaybeSilent,   ///< one silent event, or none
    kSilentEvents,  ///< any number of silent events
    kSilentForEver,
    kUndo,  ///< takes back `name`
  };

  Type type = Type::kEvent;
  bool exact = false;  ///< whether the `tau`s of a move that is a step count
  LabelId action = kNo<LabelId>;
  Name name = kNo<Name>;
  bool shares_name = false;  ///< whether the name goes on standing for its earlier events too
  std::vector<Name> caused_by;
  std::vector<Name> concurrent_with;
  Focus focus = kNo<Focus>;

  [[nodiscard]] bool repeats() const { return type == Type::kSilentEvents || type == Type::kSilentForEver; }
  [[nodiscard]] bool is_silent() const { return repeats() || type == Type::kMaybeSilent; }
};

struct Transition {
  Situation target;
  LabelId action;  ///< as the stage saw it
  Edge edge;       ///< for `World::trace`
};

/// How much of a system a formula looks at.
enum class Need : std::uint8_t { kStates, kCauses, kUnfolding };

[[nodiscard]] Need need_of(const Formulas& formulas, FormulaId formula, bool moves_in_steps);

/// Which of its situations a world knows.
enum class Knowledge : std::uint8_t {
  kAll,
  kSome,
  kFirstMade,  ///< some, which depend on the order in which it is asked
};

using MoveFilter = std::function<bool(const net::Move&)>;

class World {
 public:
  virtual ~World() = default;

  /// Sees the rows that `space` has now. Names need it to have causes.
  [[nodiscard]] static std::unique_ptr<World> of(const StateSpace& space);
  /// Unfolds `system` as far as it is asked to, and knows the configurations of up to `depth` events.
  /// Only this world can undo.
  [[nodiscard]] static std::unique_ptr<World> unfolding_of(System& system, std::size_t depth, Budget& budget);
  /// Makes only the edges that it is asked for, and knows the first `states` states that they lead to. With `tables`,
  /// it follows only the silent events in the cone of influence of a stage's focus. With `silent_moves`, it follows
  /// only those, and is then a world of only some of the system's behaviour. It throws a local LimitReached once
  /// `allowance` has been spent since it was made.
  [[nodiscard]] static std::unique_ptr<World> on_demand(System& system,
                                                        std::shared_ptr<const reduction::Dependencies> tables,
                                                        ExploreOptions options, std::size_t states, Work allowance,
                                                        MoveFilter silent_moves, Budget& budget);

  /// Has only `run`, which it fires anew to see that it is one. It is for formulas that name no event.
  [[nodiscard]] static std::unique_ptr<World> of_run(System& system, std::span<const net::Firing> run, Budget& budget);

  [[nodiscard]] virtual Knowledge knowledge() const { return Knowledge::kSome; }
  /// False for a state that has not been explored. It has no transitions here, but may well have some.
  [[nodiscard]] virtual bool is_known(Situation situation) const = 0;

  /// Appends the ways to take one event of `stage`, or to undo one. Only the names in `keep`, which is sorted, outlive
  /// a visible event.
  virtual void take(Situation situation, const Stage& stage, std::span<const Name> keep,
                    std::vector<Transition>& out) = 0;

  /// A hint that `take` will soon be asked of one situation, and a little later of another.
  virtual void prefetch(Situation /*soon*/, Situation /*later*/) const {}

  /// The actions that `situation` enables, as a stage sees them that is `exact` or not.
  [[nodiscard]] virtual std::vector<LabelId> actions(Situation situation, bool exact);

  /// Whether it ever leaves out a silent event.
  [[nodiscard]] virtual bool uses_focus() const { return false; }
  /// All the actions of these modalities.
  [[nodiscard]] Focus focus_on(std::span<const Modality* const> modalities);

  /// Has the proof checker confirm what it has left out so far, unless it is a view of a state space. Throws
  /// certify::Rejected.
  virtual void check_reduction() {}

  /// All events of a run from `kStart`, the hidden ones too. It may be an outline.
  [[nodiscard]] virtual Trace trace(std::span<const Transition> run, Ending ending, Budget& budget) = 0;

  [[nodiscard]] std::vector<Stage> stages(const Modality& modality);
  [[nodiscard]] const Labels& labels() const { return labels_; }

 protected:
  explicit World(const System& system) : system_(system) {}

  [[nodiscard]] std::span<const LabelId> actions_of(Focus focus) const { return foci_[focus]; }

  /// The system's `action` as `stage` sees it, if it fits; otherwise `kNo`.
  [[nodiscard]] LabelId fit(const Stage& stage, LabelId action) {
    while (index(action) >= readings_.size()) read_next_label();
    const LabelId seen = stage.exact ? readings_[action].exact : readings_[action].loose;
    if (stage.type == Stage::Type::kAnyEvent) return seen;
    return seen == (stage.type == Stage::Type::kEvent ? stage.action : kTau) ? seen : kNo<LabelId>;
  }

 private:
  struct Reading {
    LabelId exact;
    LabelId loose;
  };

  void read_next_label();
  [[nodiscard]] Focus focus_on_actions(std::vector<LabelId> actions);
  [[nodiscard]] std::vector<Stage> event_stages(const Modality& modality);

  const System& system_;
  Labels labels_;  ///< those of the system and those of the formula
  IdVector<LabelId, Reading> readings_;
  Interner<Focus, LabelId> foci_;
};

}  // namespace causeq::logic
