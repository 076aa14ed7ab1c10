#include "causeq/space/property_search.hpp"

#include "causeq/property/violations.hpp"

namespace causeq {

SearchResult PropertySearch::go_on(Extent extent, Budget& budget, Look when) {
  try {
    grow(extent, budget);
  } catch (const InputError& error) {
    if (!violates(error.diagnostics().front(), property_)) throw;
    return {.violation = violating_path(*space_, property_, Lasso{space_->path_to_fault(budget)})};
  }
  return when == Look::kNow || explored().finished ? look(budget) : SearchResult{};
}

SearchResult PropertySearch::scan(Budget& budget) const {
  const Scan found = causeq::scan(*space_, property_, budget);
  if (!found.violation) return {.holds = found.holds};
  return {.violation = violating_path(*space_, property_, *found.violation)};
}

}  // namespace causeq
