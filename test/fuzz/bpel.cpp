// Any text is either refused with a place, or is translated into a model that parses and can always move or end.
#include "causeq/formats/bpel.hpp"

#include <cstdlib>

#include "causeq/aptc/compile.hpp"
#include "causeq/base/text.hpp"
#include "causeq/net/system.hpp"
#include "causeq/syntax/parse.hpp"

namespace {

using namespace causeq;

void walk(const syntax::ParsedModel& parsed, std::size_t choice) {
  Budget budget({.timeout = 0.2});
  System system = aptc::compile(parsed.model, parsed.terms.front(), {}, budget);
  State state = system.initial();
  for (std::size_t moves = 0; moves < 30 && !system.terminates(state, budget); ++moves) {
    std::vector<Event> events = system.events(state, budget);
    if (events.empty()) std::abort();
    state = std::move(events[(choice + moves) % events.size()].target);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Budget unlimited;
  BpelModel model;
  try {
    const BpelNames names = size % 2 == 0 ? BpelNames::kShort : BpelNames::kQualified;
    model = translate_bpel({reinterpret_cast<const char*>(data), size}, "fuzz.bpel", {names, size % 3 == 0}, unlimited);
  } catch (const InputError& error) {
    const Diagnostic& first = error.diagnostics().front();
    if (first.file.empty() || first.column > count_characters(first.excerpt) + 1) std::abort();
    return 0;
  }
  try {
    const syntax::ParsedModel parsed = syntax::parse_model(std::move(model.source), {.terms = {model.process}});
    if (!parsed.warnings.empty()) std::abort();
    walk(parsed, size);
  } catch (const LimitReached&) {
    return 0;
  }
  return 0;
}
