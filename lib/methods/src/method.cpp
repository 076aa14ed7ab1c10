#include "causeq/methods/method.hpp"

#include <fmt/format.h>

#include <array>

#include "causeq/base/spelling.hpp"

namespace causeq {
namespace {

constexpr std::array<std::string_view, static_cast<std::size_t>(Method::kSearch) + 1> kMethodNames{
    "exact",          "label-order",     "one-order",      "same-structure", "used-structure", "gathering",
    "subsystems",     "symmetry",        "state-equation", "slices",         "all-runs",       "traces",
    "random-runs",    "small-instances", "probe",          "state-graphs",   "no-concurrency", "step-graphs",
    "history-graphs", "pomset-graphs",   "hp-implies-hhp", "undoing-game",   "antichains",     "simulation-game",
    "fair-cycles",    "search"};

}  // namespace

std::string_view name(Method method) { return kMethodNames[static_cast<std::size_t>(method)]; }

Method method_named(std::string_view text) {
  const auto method = static_cast<Method>(std::ranges::find(kMethodNames, text) - kMethodNames.begin());
  if (method <= Method::kSearch) return method < Method::kStateGraphs ? method : Method::kExact;
  const std::vector<std::string> names(kMethodNames.begin(),
                                       std::ranges::find(kMethodNames, name(Method::kStateGraphs)));
  Diagnostic error{.message = fmt::format("--method: there is no method `{}`", text),
                   .notes = did_you_mean(text, names)};
  error.notes.push_back(fmt::format("the methods are {}", fmt::join(names, ", ")));
  throw InputError(error);
}

}  // namespace causeq
