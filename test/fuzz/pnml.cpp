// Whatever the PNML reader accepts must be a net that keeps the promises of PetriNet.
#include "causeq/formats/pnml.hpp"

#include <cstdlib>
#include <set>

#include "causeq/base/errors.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace causeq;
  static Budget budget;
  PetriNet net;
  try {
    net = parse_pnml({reinterpret_cast<const char*>(data), size}, "fuzz.pnml", budget);
  } catch (const InputError&) {
    return 0;
  }
  for (const PetriNet::Transition& transition : net.transitions) {
    if (transition.label.empty() || transition.label.find('\n') != std::string::npos) std::abort();
    for (const auto& arcs : {transition.inputs, transition.outputs}) {
      std::set<std::uint32_t> places;
      for (const PetriNet::Arc arc : arcs) {
        if (arc.weight == 0 || arc.place >= net.places.size() || !places.insert(arc.place).second) std::abort();
      }
    }
  }
  return 0;
}
