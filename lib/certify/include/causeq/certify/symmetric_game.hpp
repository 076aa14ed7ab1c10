// The rule for sides whose labels show ids, or whose equal tokens have pasts. Neither graph has a quotient then, but
// the positions of a game do.
#pragma once

#include "causeq/certify/rules.hpp"

namespace causeq::certify {

/// It finds its own proof, in as many pieces as the meter asks for.
class BySymmetricGame {
 public:
  [[nodiscard]] static bool fits(const Claim& claim);

  /// `representer` has a symmetry of both sides. All must outlive the rule.
  BySymmetricGame(const Claim& claim, Representer& representer, Advisor& advisor, Meter& meter);
  ~BySymmetricGame();

  /// Nothing if it finds no proof. Throws InputError at a fault. After `Meter::Spent`, the next call goes on.
  [[nodiscard]] Verdict play();
  /// How many positions the proof has.
  [[nodiscard]] std::size_t size() const;

 private:
  class Match;
  std::unique_ptr<Match> match_;
};

}  // namespace causeq::certify
