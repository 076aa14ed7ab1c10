// How a rule says yes, and no.
#pragma once

#include "causeq/base/errors.hpp"
#include "causeq/certify/claim.hpp"

namespace causeq::certify {

struct Seal {
  [[nodiscard]] static Certificate on(const Claim& claim) { return Certificate(claim); }
};

/// `otherwise` says what is wrong with the evidence.
inline void require(bool condition, const char* otherwise) {
  if (!condition) throw Rejected(otherwise);
}

/// Runs a rule. A proof that leads to a fault of the model has passed over it.
template <class Rule>
auto without_faults(const Rule& rule) try {
  return rule();
} catch (const InputError& fault) {
  throw Rejected(std::string("the model has a fault: ") + fault.what());
}

}  // namespace causeq::certify
