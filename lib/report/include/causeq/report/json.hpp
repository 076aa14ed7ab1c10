// The JSON report. packaging/report.schema.json describes it.
#pragma once

#include <string>
#include <vector>

#include "causeq/report/report.hpp"

namespace causeq {

[[nodiscard]] std::string json_report(const Report& report);

/// One side's run in a witness, as a JSON report holds it.
struct RecordedRun {
  std::string check;
  Hand hand = Hand::kLeft;
  std::string term;
  std::vector<Trace::Entry> events;  ///< without their mail, and without joins; causes count those too
  bool whole = true;                 ///< false if the report lists only its start
  std::vector<std::string> end;      ///< `describe` of the state that it ends in
  bool ends_in_fault = false;
  std::size_t loop_length = 0;  ///< so many of its last events repeat
};

/// The runs of each witness in `json`. Throws InputError, naming `file`, if that is not a report.
[[nodiscard]] std::vector<RecordedRun> recorded_runs(const std::string& json, const std::string& file);

}  // namespace causeq
