// A small exploration that finds out how a large one, which is kept elsewhere, should reduce and pack its states.
#pragma once

#include "causeq/explore/state_space.hpp"

namespace causeq {

/// The edges of states in the way that a pilot had chosen when this was made.
class Course : public Generator {
 public:
  /// Call before each run of a search. `budget` must last as long as that.
  virtual void prepare(Budget& budget) = 0;

  [[nodiscard]] virtual const State& initial() const = 0;
  [[nodiscard]] virtual const net::Layout& layout() const = 0;
  [[nodiscard]] virtual bool has_skipped() const = 0;

  /// One edge of a path.
  struct Leg {
    LabelId action;
    State target;
    std::uint32_t edge = 0;          ///< as in `Trace::Entry`
    std::vector<std::uint32_t> key;  ///< with causes; if it is empty, any will do
  };
  /// As those of `StateSpace`, for a path from the initial state.
  [[nodiscard]] virtual Replay replay(std::span<const Leg> path, Budget& budget) = 0;
  [[nodiscard]] virtual std::optional<Replay> replay_observed(std::span<const Leg> path, Budget& budget) = 0;
};

/// The effect behind the key of an edge, and its action alone.
[[nodiscard]] Effect effect_of(std::span<const std::uint32_t> key);
[[nodiscard]] inline LabelId action_of(std::span<const std::uint32_t> key) { return id_at<LabelId>(key.front()); }

/// It works on one thread, so that pilots of equal systems make their nets and stores grow alike.
class Pilot {
 public:
  /// `system` must outlive the pilot, and that its courses.
  Pilot(System& system, ExploreOptions options, Budget& budget);
  Pilot(const Pilot&) = delete;
  Pilot& operator=(const Pilot&) = delete;
  ~Pilot();

  /// Thinks again, as long as is fair after so much more `work` elsewhere, which has found the states of `sample` on
  /// its latest `course`. Returns whether it has changed its way.
  [[nodiscard]] bool review(std::uint64_t work, const Course& course, std::span<const State> sample, Budget& budget);

  [[nodiscard]] std::unique_ptr<Course> course() const;

 private:
  struct Parts;
  void fly(FunctionRef<void(Budget&)> first, Budget& budget);

  std::unique_ptr<Parts> parts_;
};

}  // namespace causeq
