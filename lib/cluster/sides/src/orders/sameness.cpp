// Ranks that do not run the same program on the same input refuse to work together.
#include <fmt/core.h>

#include <bit>
#include <filesystem>
#include <fstream>

#include "causeq/base/digest.hpp"
#include "rank_server.hpp"

namespace causeq::cluster {
namespace {

/// Its size and both its ends, which is all of any model. Nothing for what is no plain file, or differs by process.
std::optional<std::uint64_t> fingerprint(const std::string& path) {
  constexpr std::uint64_t kEnd = std::uint64_t{4} << 20;
  std::error_code error;
  if (path == "-" || path.starts_with("/dev/fd/") || path == "/dev/stdin" || path.starts_with("/proc/") ||
      !std::filesystem::is_regular_file(path, error))
    return std::nullopt;
  const std::uint64_t size = std::filesystem::file_size(path, error);
  std::ifstream file(path, std::ios::binary);
  Digest digest;
  digest.add(std::to_string(size));
  const std::uint64_t head = std::min(size, kEnd);
  for (const auto& [first, last] : {std::pair(std::uint64_t{0}, head), std::pair(std::max(head, size - head), size)}) {
    std::string piece(1 << 16, '\0');
    file.seekg(static_cast<std::streamoff>(first));
    for (std::uint64_t at = first; at < last && file; at += piece.size()) {
      piece.resize(std::min<std::uint64_t>(piece.size(), last - at));
      file.read(piece.data(), static_cast<std::streamsize>(piece.size()));
      digest.add(piece);
    }
  }
  return error || !file ? std::nullopt : std::optional(digest.value());
}

}  // namespace

void RankServer::compare_file(const std::string& path) {
  const std::optional<std::uint64_t> mine = fingerprint(path);
  const Tally tally = team_.tally({mine ? 1U : 0U, mine.value_or(0)});
  if (tally.of(kRootRank) == 0) return;
  if (const std::optional<Rank> rank = tally.dissenter(1)) {
    throw InputError(Diagnostic{
        .file = path,
        .message = tally.of(*rank) == 0 ? fmt::format("rank {} cannot read this file", *rank)
                                        : fmt::format("ranks 0 and {} see different files under this name", *rank),
        .notes = {"all ranks need the same inputs, as on a shared file system"}});
  }
}

void agree_to_start(Team& team, std::string_view release, std::span<const std::string> arguments) {
  // The first of these reads alike on any machine, and the form of this one round must stay the same in every release.
  const std::uint64_t machine = (std::endian::native == std::endian::little ? 0x80 : 0) | sizeof(std::size_t);
  Digest words;
  for (const std::string& argument : arguments) words.add({argument.c_str(), argument.size() + 1});
  const Tally tally = team.tally({machine * 0x0101010101010101, Digest().add(release).value(), words.value()});
  const auto require = [&](std::size_t figure, std::string_view difference) {
    if (const std::optional<Rank> rank = tally.dissenter(figure))
      throw InputError(fmt::format("ranks 0 and {} {}", *rank, difference));
  };
  require(0, "run on different kinds of machine");
  require(1, fmt::format("run different releases; rank 0 runs {}", release));
  require(2, "were given different arguments");
}

}  // namespace causeq::cluster
