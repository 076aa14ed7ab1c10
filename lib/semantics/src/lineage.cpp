#include "causeq/semantics/lineage.hpp"

#include "causeq/base/containers.hpp"

namespace causeq::net {

Lineage Branchings::branch(const Lineage& parent, std::size_t operand) {
  boost::container::small_vector<std::uint32_t, 8> words{static_cast<std::uint32_t>(operand)};
  append(words, parent);
  const auto [id, added] = branches_.insert({words.data(), words.size()});
  if (index(id) + 1 >= kFirstBranch) refuse_id_overflow();
  if (added) causes_.push_back(causes(parent));
  return {kFirstBranch + index(id)};
}

Branchings::Branch Branchings::operator[](std::uint32_t member) const {
  const std::span<const std::uint32_t> words = branches_[id_at<BranchId>(member - kFirstBranch)];
  return {words.subspan(1), words.front()};
}

Causes Branchings::causes(const Lineage& lineage) const {
  Causes result;
  for (const std::uint32_t member : lineage) {
    if (is_branch(member)) {
      append(result, causes_[member - kFirstBranch]);
    } else {
      result.push_back(member);
    }
  }
  make_set(result);
  return result;
}

NamingId Branchings::add_naming(const Lineage& doers, std::span<const Lineage> threads) {
  std::vector<std::uint32_t> words;
  const auto write = [&](const Lineage& lineage) {
    words.push_back(static_cast<std::uint32_t>(lineage.size()));
    append(words, lineage);
  };
  write(doers);
  std::ranges::for_each(threads, write);
  return namings_.intern(words);
}

std::vector<std::span<const std::uint32_t>> Branchings::naming(NamingId id) const {
  std::vector<std::span<const std::uint32_t>> lineages;
  for (auto words = namings_[id]; !words.empty(); words = words.subspan(1 + words.front())) {
    lineages.push_back(words.subspan(1, words.front()));
  }
  return lineages;
}

}  // namespace causeq::net
