// Ranks as threads of the test, so that the algorithms run without MPI and under the sanitizers.
#pragma once

#include <gtest/gtest.h>

#include <condition_variable>
#include <mutex>
#include <thread>

#include "causeq/base/parallel.hpp"
#include "causeq/cluster/arrange.hpp"
#include "support/graphs.hpp"

namespace causeq::test {

class Switchboard {
 public:
  explicit Switchboard(cluster::Rank size) : offers_(size) {}

  /// Shows `out` to the others, and fills `in` from what they show.
  void swap(cluster::Rank rank, std::span<const std::span<const std::byte>> out,
            std::span<const std::span<std::byte>> in) {
    offers_[rank] = out;
    meet();
    for (cluster::Rank from = 0; from < size(); ++from) {
      EXPECT_EQ(offers_[from][rank].size(), in[from].size());
      std::ranges::copy(offers_[from][rank], in[from].begin());
    }
    meet();
  }

  [[nodiscard]] cluster::Rank size() const { return static_cast<cluster::Rank>(offers_.size()); }

 private:
  void meet() {
    std::unique_lock lock(mutex_);
    const std::uint64_t meeting = arrivals_++ / size();
    if (arrivals_ % size() == 0) return all_here_.notify_all();
    all_here_.wait(lock, [&] { return arrivals_ / size() > meeting; });
  }

  std::vector<std::span<const std::span<const std::byte>>> offers_;
  std::mutex mutex_;
  std::condition_variable all_here_;
  std::uint64_t arrivals_ = 0;
};

class ThreadTransport final : public cluster::Transport {
 public:
  ThreadTransport(Switchboard& board, cluster::Rank rank) : board_(board), rank_(rank) {}

  [[nodiscard]] cluster::Rank rank() const override { return rank_; }
  [[nodiscard]] cluster::Rank size() const override { return board_.size(); }

  void all_to_all(std::span<const std::byte> out, std::span<std::byte> in) override {
    const std::size_t each = out.size() / size();
    std::vector<std::span<const std::byte>> outs;
    std::vector<std::span<std::byte>> ins;
    for (std::size_t other = 0; other < size(); ++other) {
      outs.push_back(out.subspan(other * each, each));
      ins.push_back(in.subspan(other * each, each));
    }
    board_.swap(rank_, outs, ins);
  }

  void transfer(std::span<const std::span<const std::byte>> out, std::span<const std::span<std::byte>> in) override {
    board_.swap(rank_, out, in);
  }

 private:
  Switchboard& board_;
  cluster::Rank rank_;
};

/// Calls `body` on each of so many ranks, which have so many threads each.
inline void on_ranks(cluster::Rank size, unsigned threads, FunctionRef<void(cluster::Team&)> body) {
  Switchboard board(size);
  std::vector<std::jthread> ranks;
  ranks.reserve(size);
  for (cluster::Rank rank = 0; rank < size; ++rank) {
    ranks.emplace_back([&, rank] {
      ThreadTransport transport(board, rank);
      cluster::Team team(transport);
      with_threads(threads, [&] { body(team); });
    });
  }
}

/// The same within `together`. Returns the number of rounds.
inline std::uint64_t together(cluster::Rank size, unsigned threads, FunctionRef<void(cluster::Team&)> work) {
  std::uint64_t rounds = 0;
  on_ranks(size, threads, [&](cluster::Team& team) {
    Budget budget;
    EXPECT_NO_THROW(team.together("test", budget, [&] { work(team); }));
    if (team.is_root()) rounds = team.traffic().at("test").rounds;
  });
  return rounds;
}

/// Deals the states out in turn, so that nearly every edge changes rank. State s is at `address_of(s)`.
inline cluster::Address address_of(const cluster::Team& team, std::uint32_t state) {
  return {state % team.size(), id_at<StateId>(state / team.size())};
}
inline StateId state_at(const cluster::Team& team, cluster::Address address) {
  return id_at<StateId>(index(address.state) * team.size() + address.rank);
}

inline cluster::Slice dealt(cluster::Team& team, const Graph& graph) {
  cluster::Assembly assembly(team);
  for (const auto& [source, label, target] : team.is_root() ? triples_of(graph) : Triples{})
    assembly.add(address_of(team, source), id_at<LabelId>(label), address_of(team, target));
  assembly.deliver(false);
  return std::move(assembly).finish((graph.state_count() + team.size() - 1 - team.rank()) / team.size(), {});
}

inline constexpr std::array<cluster::Rank, 4> kRankCounts{1, 2, 3, 5};

}  // namespace causeq::test
