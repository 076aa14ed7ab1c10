// The elimination theorem of APTC put to use: a graph as a guarded linear specification in the modelling language.
#pragma once

#include <string>

#include "causeq/graph/graph.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq {

struct LinearSpecification {
  std::string text;
  std::string start;  ///< the process that stands for `kInitial`
  /// Whether mailboxes must be bypassed, since it receives what it has not sent, or lets mail pile up.
  bool needs_open = false;
};

/// A model with one equation `X = a . Y + ... + eps` for each state, whose start has `graph` as its own graph.
/// Its declarations are inferred from the labels. If a label is a step, the semantics is lockstep, whatever is asked.
///
/// Throws InputError for what the language cannot say: a label that is no action, send or receive; one name in two
/// roles; mail together with steps; anything after `Terminate`; more than a model's file may hold.
[[nodiscard]] LinearSpecification linear_specification(const LabelledGraph& system, syntax::Semantics semantics,
                                                       Budget& budget);

}  // namespace causeq
