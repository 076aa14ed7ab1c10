// Theorem. Let a part be entered only by its fork, with the same causes for all its branches, and be left only by its
// exits. Let it share no place, variable or channel with the rest, and let it run only once if it has any of those but
// threads. Let the sides have the same event structure, but for inert events, once each part is one event. If each pair
// of parts is related, so are the sides.
//
// Proof. The defender plays each part by its own strategy. The surroundings see only when a part starts and when it has
// ended, and the relations observe both. The root condition reaches into the parts that start at once.
#include <map>
#include <unordered_set>

#include "../nets/structure.hpp"
#include "../seal.hpp"
#include "causeq/certify/premises.hpp"
#include "causeq/certify/rules.hpp"
#include "causeq/net/subnet.hpp"

namespace causeq::certify {
namespace {

/// The conditions on the parts of one side.
class Cut {
 public:
  Cut(const net::Net& net, std::span<const Part> parts, Meter& meter)
      : net_(net), structure_(net, meter), meter_(meter), owners_(net.place_count(), nullptr) {
    require(!net.has_contexts() && !net.source().has_final_markings(),
            "special arcs or final markings tie parts together");
    for (const Part& part : parts) {
      for (const PlaceId place : part.places)
        require(index(place) < owners_.size() && std::exchange(owners_[place], &part) == nullptr,
                "two parts share a place");
    }
    for (const Part& part : parts) check(part);
    check_entries(kNo<PlaceId>);
    for (const PlaceId fork : forks_) check_entries(fork);
  }

  /// Whether one run of `part` might leave something to the next, or two runs meet.
  [[nodiscard]] bool has_state(const Part& part) const {
    const auto needs_more = [](const Move* move) { return move->data || move->is_offer(); };
    return std::ranges::any_of(part.places, [&](PlaceId place) {
      const net::Role role = net_[place].role;
      return role == net::Role::kMessage || role == net::Role::kFlag ||
             std::ranges::any_of(structure_[place].takers, needs_more);
    });
  }

 private:
  [[nodiscard]] std::size_t entry_count(PlaceId fork) const {
    return fork == kNo<PlaceId> ? net_.initial_tokens().size() : net_[fork].fork->branches.size();
  }
  [[nodiscard]] PlaceId entry(PlaceId fork, std::size_t branch) const {
    return fork == kNo<PlaceId> ? net_.initial_tokens()[branch].place : net_[fork].fork->branches[branch].place;
  }

  void check(const Part& part) {
    require(part.fork == kNo<PlaceId> ||
                (index(part.fork) < owners_.size() && net_[part.fork].fork && owners_[part.fork] == nullptr),
            "a part does not start at a fork outside all parts");
    if (part.fork != kNo<PlaceId> && forks_.insert(part.fork).second)
      require(structure_.starts_together(part.fork), "the branches of a fork may start with different causes");
    const auto is_entry = [&](std::size_t branch) {
      return branch < entry_count(part.fork) && owners_[entry(part.fork, branch)] == &part;
    };
    require(!part.branches.empty() && is_set(part.branches) && std::ranges::all_of(part.branches, is_entry),
            "a part lacks one of its branches");
    require(part.exits.empty() || !net_.spawns, "a thread of a part may outlive it");
    const std::unordered_set<PlaceId> exits(part.exits.begin(), part.exits.end());
    require(exits.size() == part.exits.size(), "a part has an exit twice");
    for (const PlaceId exit : exits)
      require(index(exit) < owners_.size() && owners_[exit] == &part && awaits(part, exit),
              "an exit is not one of the part's fork");
    std::size_t leaves = 0;
    for (const PlaceId exit : exits) leaves += leaves_of(exit);
    require(leaves <= part.branches.size(), "a part has the exit of another branch");
    for (const PlaceId place : part.places) check_place(part, place, exits);
  }

  /// Whether `exit` leads to the join of the part's fork. A wide join is a tree, and the fork marks the last input of
  /// its root to say that it is pending.
  [[nodiscard]] bool awaits(const Part& part, PlaceId exit) const {
    if (net_[exit].role != net::Role::kJoin) return false;
    while (net_[exit].join != kNo<net::JoinId>) {
      const net::Join& join = net_.joins[net_[exit].join];
      const PlaceId pending = join.inputs.back();
      if (net_[pending].slots == 0)
        return owners_[pending] != &part && std::ranges::count(structure_[pending].forks, part.fork) != 0;
      exit = join.output;
    }
    return true;  // the net is a part of another, and ends there
  }

