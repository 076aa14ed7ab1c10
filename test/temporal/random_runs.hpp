// Seeded random systems, each both as an operand and as the twin's graph; and random questions about them.
#pragma once

#include <optional>

#include "causeq/net/petri_net.hpp"
#include "support/chance.hpp"
#include "twin.hpp"

namespace causeq::test {

/// What the threads of a model may do beside actions of their own.
enum class Sharing : std::uint8_t { kNothing, kVariable, kCommunication, kBag, kQueue, kSelectiveQueue, kActorState };
inline constexpr std::size_t kSharings = 7;

struct Subject {
  std::string declarations;
  std::string term;
  std::optional<PetriNet> net;  ///< in place of the term
  twin::Runs runs;
  std::vector<std::string> conditions;  ///< that the states of `runs` know about
};

/// Up to three sequential threads, of which two may be equal. Nothing if it has too many states.
[[nodiscard]] std::optional<Subject> random_threads(Sharing sharing, Chance& chance);
[[nodiscard]] std::optional<Subject> random_net(Chance& chance);

/// A set of the actions `a` to `d`, or one of `conditions`.
[[nodiscard]] twin::Formula random_atom(const std::vector<std::string>& conditions, Chance& chance);
[[nodiscard]] twin::Formula random_formula(const std::vector<std::string>& conditions, Chance& chance);
[[nodiscard]] twin::Fairness random_fairness(Chance& chance);

}  // namespace causeq::test
