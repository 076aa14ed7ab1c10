// How bytes get from one rank to another. `causeq-mpi` has one over MPI, and the tests have one between threads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace causeq::cluster {

using Rank = std::uint32_t;
/// The rank that runs the command and prints.
inline constexpr Rank kRootRank = 0;

/// All ranks make the same calls in the same order, each from one thread. A transport that breaks ends the job.
class Transport {
 public:
  virtual ~Transport() = default;

  [[nodiscard]] virtual Rank rank() const = 0;
  [[nodiscard]] virtual Rank size() const = 0;

  /// `out` and `in` each have one part of the same size for each rank, in order.
  virtual void all_to_all(std::span<const std::byte> out, std::span<std::byte> in) = 0;

  /// Sends `out[r]` to each rank r, and fills `in[r]` from it. Both ends know the sizes. Its own parts are empty.
  virtual void transfer(std::span<const std::span<const std::byte>> out, std::span<const std::span<std::byte>> in) = 0;
};

}  // namespace causeq::cluster
