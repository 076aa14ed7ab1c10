// Two places are in one class if each transition that takes a token from one has a counterpart that takes it from the
// other instead. All else that it needs must be the very same, and what it puts must be in the same classes. Tokens
// can then be exchanged one at a time.
#include "folding.hpp"

#include "causeq/base/tuning.hpp"
#include "colour_refinement.hpp"

namespace causeq {
namespace {

class Folder {
 public:
  using Skeleton = certify::Skeleton;
  using Node = ColourRefinement::Node;

  Folder(const Skeleton& skeleton, Budget& budget)
      : skeleton_(skeleton),
        meter_(budget),
        colouring_({skeleton.places.size(), 0}, budget),
        takers_(skeleton.places.size()),
        suppliers_(skeleton.places.size()) {
    for (const Skeleton::Transition& transition : skeleton.transitions) {
      std::uint64_t hash = mix(0x9e3779b97f4a7c15ULL, index(transition.kind));
      for (const Skeleton::Arc& arc : transition.arcs) {
        meter_.step(tuning::kWorkPerColouredArc);
        const bool puts = arc.type == Skeleton::Arc::Type::kPuts;
        hash += arc.weight * hash_of(arc, puts ? 0 : index(arc.place));
        if (puts) suppliers_[node_of(arc)].push_back({hashes_.size(), &arc});
        if (arc.type == Skeleton::Arc::Type::kTakes) takers_[node_of(arc)].push_back({hashes_.size(), &arc});
      }
      hashes_.push_back(hash);
    }
    is_changed_.resize(hashes_.size());
  }

  [[nodiscard]] bool is_stable() const { return colouring_.is_stable(); }

  void refine() {
    std::vector<std::size_t> changed;
    const auto on_change = [&](Node node, ColourRefinement::Colour before) {
      meter_.step(tuning::kWorkPerColouredArc * (1 + suppliers_[node].size()));
      for (const auto [transition, arc] : suppliers_[node]) {
        hashes_[transition] += arc->weight * (hash_of(*arc, index(colouring_[node])) - hash_of(*arc, index(before)));
        if (!is_changed_[transition]) changed.push_back(transition);
        is_changed_[transition] = true;
      }
    };
    colouring_.refine([&](Node node) { return signature_of(node); }, on_change);
    for (const std::size_t transition : changed) {
      is_changed_[transition] = false;
      for (const Skeleton::Arc arc : skeleton_.transitions[transition].arcs) {
        if (arc.type != Skeleton::Arc::Type::kTakes) break;
        meter_.step();
        colouring_.touch(node_of(arc));
      }
    }
  }

  Folding result() {
    Folding folding;
    IdVector<ColourRefinement::Colour, net::PlaceId> classes(colouring_.colour_count(), kNo<net::PlaceId>);
    for (const Skeleton::Place& place : skeleton_.places) {
      net::PlaceId& image = classes[colouring_[id_at<Node>(folding.images.size())]];
      if (place.kind != kNo<certify::KindId>) {
        if (image == kNo<net::PlaceId>) image = folding.folded.places.add({place.kind, 0, place.is_rigid});
        std::uint32_t& tokens = folding.folded.places[image].tokens;
        tokens = net::checked_count(std::uint64_t{tokens} + place.tokens);
      }
      folding.images.push_back(image);
    }
    std::vector<Skeleton::Transition>& transitions = folding.folded.transitions;
    for (const Skeleton::Transition& original : skeleton_.transitions) {
      Skeleton::Transition& transition = transitions.emplace_back(original);
      meter_.step(tuning::kWorkPerColouredArc * transition.arcs.size());
      for (Skeleton::Arc& arc : transition.arcs) arc.place = folding.images[arc.place];
      tidy(transition.arcs);
    }
    certify::drop_duplicates(transitions);
    return folding;
  }

 private:
  struct Use {
    std::size_t transition;
    const Skeleton::Arc* arc;
  };

  static Node node_of(Skeleton::Arc arc) { return id_at<Node>(index(arc.place)); }

  ColourRefinement::Signature signature_of(Node node) {
    const Skeleton::Place& place = skeleton_.places.at(index(node));
    meter_.step(tuning::kWorkPerColouredArc * (1 + (place.is_rigid ? 0 : takers_[node].size())));
    if (place.is_rigid) return mix(0x9e3779b97f4a7c15ULL, index(node));
    ways_.clear();
    for (const auto [transition, arc] : takers_[node])
      ways_.push_back(mix(hashes_[transition] - hash_of(*arc, index(node)), arc->role));
    make_set(ways_);
    return mix(SequenceHash{}(ways_), index(place.kind));
  }

  const Skeleton& skeleton_;
  certify::Meter meter_;
  ColourRefinement colouring_;
  IdVector<Node, std::vector<Use>> takers_;
  IdVector<Node, std::vector<Use>> suppliers_;
  std::vector<std::uint64_t> hashes_;  ///< of each transition: a sum, with the colours of its outputs
  std::vector<bool> is_changed_;
  std::vector<std::uint64_t> ways_;
};

}  // namespace

certify::BySameStructure::Classes Folding::unfolded(const certify::BySameStructure::Classes& classes) const {
  certify::BySameStructure::Classes result;
  for (const net::PlaceId image : images)
    result.push_back(image == kNo<net::PlaceId> ? kNo<certify::BySameStructure::ClassId> : classes[image]);
  return result;
}

Task<Folding> fold(const certify::Skeleton& skeleton, Budget& budget) {
  Folder folder(skeleton, budget);
  while (!folder.is_stable()) {
    for (const Work start = budget.spent();
         !folder.is_stable() && budget.spent() - start < tuning::kWorkOfColouringPiece;)
      folder.refine();
    co_yield Pause{};
  }
  co_return folder.result();
}

}  // namespace causeq
