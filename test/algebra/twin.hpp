// The brute-force twin of the whole engine. It follows docs/semantics.md word for word, however slowly, and shares
// only the parser with what it checks.
#pragma once

#include <bitset>
#include <stdexcept>
#include <string>
#include <vector>

#include <optional>
#include "causeq/syntax/model.hpp"

namespace causeq::twin {

inline constexpr std::size_t kMaxEvents = 256;
using Events = std::bitset<kMaxEvents>;

/// Thrown for a term that is endless, or too large for brute force.
struct TooLarge : std::runtime_error {
  TooLarge() : std::runtime_error("too large for the twin") {}
};

/// A prime event structure, given by its events and all its configurations. The first configuration is the empty one.
struct Structure {
  struct Event {
    std::vector<std::string> labels;  ///< sorted; more than one for a step of the lockstep semantics
    Events causes;                    ///< direct or not
  };
  struct Move {
    std::size_t event;
    std::size_t target;
  };
  struct Configuration {
    Events events;
    bool terminated = false;
    std::vector<Move> moves;
  };

  std::vector<Event> events;
  std::vector<Configuration> configurations;
};

[[nodiscard]] Structure causal_structure(const syntax::Model& model, syntax::TermId term, bool open = false);

/// Each step is one event, caused by all the steps before it.
[[nodiscard]] Structure lockstep_structure(const syntax::Model& model, syntax::TermId term);

/// Under the base `interleaving` only the moves matter, so there they may form any graph, cycles included.
[[nodiscard]] bool equivalent(const Structure& left, const Structure& right, Relation relation);

/// Whether `specification` allows all that `implementation` does. If the preorder's base is `interleaving` only the
/// moves matter, as above.
[[nodiscard]] bool refines(const Structure& implementation, const Structure& specification, Preorder preorder);

/// The number of events, termination among them, of a shortest run that violates a property, if one does. Its sets hold
/// whole labels, and it is neither `always` nor `error-free`. For the kinds that do not speak of causes, the moves may
/// form any graph.
[[nodiscard]] std::optional<std::size_t> shortest_violation(const Structure& structure, const Property& property);

/// The fewest visible moves of a run that `implementation` has and `specification` lacks, if there is one.
[[nodiscard]] std::optional<std::size_t> shortest_extra_run(const Structure& implementation,
                                                            const Structure& specification, Tau tau);

[[nodiscard]] inline Structure structure_of(const syntax::Model& model, syntax::TermId term, bool open = false) {
  return model.semantics == syntax::Semantics::kLockstep ? lockstep_structure(model, term)
                                                         : causal_structure(model, term, open);
}

/// Two terms of a model, under its semantics.
class Judge {
 public:
  Judge(const syntax::Model& model, syntax::TermId left, syntax::TermId right, bool open = false)
      : lockstep_(model.semantics == syntax::Semantics::kLockstep),
        left_(structure_of(model, left, open)),
        right_(structure_of(model, right, open)) {}

  [[nodiscard]] bool relates(Relation relation) const {
    return equivalent(left_, right_, {relation.abstraction, lockstep_ ? Base::kInterleaving : relation.base});
  }

  [[nodiscard]] bool refines(Preorder preorder, Hand implementation = Hand::kLeft) const {
    if (lockstep_) preorder = preorder.without_causes();
    return implementation == Hand::kLeft ? twin::refines(left_, right_, preorder)
                                         : twin::refines(right_, left_, preorder);
  }

  /// Whether they are equivalent, or the left refines the right.
  [[nodiscard]] bool answers(Question question, const Criterion& relation) const {
    const auto* const preorder = std::get_if<Preorder>(&relation);
    if (preorder == nullptr) return relates(std::get<Relation>(relation));
    return refines(*preorder) && (question == Question::kRefinement || refines(*preorder, Hand::kRight));
  }

 private:
  bool lockstep_;
  Structure left_;
  Structure right_;
};

}  // namespace causeq::twin
