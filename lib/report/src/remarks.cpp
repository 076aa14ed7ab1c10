// The sentences that stand beside a verdict, so that it is not misread.
#include <fmt/core.h>

#include <algorithm>

#include "causeq/report/explanation.hpp"
#include "causeq/report/wording.hpp"

namespace causeq {
namespace {

std::string remark_sentence(const Remark& remark, const Decision& decision) {
  const std::string who = std::holds_alternative<Property>(decision.relation) ? "The system"
                          : remark.hand ? fmt::format("The {} side", name(*remark.hand))
                                        : "Both sides";
  switch (remark.kind) {
    case Remark::Kind::kNoEvent: return fmt::format("{} {} no event at all.", who, remark.hand ? "has" : "have");
    case Remark::Kind::kRunNeedsConditions:
      return "That is so however the conditions come out. The run shows one way, which data may rule out.";
    case Remark::Kind::kProofRejected:
      return "A proof was rejected by the proof checker, and was not used. That is a fault of Causeq: please report "
             "this model.";
    case Remark::Kind::kIdlePremise:
      return fmt::format("`{}` never happens{}, so its `leads-to` asks nothing{}.", remark.premise,
                         remark.bindings.empty() ? "" : " for " + list_of(remark.bindings, "or"),
                         remark.bindings.empty() ? "" : " there");
    case Remark::Kind::kFinalMarkingsAside: break;
  }
  return who + " alone declares final markings, so they are left aside (--final-markings counts them).";
}

}  // namespace

std::vector<std::string> remark_sentences(const Decision& decision) {
  std::vector<std::string> sentences;
  sentences.reserve(decision.remarks.size());
  for (const Remark& remark : decision.remarks) sentences.push_back(remark_sentence(remark, decision));
  return sentences;
}

std::vector<std::string> remark_sentences(const Claim& claim) {
  std::vector<std::string> sentences;
  for (const Decision& decision : claim.decisions) {
    for (std::string& sentence : remark_sentences(decision)) {
      if (std::ranges::count(sentences, sentence) == 0) sentences.push_back(std::move(sentence));
    }
  }
  return sentences;
}

}  // namespace causeq
