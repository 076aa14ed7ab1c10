#include "complaint.hpp"

#include <fmt/core.h>

#include "causeq/report/explanation.hpp"
#include "causeq/report/text.hpp"
#include "causeq/report/wording.hpp"

namespace causeq {

std::string complaint(const Claim& claim, const Decision& decision) {
  if (!claim.expected) return fmt::format("{} under {}", name(decision.verdict), name(decision.relation));
  return fmt::format("expected {} under {}, but the verdict is {}", name(*claim.expected), name(decision.relation),
                     name(decision.verdict));
}

std::string account(const Claim& claim, const Decision& decision) {
  return printable(complaint(claim, decision)) + '\n' + heading_text(claim, {}) +
         remarks_text(remark_sentences(decision)) + details_text(decision, {});
}

}  // namespace causeq
