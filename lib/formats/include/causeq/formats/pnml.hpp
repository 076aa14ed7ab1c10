// Place/transition nets in PNML. docs/formats.md says what is accepted.
#pragma once

#include <string>
#include <vector>

#include "causeq/base/budget.hpp"
#include "causeq/base/errors.hpp"
#include "causeq/net/petri_net.hpp"

namespace causeq {

struct PnmlOptions {
  bool final_markings = false;  ///< without this, the net gets none
};

struct PnmlFile {
  PetriNet net;
  std::vector<Diagnostic> notes;  ///< what had to be inferred
  /// Whether the file names any, wanted or not. If it names none, `PnmlOptions::final_markings` infers one.
  bool declares_final_markings = false;
};

/// `name` is for messages. Throws InputError, also for a net whose behaviour a `PetriNet` cannot express.
[[nodiscard]] PnmlFile parse_pnml(std::string bytes, const std::string& name, const PnmlOptions& options,
                                  Budget& budget);

}  // namespace causeq
