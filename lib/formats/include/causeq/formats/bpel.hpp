// WS-BPEL 2.0, read by translation into the modelling language. docs/bpel.md says what a process means.
#pragma once

#include <string>
#include <vector>

#include "causeq/base/errors.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq {

/// How a translation names what it declares, other than the events and the process.
enum class BpelNames : std::uint8_t {
  kShort,
  kQualified,  ///< after the process, so that one model can import several
};

struct BpelOptions {
  BpelNames names = BpelNames::kShort;
  /// Whether each condition but `true()` and `false()` is a silent choice, whatever any other did. Otherwise the
  /// translation has `data_actions`, which a verdict must take into account.
  bool free_conditions = false;
};

struct BpelModel {
  syntax::Source source;  ///< the file, with its translation
  std::string process;    ///< the `proc` that is one instance of the process
  std::vector<Diagnostic> notes;
};

/// Throws InputError with the place of each thing that is not translated, or of a fault against the standard's rules.
[[nodiscard]] BpelModel translate_bpel(std::string bytes, const std::string& file, BpelOptions options, Budget& budget);

/// Throws InputError if `model` has a translated source and the lockstep semantics, under which links would deadlock.
void refuse_bpel_in_lockstep(const syntax::Model& model);

}  // namespace causeq
