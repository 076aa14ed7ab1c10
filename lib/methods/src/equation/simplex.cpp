#include "simplex.hpp"

#include <boost/integer/common_factor_rt.hpp>

#include "causeq/base/errors.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq {

Simplex::UnknownId Simplex::add_unknown() { return unknowns_.add({}); }

Simplex::UnknownId Simplex::add_unknown(const Sum& equal_to) {
  const UnknownId unknown = add_unknown();
  Row row{unknown};
  set_sum(row, equal_to);
  for (const Term term : equal_to) {
    if (unknowns_[term.unknown].row != kNo<RowId>) substitute(row, rows_[unknowns_[term.unknown].row]);
  }
  unknowns_[unknown].row = rows_.add(std::move(row));
  return unknown;
}

void Simplex::set_bounds(UnknownId id, std::int64_t least, std::int64_t most) {
  assert(least <= most);
  Unknown& unknown = unknowns_[id];
  unknown.least = least;
  unknown.most = most;
  const std::int64_t change = std::clamp(unknown.value, least, most) - unknown.value;
  if (unknown.row != kNo<RowId> || change == 0) return;
  unknown.value += change;
  meter_.step(rows_.size() / tuning::kTermsPerWork);
  for (Row& row : rows_) row.total += Wide{change} * factor_in(row, id);
}

std::int64_t Simplex::factor_in(const Row& row, UnknownId unknown) {
  const auto term = std::ranges::lower_bound(row.sum, unknown, {}, &Term::unknown);
  return term != row.sum.end() && term->unknown == unknown ? term->factor : 0;
}

int Simplex::need_of(const Row& row) const {
  const Unknown& basic = unknowns_[row.basic];
  if (row.total < Wide{basic.least} * row.divisor) return 1;
  return basic.most != kUnbounded && row.total > Wide{basic.most} * row.divisor ? -1 : 0;
}

std::int64_t Simplex::floor_of(UnknownId id) const {
  if (unknowns_[id].row == kNo<RowId>) return unknowns_[id].value;
  const Row& row = rows_[unknowns_[id].row];
  const Wide floor = row.divisor == 1 ? row.total : row.total / row.divisor - (row.total % row.divisor < 0 ? 1 : 0);
  return static_cast<std::int64_t>(std::clamp<Wide>(floor, -kGreatestFactor, kGreatestFactor));
}

std::int64_t Simplex::ceiling_of(UnknownId id) const {
  const RowId row = unknowns_[id].row;
  return floor_of(id) +
         (row != kNo<RowId> && rows_[row].divisor != 1 && rows_[row].total % rows_[row].divisor != 0 ? 1 : 0);
}

/// Short rows and rare unknowns keep the rows sparse. If that takes long, the least ones are taken, which by Bland's
/// rule cannot go round in a circle.
Simplex::Status Simplex::step() {
  const bool is_careful = pivots_++ > rows_.size();
  const Row* broken = nullptr;
  const auto rank_of = [&](const Row& row) { return std::pair(is_careful ? 0 : row.sum.size(), row.basic); };
  meter_.step(1 + rows_.size() / tuning::kTermsPerWork);
  for (const Row& row : rows_) {
    if (need_of(row) != 0 && (broken == nullptr || rank_of(row) < rank_of(*broken))) broken = &row;
  }
  if (broken == nullptr) {
    pivots_ = 0;
    return Status::kSolved;
  }
  const int need = need_of(*broken);
  UnknownId entering = kNo<UnknownId>;
  for (const auto [id, factor] : broken->sum) {
    const Unknown& unknown = unknowns_[id];
    const bool has_room = factor * need > 0 ? unknown.value < unknown.most : unknown.value > unknown.least;
    if (has_room && (entering == kNo<UnknownId> || (!is_careful && unknown.uses < unknowns_[entering].uses)))
      entering = id;
  }
  if (entering != kNo<UnknownId>) {
    const Unknown& leaving = unknowns_[broken->basic];
    pivot(leaving.row, entering, need > 0 ? leaving.least : leaving.most);
    return Status::kOpen;
  }
  conflict_.assign(1, {broken->basic, -need * broken->divisor});
  for (const auto [id, factor] : broken->sum) conflict_.push_back({id, need * factor});
  pivots_ = 0;
  return Status::kInfeasible;
}

void Simplex::pivot(RowId id, UnknownId entering, std::int64_t value_of_leaving) {
  Row& row = rows_[id];
  const UnknownId leaving = std::exchange(row.basic, entering);
  const std::int64_t factor = factor_in(row, entering);
  const std::int64_t sign = factor > 0 ? 1 : -1;
  Sum sum;
  sum.reserve(row.sum.size());
  for (const Term term : row.sum) {
    if (term.unknown != entering) sum.push_back({term.unknown, -sign * term.factor});
  }
  sum.insert(std::ranges::lower_bound(sum, leaving, {}, &Term::unknown), {leaving, sign * row.divisor});
  row.divisor = sign * factor;
  unknowns_[entering].row = id;
  unknowns_[leaving].row = kNo<RowId>;
  unknowns_[leaving].value = value_of_leaving;
  set_sum(row, std::move(sum));
  for (Row& other : rows_) {
    if (unknowns_[entering].uses == 0) break;
    meter_.step();
    substitute(other, row);
  }
}

void Simplex::substitute(Row& row, const Row& definition) {
  const std::int64_t factor = factor_in(row, definition.basic);
  if (factor == 0) return;
  merged_.clear();
  auto other = definition.sum.begin();
  const auto take_others_before = [&](UnknownId end) {
    for (; other != definition.sum.end() && other->unknown < end; ++other)
      merged_.emplace_back(other->unknown, Wide{factor} * other->factor);
  };
  for (const auto [unknown, own] : row.sum) {
    take_others_before(unknown);
    Wide both = Wide{own} * definition.divisor;
    if (other != definition.sum.end() && other->unknown == unknown) both += Wide{factor} * other++->factor;
    if (both != 0 && unknown != definition.basic) merged_.emplace_back(unknown, both);
  }
  take_others_before(kNo<UnknownId>);

  const Wide divisor = Wide{row.divisor} * definition.divisor;
  Wide common = divisor;
  for (auto term = merged_.begin(); term != merged_.end() && common != 1; ++term)
    common = boost::integer::gcd(common, term->second);
  const auto cancelled = [&](Wide number) {
    if (common != 1) number /= common;
    if (number > kGreatestFactor || number < -kGreatestFactor)
      throw LimitReached(Limit::kCapacity, "its numbers grow too large");
    return static_cast<std::int64_t>(number);
  };
  Sum sum;
  sum.reserve(merged_.size());
  for (const auto& [unknown, both] : merged_) sum.push_back({unknown, cancelled(both)});
  row.divisor = cancelled(divisor);
  set_sum(row, std::move(sum));
}

void Simplex::set_sum(Row& row, Sum sum) {
  meter_.step(1 + (row.sum.size() + sum.size()) / tuning::kTermsPerWork);
  for (const Term term : row.sum) --unknowns_[term.unknown].uses;
  row.sum = std::move(sum);
  row.total = 0;
  for (const auto [id, factor] : row.sum) {
    ++unknowns_[id].uses;
    row.total += Wide{factor} * unknowns_[id].value;
  }
}

}  // namespace causeq