  /// How many branches end in `exit`.
  [[nodiscard]] std::size_t leaves_of(PlaceId exit) const {
    std::size_t leaves = 0;
    for (const net::JoinId join : structure_[exit].joins) {
      const std::vector<PlaceId>& inputs = net_.joins[join].inputs;
      if (net_[inputs.back()].slots == 0) continue;  // the root of a join within a branch
      for (const PlaceId input : inputs) leaves += leaves_of(input);
    }
    return std::max<std::size_t>(leaves, 1);
  }

  void check_place(const Part& part, PlaceId id, const std::unordered_set<PlaceId>& exits) const {
    const auto inside = [&](PlaceId place) {
      meter_.step();
      require(owners_[place] == &part, "a part shares something with the rest");
    };
    const auto move_inside = [&](const Move& move) { inside(move.place()); };
    const net::Place& place = net_[id];
    const Structure::OfPlace& links = structure_[id];
    for (const Move* move : links.senders) move_inside(*move);
    for (const Move* move : links.askers) move_inside(*move);
    for (const Move* move : links.takers) {
      std::ranges::for_each(move->inputs, inside, &net::Arc::place);
      std::ranges::for_each(move->outputs, inside, &net::Arc::place);
      if (move->flag != kNo<PlaceId>) inside(move->flag);
      if (move->queued() != kNo<PlaceId>) inside(net_[move->queued()].queue);
      for (const Move* partner : move->is_offer() ? structure_.partners(*move) : Moves()) move_inside(*partner);
    }
    structure_.for_each_sharer(id, inside);

    for (const PlaceId fork : links.forks) {
      if (fork != part.fork || id == net_[fork].fork->overflow) inside(fork);
    }
    if (place.fork) std::ranges::for_each(place.fork->branches, inside, &net::Fork::Branch::place);
    if (place.fork && place.fork->overflow != kNo<PlaceId>) inside(place.fork->overflow);
    for (const net::JoinId join : links.joins) {
      for (const PlaceId input : net_.joins[join].inputs) {
        inside(input);
        require(!exits.contains(input), "an exit leads back into its part");
      }
    }
    if (place.join != kNo<net::JoinId> && !exits.contains(id)) inside(net_.joins[place.join].output);
  }

  /// Each branch that enters a part is one of its own.
  void check_entries(PlaceId fork) const {
    for (std::size_t branch = 0; branch < entry_count(fork); ++branch) {
      meter_.step();
      const Part* const part = owners_[entry(fork, branch)];
      require(part == nullptr || (part->fork == fork && std::ranges::binary_search(part->branches, branch)),
              "a part has another entry");
    }
  }

  const net::Net& net_;
  Structure structure_;
  Meter& meter_;
  IdVector<PlaceId, const Part*> owners_;
  std::unordered_set<PlaceId> forks_;
};

class PartAlone final : public net::Subnet {
 public:
  PartAlone(net::Net& whole, const Part& part, Budget& budget)
      : Subnet(whole, budget), part_(part), exits_(part.exits.begin(), part.exits.end()) {}

 private:
  std::vector<net::Arc> initial_tokens(net::Net& net) override {
    std::vector<net::Arc> tokens;
    for (const std::size_t i : part_.branches) {
      net::Arc arc = part_.fork == kNo<PlaceId> ? whole().initial_tokens()[i]
                                                : net::Arc{whole()[part_.fork].fork->branches[i].place};
      arc.place = copy_of(net, arc.place);
      tokens.push_back(arc);
    }
    return tokens;
  }

  [[nodiscard]] bool keeps_join(PlaceId original) const override { return !exits_.contains(original); }

  const Part& part_;
  std::unordered_set<PlaceId> exits_;
};

std::string placeholder(std::size_t number) { return ByParts::kPlaceholder + std::to_string(number); }

/// It is a fault if a part that has state starts again.
class Surroundings final : public net::Subnet {
 public:
  Surroundings(net::Net& whole, std::span<const Part> parts, Meter& meter)
      : Subnet(whole, meter.budget()), parts_(parts) {
    const Cut cut(whole, parts, meter);
    for (std::size_t number = 0; number < parts.size(); ++number) {
      has_state_.push_back(cut.has_state(parts[number]));
      for (const std::size_t branch : parts[number].branches)
        numbers_.emplace(std::pair(parts[number].fork, branch), number);
    }
  }

 private:
  /// What takes the place of a branch: its copy, the placeholder of the part that it is the first of, or nothing.
  std::optional<PlaceId> replacement(net::Net& net, PlaceId fork, std::size_t branch, PlaceId original) {
    const auto found = numbers_.find({fork, branch});
    if (found == numbers_.end()) return copy_of(net, original);
    if (parts_[found->second].branches.front() != branch) return std::nullopt;
    const PlaceId place = net.add_place(net::Role::kThread, 1, true);
    placeholders_.emplace(place, found->second);
    return place;
  }

