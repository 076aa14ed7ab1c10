#include "part_systems.hpp"

#include <map>

#include "causeq/net/subnet.hpp"

namespace causeq {
namespace {

using net::Fork;
using net::PlaceId;
using reduction::Part;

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

class Surroundings final : public net::Subnet {
 public:
  Surroundings(net::Net& whole, std::span<const Part> parts, Budget& budget) : Subnet(whole, budget), parts_(parts) {
    for (std::size_t number = 0; number < parts.size(); ++number) {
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

  std::vector<Fork::Branch> branches(net::Net& net, PlaceId fork) override {
    const std::vector<Fork::Branch>& originals = whole()[fork].fork->branches;
    std::vector<Fork::Branch> result;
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
    if (!parts_[number].has_state) return {move};

    net::Move again = move;
    again.flag = move.flag = net.add_place(net::Role::kFlag, 1);
    again.data = std::make_shared<const net::Data>(net::Data{.fault = Diagnostic{}});
    move.sets_flag = true;
    move.outputs.push_back({move.flag});
    return {move, again};
  }

  std::span<const Part> parts_;
  std::map<std::pair<PlaceId, std::size_t>, std::size_t> numbers_;  ///< of the part behind a branch of a fork
  std::unordered_map<PlaceId, std::size_t> placeholders_;
};

}  // namespace

System part_alone(System& whole, const Part& part, Budget& budget) {
  return {std::make_unique<PartAlone>(whole.net(), part, budget), budget};
}

std::string placeholder(std::size_t number) { return '\0' + std::to_string(number); }

System surroundings(System& whole, std::span<const Part> parts, Budget& budget) {
  return {std::make_unique<Surroundings>(whole.net(), parts, budget), budget};
}

}  // namespace causeq
