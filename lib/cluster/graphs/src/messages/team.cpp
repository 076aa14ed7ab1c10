#include "causeq/cluster/team.hpp"

#include <algorithm>
#include <utility>

namespace causeq::cluster {
namespace {

/// Takes a rank out of its work when another has failed. It is no `std::exception`, so that nothing catches it.
struct Abandoned {
  Parcel error;
};

enum class ErrorKind : std::uint8_t { kInput, kLimit, kInternal };

Parcel packed_error() {
  Packer pack;
  try {
    throw;
  } catch (const InputError& error) {
    pack(ErrorKind::kInput, error.diagnostics());
  } catch (const LimitReached& limit) {
    pack(ErrorKind::kLimit, limit.limit(), std::string(limit.what()));
  } catch (const std::bad_alloc&) {
    pack(ErrorKind::kLimit, Limit::kMemory, std::string("the system refused more memory"));
  } catch (const std::exception& error) {
    pack(ErrorKind::kInternal, std::string(error.what()));
  }
  return std::move(pack.parcel);
}

[[noreturn]] void throw_packed(const Parcel& error) {
  Unpacker parts(error);
  const auto kind = parts.next<ErrorKind>();
  if (kind == ErrorKind::kInput) throw InputError(parts.next<std::vector<Diagnostic>>());
  if (kind == ErrorKind::kInternal) throw InternalError(parts.next<std::string>());
  const auto limit = parts.next<Limit>();
  throw LimitReached(limit, parts.next<std::string>());
}

}  // namespace

std::uint64_t Tally::sum(std::size_t figure) const {
  std::uint64_t total = 0;
  for (const Figures& figures : figures_) total += figures[figure];
  return total;
}

Rank Tally::greatest(std::size_t figure) const {
  const auto found = std::ranges::max_element(figures_, {}, [&](const Figures& figures) { return figures[figure]; });
  return static_cast<Rank>(found - figures_.begin());
}

std::optional<Rank> Tally::dissenter(std::size_t figure) const {
  for (Rank rank = 0; rank < figures_.size(); ++rank) {
    if (of(rank, figure) != of(kRootRank, figure)) return rank;
  }
  return std::nullopt;
}

struct Team::Header {
  std::uint64_t bytes;
  std::uint64_t has_failed;
  Figures figures;
};

void Team::together(std::string_view phase, Budget& budget, FunctionRef<void()> work) {
  assert(budget_ == nullptr);
  phase_ = phase;
  budget_ = &budget;
  Parcel error;
  try {
    work();
    budget_ = nullptr;
    tally({});
  } catch (const Abandoned& abandoned) {
    error = abandoned.error;
  } catch (const std::exception&) {
    const Parcel mine = packed_error();
    std::vector<Header> headers = announce([&](Rank) { return std::span(mine); }, {}, true);
    error = first_error(mine, headers);
  }
  budget_ = nullptr;
  phase_ = {};
  if (!error.empty()) throw_packed(error);
}

Tally Team::tally(const Figures& mine) {
  Mail<std::byte> nothing;
  return round<std::byte>([](Rank) { return std::span<const std::byte>(); }, nothing, mine);
}

Tally Team::deliver(Parts parts, Room room, const Figures& mine) {
  std::vector<Figures> figures(size_);
  std::vector<Header> headers = announce(parts, mine, false);
  if (std::ranges::any_of(headers, [](const Header& header) { return header.has_failed != 0; }))
    throw Abandoned{first_error({}, headers)};
  transfer(parts, room, headers);
  std::ranges::transform(headers, figures.begin(), &Header::figures);
  return Tally(std::move(figures));
}

std::vector<Team::Header> Team::announce(Parts parts, const Figures& mine, bool has_failed) {
  std::vector<Header> out(size_);
  std::vector<Header> in(size_);
  Traffic& traffic = traffic_[phase_];
  for (Rank to = 0; to < size_; ++to) {
    out[to] = {parts(to).size(), has_failed ? 1U : 0U, mine};
    if (to != rank_) traffic.bytes += sizeof(Header) + out[to].bytes;
  }
  ++traffic.rounds;
  transport_.all_to_all(std::as_bytes(std::span(out)), std::as_writable_bytes(std::span(in)));
  return in;
}

/// The others already count on this rank. If it cannot even make room for their bytes, the job has to end.
void Team::transfer(Parts parts, Room room, std::span<const Header> headers) noexcept {
  std::vector<std::span<const std::byte>> out(size_);
  std::vector<std::span<std::byte>> in(size_);
  for (Rank other = 0; other < size_; ++other) {
    if (other == rank_) continue;
    out[other] = parts(other);
    in[other] = room(other, headers[other].bytes);
  }
  transport_.transfer(out, in);
}

/// In a round in which some rank has failed, the first such error is all that is sent.
Parcel Team::first_error(const Parcel& mine, std::span<Header> headers) {
  const auto first = static_cast<Rank>(std::ranges::find(headers, 1U, &Header::has_failed) - headers.begin());
  Parcel error = first == rank_ ? mine : Parcel(headers[first].bytes);
  transfer([&](Rank) { return std::span<const std::byte>(error).first(first == rank_ ? error.size() : 0); },
           [&](Rank from, std::size_t) { return std::span(error).first(from == first ? error.size() : 0); }, headers);
  return error;
}

}  // namespace causeq::cluster
