// The sentences about what never happens.
#include <fmt/core.h>

#include "causeq/report/explanation.hpp"
#include "causeq/report/wording.hpp"

namespace causeq {

std::string explanation(const Coverage& coverage) {
  const std::string all = counted(coverage.total, coverage.subject.semantics ? "event" : "transition");
  const std::string& term = coverage.subject.term;
  if (!coverage.obstacle.empty()) {
    return fmt::format("The search of {} has stopped, since {}. It has not seen {} of {}", term, coverage.obstacle,
                       coverage.never.size(), all);
  }
  if (coverage.never.empty()) return fmt::format("All that is written can happen in {}: {}", term, all);
  return fmt::format("In {}, {} of {} can never happen", term, coverage.never.size(), all);
}

std::vector<std::string> never_sentences(const Coverage& coverage) {
  std::vector<std::string> sentences;
  sentences.reserve(coverage.never.size());
  for (const auto& [file, line, event] : coverage.never)
    sentences.push_back(line == 0 ? event : fmt::format("{}:{}: {}", file, line, event));
  return sentences;
}

}  // namespace causeq
