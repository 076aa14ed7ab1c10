// Where a thread comes from. Its causes follow from that, and so does a name that tells it from every other thread.
#pragma once

#include <boost/container/small_vector.hpp>

#include "causeq/base/interner.hpp"

namespace causeq::net {

/// A sorted set of the slots of one token, and perhaps `kByEvent`.
using Causes = boost::container::small_vector<std::uint32_t, 2>;
inline constexpr std::uint32_t kByEvent = UINT32_MAX;

/// Like `Causes`, but a member may also be a *branch*: operand i of a choice or merge whose lineage is given.
using Lineage = Causes;

enum class ParentId : std::uint32_t {};
enum class NamingId : std::uint32_t {};

class Lineages {
 public:
  struct Branch {
    std::span<const std::uint32_t> parent;
    std::uint32_t operand;
  };

  [[nodiscard]] static bool is_branch(std::uint32_t member) { return member >= kFirstBranch && member != kByEvent; }

  /// A lineage may be as long as a join is wide, so the branches of a wide fork share one copy of it.
  ParentId parent(const Lineage& lineage);
  Lineage branch(ParentId parent, std::size_t operand);
  [[nodiscard]] Branch operator[](std::uint32_t member) const;

  /// The slots, and perhaps the event, that `lineage` goes back to.
  [[nodiscard]] Causes causes(const Lineage& lineage) const;

  /// Stores the lineage of the threads that do a move, and of each thread that it leaves.
  NamingId add_naming(const Lineage& doers, std::span<const Lineage> threads);
  /// The lineage of the threads that do the move comes first.
  [[nodiscard]] std::vector<std::span<const std::uint32_t>> naming(NamingId id) const;

 private:
  enum class BranchId : std::uint32_t {};
  static constexpr std::uint32_t kFirstBranch = 1U << 31;

  Interner<BranchId, std::uint32_t> branches_;
  Interner<ParentId, std::uint32_t> parents_;
  IdVector<ParentId, Causes> causes_;
  Interner<NamingId, std::uint32_t> namings_;
};

}  // namespace causeq::net
