// Which methods each kind of question gets, and their shares of the work.
#pragma once

#include "causeq/methods/outcome.hpp"

namespace causeq::plan {

/// How a method gets its turns; driver.hpp has the rule.
enum class Role : std::uint8_t {
  kExact,    ///< the first row of a table. The shares of the provers are measured against its work
  kProver,   ///< it can prove, and comes to an end
  kWalker,   ///< it can prove, but may go on for ever
  kRefuter,  ///< it can only refute, and may go on for ever
};

struct Row {
  Method method;
  Task<Outcome> (*start)(Query);
  Role role;
  /// The work of the check before it starts. Small systems are left to the exact engine, whose witnesses are the
  /// plainest.
  Work delay = 0;
  /// In hundredths: for a prover, of what the exact engine does; for a refuter, of all work.
  Work share = 0;
  /// So much work it gets faster than that, so that what it finds quickly is found early.
  Work credit = 0;
  /// The finest base that it can tell apart. It is of no more use once that has been proved.
  Base sees = Base::kHhp;
  /// If there is one, it waits until this is true, rather than do the work that would make it so.
  bool (*is_ready)(const Query&) = nullptr;
};

[[nodiscard]] std::span<const Row> table_for(const Query& query);

}  // namespace causeq::plan
