// From text to a verdict in one line.
#pragma once

#include <ostream>
#include <string>

#include "causeq/plan/decide.hpp"
#include "causeq/report/explanation.hpp"
#include "causeq/syntax/parse.hpp"

namespace causeq {

inline std::ostream& operator<<(std::ostream& out, Verdict verdict) { return out << name(verdict); }

namespace test {

/// The relation of this name, which must exist.
[[nodiscard]] Relation relation(std::string_view name);

[[nodiscard]] Preorder preorder(std::string_view name);

/// Throws InternalError if the proof checker has rejected a proof on the way to `decision`.
[[nodiscard]] Decision unrejected(Decision decision);

/// Whether a term over `declarations` has a property. Throws InputError if the text is faulty.
[[nodiscard]] Decision decide_property(const std::string& declarations, const std::string& term,
                                       const std::string& property, const DecideOptions& options = {});

/// Two terms of one model, ready to be compared under any number of relations.
class Pair {
 public:
  /// `model` must outlive the pair.
  Pair(const syntax::Model& model, syntax::TermId left, syntax::TermId right, const SystemOptions& options = {});
  /// Throws InputError if the text is faulty.
  Pair(const std::string& declarations, const std::string& left, const std::string& right,
       const SystemOptions& options = {});

  explicit Pair(Both<PetriNet> nets);

  [[nodiscard]] Decision decide(const Criterion& relation, const DecideOptions& options = {});
  [[nodiscard]] Verdict verdict(const Criterion& relation, const DecideOptions& options = {}) {
    return decide(relation, options).verdict;
  }

  [[nodiscard]] Decision refines(Preorder preorder, const DecideOptions& options = {},
                                 Hand implementation = Hand::kLeft);

  [[nodiscard]] Decision answer(Question question, const Criterion& criterion, const DecideOptions& options) {
    return unrejected(causeq::decide(question, {&sides_.left, &sides_.right}, criterion, options, budget_));
  }

  [[nodiscard]] Side& side(Hand hand) { return sides_[hand]; }
  /// Empty unless the pair was made from text.
  [[nodiscard]] const syntax::ParsedModel& parsed() const { return parsed_; }

 private:
  Budget budget_{{.max_states = 2'000'000}};  // so that a wrongly endless system fails the test instead of hanging it
  syntax::ParsedModel parsed_;
  Both<System> systems_;
  Both<Side> sides_{Side(systems_.left), Side(systems_.right)};
};

}  // namespace test
}  // namespace causeq
