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
    const PnmlOptions options{.final_markings = size % 2 == 0};
    net = parse_pnml({reinterpret_cast<const char*>(data), size}, "fuzz.pnml", options, budget).net;
  } catch (const InputError&) {
    return 0;
  }
  std::vector<std::vector<PetriNet::Arc>> lists = net.final_markings;
  for (const PetriNet::Transition& transition : net.transitions) {
    if (transition.label.empty() || transition.label.find('\n') != std::string::npos) std::abort();
    lists.insert(lists.end(),
                 {transition.inputs, transition.outputs, transition.reads, transition.inhibitors, transition.resets});
  }
  for (const std::vector<PetriNet::Arc>& arcs : lists) {
    std::set<std::uint32_t> places;
    for (const PetriNet::Arc arc : arcs) {
      if (arc.weight == 0 || arc.place >= net.places.size() || !places.insert(arc.place).second) std::abort();
    }
  }
  for (const PetriNet::Place& place : net.places) {
    if (place.tokens > place.capacity.value_or(UINT32_MAX)) std::abort();
  }
  return 0;
}
