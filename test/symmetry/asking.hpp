// Questions about one model or two nets, each on fresh systems.
#pragma once

#include <gtest/gtest.h>

#include "causeq/aptc/compile.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {

inline const DecideOptions kWithoutSymmetry{
    .reduction = false, .witness = false, .is_guess = true, .method = Method::kExact};
inline const DecideOptions kBySymmetry{.certify = true, .method = Method::kSymmetry};

/// Nothing if a fault of the model is met.
using Answer = std::optional<Decision>;

inline Answer ask(Question question, Both<System> systems, const Criterion& criterion,
                  const DecideOptions& options) try {
  Budget budget({.max_states = 4000});
  Both<Side> sides{Side(systems.left), Side(systems.right)};
  return unrejected(decide(question, {&sides.left, &sides.right}, criterion, options, budget));
} catch (const InputError&) {
  return std::nullopt;
}

class Asking {
 public:
  /// Throws InputError if the text is faulty.
  Asking(const std::string& model, std::vector<std::string> terms, const std::string& property = {},
         const std::string& assuming = {})
      : parsed_(syntax::parse_model("test.aptc", model,
                                    {.terms = std::move(terms), .property = property, .assuming = assuming})) {}

  [[nodiscard]] Answer compare(Question question, const Criterion& criterion, const DecideOptions& options) {
    return ask(question, systems({}), criterion, options);
  }
  [[nodiscard]] Property property() const { return syntax::bind(parsed_.model, parsed_.property.value()); }
  [[nodiscard]] Answer holds(const DecideOptions& options) {
    return ask(Question::kProperty, systems({.watch = aptc::watch_for(parsed_.model, {&parsed_.property.value(), 1})}),
               property(), options);
  }
  [[nodiscard]] Both<System> systems(const SystemOptions& options) {
    return {aptc::compile(parsed_.model, parsed_.terms.front(), options, budget_),
            aptc::compile(parsed_.model, parsed_.terms.back(), options, budget_)};
  }

 private:
  Budget budget_;
  syntax::ParsedModel parsed_;
};

}  // namespace causeq::test
