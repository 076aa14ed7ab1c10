#pragma once

#include <string>
#include <vector>

#include "causeq/net/system.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq {

/// What the file of an operand says of its labels, so that a question about others can be refused.
struct Alphabet {
  // Of a term.
  const syntax::Model* model = nullptr;
  syntax::TermId term = kNo<syntax::TermId>;
  SystemOptions options;

  // Of a net or a graph.
  std::vector<std::string> visible;  ///< only of a net, whose system meets its labels as it is explored
  std::vector<std::string> hidden;   ///< by `--hide`
  std::vector<std::string> silent;   ///< the transitions that the file itself makes silent

  /// The visible actions of the net or graph `system`. They are valid until it meets another label.
  [[nodiscard]] std::vector<std::string_view> actions(const System& system, Budget& budget) const;
};

}  // namespace causeq
