// Seeded random pairs of nearly equal systems with several threads.
#pragma once

#include <array>

#include "causeq/base/both.hpp"
#include "causeq/net/petri_net.hpp"
#include "support/random_terms.hpp"

namespace causeq::test {

/// What the threads of a system are made of, beside actions of their own.
enum class Flavour : std::uint8_t {
  kPlain,
  kSilentChoices,
  kEqualLabels,
  kVariables,
  kMail,
  kCommunication,
  kSpawning,
  kQueues,
  kInterrupts
};

inline constexpr std::array kFlavours{Flavour::kPlain,     Flavour::kSilentChoices, Flavour::kEqualLabels,
                                      Flavour::kVariables, Flavour::kMail,          Flavour::kCommunication,
                                      Flavour::kSpawning,  Flavour::kQueues,        Flavour::kInterrupts};

/// A model that declares the processes `Left` and `Right`.
struct WideModel {
  std::string text;
  bool has_loops = false;
};

/// The threads are finite or loops, and stand side by side, between a fork and a join, or in a loop of those.
[[nodiscard]] WideModel random_wide_model(Flavour flavour, std::uint32_t seed);

/// Workers that report to a boss with equal messages, which it mostly counts rightly.
[[nodiscard]] WideModel random_team(std::uint32_t seed);

/// A row of stages, each of which may have a helper of its own. They hand on by communication, bag or queue.
[[nodiscard]] WideModel random_stages(std::uint32_t seed);

/// State machines that share some transitions and buffers. Some have two tokens, and a few nets are unbounded.
[[nodiscard]] Both<PetriNet> random_nets(std::uint32_t seed);

[[nodiscard]] std::string text_of(const PetriNet& net);

}  // namespace causeq::test
