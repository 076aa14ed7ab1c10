// A witness in plain words.
#pragma once

#include "contest.hpp"
#include "play.hpp"

namespace causeq {

/// Fills in all of `witness` but its formula and the side on which that holds.
void explain(const Contest& contest, Play& play, Witness& witness);

struct StuckReport {
  /// A process waits for a message, and one that looks much like it lies undelivered.
  std::vector<std::string> near_misses;
  /// Who else waits for what, and which other mail nobody takes.
  std::vector<std::string> rest;
};

/// What holds up the processes of `snapshot`. The lists are cut short when they are long.
[[nodiscard]] StuckReport report_stuck(const Snapshot& snapshot);

/// Such as "a, b and c", or "a, b, c or 7 others" if there are too many to read.
[[nodiscard]] std::string list_of(const std::vector<std::string>& items, std::string_view conjunction);

}  // namespace causeq
