// Ids and past events are *individuals*. A state is read as *facts*, such as a token or an element of a set. Each has a
// hash that no renaming changes, and mentions some individuals. The signature of one is made of the facts that mention
// it. Where a fact mentions several, signatures are refined by each other.
//
// Individuals with one signature are *tied*, and facts link tied ones into *clusters*, such as a job, its worker and
// what that did last. If no cluster has two of a kind, equal clusters may stand in any order, and can be rotated.
// Otherwise one individual is singled out, and refinement goes on.
#include "causeq/reduction/representatives.hpp"

#include "causeq/net/variables.hpp"

namespace causeq::reduction {
namespace {

class SignatureSort final : public certify::Chooser {
 public:
  SignatureSort(const certify::Symmetry& symmetry, const IdVector<net::NodeId, Representatives::Lone>& lones,
                std::atomic<bool>& has_permuted)
      : symmetry_(symmetry),
        nodes_(symmetry.coordinates().nodes),
        id_count_(static_cast<std::uint32_t>(symmetry.identity().size())),
        lones_(lones),
        has_permuted_(has_permuted) {}

  void choose_order(std::span<const certify::OpenState> states, certify::Renaming& renaming) override {
    arrange(states);
    fill(renaming, [&](std::uint32_t rank) { return rank; });
    if (!has_permuted_.load(std::memory_order_relaxed) && !std::ranges::is_sorted(order_, {}, &Entry::individual))
      has_permuted_.store(true, std::memory_order_relaxed);
  }

  bool choose_stabiliser(std::span<const certify::OpenState> states, certify::Renaming& renaming) override {
    if (arrange(states) == 0) return false;
    fill(renaming, [&](std::uint32_t rank) {
      if (is_tied_to_previous(rank)) return order_[rank - 1].individual;
      while (is_tied_to_previous(rank + 1)) ++rank;
      return order_[rank].individual;
    });
    return true;
  }

 private:
  using Form = certify::Symmetry::Form;
  using Lone = Representatives::Lone;
  using Mention = certify::Coordinates::Mention;

  /// One that mentions several individuals.
  struct Fact {
    std::uint64_t hash;
    std::size_t end;  ///< of its mentions
  };
  struct Entry {
    std::uint64_t signature;
    std::uint32_t cluster;
    std::uint32_t individual;  ///< the events come after the ids

    friend auto operator<=>(const Entry&, const Entry&) = default;
  };

  template <class ImageAt>
  void fill(certify::Renaming& renaming, const ImageAt& image_at) const {
    renaming.ids.resize(id_count_);
    renaming.events.resize(signatures_.size() - id_count_);
    for (std::uint32_t rank = 0; rank < id_count_; ++rank) renaming.ids[order_[rank].individual] = image_at(rank);
    for (std::uint32_t rank = id_count_; rank < order_.size(); ++rank)
      renaming.events[order_[rank].individual - id_count_] = image_at(rank) - id_count_;
  }

  /// Makes `order_`, and returns how many ties it has.
  std::size_t arrange(std::span<const certify::OpenState> states) {
    certify::Events events = 0;
    for (const certify::OpenState& state : states) {
      for (const certify::Carried load : state.past) events |= load.all;
    }
    signatures_.assign(id_count_ + static_cast<std::size_t>(std::bit_width(events)), 0);
    for (std::uint32_t id = 0, block = 0; const std::uint32_t size : symmetry_.coordinates().blocks) {
      std::fill_n(signatures_.begin() + std::exchange(id, id + size), size, ++block);
    }
    order_.clear();
    for (std::uint32_t id = 0; id < id_count_; ++id) order_.push_back({0, 0, id});
    certify::for_each_event(events, [&](std::uint32_t event) { order_.push_back({0, 0, id_count_ + event}); });
    facts_.clear();
    mentions_.clear();
    for (const certify::OpenState& state : states) read(state);

    std::size_t ties = sort();
    while (ties != 0 && !facts_.empty()) {
      spread();
      if (const std::size_t before = std::exchange(ties, sort()); ties >= before && !break_a_tie()) break;
    }
    return ties;
  }

  // ---- Reading

