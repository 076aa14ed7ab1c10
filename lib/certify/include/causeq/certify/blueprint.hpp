// All that a claim can see of the structure of its nets, as a diagram. docs/symmetry.md gives the whole picture.
//
// Theorem. An automorphism of the diagram takes each reachable marking to a reachable one, whose events are the images
// of its own. They have the same faults, and the same labels, causes and threads as far as the claim sees those.
//
// Two things are drawn in a simpler form, which would otherwise tell ids apart.
//
// - A *broadcast* is a row of unseen sends to bags. All but the first are inert, so they are drawn as part of that. The
//   theorem then holds up to divbranching-hp bisimilarity, for markings in which no broadcast is under way.
// - A tree of joins is drawn as one, unless the causes of one side alone count. A token within it stands for those of
// its leaves.
#pragma once

#include "causeq/certify/claim.hpp"
#include "causeq/net/diagram.hpp"
#include "causeq/net/net.hpp"

namespace causeq::certify {

using net::NodeId;
class Demands;

/// Which part of a claim a symmetry is for.
struct Focus {
  /// None for both sides at once, whose labels may then be renamed.
  std::optional<Hand> hand;
  TemporalFormula::PartId conjunct = kNo<TemporalFormula::PartId>;  ///< of a formula

  friend bool operator==(const Focus&, const Focus&) = default;
};

class Blueprint {
 public:
  /// One net.
  struct Part {
    net::Net* net;
    IdVector<net::PlaceId, NodeId> places;  ///< `kNo` within a broadcast or a tree of joins
    IdVector<net::MoveId, NodeId> moves;    ///< `kNo` within a broadcast
    IdVector<net::MoveId, const net::Move*> move_at;
    std::vector<net::JoinId> inner_joins;                      ///< from the leaves up
    std::map<net::PlaceId, std::vector<net::PlaceId>> leaves;  ///< of their outputs
    net::DataDiagram data;

    /// Adds the moves that finish the broadcast which `first` begins, if it does.
    void add_rest_of_broadcast(const net::Move& first, std::vector<const net::Move*>& rest) const;
  };

  /// Throws Unfit if the claim or a net is not covered. The nets must be whole.
  Blueprint(Claim claim, Focus focus, Meter& meter);
  Blueprint(const Blueprint&) = delete;
  Blueprint& operator=(const Blueprint&) = delete;
  ~Blueprint();

  [[nodiscard]] bool is_for(const Claim& claim, Focus focus) const;
  [[nodiscard]] bool keeps_causes() const { return keeps_causes_; }

  net::Diagram diagram;
  std::vector<Part> parts;  ///< the side in focus, or the left and the right one
  /// For a formula.
  std::unique_ptr<Demands> demands;
  std::map<std::size_t, NodeId> assumptions;  ///< by their numbers in `demands`

 private:
  class Draughtsman;

  Claim claim_;
  Focus focus_;
  bool keeps_causes_ = false;
  std::map<std::string, NodeId, std::less<>> labels_;
};

}  // namespace causeq::certify
