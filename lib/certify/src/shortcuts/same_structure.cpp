// Call two markings *alike* if they have equally many tokens in each class of places, and the *outline* of a transition
// its kind and its arcs, with classes for places.
//
// Theorem (Autant, Belmesk and Schnoebelen; Gorrieri). Let the places of a class have one kind, and let a rigid place
// be the only one of its side there. For each outline, and each way to choose places of one side for what it takes, let
// that side have a transition with this outline that takes from those. Then markings that are alike are hhp bisimilar.
//
// Proof. Pair their tokens within the classes. An event is answered by one with its outline that takes the partners of
// its tokens, and their outputs are paired in turn. Partners carry matched causes, whatever has been undone since.
#include "../seal.hpp"
#include "../skeletons/draft.hpp"
#include "causeq/certify/premises.hpp"

namespace causeq::certify {
namespace {

class PlaceBisimulation {
 public:
  using Classes = BySameStructure::Classes;

  PlaceBisimulation(Both<const Skeleton*> skeletons, const Both<Classes>& classes, Meter& meter)
      : cells_(skeletons.left->places.size() + skeletons.right->places.size()),
        most_ways_(skeletons.left->transitions.size() + skeletons.right->transitions.size() + 1),
        meter_(meter) {
    require(skeletons.left->may_terminate == skeletons.right->may_terminate, "only one side may terminate");
    for (const Hand hand : kHands) add_places(hand, *skeletons[hand], classes[hand]);
    for (const Cell& cell : cells_) require(cell.tokens.left == cell.tokens.right, "the sides do not start alike");
    for (const Hand hand : kHands) {
      for (const Skeleton::Transition& transition : skeletons[hand]->transitions) add(hand, transition, classes[hand]);
    }
    for (const Outline& outline : outlines_) {
      require(outline.found.left == outline.ways.left && outline.found.right == outline.ways.right,
              "a place cannot stand in for another of its class");
    }
  }

 private:
  enum class OutlineId : std::uint32_t {};
  enum class WayId : std::uint32_t {};

  struct Cell {
    KindId kind = kNo<KindId>;
    Both<std::uint64_t> sizes{};
    Both<std::uint64_t> tokens{};
  };
  struct Outline {
    Both<std::uint64_t> ways{};
    Both<std::uint64_t> found{};
  };

  void add_places(Hand hand, const Skeleton& skeleton, const Classes& classes) {
    require(classes.size() == skeleton.places.size(), "the classes are not those of the places");
    for (std::size_t i = 0; i < classes.size(); ++i) {
      meter_.step();
      const Skeleton::Place& place = skeleton.places.at(i);
      if (place.kind == kNo<KindId>) continue;
      require(index(classes.at(i)) < cells_.size(), "a place has no class");
      Cell& cell = cells_[index(classes.at(i))];
      require(cell.kind == kNo<KindId> || cell.kind == place.kind, "a class has places of two kinds");
      require(++cell.sizes[hand] == 1 || !place.is_rigid, "a class has two rigid places of one side");
      cell.kind = place.kind;
      cell.tokens[hand] += place.tokens;
    }
  }

  /// How many multisets of places fit the arcs that take, up to `most_ways_`.
  [[nodiscard]] std::uint64_t ways(Hand hand, const Skeleton::Transition& outline) const {
    std::uint64_t product = 1;
    for (const Skeleton::Arc arc : arcs_of(outline, Skeleton::Arc::Type::kTakes)) {
      const std::uint64_t size = cells_[index(arc.place)].sizes[hand];
      std::uint64_t choices = std::min<std::uint64_t>(size, 1);
      for (std::uint64_t i = 1; i < size && i <= arc.weight && choices < most_ways_; ++i) {
        meter_.step();
        choices = choices * (std::max<std::uint64_t>(arc.weight, size - 1) + i) / i;
      }
      product = std::min(product * std::min(choices, most_ways_), most_ways_);
    }
    return product;
  }

  static void encode(std::span<const Skeleton::Arc> arcs, std::vector<std::uint32_t>& key) {
    for (const Skeleton::Arc arc : arcs)
      key.insert(key.end(), {static_cast<std::uint32_t>(arc.type), arc.role, index(arc.place), arc.weight});
  }

  void add(Hand hand, const Skeleton::Transition& transition, const Classes& classes) {
    meter_.step(tuning::kWorkPerSkeletonStep * (1 + transition.arcs.size()));
    Skeleton::Transition outline = transition;
    for (Skeleton::Arc& arc : outline.arcs) arc.place = id_at<net::PlaceId>(index(classes[arc.place]));
    tidy(outline.arcs);
    std::vector<std::uint32_t> key{index(outline.kind)};
    encode(outline.arcs, key);
    const auto [id, is_new] = outline_keys_.insert(key);
    if (is_new) outlines_.push_back({{ways(Hand::kLeft, outline), ways(Hand::kRight, outline)}});
    key = {index(id), static_cast<std::uint32_t>(hand)};
    encode(arcs_of(transition, Skeleton::Arc::Type::kTakes), key);
    if (way_keys_.insert(key).second) ++outlines_[id].found[hand];
  }

  std::vector<Cell> cells_;
  std::uint64_t most_ways_;  ///< more than any side has
  Meter& meter_;
  Interner<OutlineId, std::uint32_t> outline_keys_;
  IdVector<OutlineId, Outline> outlines_;
  Interner<WayId, std::uint32_t> way_keys_;
};

}  // namespace

BySameStructure::BySameStructure(Claim claim, Meter& meter, Both<const Usage*> usages)
    : claim_(std::move(claim)), meter_(meter) {
  require(claim_.question != Question::kProperty, "a property is not a relation");
  const Relation relation = claim_.bisimilarity();
  for (const Hand hand : kHands) {
    try {
      drafts_[hand] =
          draft_of(*claim_.systems[hand], usages[hand], relation.base, Draft::Purpose::kSkeleton, kinds_, meter);
      simplify(*drafts_[hand], relation.abstraction);
    } catch (Unfit& unfit) {
      unfit.hand = hand;
      throw;
    }
  }
}

BySameStructure::~BySameStructure() = default;

const Skeleton& BySameStructure::skeleton(Hand hand) const {
  require(drafts_[hand] != nullptr, "a skeleton has been left half done");
  return *drafts_[hand];
}

void BySameStructure::drop(Hand hand, std::span<const ImplicitPlace> places) {
  static_cast<void>(skeleton(hand));
  std::unique_ptr<Draft> draft = std::move(drafts_[hand]);
  drop_implicit_places(*draft, places, claim_.bisimilarity().base);
  simplify(*draft, claim_.bisimilarity().abstraction);
  drafts_[hand] = std::move(draft);
}

std::optional<Claim> BySameStructure::premise(Hand hand) const {
  if (!skeleton(hand).may_have_fault) return std::nullopt;
  return Claim{Question::kProperty,
               {claim_.systems[hand], claim_.systems[hand]},
               Property{.kind = Property::Kind::kErrorFree, .text = "error-free"}};
}

Certificate BySameStructure::conclude(const Both<Classes>& classes,
                                      const Both<std::optional<Certificate>>& premises) const {
  for (const Hand hand : kHands) {
    const std::optional<Claim> needed = premise(hand);
    const std::optional<Certificate>& given = premises[hand];
    require(!needed || (given && given->covers(*needed)), "a side may have a fault");
  }
  static_cast<void>(PlaceBisimulation({&skeleton(Hand::kLeft), &skeleton(Hand::kRight)}, classes, meter_));
  return Seal::on(claim_);
}

}  // namespace causeq::certify
