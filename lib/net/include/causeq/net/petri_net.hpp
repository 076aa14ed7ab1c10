#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace causeq {

/// A place/transition net, as a file describes it.
///
/// A transition is enabled if each of its arcs allows it, and no place would end up above its capacity. It takes its
/// inputs, empties the places that it resets, and then puts its outputs.
struct PetriNet {
  struct Place {
    std::string name;
    std::uint32_t tokens = 0;
    std::optional<std::uint32_t> capacity;  ///< at least `tokens`
  };

  /// A list of arcs names each place at most once, and no weight is 0.
  struct Arc {
    std::uint32_t place = 0;
    std::uint32_t weight = 1;
  };

  struct Transition {
    std::string label;
    bool silent = false;
    std::vector<Arc> inputs;
    std::vector<Arc> outputs;
    std::vector<Arc> reads;       ///< the place must have so many tokens, and keeps them
    std::vector<Arc> inhibitors;  ///< the place must have fewer tokens
    std::vector<Arc> resets;      ///< the weights mean nothing
  };

  std::vector<Place> places;
  std::vector<Transition> transitions;
  /// The net can terminate when it has exactly the tokens of one of these.
  std::vector<std::vector<Arc>> final_markings;
  std::string file;  ///< for messages
};

}  // namespace causeq
