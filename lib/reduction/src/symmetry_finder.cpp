#include "causeq/reduction/symmetry_finder.hpp"

#include <unordered_map>

#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq::reduction {
namespace {

using Mention = certify::Coordinates::Mention;

std::size_t count_distinct(std::vector<std::uint64_t> colours) {
  make_set(colours);
  return colours.size();
}

/// The roles of `count` ids in one node are `usual`, but for `others`. The commonest role is that of not being
/// mentioned.
std::vector<Mention> mentions_among(std::uint32_t count, std::uint64_t usual, std::vector<Mention> others) {
  if (2 * others.size() < count) return others;
  std::vector<Mention> all;
  std::map<std::uint64_t, std::uint32_t> uses;
  all.reserve(count);
  for (std::uint32_t id = 0; id < count; ++id) all.push_back({id, usual});
  for (const Mention mention : others) all[mention.id] = mention;
  for (const Mention mention : all) ++uses[mention.role];
  const std::uint64_t commonest = std::ranges::max_element(uses, {}, &decltype(uses)::value_type::second)->first;
  std::erase_if(all, [&](Mention mention) { return mention.role == commonest; });
  return all;
}

}  // namespace

SymmetryFinder::SymmetryFinder(std::shared_ptr<const certify::Blueprint> blueprint, Budget& budget)
    : blueprint_(std::move(blueprint)), diagram_(blueprint_->diagram), budget_(budget), is_moved_(diagram_.size()) {
  for (std::size_t i = 0; i < diagram_.size(); ++i)
    colours_.push_back(mix(0, index(diagram_[id_at<NodeId>(i)].colour)));
}

void SymmetryFinder::spread(Colouring& colours) {
  budget_.poll();
  budget_.spend((diagram_.size() + diagram_.links().size()) / tuning::kLinksRefinedPerWork);
  Colouring sums(colours.size());
  for (const auto& [from, to, kind] : diagram_.links()) {
    sums[from] += mix(colours[to], kind);
    sums[to] += mix(colours[from], ~kind);
  }
  for (std::size_t i = 0; i < colours.size(); ++i)
    colours[id_at<NodeId>(i)] = mix(mix(colours[id_at<NodeId>(i)], 0), 3 * sums[id_at<NodeId>(i)]);
}

Task<std::size_t> SymmetryFinder::refine(Colouring& colours) {
  for (std::size_t rounds = 1, cells = count_distinct(colours);; ++rounds) {
    spread(colours);
    budget_.spend(colours.size() * tuning::kWorkPerRefinedEdge);
    const std::size_t before = std::exchange(cells, count_distinct(colours));
    if (cells <= before) co_return rounds;
    co_yield Pause{};
  }
}

SymmetryFinder::Cell SymmetryFinder::smallest_cell() const {
  using Coloured = std::pair<std::uint64_t, NodeId>;
  std::vector<Coloured> nodes;
  for (std::size_t i = 0; i < diagram_.size(); ++i) {
    const auto node = id_at<NodeId>(i);
    if (diagram_[node].sort <= net::Diagram::Sort::kLabel && !is_moved_[node]) nodes.emplace_back(colours_[node], node);
  }
  std::ranges::sort(nodes);
  std::span<const Coloured> best;
  for (std::span<const Coloured> rest = nodes; !rest.empty();) {
    const std::span<const Coloured> cell = with_key(rest, rest.front().first, &Coloured::first);
    rest = rest.subspan(cell.size());
    if (cell.size() < 2 || cell.size() > tuning::kMostIdsOfBlock) continue;
    if (best.empty() || std::pair(cell.size(), cell.front().second) < std::pair(best.size(), best.front().second))
      best = cell;
  }
  Cell members;
  for (const auto& [colour, node] : best) members.push_back(node);
  return members;
}

Task<bool> SymmetryFinder::has_candidate() {
  if (!std::exchange(is_refined_, true)) co_await refine(colours_);
  while (candidate_.empty() && attempts_++ < tuning::kMostCellsTried) {
    Cell cell = smallest_cell();
    if (cell.empty()) break;
    Colouring singled = colours_;
    ++singled[cell.front()];
    co_await refine(singled);
    if (std::all_of(cell.begin() + 1, cell.end(), [&](NodeId node) { return singled[node] == singled[cell.back()]; })) {
      candidate_ = std::move(cell);
    } else {
      colours_ = std::move(singled);  // some of the others may still be interchangeable
    }
  }
  co_return !candidate_.empty();
}

Task<void> SymmetryFinder::add_block() {
  Block block{std::exchange(candidate_, {})};
  Colouring first = colours_;
  ++first[block.ids.front()];
  const std::size_t rounds = co_await refine(first);
  const auto count = static_cast<std::uint32_t>(block.ids.size());
  IdVector<NodeId, std::vector<Mention>> others(diagram_.size());
  Pacer pacer(budget_);
  for (std::uint32_t id = 1; id < count; ++id) {
    Colouring roles = colours_;
    ++roles[block.ids[id]];
    for (std::size_t round = 0; round < rounds; ++round) spread(roles);
    for (std::size_t i = 0; i < diagram_.size(); ++i) {
      const auto node = id_at<NodeId>(i);
      if (roles[node] == first[node]) continue;
      pacer.step();
      others[node].push_back({id, roles[node]});
    }
    co_yield Pause{};
  }
  for (std::size_t i = 0; i < diagram_.size(); ++i) {
    const auto node = id_at<NodeId>(i);
    pacer.step();
    for (const Mention mention : mentions_among(count, first[node], std::move(others[node]))) {
      block.mentions.emplace_back(node, mention);
      is_moved_[node] = true;
    }
  }
  blocks_.push_back(std::move(block));
}

/// Nodes that nothing tells apart are taken in their order.
certify::Coordinates SymmetryFinder::coordinates() const {
  certify::Coordinates result;
  result.nodes.resize(diagram_.size());
  std::uint32_t first = 0;
  for (const Block& block : blocks_) {
    for (const auto& [node, mention] : block.mentions)
      result.nodes[node].mentions.push_back({first + mention.id, mention.role});
    first += result.blocks.emplace_back(static_cast<std::uint32_t>(block.ids.size()));
  }
  std::unordered_map<std::uint64_t, std::uint64_t> twins;
  Pacer pacer(budget_);
  for (std::size_t i = 0; i < diagram_.size(); ++i) {
    pacer.step();
    auto& [orbit, mentions] = result.nodes[id_at<NodeId>(i)];
    std::uint64_t key = colours_[id_at<NodeId>(i)];
    for (const Mention mention : mentions) key += mix(mention.role, mention.id);
    orbit = mix(colours_[id_at<NodeId>(i)], twins[key]++);
  }
  return result;
}

Task<std::shared_ptr<const certify::Symmetry>> SymmetryFinder::finish() {
  while (true) {
    for (bool has_one = co_await has_candidate(); has_one; has_one = co_await has_candidate()) co_await add_block();
    std::size_t wrong = 0;
    try {
      certify::Meter meter(budget_);
      co_return std::make_shared<const certify::Symmetry>(blueprint_, coordinates(), meter);
    } catch (const certify::Symmetry::FalseBlock& refusal) {
      wrong = refusal.block;
    }
    // Refinement cannot tell all that is different. Those ids stay fixed from now on.
    for (std::uint64_t number = 0; const NodeId id : blocks_[wrong].ids) colours_[id] += ++number;
    blocks_.erase(blocks_.begin() + static_cast<std::ptrdiff_t>(wrong));
    co_await refine(colours_);
  }
}

}  // namespace causeq::reduction
