// Any text is either refused with a place, or is a model whose systems can make a few moves.
#include <cstdlib>

#include "causeq/aptc/compile.hpp"
#include "causeq/base/text.hpp"
#include "causeq/net/system.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "causeq/syntax/parse.hpp"

namespace {

using namespace causeq;

void walk(const syntax::Model& model, syntax::TermId term, bool open, Budget& budget) {
  System system = aptc::compile(model, term, {.open = open}, budget);
  State state = system.initial();
  for (std::size_t moves = 0; moves < 6; ++moves) {
    (void)system.describe(state, budget);
    std::vector<Event> events = system.events(state, budget);
    if (events.empty()) return;
    state = std::move(events[moves % events.size()].target);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const std::string text = decode_text({reinterpret_cast<const char*>(data), size}, "fuzz.aptc");
    const syntax::Model model = syntax::parse_model("fuzz.aptc", text).model;
    Budget budget({.timeout = 0.2});
    for (const syntax::Check& check : model.checks) {
      for (const syntax::StatedProperty& stated : check.properties) static_cast<void>(syntax::bind(model, stated));
      walk(model, check.left, check.open, budget);
      if (check.question != Question::kProperty) walk(model, check.right, check.open, budget);
    }
  } catch (const InputError& error) {
    const Diagnostic& first = error.diagnostics().front();
    if (first.file.empty() || first.column > count_characters(first.excerpt) + 1) std::abort();
  } catch (const LimitReached&) {
    return 0;
  }
  return 0;
}
