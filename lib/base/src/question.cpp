#include "causeq/base/question.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "causeq/base/spelling.hpp"

namespace causeq {
namespace {

constexpr std::array<std::string_view, 8> kObservationNames{"trace",        "step-trace",          "subsumption",
                                                            "pomset-trace", "simulation",          "hp-simulation",
                                                            "failures",     "failures-divergences"};

}  // namespace

Base Preorder::base() const {
  switch (observation) {
    case Observation::kStepTrace: return Base::kStep;
    case Observation::kSubsumption:
    case Observation::kPomsetTrace:
    case Observation::kHpSimulation: return Base::kHp;
    default: return Base::kInterleaving;
  }
}

std::vector<Preorder> all_preorders() {
  using enum Observation;
  std::vector<Preorder> all;
  for (const Tau tau : {Tau::kSilent, Tau::kVisible}) {
    for (const Observation observation : {kTrace, kStepTrace, kSimulation, kSubsumption, kPomsetTrace, kHpSimulation}) {
      all.push_back({observation, tau});
    }
  }
  all.insert(all.end(), {{kFailures}, {kFailuresDivergences}});
  return all;
}

/// `failures-divergences` implies no other, since it allows any run after a divergence.
bool implies(Preorder finer, Preorder coarser) {
  using enum Observation;
  if (finer == coarser) return true;
  if (coarser.observes_refusals() || finer.observation == kFailuresDivergences) return false;
  if (finer.tau == Tau::kSilent && coarser.tau == Tau::kVisible) return false;
  if (finer.observation == kSubsumption && coarser.observation == kPomsetTrace) return false;
  return coarser.base() <= finer.base() && (finer.is_simulation() || !coarser.is_simulation());
}

std::string_view name(Question question) {
  constexpr std::array<std::string_view, 3> kNames{"equivalence", "refinement", "property"};
  return kNames[static_cast<std::size_t>(question)];
}

std::string name(Preorder preorder) {
  const bool says_weak = preorder.tau == Tau::kSilent && !preorder.observes_refusals();
  return std::string(says_weak ? "weak-" : "")
      .append(kObservationNames[static_cast<std::size_t>(preorder.observation)]);
}

std::string name(const Criterion& criterion) {
  if (const auto* const relation = std::get_if<Relation>(&criterion)) return name(*relation);
  if (const auto* const preorder = std::get_if<Preorder>(&criterion)) return name(*preorder);
  return std::get<Property>(criterion).text;
}

std::string_view sign_of(Question question, bool is_negated) {
  constexpr std::array<std::string_view, 6> kSigns{"~", "!~", "<=", "!<=", "satisfies", "violates"};
  return kSigns[2 * static_cast<std::size_t>(question) + (is_negated ? 1 : 0)];
}

Criterion default_relation(Question question) {
  return question == Question::kRefinement ? Criterion(Preorder{}) : Criterion(Relation{});
}

std::optional<Criterion> find_relation(std::string_view text) {
  if (const std::optional<Relation> relation = parse_relation(text)) return *relation;
  for (const Preorder preorder : all_preorders()) {
    if (text == name(preorder)) return preorder;
  }
  return std::nullopt;
}

std::string complaint_about_relation(std::string_view text) {
  return parse_relation(text) ? fmt::format("`{}` is an equivalence, and no refinement", text)
                              : fmt::format("there is no relation `{}`", text);
}

std::vector<std::string> notes_on_relations(std::string_view text, Question question) {
  const bool takes_all = question == Question::kEquivalence;
  std::vector<std::string> names;
  for (const Relation relation : takes_all ? all_relations() : std::vector<Relation>{}) names.push_back(name(relation));
  for (const Preorder preorder : all_preorders()) names.push_back(name(preorder));
  std::vector<std::string> notes = did_you_mean(text, names);
  if (takes_all) {
    notes.emplace_back("a relation is interleaving, step, pomset, hp or hhp, either alone (strong) or after");
    notes.emplace_back("weak-, branching-, divbranching-, rooted-branching- or rooted-divbranching-;");
  }
  notes.push_back(std::string(takes_all ? "or it is a refinement:" : "a refinement is") +
                  " trace, step-trace, subsumption, pomset-trace, simulation or hp-simulation,");
  notes.emplace_back("either alone or after weak-, or failures or failures-divergences");
  return notes;
}

}  // namespace causeq
