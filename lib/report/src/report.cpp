#include "causeq/report/report.hpp"

#include <algorithm>

#include "causeq/report/explanation.hpp"

namespace causeq {
namespace {

bool same_reason(const Decision& a, const Decision& b) {
  if (a.violation || b.violation) return false;
  if (!a.witness || !b.witness) return !a.witness && !b.witness && a.verdict == b.verdict && reason(a) == reason(b);
  return a.witness->formula == b.witness->formula && a.witness->holds_on == b.witness->holds_on;
}

void add_reason(std::vector<Reason>& reasons, const Decision& decision) {
  auto known = std::find_if(reasons.begin(), reasons.end(),
                            [&](const Reason& reason) { return same_reason(*reason.decision, decision); });
  if (known == reasons.end()) known = reasons.insert(known, Reason{&decision});
  known->relations.push_back(decision.relation);
}

}  // namespace

std::string_view release() { return CAUSEQ_VERSION; }

std::string_view name(syntax::Semantics semantics) {
  return semantics == syntax::Semantics::kCausal ? "causal" : "lockstep";
}

std::string_view name(Verdict verdict) {
  constexpr std::array<std::string_view, 5> kNames{"equivalent", "different", "holds", "fails", "undecided"};
  return kNames[static_cast<std::size_t>(verdict)];
}

std::string_view Claim::semantics() const {
  const auto left = sides.left.semantics;
  const auto right = sides.right.semantics;
  if (left && right && left != right) return causeq::name(syntax::Semantics::kCausal);
  return causeq::name(left.value_or(right.value_or(syntax::Semantics::kCausal)));
}

const Decision* Claim::find(Relation relation) const {
  for (const Decision& decision : decisions) {
    if (std::get<Relation>(decision.relation) == relation) return &decision;
  }
  return nullptr;
}

std::vector<Reason> reasons(const Claim& claim, const Report::Frontier& frontier) {
  std::vector<Reason> result;
  for (const Relation relation : frontier.coarsest_failing) add_reason(result, *claim.find(relation));
  for (const Decision& decision : claim.decisions) {
    if (decision.verdict == Verdict::kUndecided) add_reason(result, decision);
  }
  return result;
}

std::vector<Reason> reasons(const Claim& claim) {
  std::vector<Reason> result;
  for (const Decision& decision : claim.decisions) {
    if (decision.verdict != verdict_of(claim.question, true)) add_reason(result, decision);
  }
  return result;
}

Status status(const Claim& claim, const Decision& decision) {
  if (decision.verdict == Verdict::kUndecided) return Status::kUndecided;
  return claim.expected.value_or(decision.verdict) == decision.verdict ? Status::kPassed : Status::kFailed;
}

Tally Report::tally() const {
  Tally tally{.errors = errors.size()};
  for (const Claim& claim : claims) {
    tally.errors += claim.faults.size();
    for (const Decision& decision : claim.decisions) {
      switch (status(claim, decision)) {
        case Status::kPassed: ++tally.passed; break;
        case Status::kFailed: ++tally.failed; break;
        case Status::kUndecided: ++tally.undecided; break;
      }
    }
  }
  return tally;
}

bool Report::has_decisions() const {
  return std::ranges::any_of(claims, [](const Claim& claim) { return !claim.decisions.empty(); });
}

std::vector<Diagnostic> Report::all_errors() const {
  std::vector<Diagnostic> all;
  for (const Claim& claim : claims) {
    for (const Fault& fault : claim.faults) all.push_back(diagnostic_of(claim, fault));
  }
  all.insert(all.end(), errors.begin(), errors.end());
  return all;
}

ExitCode Report::exit_code() const {
  const Tally counts = tally();
  if (counts.errors > 0) return ExitCode::kBadInput;
  if (counts.failed > 0) return ExitCode::kFailed;
  return counts.undecided > 0 ? ExitCode::kUndecided : ExitCode::kPassed;
}

}  // namespace causeq
