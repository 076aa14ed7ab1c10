#include "matching.hpp"

#include "causeq/base/tuning.hpp"
#include "colour_refinement.hpp"
#include "folding.hpp"

namespace causeq {
namespace {

/// The nodes of a side are its places, and then its transitions.
class Pairing {
 public:
  using Skeleton = certify::Skeleton;
  using Node = ColourRefinement::Node;
  using Colour = ColourRefinement::Colour;

  Pairing(Both<const Skeleton*> skeletons, Budget& budget)
      : skeletons_(skeletons),
        meter_(budget),
        colouring_(
            for_both([&](Hand hand) { return skeletons[hand]->places.size() + skeletons[hand]->transitions.size(); }),
            budget) {
    for (const Hand hand : kHands) add(hand);
  }

  [[nodiscard]] bool has_ended() const {
    return mismatch_ || (colouring_.is_stable() && paired_ == colouring_.colour_count());
  }

  void go_on() {
    const std::size_t known = colouring_.colour_count();
    const auto on_change = [&](Node node, Colour before) {
      meter_.step(tuning::kWorkPerColouredArc * (1 + nodes_[node].neighbours.size()));
      for (const auto& [neighbour, arc] : nodes_[node].neighbours) {
        nodes_[neighbour].sum += mix(arc, index(colouring_[node])) - mix(arc, index(before));
        colouring_.touch(neighbour);
      }
    };
    if (colouring_.is_stable()) {
      const Both<std::vector<Node>>& members = colouring_.members(id_at<Colour>(paired_));
      if (members.left.size() > 1) return colouring_.single_out({members.left.back(), members.right.back()}, on_change);
      ++paired_;
      return meter_.step();
    }
    const auto signature_of = [&](Node node) {
      meter_.step(tuning::kWorkPerColouredArc);
      return nodes_[node].sum;
    };
    colouring_.refine(signature_of, on_change);
    // Each cell was balanced before, so one that is not has a new part that is not. That fails for the first alone.
    look_for_mismatch(known == 1 ? 0 : known);
  }

  [[nodiscard]] std::variant<Isomorphism, Mismatch> result() const {
    if (mismatch_) return *mismatch_;
    Isomorphism classes;
    IdVector<Colour, certify::BySameStructure::ClassId> numbers(colouring_.colour_count());
    for (const Hand hand : kHands) {
      for (std::size_t i = 0; i < skeletons_[hand]->places.size(); ++i) {
        auto& number = numbers[colouring_[id_at<Node>(first_[hand] + i)]];
        if (hand == Hand::kLeft) number = id_at<certify::BySameStructure::ClassId>(i);
        classes[hand].push_back(number);
      }
    }
    return classes;
  }

 private:
  struct Entry {
    std::uint64_t sum;  ///< of its kind, and of its arcs with the colours at their other ends
    net::Firing event{};
    std::vector<std::pair<Node, std::uint64_t>> neighbours;
  };

  void add(Hand hand) {
    first_[hand] = nodes_.size();
    for (const Skeleton::Place& place : skeletons_[hand]->places)
      nodes_.push_back({SequenceHash{}(std::array{index(place.kind), place.tokens})});
    for (const Skeleton::Transition& transition : skeletons_[hand]->transitions) {
      const Node node = nodes_.add({SequenceHash{}(std::array{index(transition.kind)}), transition.origin});
      for (const Skeleton::Arc arc : transition.arcs) {
        meter_.step(tuning::kWorkPerColouredArc);
        const auto place = id_at<Node>(first_[hand] + index(arc.place));
        const std::uint64_t hash = hash_of(arc, arc.weight);
        for (const auto& [from, to] : {std::pair(node, place), std::pair(place, node)}) {
          nodes_[from].neighbours.emplace_back(to, hash);
          nodes_[from].sum += mix(hash, 0);
        }
      }
    }
  }

  /// It prefers an event, one of a kind that the other side lacks, and a visible one.
  void look_for_mismatch(std::size_t first_colour) {
    int best = -1;
    for (std::size_t i = first_colour; i < colouring_.colour_count(); ++i) {
      const Both<std::vector<Node>>& members = colouring_.members(id_at<Colour>(i));
      if (members.left.size() == members.right.size()) continue;
      const Hand hand = members.left.size() > members.right.size() ? Hand::kLeft : Hand::kRight;
      const Entry& node = nodes_[members[hand].front()];
      net::Firing event = node.event;
      for (const auto& neighbour : node.neighbours) {
        if (event.both[0] == nullptr) event = nodes_[neighbour.first].event;
      }
      const int merit = event.both[0] == nullptr
                            ? 0
                            : 1 + (node.event == event ? 4 : 0) + (members[other(hand)].empty() ? 2 : 0) +
                                  (event.label() != kTau ? 1 : 0);
      if (merit > best) mismatch_ = {hand, event};
      best = std::max(best, merit);
    }
  }

  Both<const Skeleton*> skeletons_;
  certify::Meter meter_;
  ColourRefinement colouring_;
  IdVector<Node, Entry> nodes_;
  Both<std::size_t> first_{};
  std::size_t paired_ = 0;  ///< so many of the first colours have one node of each side
  std::optional<Mismatch> mismatch_;
};

}  // namespace

Task<std::variant<Isomorphism, Mismatch>> match(Both<const certify::Skeleton*> skeletons, Budget& budget) {
  Pairing pairing(skeletons, budget);
  while (!pairing.has_ended()) {
    for (const Work start = budget.spent();
         !pairing.has_ended() && budget.spent() - start < tuning::kWorkOfColouringPiece;)
      pairing.go_on();
    co_yield Pause{};
  }
  co_return pairing.result();
}

}  // namespace causeq
