// Which methods each kind of question gets, and their shares of the work.
#pragma once

#include "causeq/methods/outcome.hpp"

namespace causeq::plan {

/// How a method gets its turns; driver.hpp has the rule.
enum class Role : std::uint8_t {
  kExact,    ///< the first row of a table. The next two go by the work that it has done and foresees
  kProver,   ///< it comes to an end
  kEndless,  ///< it may go on for ever
  kRefuter,  ///< it can only refute, may go on for ever, and goes by all work that has been done
};

struct Row {
  Method method;
  Task<Outcome> (*start)(Query);
  Role role;
  /// The work of the check before it starts. Small systems are left to the exact engine, whose witnesses are the
  /// plainest.
  Work delay = 0;
  /// In hundredths: for a refuter, of all work; otherwise of what the exact engine does.
  Work share = 0;
  /// So much work it gets faster than that, so that what it finds quickly is found early.
  Work credit = 0;
  /// The finest base that it can tell apart. It is of no more use once that has been proved.
  Base sees = Base::kHhp;
  /// If there is one, it waits until this is true, rather than do the work that would make it so.
  bool (*is_ready)(const Query&) = nullptr;
  Work least_share = 0;  ///< in hundredths of all work, once it has started
};

[[nodiscard]] std::span<const Row> table_for(const Query& query);

}  // namespace causeq::plan
