// The only file, with its source, that knows MPI. It needs version 3.0 of the standard, and calls it from one thread.
#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <thread>

#include "causeq/cluster/transport.hpp"

namespace causeq::app {

class MpiTransport final : public cluster::Transport {
 public:
  /// Joins the job. When `interrupt` is set on any rank, it is soon set on the root rank too.
  MpiTransport(int& argc, char**& argv, std::atomic<bool>& interrupt);

  [[nodiscard]] cluster::Rank rank() const override { return rank_; }
  [[nodiscard]] cluster::Rank size() const override { return size_; }
  /// How many ranks share this machine.
  [[nodiscard]] cluster::Rank neighbours() const { return neighbours_; }
  /// Whether the library lets this process have further threads, even ones that never call it.
  [[nodiscard]] bool allows_threads() const { return allows_threads_; }

  void all_to_all(std::span<const std::byte> out, std::span<std::byte> in) override;
  void transfer(std::span<const std::span<const std::byte>> out, std::span<const std::span<std::byte>> in) override;

  /// For the root rank while it works alone: passes on an interrupt of another rank. Any thread may call it, often.
  void listen();

  /// Leaves the job. All ranks must.
  void finish();

 private:
  struct Requests;
  using Clock = std::chrono::steady_clock;

  void wait(Requests& requests);

  std::atomic<bool>& interrupt_;
  cluster::Rank rank_ = 0;
  cluster::Rank size_ = 1;
  cluster::Rank neighbours_ = 1;
  std::thread::id main_thread_ = std::this_thread::get_id();
  Clock::time_point next_listening_;
  int alarms_ = 0;  ///< sent, or on the root rank, taken
  bool allows_threads_ = false;
  bool has_finished_ = false;
};

}  // namespace causeq::app
