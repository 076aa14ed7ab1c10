#include "names.hpp"

#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq {
namespace {

/// Empty if it has none.
std::string name_of_place(net::Net& net, net::PlaceId place, std::span<const net::Value> values, Budget& budget) try {
  if (!net[place].lists_moves() && (net[place].role != net::Role::kMessage || net[place].queue != kNo<net::PlaceId>))
    return {};
  Snapshot snapshot;
  net.source().add_to(snapshot, {place, 1}, values, budget);
  if (!snapshot.threads.empty()) return snapshot.threads.front().origin.actor;
  if (!snapshot.mail.empty()) return snapshot.mail.front().mail.address + "!" + snapshot.mail.front().mail.message;
  return snapshot.values.empty() ? "" : snapshot.values.front().name;
} catch (const InputError&) {
  return {};
}

std::vector<std::string> names_in_block(const certify::Symmetry& symmetry, std::uint32_t first, std::uint32_t size,
                                        Budget& budget) {
  std::vector<std::string> names;
  const auto tells_them_apart = [&](net::NodeId node, FunctionRef<std::string(net::Value)> name_of) {
    if (node == kNo<net::NodeId>) return false;
    const auto& mentions = symmetry.coordinates().nodes[node].mentions;
    if (mentions.size() != 1 || mentions.front().id > first + 1 || mentions.front().id < first) return false;
    names.clear();
    for (std::uint32_t id = first; id < first + size; ++id) {
      certify::Permutation swap = symmetry.identity();
      std::swap(swap[mentions.front().id], swap[id]);
      std::string name = name_of(symmetry.image(node, swap));
      if (name.empty() || std::ranges::count(names, name) != 0) return false;
      names.push_back(std::move(name));
    }
    return true;
  };
  for (const certify::Blueprint::Part& part : symmetry.blueprint().parts) {
    std::vector<net::Tokens> marked;
    std::vector<net::Value> values;
    part.net->layout().unpack(part.net->initial(), marked, values);
    for (const net::NodeId node : part.places) {
      if (tells_them_apart(node, [&](net::Value place) {
            return name_of_place(*part.net, static_cast<net::PlaceId>(place), values, budget);
          }))
        return names;
    }
    for (const net::NodeId node : part.data.variables) {
      if (tells_them_apart(
              node, [&](net::Value variable) { return part.net->variables[static_cast<std::size_t>(variable)].name; }))
        return names;
    }
  }
  names.clear();
  while (names.size() < size) names.push_back("#" + std::to_string(names.size() + 1));
  return names;
}

}  // namespace

std::vector<std::vector<std::string>> names_of_ids(const certify::Symmetry& symmetry, Budget& budget) {
  std::vector<std::vector<std::string>> blocks;
  std::uint32_t first = 0;
  for (const std::uint32_t size : symmetry.coordinates().blocks)
    blocks.push_back(names_in_block(symmetry, std::exchange(first, first + size), size, budget));
  return blocks;
}

std::vector<std::vector<std::string>> names_of_equal_tokens(net::Net& net, Budget& budget) {
  std::vector<net::Tokens> marked;
  std::vector<net::Value> values;
  net.layout().unpack(net.initial(), marked, values);
  std::vector<std::vector<std::string>> sets;
  for (const auto [place, count] : marked) {
    if (count < 2 || !net[place].lists_moves() || net[place].slots == 0) continue;
    const std::string name = name_of_place(net, place, values, budget);
    std::vector<std::string>& names = sets.emplace_back();
    while (names.size() < std::min<std::size_t>(count, tuning::kMostIdsOfBlock))
      names.push_back(name + "#" + std::to_string(names.size() + 1));
  }
  return sets;
}

}  // namespace causeq
