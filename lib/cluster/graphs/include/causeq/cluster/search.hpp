// Breadth-first search across ranks (Stern and Dill): a state belongs to the rank that its hash names.
#pragma once

#include <memory>

#include "causeq/cluster/shared_tables.hpp"
#include "causeq/cluster/slice.hpp"
#include "causeq/search/state_table.hpp"

namespace causeq::cluster {

enum class Expansion : std::uint8_t {
  kRefused,  ///< it needs exclusive access
  kDone,
  kSuspect,  ///< done, and the state seems to violate a property, so the search ends with this level
};

/// As `Generator`, for tables of which each rank has a copy. The copies stay equal, since all ranks make the same
/// exclusive calls in the same order. So an exclusive call must not depend on any shared one.
class Expander {
 public:
  virtual ~Expander() = default;
  [[nodiscard]] virtual Expansion expand(StateView state, Access access, Successors& out) = 0;
  /// Whether edges may have keys.
  [[nodiscard]] virtual bool has_keys() const { return false; }
};

/// One rank's part of what a search has found. States that were not expanded have empty rows.
struct Findings {
  Slice slice;
  StateStore states;
  std::vector<StateId> suspects;  ///< or the state with the fault
  KeyTable keys;
};

class SpreadSearch {
 public:
  enum class Status : std::uint8_t { kOpen, kComplete, kSuspect, kFault };

  /// `phase` and `expander` must outlive the search. After an error it can only be destroyed.
  SpreadSearch(Team& team, Expander& expander, StateView initial, std::string_view phase);
  SpreadSearch(const SpreadSearch&) = delete;
  SpreadSearch& operator=(const SpreadSearch&) = delete;
  ~SpreadSearch();

  /// Goes on while it is open, until all ranks together have done so much work, as `Search` counts it.
  Status grow(std::uint64_t work);

  /// Whether every state has been expanded, which may be so though the last level has suspects.
  [[nodiscard]] bool complete() const;

  /// Of all ranks. Until the search is finished, an edge that was made twice counts twice.
  [[nodiscard]] std::uint64_t state_count() const;
  [[nodiscard]] std::uint64_t edge_count() const;
  [[nodiscard]] std::uint64_t work() const;

  /// About `count` of the later states, the same on all ranks, and at least one.
  [[nodiscard]] std::vector<State> sample(std::size_t count) const;

  /// What the expansion of a state threw, for `kFault`.
  [[nodiscard]] const Diagnostic& fault() const;

  [[nodiscard]] Findings finish() &&;

 private:
  class Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace causeq::cluster