  void read(const certify::OpenState& state) {
    const certify::Blueprint::Part& part = symmetry_.blueprint().parts[state.part];
    const net::Net& net = *part.net;
    store_ = net.store.get();
    for (const auto [place, count] : state.marked) {
      if (!net.has_queues() || net[place].role != net::Role::kQueue) {
        read_node(part.places[place], count);
        continue;
      }
      for (std::uint64_t position = 0; const net::PlaceId message : net.queues()[count])
        read_node(part.places[message], --position);
    }
    for (const auto& [variable, node, form] : symmetry_.variables(state.part))
      read_variable(node, form, state.values[index(variable)]);
    if (!state.past.empty()) read_past(state, part);
  }

  /// A fact about one node.
  void read_node(net::NodeId node, std::uint64_t salt) {
    const auto [id, hash] = lones_[node];
    if (id == Lone::kSeveral) return end_fact(mention(node, salt));
    if (id != Lone::kNone) signatures_[id] += mix(hash, salt);
  }

  void read_variable(net::NodeId node, const Form& form, net::Value value) {
    const data::Type& type = *form.type;
    if (!form.has_ids && !type.is_structured()) return read_node(node, static_cast<std::uint64_t>(value));
    const bool is_plural = form.has_ids && type.sort > data::Sort::kVariant;
    const std::span<const net::Value> items = is_plural ? store_->items(value) : std::span(&value, 1);
    const Form& item = is_plural ? form.parts[0] : form;
    const bool has_lone_ids =
        lones_[node].id == Lone::kNone && !item.type->is_structured() && (!is_plural || type.sort == data::Sort::kSet);
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (!has_lone_ids) {
        end_fact(is_plural ? mention_item(form, items, i, mention(node, 0)) : mention(form, value, mention(node, 0)));
      } else if (const net::NodeId id = item.node_of(items[i]); id != kNo<net::NodeId>) {
        read_node(id, lones_[node].hash);
      }
    }
  }

  void read_past(const certify::OpenState& state, const certify::Blueprint::Part& part) {
    const net::Net& net = *part.net;
    for (std::size_t use = 0; use < use_count(net); ++use)
      read_slot(part.data.variables[id_at<net::VariableId>(use / 2)], use % 2, state.past[use]);
    pools_.clear();
    for (std::size_t i = 0; i < state.marked.size(); ++i) {
      const auto [place, count] = state.marked[i];
      const net::NodeId node = part.places[place];
      const std::size_t width = net[place].slots;
      const auto slots = state.past.subspan(state.first_slots[i], count * width);
      if (!slots.empty() && (net[place].is_pool || net[place].role == net::Role::kJoin)) {
        if (pools_.empty() || pools_.back().first != slots.front()) pools_.emplace_back(slots.front(), 0);
        pools_.back().second += nodes_[node].orbit;
      } else if (count == 1 || net[place].queue != kNo<net::PlaceId>) {
        for (std::size_t slot = 0; slot < slots.size(); ++slot) read_slot(node, slot, slots[slot]);
      } else {
        for (std::size_t first = 0; first < slots.size(); first += width) read_token(node, slots.subspan(first, width));
      }
    }
    // All their tokens carry the same, so they link no id to an event.
    for (const auto& [load, hash] : pools_) {
      certify::for_each_event(load.all, [&, load = load, hash = hash](std::uint32_t event) {
        signatures_[id_count_ + event] += hash * (1 + 2 * (load.indirect >> event & 1));
      });
    }
  }

  void read_slot(net::NodeId node, std::uint64_t slot, certify::Carried load) {
    certify::for_each_event(load.all, [&](std::uint32_t event) {
      mentions_.push_back({id_count_ + event, load.indirect >> event & 1});
      end_fact(mention(node, ~slot));
    });
  }