  std::vector<net::Arc> initial_tokens(net::Net& net) override {
    std::vector<net::Arc> tokens;
    for (std::size_t i = 0; i < whole().initial_tokens().size(); ++i) {
      const net::Arc arc = whole().initial_tokens()[i];
      const std::optional<PlaceId> place = replacement(net, kNo<PlaceId>, i, arc.place);
      if (place) tokens.push_back({*place, placeholders_.contains(*place) ? 1 : arc.weight});
    }
    return tokens;
  }

  std::vector<net::Fork::Branch> branches(net::Net& net, PlaceId fork) override {
    const std::vector<net::Fork::Branch>& originals = whole()[fork].fork->branches;
    std::vector<net::Fork::Branch> result;
    for (std::size_t i = 0; i < originals.size(); ++i) {
      const std::optional<PlaceId> place = replacement(net, fork, i, originals[i].place);
      if (place) result.push_back({*place, originals[i].first_slot});
    }
    return result;
  }

  std::vector<net::Move> own_moves(net::Net& net, PlaceId place) override {
    const std::size_t number = placeholders_.at(place);
    net::Move move = own_move(net.labels.action(placeholder(number)));
    move.inputs = {{place}};
    for (const PlaceId exit : parts_[number].exits) move.outputs.push_back({copy_of(net, exit)});
    if (!has_state_[number]) return {move};

    net::Move again = move;
    again.flag = move.flag = net.add_place(net::Role::kFlag, 1);
    again.data = std::make_shared<const net::Data>(net::Data{.fault = Diagnostic{}});
    move.sets_flag = true;
    move.outputs.push_back({move.flag});
    return {move, again};
  }

  std::span<const Part> parts_;
  std::vector<bool> has_state_;
  std::map<std::pair<PlaceId, std::size_t>, std::size_t> numbers_;  ///< of the part behind a branch of a fork
  std::unordered_map<PlaceId, std::size_t> placeholders_;
};

}  // namespace

ByParts::ByParts(Claim claim, Both<std::vector<Part>> parts, Meter& meter)
    : claim_(std::move(claim)), parts_(std::move(parts)), meter_(meter), places_checked_(place_count()) {
  require(claim_.question != Question::kProperty && parts_.left.size() == parts_.right.size(),
          "the parts are not paired");
  for (const Hand hand : kHands) {
    const Labels& labels = claim_.systems[hand]->labels();
    for (std::size_t i = 0; i < labels.size(); ++i)
      require(!labels.text(id_at<LabelId>(i)).starts_with(kPlaceholder), "a label looks like a placeholder");
    surroundings_[hand] = std::make_unique<System>(
        std::make_unique<Surroundings>(claim_.systems[hand]->net(), parts_[hand], meter), meter.budget());
  }
}

std::size_t ByParts::place_count() const {
  return claim_.systems.left->net().place_count() + claim_.systems.right->net().place_count();
}

void ByParts::accept_surroundings(const Walk& walk, Both<Siphons*> siphons) {
  const Claim around{
      Question::kEquivalence, {surroundings_.left.get(), surroundings_.right.get()}, claim_.bisimilarity()};
  require(by_one_order(around, walk, siphons, meter_).has_value(), "parts are of systems without concurrency");
  System& left = *surroundings_.left;
  net::Rules rules(left.net(), Access::kExclusive, meter_.budget());
  net::TokenGame game;
  game.open(rules, left.net().layout(), left.initial());
  std::unordered_set<LabelId> first;
  for (const Firing& firing : game.firings()) first.insert(firing.label());
  starts_at_once_.emplace();
  for (std::size_t i = 0; i < parts_.left.size(); ++i)
    starts_at_once_->push_back(first.contains(left.labels().find(placeholder(i))));
}

Claim ByParts::next_premise() {
  require(starts_at_once_ && accepted_ < parts_.left.size(), "a premise is out of turn");
  pair_ = {};
  for (const Hand hand : kHands) {
    pair_[hand].emplace(
        std::make_unique<PartAlone>(claim_.systems[hand]->net(), parts_[hand][accepted_], meter_.budget()),
        meter_.budget());
  }
  Relation relation = claim_.bisimilarity();
  if (!starts_at_once_.value()[accepted_]) relation.abstraction = unrooted(relation.abstraction);
  return premise_.emplace(Claim{Question::kEquivalence, {&pair_.left.value(), &pair_.right.value()}, relation});
}

void ByParts::accept(const Certificate& certificate) {
  require(premise_ && certificate.covers(*premise_), "a certificate is for another premise");
  premise_.reset();
  ++accepted_;
}

std::optional<Certificate> ByParts::conclude() const {
  require(starts_at_once_ && accepted_ == parts_.left.size(), "a premise is missing");
  return place_count() == places_checked_ ? Verdict(Seal::on(claim_)) : std::nullopt;
}

}  // namespace causeq::certify
