#include "mpi_transport.hpp"

#include <mpi.h>

#include <algorithm>
#include <vector>

namespace causeq::app {
namespace {

using namespace std::chrono_literals;

constexpr int kDataTag = 0;
constexpr int kAlarmTag = 1;
/// MPI counts in `int`.
constexpr std::size_t kLongestMessage = std::size_t{1} << 30;

cluster::Rank size_of(MPI_Comm ranks) {
  int size = 0;
  MPI_Comm_size(ranks, &size);
  return static_cast<cluster::Rank>(size);
}

void take_alarm() { MPI_Recv(nullptr, 0, MPI_BYTE, MPI_ANY_SOURCE, kAlarmTag, MPI_COMM_WORLD, MPI_STATUS_IGNORE); }

}  // namespace

struct MpiTransport::Requests : std::vector<MPI_Request> {};

MpiTransport::MpiTransport(int& argc, char**& argv, std::atomic<bool>& interrupt) : interrupt_(interrupt) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  allows_threads_ = provided >= MPI_THREAD_FUNNELED;
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  rank_ = static_cast<cluster::Rank>(rank);
  size_ = size_of(MPI_COMM_WORLD);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  neighbours_ = size_of(machine);
  MPI_Comm_free(&machine);
}

void MpiTransport::all_to_all(std::span<const std::byte> out, std::span<std::byte> in) {
  const auto each = static_cast<int>(out.size() / size_);
  Requests requests;
  MPI_Ialltoall(out.data(), each, MPI_BYTE, in.data(), each, MPI_BYTE, MPI_COMM_WORLD, &requests.emplace_back());
  wait(requests);
}

void MpiTransport::transfer(std::span<const std::span<const std::byte>> out, std::span<const std::span<std::byte>> in) {
  Requests requests;
  const auto post = [&](auto bytes, cluster::Rank other, auto call) {
    for (std::size_t at = 0; at < bytes.size(); at += kLongestMessage) {
      call(bytes.data() + at, static_cast<int>(std::min(kLongestMessage, bytes.size() - at)), MPI_BYTE,
           static_cast<int>(other), kDataTag, MPI_COMM_WORLD, &requests.emplace_back());
    }
  };
  for (cluster::Rank from = 0; from < size_; ++from) post(in[from], from, MPI_Irecv);
  // Each starts with its next neighbour, so that they do not all start with the root rank.
  for (cluster::Rank step = 1; step < size_; ++step)
    post(out[(rank_ + step) % size_], (rank_ + step) % size_, MPI_Isend);
  if (!requests.empty()) wait(requests);
}

/// MPI's own wait keeps a core busy, which the root rank may want while it works alone. So a long wait sleeps, for a
/// small share of the time that it has taken.
void MpiTransport::wait(Requests& requests) {
  const Clock::time_point started = Clock::now();
  while (true) {
    int is_done = 0;
    MPI_Testall(static_cast<int>(requests.size()), requests.data(), &is_done, MPI_STATUSES_IGNORE);
    if (rank_ != cluster::kRootRank && alarms_ == 0 && interrupt_) {
      MPI_Request alarm = MPI_REQUEST_NULL;
      MPI_Isend(nullptr, 0, MPI_BYTE, cluster::kRootRank, kAlarmTag, MPI_COMM_WORLD, &alarm);
      MPI_Request_free(&alarm);
      ++alarms_;
    }
    if (is_done != 0) return;
    const Clock::duration waited = Clock::now() - started;
    if (waited < 2ms) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(std::min<Clock::duration>(waited / 32, 2ms));
    }
  }
}

void MpiTransport::listen() {
  if (std::this_thread::get_id() != main_thread_ || has_finished_ || Clock::now() < next_listening_) return;
  next_listening_ = Clock::now() + 10ms;
  int has_alarm = 0;
  MPI_Iprobe(MPI_ANY_SOURCE, kAlarmTag, MPI_COMM_WORLD, &has_alarm, MPI_STATUS_IGNORE);
  if (has_alarm == 0) return;
  take_alarm();
  ++alarms_;
  interrupt_ = true;
}

/// No message may be left on its way.
void MpiTransport::finish() {
  has_finished_ = true;
  const int mine = rank_ == cluster::kRootRank ? -alarms_ : alarms_;
  int untaken = 0;
  MPI_Reduce(&mine, &untaken, 1, MPI_INT, MPI_SUM, cluster::kRootRank, MPI_COMM_WORLD);
  for (; rank_ == cluster::kRootRank && untaken > 0; --untaken) take_alarm();
  MPI_Finalize();
}

}  // namespace causeq::app