  /// Its events belong together, as opposed to those of an equal token.
  void read_token(net::NodeId node, std::span<const certify::Carried> slots) {
    std::uint64_t hash = 0;
    for (std::uint64_t slot = 0; const certify::Carried load : slots) {
      certify::for_each_event(load.all, [&](std::uint32_t event) {
        mentions_.push_back({id_count_ + event, 2 * slot + (load.indirect >> event & 1)});
        hash += mix(0, mentions_.back().role);
      });
      ++slot;
    }
    if (hash != 0) end_fact(mention(node, hash));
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

  // ---- Refining

  template <class Visit>
  void for_each_fact(const Visit& visit) const {
    for (std::size_t begin = 0; const auto [hash, end] : facts_)
      visit(hash, std::span(mentions_).first(end).subspan(std::exchange(begin, end)));
  }

  [[nodiscard]] bool is_tied_to_previous(std::size_t rank) const {
    return rank != 0 && rank < order_.size() && order_[rank].signature == order_[rank - 1].signature;
  }

  /// Sorts each block, and the events. Returns how many are tied to the one before.
  std::size_t sort() {
    for (Entry& entry : order_) entry.signature = signatures_[entry.individual];
    auto first = order_.begin();
    for (const std::uint32_t size : symmetry_.coordinates().blocks) {
      std::sort(first, first + size);
      first += size;
    }
    std::sort(first, order_.end());
    std::size_t ties = 0;
    for (std::size_t rank = 1; rank < order_.size(); ++rank) ties += is_tied_to_previous(rank) ? 1 : 0;
    return ties;
  }

  void spread() {
    earlier_ = signatures_;
    for_each_fact([&](std::uint64_t hash, std::span<const Mention> own) {
      for (const auto [id, role] : own) hash += mix(earlier_[id], role);
      for (const auto [id, role] : own) signatures_[id] += mix(hash, role);
    });
  }

  /// Puts tied individuals in the order of their clusters. Singles one out, and returns true, if that is not enough.
  bool break_a_tie() {
    constexpr std::uint32_t kUntied = UINT32_MAX;
    leaders_.assign(signatures_.size(), kUntied);
    for (std::size_t rank = 0; rank < order_.size(); ++rank) {
      if (is_tied_to_previous(rank) || is_tied_to_previous(rank + 1))
        leaders_[order_[rank].individual] = order_[rank].individual;
    }
    const auto leader_of = [&](std::uint32_t individual) {
      while (leaders_[individual] != individual) individual = leaders_[individual] = leaders_[leaders_[individual]];
      return individual;
    };
    for_each_fact([&](std::uint64_t, std::span<const Mention> own) {
      for (std::uint32_t last = kUntied; const auto [id, role] : own) {
        if (leaders_[id] == kUntied) continue;
        if (last != kUntied) leaders_[leader_of(id)] = leader_of(last);
        last = id;
      }
    });
    for (Entry& entry : order_) entry.cluster = leaders_[entry.individual] == kUntied ? 0 : leader_of(entry.individual);
    sort();
    for (std::size_t rank = 1; rank < order_.size(); ++rank) {
      if (!is_tied_to_previous(rank) || order_[rank].cluster != order_[rank - 1].cluster) continue;
      signatures_[order_[rank].individual] = mix(order_[rank].signature, rank);
      return true;
    }
    return false;
  }

  const certify::Symmetry& symmetry_;
  const IdVector<net::NodeId, certify::Coordinates::Node>& nodes_;
  std::uint32_t id_count_;
  const IdVector<net::NodeId, Representatives::Lone>& lones_;
  std::atomic<bool>& has_permuted_;
  data::Store* store_ = nullptr;
  std::vector<std::uint64_t> signatures_;
  std::vector<std::uint64_t> earlier_;
  std::vector<Fact> facts_;
  std::vector<Mention> mentions_;
  std::vector<std::pair<certify::Carried, std::uint64_t>> pools_;
  std::vector<Entry> order_;
  std::vector<std::uint32_t> leaders_;  ///< a forest of disjoint sets
};

}  // namespace

Representatives::Representatives(std::shared_ptr<const certify::Symmetry> symmetry) : symmetry_(std::move(symmetry)) {
  for (const auto& [orbit, mentions] : symmetry_->coordinates().nodes) {
    lones_.push_back(mentions.size() == 1 ? Lone{mentions.front().id, mix(orbit, mentions.front().role)}
                                          : Lone{mentions.empty() ? Lone::kNone : Lone::kSeveral, orbit});
  }
}

std::unique_ptr<certify::Representer> Representatives::representer() const {
  return std::make_unique<certify::Representer>(symmetry_,
                                                std::make_unique<SignatureSort>(*symmetry_, lones_, have_been_of_use_));
}

}  // namespace causeq::reduction
