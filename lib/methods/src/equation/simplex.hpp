// Whether some linear sums can all be within their bounds, over the rationals and without rounding.
//
// It is the simplex method in the form of Dutertre and de Moura, whose bounds can change between two calls. Each
// *basic* unknown has a row, which gives it as a sum of the others. Those have whole values, and are within their
// bounds.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "causeq/certify/claim.hpp"

namespace causeq {

/// Its members throw LimitReached if a number gets too large.
class Simplex {
 public:
  enum class UnknownId : std::uint32_t {};
  struct Term {
    UnknownId unknown;
    std::int64_t factor;
  };
  using Sum = std::vector<Term>;  ///< by rising unknown, and without a factor of 0

  static constexpr std::int64_t kUnbounded = INT64_MAX;
  static constexpr std::int64_t kGreatestFactor = std::int64_t{1} << 40;

  explicit Simplex(certify::Meter& meter) : meter_(meter) {}

  /// A new unknown is at least 0.
  UnknownId add_unknown();
  UnknownId add_unknown(const Sum& equal_to);
  void set_bounds(UnknownId unknown, std::int64_t least, std::int64_t most);

  enum class Status : std::uint8_t { kOpen, kSolved, kInfeasible };
  /// At most one pivot.
  Status step();

  /// After `kInfeasible`: a sum that is always 0, but that the bounds make negative.
  [[nodiscard]] const Sum& conflict() const { return conflict_; }
  /// These are of the present values.
  [[nodiscard]] std::int64_t floor_of(UnknownId unknown) const;
  [[nodiscard]] std::int64_t ceiling_of(UnknownId unknown) const;

 private:
  __extension__ using Wide = __int128;
  enum class RowId : std::uint32_t {};

  struct Unknown {
    std::int64_t least = 0;
    std::int64_t most = kUnbounded;
    std::int64_t value = 0;  ///< unless it is basic
    RowId row = kNo<RowId>;
    std::size_t uses = 0;  ///< in rows
  };
  /// `divisor` times `basic` is `sum`, which now comes to `total`.
  struct Row {
    UnknownId basic;
    std::int64_t divisor = 1;
    Sum sum;
    Wide total = 0;
  };

  [[nodiscard]] static std::int64_t factor_in(const Row& row, UnknownId unknown);
  /// 1 if it must rise, -1 if it must fall, and otherwise 0.
  [[nodiscard]] int need_of(const Row& row) const;
  void pivot(RowId row, UnknownId entering, std::int64_t value_of_leaving);
  /// Puts `definition` in the place of its basic unknown, if `row` has that.
  void substitute(Row& row, const Row& definition);
  void set_sum(Row& row, Sum sum);

  certify::Meter& meter_;
  IdVector<UnknownId, Unknown> unknowns_;
  IdVector<RowId, Row> rows_;
  std::size_t pivots_ = 0;  ///< since the last answer
  Sum conflict_;
  std::vector<std::pair<UnknownId, Wide>> merged_;
};

}  // namespace causeq
