// What can be told about a term from its form alone, whatever the values of its parameters and variables.
#pragma once

#include <span>
#include <vector>

#include "causeq/base/digraph.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq::syntax {

/// Takes linear time to build. Bodies that an error left unread count as `delta`.
class Shape {
 public:
  explicit Shape(const Model& model);

  /// Whether `term` may terminate without an event. Every guard may hold.
  [[nodiscard]] bool may_skip(TermId term) const { return may_skip_[index(term)]; }

  /// The operands that may run, or the body that is called or created.
  [[nodiscard]] std::span<const TermId> parts(TermId term) const;

  /// The parts that may start before any event has happened.
  [[nodiscard]] std::span<const TermId> first_parts(TermId term) const;

  /// A node for each term, numbered by its id, with an arc to each of its `successors`.
  [[nodiscard]] Digraph graph(FunctionRef<std::span<const TermId>(TermId)> successors) const;

  /// The terms that may run when `roots` do, in the order of their ids.
  [[nodiscard]] std::vector<TermId> reachable(std::span<const TermId> roots) const;

 private:
  const Model& model_;
  std::vector<bool> may_skip_;
};

}  // namespace causeq::syntax
