// Simulation, or branching bisimulation, which implies the weak one. For a causal base they match histories, which
// implies the same for pomsets, or they match the events of each step.
//
// A step is a run of one side. So within it only that side attacks, and only by visible events: as in graphs/steps.cpp,
// the silent ones can go first or last.
//
// Fewer answers make the game only harder for the defender. So it is offered just the likeliest ones.
#pragma once

#include "joint_graphs.hpp"

namespace causeq::certify {

class JointGame final : public Game {
 public:
  /// In a simulation, only `first` attacks. Each challenge has at most `width` answers that move.
  JointGame(JointGraphs& graphs, const Claim& claim, Hand first, std::size_t width, Meter& meter);

  /// After `Meter::Spent`, the next call goes on.
  [[nodiscard]] bool is_won(Advisor& advisor);
  /// Whether the width has kept any answer out.
  [[nodiscard]] bool has_more_answers() const { return has_more_answers_; }

  std::vector<Challenge> challenges(PositionId id) override;

 private:
  using Node = JointGraphs::Node;
  using Arrow = JointGraphs::Arrow;

  enum class Phase : std::uint8_t { kUsual, kRoot, kStepOfLeft, kStepOfRight };

  /// A challenge, and what the defender may make of it.
  struct Bout {
    Hand attacker;
    Challenge moving;
    std::optional<PositionId> staying;  ///< to a silent event
    bool would_rather_stay = true;
  };

  /// How much an arrow differs from an attack, in the ids that it names and in its causes.
  using Distance = unsigned;

  std::vector<Bout> bouts_at(PositionId id);
  Bout bout(const Node& attacker, const Arrow& attack, const Node& defender, Phase phase);
  std::vector<std::pair<Distance, const Arrow*>> likeliest_first(const Node& defender, const Node& attacker,
                                                                 const Arrow& attack);
  PositionId between(Node attacker, Node defender);
  [[nodiscard]] bool keeps_divergence(std::span<const PositionId> won, Hand attacker) const;

  JointGraphs& graphs_;
  Hand first_;
  std::size_t width_;
  bool is_simulation_;
  bool sees_divergence_;
  Meter& meter_;
  IdVector<PositionId, std::optional<std::vector<Bout>>> bouts_;
  bool has_more_answers_ = false;
};

}  // namespace causeq::certify
