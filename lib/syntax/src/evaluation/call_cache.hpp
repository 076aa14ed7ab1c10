// The results of recent calls that have read nothing but their arguments. The guards of a `sum` often make the same
// ones.
#pragma once

#include <array>
#include <span>

#include "causeq/base/hash.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq::syntax {

/// For one thread.
class CallCache {
 public:
  /// The function, and its arguments.
  using Call = std::array<Value, 4>;
  struct Entry {
    Call call{-1};
    Value result = 0;
    std::uint64_t steps = 0;  ///< that it has taken
  };

  /// Where `call` is if it is anywhere.
  [[nodiscard]] Entry& entry_for(const Call& call) { return entries_[SequenceHash{}(call) % entries_.size()]; }

 private:
  std::array<Entry, tuning::kRememberedCalls> entries_;
};

}  // namespace causeq::syntax
