#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "causeq/search/search.hpp"

namespace causeq {

/// Builds a graph from a state space, a piece at a time. The space must outlive it, and must not grow meanwhile.
template <class Result>
class GraphBuilder {
 public:
  virtual ~GraphBuilder() = default;

  /// Does about `more_work`, as `Search::work` counts it, and returns the graph if that has finished it. Once it has
  /// returned the graph, or has thrown, the builder can only be destroyed.
  [[nodiscard]] virtual std::optional<Result> go_on(std::uint64_t more_work, Budget& budget) = 0;
};

/// The extent that lies `more_work` beyond `work`.
[[nodiscard]] constexpr Extent beyond(std::uint64_t work, std::uint64_t more_work) {
  return {.work = work + std::min(more_work, UINT64_MAX - work)};
}

}  // namespace causeq
