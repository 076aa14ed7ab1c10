// A state is read as *facts*, such as a marked place or an element of a set. Each has a hash that no permutation
// changes, and mentions some ids. The signature of an id is made of the facts that mention it. Where a fact mentions
// several, signatures are refined by each other, and a tie that is left is broken by singling out one id.
#include "causeq/reduction/representatives.hpp"

namespace causeq::reduction {
namespace {

class SignatureSort final : public certify::Chooser {
 public:
  SignatureSort(const certify::Symmetry& symmetry, std::atomic<bool>& has_permuted)
      : symmetry_(symmetry), nodes_(symmetry.coordinates().nodes), has_permuted_(has_permuted) {}

  void choose(std::span<const certify::OpenState> states, certify::Permutation& permutation) override {
    signatures_.assign(symmetry_.identity().size(), 0);
    facts_.clear();
    mentions_.clear();
    for (const certify::OpenState& state : states) read(state);
    order_ = symmetry_.identity();
    for (std::size_t ties = sort(); ties != 0 && !facts_.empty();) {
      spread();
      if (const std::size_t before = std::exchange(ties, sort()); ties >= before && !single_out()) break;
    }
    permutation.resize(order_.size());
    for (std::uint32_t rank = 0; rank < order_.size(); ++rank) permutation[order_[rank]] = rank;
    if (!has_permuted_.load(std::memory_order_relaxed) && order_ != symmetry_.identity())
      has_permuted_.store(true, std::memory_order_relaxed);
  }

 private:
  using Form = certify::Symmetry::Form;
  using Mention = certify::Coordinates::Mention;

  /// One that mentions several ids.
  struct Fact {
    std::uint64_t hash;
    std::size_t end;  ///< of its mentions
  };

  void read(const certify::OpenState& state) {
    const certify::Blueprint::Part& part = symmetry_.blueprint().parts[state.part];
    const net::Net& net = *part.net;
    store_ = net.store.get();
    for (const auto [place, count] : state.marked) {
      if (!net.has_queues() || net[place].role != net::Role::kQueue) {
        if (!nodes_[part.places[place]].mentions.empty()) end_fact(mention(part.places[place], count));
        continue;
      }
      for (std::uint64_t position = 0; const net::PlaceId message : net.queues()[count])
        end_fact(mention(part.places[message], --position));
    }
    for (const auto& [variable, node, form] : symmetry_.variables(state.part)) {
      const net::Value value = state.values[index(variable)];
      if (!form.has_ids || form.type->sort <= data::Sort::kVariant) {
        end_fact(mention(form, value, mention(node, 0)));
        continue;
      }
      const std::span<const net::Value> items = store_->items(value);
      for (std::size_t i = 0; i < items.size(); ++i) end_fact(mention_item(form, items, i, mention(node, 0)));
    }
  }

  // Each of these adds to the present fact, and returns a hash of what it has added. `salt` says where that stands.

  std::uint64_t mention(net::NodeId node, std::uint64_t salt) {
    for (const auto [id, role] : nodes_[node].mentions) mentions_.push_back({id, role + salt});
    return mix(nodes_[node].orbit, salt);
  }

  /// The number of a structured value depends on timing, so its items count instead.
  std::uint64_t mention(const Form& form, net::Value value, std::uint64_t salt) {
    if (!form.type->is_structured()) {
      const net::NodeId node = form.has_ids ? form.node_of(value) : kNo<net::NodeId>;
      return node == kNo<net::NodeId> ? mix(salt, static_cast<std::uint64_t>(value)) : mention(node, salt);
    }
    const std::span<const net::Value> items = store_->items(value);
    std::uint64_t hash = salt;
    for (std::size_t i = 0; i < items.size(); ++i) hash += mention_item(form, items, i, salt);
    return hash;
  }

  std::uint64_t mention_item(const Form& form, std::span<const net::Value> items, std::size_t i, std::uint64_t salt) {
    const data::Sort sort = form.type->sort;
    if (sort == data::Sort::kVariant && i == 0) return mix(salt + 1, static_cast<std::uint64_t>(items.front()));
    const std::uint64_t position = sort == data::Sort::kMap
                                       ? mention(form.parts[1], store_->nth(form.type->key(), i), mix(salt, 1))
                                       : mix(salt, sort == data::Sort::kSet ? 0 : i);
    return mention(form.of_item(items, i), items[i], position);
  }

  void end_fact(std::uint64_t hash) {
    const std::size_t begin = facts_.empty() ? 0 : facts_.back().end;
    for (const auto [id, role] : std::span(mentions_).subspan(begin)) signatures_[id] += mix(hash, role);
    if (mentions_.size() > begin + 1) facts_.push_back({hash, mentions_.size()});
    if (mentions_.size() == begin + 1) mentions_.pop_back();
  }

  /// Sorts each block, and returns how many ids have the signature of the one before.
  std::size_t sort() {
    std::size_t ties = 0;
    auto first = order_.begin();
    for (const std::uint32_t size : symmetry_.coordinates().blocks) {
      std::sort(first, first + size, [&](std::uint32_t a, std::uint32_t b) {
        return std::pair(signatures_[a], a) < std::pair(signatures_[b], b);
      });
      for (auto id = first + 1; id != first + size; ++id) ties += signatures_[*id] == signatures_[id[-1]] ? 1 : 0;
      first += size;
    }
    return ties;
  }

  void spread() {
    earlier_ = signatures_;
    std::size_t begin = 0;
    for (auto [hash, end] : facts_) {
      const std::span<const Mention> own = std::span(mentions_).subspan(begin, end - begin);
      for (const auto [id, role] : own) hash += mix(earlier_[id], role);
      for (const auto [id, role] : own) signatures_[id] += mix(hash, role);
      begin = end;
    }
  }

  /// False if no tie is among ids that share a fact with others. Those that are left are then truly alike.
  bool single_out() {
    for (std::size_t rank = 1; rank < order_.size(); ++rank) {
      const std::uint32_t id = order_[rank - 1];
      if (signatures_[id] != signatures_[order_[rank]] || std::ranges::count(mentions_, id, &Mention::id) == 0)
        continue;
      signatures_[id] = mix(signatures_[id], rank);
      return true;
    }
    return false;
  }

  const certify::Symmetry& symmetry_;
  const IdVector<net::NodeId, certify::Coordinates::Node>& nodes_;
  std::atomic<bool>& has_permuted_;
  data::Store* store_ = nullptr;
  std::vector<std::uint64_t> signatures_;
  std::vector<std::uint64_t> earlier_;
  std::vector<Fact> facts_;
  std::vector<Mention> mentions_;
  std::vector<std::uint32_t> order_;
};

}  // namespace

std::unique_ptr<certify::Representer> Representatives::representer() const {
  return std::make_unique<certify::Representer>(symmetry_,
                                                std::make_unique<SignatureSort>(*symmetry_, have_been_of_use_));
}

}  // namespace causeq::reduction
