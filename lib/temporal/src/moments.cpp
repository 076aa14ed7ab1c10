#include "moments.hpp"

namespace causeq::temporal {
namespace {

class Evaluation {
 public:
  /// At each moment, whether something is known.
  using Known = std::vector<bool>;

  Evaluation(const TemporalFormula& formula, const Moments& moments, std::size_t size, std::optional<std::size_t> loop,
             Budget& budget)
      : formula_(formula), moments_(moments), size_(size), loop_(loop), budget_(budget) {}

  /// Where `id` is known to have `value`.
  [[nodiscard]] Known where(PartId id, bool value) const {
    using enum TemporalFormula::Op;
    budget_.poll();
    budget_.spend(1 + size_ / 8);
    const TemporalFormula::Part& part = formula_.parts[id];
    const auto operand = [&](std::size_t i, bool wanted) { return where(part.operands[i], wanted); };
    switch (part.op) {
      case kEvents: return equal_to(moments_.sets[part.atom], value);
      case kState: return equal_to(moments_.conditions[part.atom], value);
      case kNot: return operand(0, !value);
      case kAlways: return some_or_all(!value, operand(0, value));
      case kEventually: return some_or_all(value, operand(0, value));
      case kUntil: return until_or_release(value, operand(0, value), operand(1, value));
      case kLeadsTo:
        return some_or_all(!value, joined(!value, operand(0, !value), some_or_all(value, operand(1, value))));
      case kAnd:
      case kOr: break;
    }
    const bool needs_all = (part.op == kAnd) == value;
    Known result(size_, needs_all);
    for (const PartId each : part.operands) result = joined(needs_all, std::move(result), where(each, value));
    return result;
  }

 private:
  [[nodiscard]] Known equal_to(Known values, bool value) const {
    values.resize(size_);
    if (!value) values.flip();
    return values;
  }

  [[nodiscard]] Known joined(bool needs_both, Known one, const Known& other) const {
    for (std::size_t i = 0; i < size_; ++i) one[i] = needs_both ? one[i] && other[i] : one[i] || other[i];
    return one;
  }

  [[nodiscard]] Known some_or_all(bool is_some, const Known& body) const {
    return until_or_release(is_some, Known(size_, is_some), body);
  }

  /// A least fixed point or a greatest one. The second pass starts with what the first has found for the loop.
  [[nodiscard]] Known until_or_release(bool is_until, const Known& first, const Known& second) const {
    Known result(size_, !is_until);
    for (int pass = 0; pass < 2; ++pass) {
      bool later = loop_ && result[*loop_];
      for (std::size_t i = size_; i-- > 0;)
        result[i] = later = is_until ? second[i] || (first[i] && later) : second[i] && (first[i] || later);
    }
    return result;
  }

  const TemporalFormula& formula_;
  const Moments& moments_;
  std::size_t size_;
  std::optional<std::size_t> loop_;
  Budget& budget_;
};

}  // namespace

bool is_false(const TemporalFormula& formula, PartId part, const Moments& moments, std::size_t size,
              std::optional<std::size_t> loop, Budget& budget) {
  return Evaluation(formula, moments, size, loop, budget).where(part, false).front();
}

}  // namespace causeq::temporal
